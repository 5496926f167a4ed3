//! Which buckets win? One top-k serves every facet and every order.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::count::Counts;
use crate::memory::{Budget, Buffer};
use crate::{Result, Scope, Slot};

/// A bucket's standing: greater is better, and the lower slot wins a tie.
pub type Rank = [u64; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Ranked {
    pub rank: Rank,
    inverted_slot: u32,
    pub count: u32,
}

impl Ranked {
    pub fn new(rank: Rank, slot: Slot, count: u32) -> Self {
        Self { rank, inverted_slot: !slot, count }
    }

    pub fn slot(&self) -> Slot {
        !self.inverted_slot
    }
}

/// Keeps the best `keep` of what it is offered, in linear time.
pub struct TopK {
    keep: usize,
    entries: Buffer<Ranked>,
    /// At least `keep` entries are this good.
    floor: Option<Ranked>,
}

impl TopK {
    pub fn new(budget: &Arc<Budget>, keep: usize) -> Self {
        Self { keep, entries: Buffer::new(budget), floor: None }
    }

    #[inline]
    pub fn may_win(&self, entry: &Ranked) -> bool {
        self.keep > 0 && self.floor.is_none_or(|floor| *entry > floor)
    }

    pub fn push(&mut self, entry: Ranked) -> Result<()> {
        self.entries.push(entry)?;
        let full = if self.floor.is_some() { self.keep.saturating_mul(2) } else { self.keep };
        if self.keep > 0 && self.entries.len() >= full {
            self.floor =
                Some(*self.entries.select_nth_unstable_by(self.keep - 1, |a, b| b.cmp(a)).1);
            self.entries.truncate(self.keep);
        }
        Ok(())
    }

    /// The winners, best first.
    pub fn finish(mut self) -> Buffer<Ranked> {
        self.entries.sort_unstable_by(|a, b| b.cmp(a));
        self.entries.truncate(self.keep);
        self.entries
    }
}

/// An order of buckets.
pub trait Ranking {
    fn rank(&self, slot: Slot, count: u32) -> Rank;

    /// A count below which no later slot can outrank `floor`.
    fn least_count(&self, _floor: &Ranked) -> u32 {
        0
    }
}

pub struct ByCount;

impl Ranking for ByCount {
    fn rank(&self, _: Slot, count: u32) -> Rank {
        [count.into(), 0]
    }

    fn least_count(&self, floor: &Ranked) -> u32 {
        floor.count + 1
    }
}

pub struct ByIndex;

impl Ranking for ByIndex {
    fn rank(&self, _: Slot, _: u32) -> Rank {
        [0, 0]
    }

    fn least_count(&self, _: &Ranked) -> u32 {
        u32::MAX
    }
}

/// The buckets that may be chosen.
pub struct Candidates<'a> {
    pub counts: &'a Counts,
    pub slots: Range<Slot>,
    pub min_count: u32,
}

impl Candidates<'_> {
    /// The best `keep` that `accept` lets through, best first. It is asked only about slots that
    /// could win.
    pub fn best(
        &self,
        scope: &Scope,
        ranking: &impl Ranking,
        keep: usize,
        mut accept: impl FnMut(Slot) -> Result<bool>,
    ) -> Result<Buffer<Ranked>> {
        let mut top = TopK::new(scope.budget(), keep);
        let (mut from, end) = (self.slots.start, if keep == 0 { 0 } else { self.slots.end });
        let (mut least, mut seen) = (self.min_count, 0u32);
        while let Some((slot, count)) = self.counts.next_at_least(from, end, least) {
            let entry = Ranked::new(ranking.rank(slot, count), slot, count);
            if top.may_win(&entry) && accept(slot)? {
                top.push(entry)?;
                least =
                    top.floor.map_or(0, |floor| ranking.least_count(&floor)).max(self.min_count);
            }
            (from, seen) = (slot + 1, seen + 1);
            if seen % 4096 == 0 {
                scope.check()?;
            }
        }
        Ok(top.finish())
    }
}
