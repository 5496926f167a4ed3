use std::ops::Range;
use std::sync::Arc;

use super::slots::{Slots, Width, by_width};
use crate::memory::{Budget, Buffer};
use crate::simd::{QUAD, TILE_WORDS};
use crate::{MISSING, Result, Slot};

const MOST_CODE_BITS: usize = 6;
/// Values rarer than one document in this many are cheaper to visit than to mask, at any density.
const RAREST: usize = 1024;

/// The frequent values of a column, in the form that the bitwise kernel reads.
///
/// Each gets a code, by descending frequency. In a single-valued column plane `b` holds bit `b` of
/// every document's code, so six planes stand for up to 64 bit sets, at a tenth of their size and
/// memory traffic. In a multi-valued one each code has its own plane: the documents that have it.
pub struct Planes {
    /// The slot of each code. All other slots share the first code of the following quad.
    slots: Vec<Slot>,
    /// For each quad, the share of the documents that the quads up to it do not settle.
    shares_left: Vec<f32>,
    coded: bool,
    words: Buffer<u64>,
    words_per_plane: usize,
}

impl Planes {
    /// `None` where too few of the values are frequent ones for the planes to pay.
    pub(super) fn build(
        budget: &Arc<Budget>,
        column: &Slots,
        starts: Option<&[u32]>,
        totals: &[u32],
    ) -> Result<Option<Self>> {
        let docs = starts.map_or(column.len(), |starts| starts.len() - 1);
        let slots = frequent_slots(totals, docs);
        let values: usize = totals.iter().map(|&total| total as usize).sum();
        let mut left = values;
        let shares_left: Vec<f32> = (slots.chunks(QUAD))
            .map(|quad| {
                left -= quad.iter().map(|&slot| totals[slot as usize] as usize).sum::<usize>();
                if starts.is_some() && left > 0 { 1.0 } else { left as f32 / values as f32 }
            })
            .collect();
        if docs < 64 || left > values / 5 * 4 {
            return Ok(None);
        }

        let other_code = slots.len().next_multiple_of(QUAD);
        let mut codes = Buffer::<u8>::dirty(budget, totals.len())?;
        codes.fill(other_code as u8);
        for (code, &slot) in slots.iter().enumerate() {
            codes[slot as usize] = code as u8;
        }
        let greatest_code = if left == 0 { slots.len() - 1 } else { other_code };
        let planes =
            if starts.is_some() { slots.len() } else { greatest_code.max(1).ilog2() as usize + 1 };
        let words_per_plane = docs.div_ceil(64);
        let mut words = Buffer::kept(budget, planes * words_per_plane)?;
        by_width!(column, column => match starts {
            None => transpose(column, &codes, &mut words),
            Some(starts) => invert(column, starts, &codes, &mut words),
        });
        Ok(Some(Self { slots, shares_left, coded: starts.is_none(), words, words_per_plane }))
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn shares_left(&self) -> &[f32] {
        &self.shares_left
    }

    /// Whether the planes hold the bits of codes, rather than a value each.
    pub fn are_coded(&self) -> bool {
        self.coded
    }

    /// Clears documents that have none of `len` wanted slots, as far as the codes tell. `docs`
    /// starts with word `first_word` of the segment. The planes must be coded.
    #[inline(always)]
    pub fn narrow(
        &self,
        (is_wanted, len): (impl Fn(Slot) -> bool, usize),
        first_word: usize,
        docs: &mut [u64],
    ) {
        let mut codes: Vec<_> =
            (0..self.slots.len()).filter(|&code| is_wanted(self.slots[code])).collect();
        if codes.len() < len {
            codes.push(self.slots.len().next_multiple_of(QUAD));
        }
        for (docs, start) in docs.chunks_mut(TILE_WORDS).zip((first_word..).step_by(TILE_WORDS)) {
            let planes = self.words::<MOST_CODE_BITS>(0, &(start..start + docs.len()));
            let planes = planes.map(|plane| &plane[..docs.len()]);
            let mut found = [0; TILE_WORDS];
            for code in &codes {
                let flips: [_; MOST_CODE_BITS] =
                    std::array::from_fn(|bit| ((code >> bit) as u64 & 1).wrapping_sub(1));
                for (at, found) in found[..docs.len()].iter_mut().enumerate() {
                    *found |= (0..MOST_CODE_BITS)
                        .fold(u64::MAX, |same, bit| same & (planes[bit][at] ^ flips[bit]));
                }
            }
            docs.iter_mut().zip(found).for_each(|(docs, found)| *docs &= found);
        }
    }

    /// Some words of each value's plane. The planes must not be coded.
    pub fn sets(&self, words: &Range<usize>) -> impl Iterator<Item = &[u64]> {
        self.words.chunks_exact(self.words_per_plane).map(|plane| &plane[words.clone()])
    }

    /// Up to a tile's words of `N` planes from plane `first` on. Planes past the last are empty.
    #[inline(always)]
    pub fn words<const N: usize>(&self, first: usize, words: &Range<usize>) -> [&[u64]; N] {
        std::array::from_fn(|plane| {
            let start = (first + plane) * self.words_per_plane;
            self.words.get(start + words.start..start + words.end).unwrap_or(&[0; TILE_WORDS])
        })
    }
}

fn frequent_slots(totals: &[u32], docs: usize) -> Vec<Slot> {
    let all_fit = totals.len() <= 1 << MOST_CODE_BITS;
    let least = if all_fit { 1 } else { (docs / RAREST).max(1) };
    let mut slots: Vec<Slot> =
        (0..totals.len() as Slot).filter(|&slot| totals[slot as usize] as usize >= least).collect();
    // In a field of children only parents lack a value. With the last code, they cost nothing.
    slots.sort_by_key(|&slot| (all_fit && slot == MISSING, !totals[slot as usize]));
    if !all_fit {
        slots.truncate((1 << MOST_CODE_BITS) - QUAD);
    }
    slots
}

fn transpose<W: Width>(column: &[W], codes: &[u8], words: &mut [u64]) {
    let words_per_plane = column.len().div_ceil(64);
    for (index, slots) in column.chunks(64).enumerate() {
        let mut bytes = [[0; 8]; 8];
        for (byte, slot) in bytes.as_flattened_mut().iter_mut().zip(slots) {
            *byte = codes[slot.slot() as usize];
        }
        for (bit, plane) in words.chunks_exact_mut(words_per_plane).enumerate() {
            // The multiplication gathers the lowest bit of each of eight bytes in the top byte.
            plane[index] = u64::from_le_bytes(bytes.map(|eight| {
                let lowest = (u64::from_le_bytes(eight) >> bit) & 0x0101_0101_0101_0101;
                (lowest.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
            }));
        }
    }
}

/// Has no loop over one document's values, whose end the processor could not guess.
fn invert<W: Width>(column: &[W], starts: &[u32], codes: &[u8], words: &mut [u64]) {
    const BLOCK: usize = 512;
    /// Neighbouring values mark different words, so that one need not wait for the other.
    const LANES: usize = 4;
    let docs = starts.len() - 1;
    let words_per_plane = docs.div_ceil(64);
    for index in 0..words_per_plane {
        let starts = &starts[index * 64..=docs.min(index * 64 + 64)];
        let (first, end) = (starts[0] as usize, starts[starts.len() - 1] as usize);
        let mut docs_of_code = [[0u64; LANES]; 1 << MOST_CODE_BITS];
        let mut doc = 0;
        for (values, from) in column[first..end].chunks(BLOCK).zip((first..).step_by(BLOCK)) {
            // Each document has at least one slot, so at most one starts at any value.
            let mut is_start = [0u8; BLOCK];
            for &start in &starts[doc + 1..] {
                let Some(mark) = is_start.get_mut(start as usize - from) else { break };
                *mark = 1;
            }
            for (at, (slot, is_start)) in values.iter().zip(is_start).enumerate() {
                doc += usize::from(is_start);
                let code = usize::from(codes[slot.slot() as usize]) % docs_of_code.len();
                docs_of_code[code][at % LANES] |= 1 << doc;
            }
        }
        for (plane, lanes) in words.chunks_exact_mut(words_per_plane).zip(docs_of_code) {
            plane[index] = lanes.iter().fold(0, |all, lane| all | lane);
        }
    }
}
