//! What nested facets and trees share while they answer a question.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::reply::Listed;
use super::{Ask, Listing, NodeId, Question, Shape};
use crate::select::Ranked;
use crate::{Error, Result, Scope};

pub struct Walk<'a> {
    pub scope: &'a Scope,
    pub shape: &'a Shape<'a>,
    pub question: &'a Question<'a>,
    /// The buckets of all facets of the plan that have a limit on them.
    pub buckets: &'a AtomicUsize,
}

impl<'a> Walk<'a> {
    /// How many buckets to select for a listing: one more than it shows tells whether it is cut.
    pub fn keep(&self, listing: &Listing) -> usize {
        let most = listing.window.offset.saturating_add(self.shape.max_buckets);
        listing.window.end().min(most.saturating_add(1)).saturating_add(1)
    }

    /// The part of the selected buckets that a listing shows.
    pub fn shown<'r>(&self, listing: &Listing, best: &'r [Ranked]) -> (&'r [Ranked], Listed) {
        let end = listing.window.end().min(best.len());
        let shown = &best[listing.window.offset.min(end)..end];
        (
            shown,
            Listed { len: shown.len(), cut: best.len() > end, min_count: listing.window.min_count },
        )
    }

    /// Call before the work under the buckets starts.
    pub fn spend(&self, buckets: usize) -> Result<()> {
        self.scope.check()?;
        if self.shape.max_buckets == usize::MAX {
            return Ok(());
        }
        let buckets = buckets.min(u32::MAX as usize);
        let spent = self.buckets.fetch_add(buckets, Relaxed).saturating_add(buckets);
        if spent > self.shape.max_buckets { Err(Error::TooManyBuckets) } else { Ok(()) }
    }

    /// What is asked of the bucket of `node` at a place in a listing.
    pub fn ask_of_listed(&self, listing: &Listing, place: usize, node: NodeId) -> Ask<'a> {
        Ask {
            details: self.question.details && self.shape.has_records(node),
            listing: self.question.listing(self.shape, node).filter(|_| place < listing.deep),
            named: Vec::new(),
        }
    }
}
