//! Which buckets win? One top-k serves every facet and every order.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::count::Counts;
use crate::memory::{Budget, Buffer};
use crate::{Result, Scope, Slot};

/// The slots between two checks of the clock, and of the least count that can still win.
const STRETCH: Slot = 4096;
const LARGEST_BATCH: usize = 1024;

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

    /// Whether a slot is sure to rank below the last floor, when that is cheaper to tell.
    fn is_hopeless(&self, _slot: Slot) -> bool {
        false
    }

    /// Is told of each new floor. Returns a count below which no later slot can outrank `floor`.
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

/// Those with a count above zero first.
pub struct ByPresence;

impl Ranking for ByPresence {
    fn rank(&self, _: Slot, count: u32) -> Rank {
        [(count > 0).into(), 0]
    }
}

pub struct ByRank<F>(pub F);

impl<F: Fn(Slot) -> Rank> Ranking for ByRank<F> {
    fn rank(&self, slot: Slot, _: u32) -> Rank {
        self.0(slot)
    }
}

/// Bits that sort as the number does.
pub fn sortable(number: f64) -> u64 {
    let bits = number.to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}

pub fn unsortable(bits: u64) -> f64 {
    f64::from_bits(if bits >> 63 == 1 { bits & !(1 << 63) } else { !bits })
}

/// The buckets that may be chosen.
pub struct Candidates<'a> {
    pub counts: &'a Counts,
    pub slots: Range<Slot>,
    pub min_count: u32,
}

impl Candidates<'_> {
    /// The best `keep`, best first.
    pub fn best(
        &self,
        scope: &Scope,
        ranking: &impl Ranking,
        keep: usize,
    ) -> Result<Buffer<Ranked>> {
        Ok(self.offer(scope, ranking, keep, TopK::push)?.finish())
    }

    /// The best `keep` that `accept` lets through. It is asked about many slots at once, since
    /// each call may be costly, and only about slots that could still win.
    pub fn best_accepted(
        &self,
        scope: &Scope,
        ranking: &impl Ranking,
        keep: usize,
        mut accept: impl FnMut(&[Ranked]) -> Result<Vec<bool>>,
    ) -> Result<Buffer<Ranked>> {
        let mut settle = |top: &mut TopK, waiting: &mut Vec<Ranked>| -> Result<()> {
            let verdicts = accept(waiting)?;
            for (entry, accepted) in waiting.drain(..).zip(verdicts) {
                if accepted && top.may_win(&entry) {
                    top.push(entry)?;
                }
            }
            Ok(())
        };
        let (mut waiting, mut batch) = (Vec::new(), keep.min(LARGEST_BATCH));
        let mut top = self.offer(scope, ranking, keep, |top, entry| {
            waiting.push(entry);
            if waiting.len() < batch {
                return Ok(());
            }
            batch = LARGEST_BATCH.min(2 * batch);
            settle(top, &mut waiting)
        })?;
        settle(&mut top, &mut waiting)?;
        Ok(top.finish())
    }

    /// Hands `take` each slot that could win, in ascending order.
    #[inline(always)]
    fn offer(
        &self,
        scope: &Scope,
        ranking: &impl Ranking,
        keep: usize,
        mut take: impl FnMut(&mut TopK, Ranked) -> Result<()>,
    ) -> Result<TopK> {
        let mut top = TopK::new(scope.budget(), keep);
        let mut least = self.min_count;
        let end = if keep == 0 { 0 } else { self.slots.end };
        for start in (self.slots.start..end).step_by(STRETCH as usize) {
            if least == u32::MAX {
                break;
            }
            scope.check()?;
            let stretch = start..end.min(start + STRETCH);
            self.counts.for_each_at_least(stretch, least, |slot, count| {
                if count >= least && !ranking.is_hopeless(slot) {
                    let (entry, floor) =
                        (Ranked::new(ranking.rank(slot, count), slot, count), top.floor);
                    if top.may_win(&entry) {
                        take(&mut top, entry)?;
                    }
                    if let Some(raised) = top.floor.filter(|_| top.floor != floor) {
                        least = ranking.least_count(&raised).max(self.min_count);
                    }
                }
                Ok(())
            })?;
        }
        Ok(top)
    }
}
