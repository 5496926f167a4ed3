//! Writes the next questions, in the bytes that [`crate::facet::Question::read`] reads.
//!
//! Flat data on many shards makes millions of named buckets. Encoded as they arise, each takes a
//! few bytes, and those are within the budget.

use std::sync::Arc;

use crate::Result;
use crate::facet::Listing;
use crate::memory::{Budget, Buffer};
use crate::wire::Writer;

/// What one shard is asked of a bucket.
pub struct Draft {
    pub details: bool,
    pub listing: Option<Listing>,
    named: u64,
    encoded: Writer,
}

impl Draft {
    fn write(self, out: &mut Writer) -> Result<()> {
        out.flag(self.details)?;
        out.flag(self.listing.is_some())?;
        self.listing.iter().try_for_each(|listing| listing.write(out))?;
        out.number(self.named)?;
        out.raw(&self.encoded.finish())
    }
}

/// What all shards are asked of a bucket. Buckets under it have to be named in ascending order.
pub struct Asks<'a> {
    budget: &'a Arc<Budget>,
    /// Up to the last shard that is asked anything.
    drafts: Vec<Option<Draft>>,
}

impl<'a> Asks<'a> {
    pub fn new(budget: &'a Arc<Budget>) -> Self {
        Self { budget, drafts: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.drafts.is_empty()
    }

    /// What it holds outside the budget, which is for whoever keeps many of them to reserve.
    pub fn bytes(&self) -> usize {
        self.drafts.capacity() * size_of::<Option<Draft>>()
    }

    /// Asks a shard for the bucket's figures, and for whatever the caller adds.
    #[inline]
    pub fn of(&mut self, shard: usize) -> &mut Draft {
        if self.drafts.len() <= shard {
            self.drafts.resize_with(shard + 1, || None);
        }
        self.drafts[shard].get_or_insert_with(|| Draft {
            details: false,
            listing: None,
            named: 0,
            encoded: Writer::new(self.budget),
        })
    }

    /// Asks some shards for the figures of a bucket under this one.
    pub fn name(
        &mut self,
        key: Option<&[u8]>,
        details: bool,
        shards: impl Iterator<Item = usize>,
    ) -> Result<()> {
        let mut shards = shards.peekable();
        if shards.peek().is_none() {
            return Ok(());
        }
        let mut entry = Writer::new(self.budget);
        entry.optional_bytes(key)?;
        // No listing and nothing named.
        entry.raw(&[details.into(), 0, 0])?;
        let entry = entry.finish();
        let entry = &*entry;
        for shard in shards {
            let draft = self.of(shard);
            draft.named += 1;
            draft.encoded.raw(entry)?;
        }
        Ok(())
    }

    /// Adds what is asked of a bucket under this one.
    pub fn nest(&mut self, key: Option<&[u8]>, inner: Self) -> Result<()> {
        for (shard, inner) in inner.drafts.into_iter().enumerate() {
            let Some(inner) = inner else { continue };
            let draft = self.of(shard);
            draft.named += 1;
            draft.encoded.optional_bytes(key)?;
            inner.write(&mut draft.encoded)?;
        }
        Ok(())
    }

    /// Makes each shard's question of what is asked of the root.
    pub fn into_questions(
        mut self,
        shards: usize,
        listings: &[Listing],
        exact_values: usize,
        whole_sets: bool,
    ) -> Result<Vec<Option<Buffer<u8>>>> {
        let question = |root: Draft| {
            let mut out = Writer::new(self.budget);
            out.number(listings.len() as u64)?;
            listings.iter().try_for_each(|listing| listing.write(&mut out))?;
            // The best of the listed buckets come with their details.
            out.flag(true)?;
            out.number(exact_values as u64)?;
            out.flag(whole_sets)?;
            out.number(shards as u64)?;
            root.write(&mut out).map(|()| out.finish())
        };
        self.drafts.resize_with(shards, || None);
        self.drafts.into_iter().map(|root| root.map(question).transpose()).collect()
    }
}
