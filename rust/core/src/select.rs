//! Which buckets win? One top-k serves every facet and every order.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::column::Span;
use crate::count::Counts;
use crate::memory::{Budget, Buffer};
use crate::{Result, Scope, Slot};

/// The slots between two checks of the clock, and of the least count that can still win.
const STRETCH: Slot = 4096;
const LARGEST_BATCH: usize = 1024;

/// A bucket's standing: greater is better, and the lower place wins a tie.
pub type Rank = [u64; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Ranked {
    pub rank: Rank,
    inverted_place: u32,
    /// What it stands for, such as a slot or a node.
    pub item: u32,
}

impl Ranked {
    pub fn new(rank: Rank, place: u32, item: u32) -> Self {
        Self { rank, inverted_place: !place, item }
    }

    pub fn place(&self) -> u32 {
        !self.inverted_place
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

    /// Whether the later key wins a tie.
    fn is_backward(&self) -> bool {
        false
    }

    /// Whether a slot is sure to rank below the last floor, when that is cheaper to tell.
    fn is_hopeless(&self, _slot: Slot) -> bool {
        false
    }

    /// The same for 32 slots at once. Bit `i` is clear only if slot `first + i` is hopeless.
    fn hopeful(&self, _scope: &Scope, _first: Slot) -> u32 {
        u32::MAX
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
        floor.rank[0] as u32 + 1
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

pub struct ByIndexDescending;

impl Ranking for ByIndexDescending {
    fn rank(&self, _: Slot, _: u32) -> Rank {
        [0, 0]
    }

    fn is_backward(&self) -> bool {
        true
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
#[inline(always)]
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
    pub keys: Span<'a>,
    pub min_count: u32,
    /// Where given, a slot that has a count of 0 here is no candidate.
    pub presence: Option<&'a Counts>,
    /// Room is made for so many at once.
    pub expected: usize,
}

impl<'a> Candidates<'a> {
    pub fn new(counts: &'a Counts, keys: Span<'a>, min_count: u32) -> Self {
        Self { counts, keys, min_count, presence: None, expected: 0 }
    }

    /// Calls `visit` with each of them.
    pub fn for_each(&self, mut visit: impl FnMut(Slot)) -> Result<()> {
        self.keys.runs().try_for_each(|(_, slots)| {
            self.counts.for_each_at_least(slots, self.min_count, |slot, count| {
                if count > 0 || self.presence.is_none_or(|totals| totals.get(slot) > 0) {
                    visit(slot);
                }
                Ok(())
            })
        })
    }

    /// The best `keep`, best first, each with its slot as the item.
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

    /// Hands `take` each slot that could win, in the order of the keys.
    #[inline(always)]
    fn offer(
        &self,
        scope: &Scope,
        ranking: &impl Ranking,
        keep: usize,
        mut take: impl FnMut(&mut TopK, Ranked) -> Result<()>,
    ) -> Result<TopK> {
        let mut top = TopK::new(scope.budget(), keep);
        top.entries.reserve(self.expected)?;
        let mut least = self.min_count;
        let stretches = self.keys.runs().filter(|_| keep > 0).flat_map(|(first, slots)| {
            let starts = slots.clone().step_by(STRETCH as usize);
            starts.map(move |start| {
                (first + (start - slots.start), start..slots.end.min(start + STRETCH))
            })
        });
        let mut checked = 0;
        for (first, stretch) in stretches {
            if least == u32::MAX {
                break;
            }
            if first >= checked {
                scope.check()?;
                checked = first + STRETCH;
            }
            let start = stretch.start;
            let hopeful = |first| ranking.hopeful(scope, first);
            self.counts.for_each_among(stretch, least, hopeful, |slot, count| {
                let is_present = || self.presence.is_none_or(|totals| totals.get(slot) > 0);
                if count >= least && !ranking.is_hopeless(slot) && (count > 0 || is_present()) {
                    let ordinal = first + (slot - start);
                    let place = if ranking.is_backward() { !ordinal } else { ordinal };
                    let (entry, floor) =
                        (Ranked::new(ranking.rank(slot, count), place, slot), top.floor);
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
