//! What nested facets and trees share while they answer a question.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::reply::Listed;
use super::{Ask, Listing, NodeId, Order, Question, Shape};
use crate::select::Ranked;
use crate::{Error, Result, Scope};

/// What a bucket takes of a reply beside its label, at least.
pub const BUCKET_BYTES: usize = 3;
/// A list is short only if its labels have up to so many bytes for each bucket that it may have.
pub const SHORT_LABEL_BYTES: usize = 64;
/// Where a short list is shorter by this factor, all its buckets that come near the best have what
/// lies under them too.
const SHORT_PER_DEEP: usize = 8;

/// Decides, for some keys under a node of a facet, which may be shown. Patterns and case folding
/// are the host's, so that they mean exactly what they mean there. It runs on the request's thread.
pub type KeyFilter<'a> = dyn FnMut(usize, NodeId, &[&[u8]]) -> Result<Vec<bool>> + 'a;

/// The filter, and the facet's place in its plan.
pub(super) type Judge<'a, 'f> = (&'a RefCell<&'a mut KeyFilter<'f>>, usize);
pub(super) type Filter<'a, 'f> = Option<Judge<'a, 'f>>;

pub struct Walk<'a> {
    pub scope: &'a Scope,
    pub shape: &'a Shape<'a>,
    pub question: &'a Question<'a>,
    /// The buckets of all facets of the plan that have a limit on them.
    pub buckets: &'a AtomicUsize,
    /// Those of this facet.
    pub label_bytes: AtomicUsize,
    /// Whether memory is known to be short. The reply is then written in one piece, and so its size
    /// is known even if it does not fit.
    pub is_frugal: bool,
}

impl<'a> Walk<'a> {
    /// How many buckets to select for a listing: one more than it shows tells whether it is cut.
    pub fn keep(&self, listing: &Listing) -> usize {
        let most = self.shape.max_buckets.min(self.shape.max_label_bytes / BUCKET_BYTES);
        let most = listing.page.offset.saturating_add(most).saturating_add(1);
        listing.page.end().max(listing.short).min(most).saturating_add(1)
    }

    /// Leaves a listing no buckets past its limit where they could take the plan past its own.
    pub fn afford(&self, listing: Listing) -> Listing {
        let Shape { max_buckets, max_label_bytes, .. } = *self.shape;
        let has_room = self.buckets.load(Relaxed) <= max_buckets / 4;
        let most = (max_buckets / 256).min(max_label_bytes / 16 / SHORT_LABEL_BYTES);
        Listing { short: if has_room { listing.short.min(most) } else { 0 }, ..listing }
    }

    /// The part of the selected buckets that a listing shows, and the listing as it applies to them.
    ///
    /// `all` is how many it takes to tell every count, if the selection shows that.
    pub fn shown<'r>(
        &self,
        listing: &Listing,
        best: &'r [Ranked],
        (order, all): (Order, Option<usize>),
        label_len: impl Fn(&Ranked) -> usize,
    ) -> (&'r [Ranked], Listed, Listing) {
        let is_short = |&all: &usize| {
            all <= listing.short
                && best[..all].iter().map(&label_len).sum::<usize>()
                    <= listing.short * SHORT_LABEL_BYTES
        };
        let short = all.filter(is_short).unwrap_or(0);
        let end = listing.page.end().max(short).min(best.len());
        let shown = &best[listing.page.offset.min(end)..end];
        let mut deep = listing.deep;
        if order == Order::Count
            && (1..short).contains(&deep)
            && short <= listing.short / SHORT_PER_DEEP
        {
            let last = best[deep - 1].rank[0];
            deep = best[..short].partition_point(|entry| 4 * (entry.rank[0] + 1) >= 3 * last);
        }
        (
            shown,
            Listed { len: shown.len(), cut: best.len() > end, min_count: listing.page.min_count },
            Listing { deep, short: listing.short / deep.min(shown.len()).max(1), ..*listing },
        )
    }

    /// Call before the work under the buckets starts.
    pub fn spend(&self, buckets: usize, label_bytes: usize) -> Result<()> {
        self.scope.check()?;
        let add = |spent: &AtomicUsize, more: usize, most: usize| {
            let more = more.min(u32::MAX as usize);
            if most == usize::MAX { 0 } else { spent.fetch_add(more, Relaxed) + more }
        };
        self.expect_within(
            add(self.buckets, buckets, self.shape.max_buckets),
            add(&self.label_bytes, label_bytes, self.shape.max_label_bytes),
        )
    }

    pub fn expect_within(&self, buckets: usize, label_bytes: usize) -> Result<()> {
        if buckets > self.shape.max_buckets {
            Err(Error::TooManyBuckets)
        } else if label_bytes > self.shape.max_label_bytes {
            Err(Error::TooManyBytes)
        } else {
            Ok(())
        }
    }

    /// What is asked of the bucket of `node` at a place in a listing.
    pub fn ask_of_listed(&self, listing: &Listing, place: usize, node: NodeId) -> Ask<'a> {
        let usual = self.question.listing(self.shape, node).filter(|_| place < listing.deep);
        Ask {
            details: place < listing.deep && self.lists_details(node),
            listing: usual.map(|usual| Listing { short: usual.short.min(listing.short), ..usual }),
            named: Vec::new(),
        }
    }

    /// Whether listed buckets of a node may come with details.
    pub fn lists_details(&self, node: NodeId) -> bool {
        self.question.details && self.shape.has_records(node)
    }
}
