use crate::Slot;
use crate::memory::Buffer;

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

    /// The first slot in `from..end` with a count of at least `least`, and that count.
    #[inline]
    pub fn next_at_least(&self, from: Slot, end: Slot, least: u32) -> Option<(Slot, u32)> {
        if from >= end {
            return None;
        }
        match self {
            Self::Dense(counts) => {
                let counts = &counts[from as usize..end as usize];
                let at = if counts[0] >= least { 0 } else { position_at_least(counts, least)? };
                Some((from + at as Slot, counts[at]))
            }
            Self::Sparse(_) if least == 0 => Some((from, self.get(from))),
            Self::Sparse(entries) => entries[entries.partition_point(|entry| entry[0] < from)..]
                .iter()
                .take_while(|entry| entry[0] < end)
                .find(|entry| entry[1] >= least)
                .map(|&[slot, count]| (slot, count)),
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

/// Skips whole chunks by a test without branches, which the compiler vectorises.
fn position_at_least(counts: &[u32], least: u32) -> Option<usize> {
    let (chunks, _) = counts.as_chunks::<32>();
    let none_reach =
        |chunk: &&[u32; 32]| chunk.iter().fold(true, |all, &count| all & (count < least));
    let skipped = 32 * chunks.iter().take_while(none_reach).count();
    counts[skipped..].iter().position(|&count| count >= least).map(|at| skipped + at)
}
