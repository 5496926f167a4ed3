//! What pivots and trees share while they answer a question.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::reply::Listed;
use super::{Ask, Listing, Question, Shape};
use crate::select::Ranked;
use crate::{Error, Result, Scope};

pub struct Walk<'a> {
    pub scope: &'a Scope,
    pub shape: &'a Shape<'a>,
    pub question: &'a Question<'a>,
    buckets: AtomicUsize,
}

impl<'a> Walk<'a> {
    pub fn new(scope: &'a Scope, shape: &'a Shape<'a>, question: &'a Question<'a>) -> Self {
        Self { scope, shape, question, buckets: AtomicUsize::new(0) }
    }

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
        let spent = self.buckets.fetch_add(buckets, Relaxed).saturating_add(buckets);
        if spent > self.shape.max_buckets { Err(Error::TooManyBuckets) } else { Ok(()) }
    }

    /// What is asked of the bucket at a place in a listing, under a bucket at `depth`.
    pub fn ask_of_listed(&self, listing: &Listing, place: usize, depth: usize) -> Ask<'a> {
        let listing = self.question.listing(self.shape, depth + 1).filter(|_| place < listing.deep);
        Ask {
            details: self.question.details && self.shape.has_details_at(depth + 1),
            listing,
            named: Vec::new(),
        }
    }
}
