use std::ops::Range;

use crate::memory::Buffer;
use crate::{Result, Slot};

/// A count for each slot.
pub enum Counts {
    Dense(Buffer<u32>),
    /// `[slot, count]`, ascending, for the counts above zero.
    Sparse(Buffer<[u32; 2]>),
}

impl Counts {
    #[inline]
    pub fn get(&self, slot: Slot) -> u32 {
        match self {
            Self::Dense(counts) => counts[slot as usize],
            Self::Sparse(entries) => {
                entries.binary_search_by_key(&slot, |entry| entry[0]).map_or(0, |at| entries[at][1])
            }
        }
    }

    /// The counts of 32 slots, where those lie side by side.
    pub(crate) fn chunk(&self, first: Slot) -> Option<&[u32; 32]> {
        if let Self::Dense(counts) = self {
            counts.get(first as usize..)?.first_chunk()
        } else {
            None
        }
    }

    /// [`Self::get`] for a loop.
    pub(crate) fn getter(&self) -> impl Fn(Slot) -> u32 {
        let dense: &[u32] = if let Self::Dense(counts) = self { counts } else { &[] };
        move |slot| dense.get(slot as usize).copied().unwrap_or_else(|| self.get(slot))
    }

    /// Calls `visit(slot, count)`, in order, for those of `slots` with a count of at least `least`.
    #[inline]
    pub(crate) fn for_each_at_least(
        &self,
        slots: Range<Slot>,
        least: u32,
        visit: impl FnMut(Slot, u32) -> Result<()>,
    ) -> Result<()> {
        self.for_each_among(slots, least, |_| u32::MAX, visit)
    }

    /// The same, but it may leave out slot `first + i` unless `among(first)` has bit `i`.
    #[inline]
    pub(crate) fn for_each_among(
        &self,
        slots: Range<Slot>,
        least: u32,
        among: impl Fn(Slot) -> u32,
        mut visit: impl FnMut(Slot, u32) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Dense(counts) => {
                let counts = &counts[slots.start as usize..slots.end as usize];
                for (chunk, first) in counts.chunks(32).zip(slots.step_by(32)) {
                    if chunk.iter().fold(0, |any, count| any | count) < least {
                        continue;
                    }
                    // Without branches, so that the compiler vectorises it.
                    let mut reaching = chunk
                        .iter()
                        .zip(0..)
                        .fold(0u32, |all, (&count, bit)| all | (u32::from(count >= least) << bit));
                    reaching &= among(first);
                    while reaching != 0 {
                        visit(
                            first + reaching.trailing_zeros(),
                            chunk[reaching.trailing_zeros() as usize],
                        )?;
                        reaching &= reaching - 1;
                    }
                }
                Ok(())
            }
            Self::Sparse(entries) => {
                let from = |slot| entries.partition_point(|entry| entry[0] < slot);
                let mut entries = entries[from(slots.start)..from(slots.end)].iter().peekable();
                if least > 0 {
                    return entries
                        .filter(|entry| entry[1] >= least)
                        .try_for_each(|entry| visit(entry[0], entry[1]));
                }
                slots.into_iter().try_for_each(|slot| {
                    visit(
                        slot,
                        entries.next_if(|entry| entry[0] == slot).map_or(0, |entry| entry[1]),
                    )
                })
            }
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Dense(counts) => counts.bytes(),
            Self::Sparse(entries) => entries.bytes(),
        }
    }

    pub(crate) fn into_kept(self) -> Self {
        match self {
            Self::Dense(counts) => Self::Dense(counts.into_kept()),
            Self::Sparse(entries) => Self::Sparse(entries.into_kept()),
        }
    }

    /// Replaces each of `totals` by `combine(total, count)`, where the count is not zero.
    pub(crate) fn fold_into(&self, totals: &mut [u32], combine: impl Fn(u32, u32) -> u32) {
        match self {
            Self::Dense(counts) => {
                let pairs = totals.iter_mut().zip(counts.iter());
                pairs.for_each(|(total, &count)| *total = combine(*total, count));
            }
            Self::Sparse(entries) => {
                for &[slot, count] in entries.iter() {
                    totals[slot as usize] = combine(totals[slot as usize], count);
                }
            }
        }
    }
}
