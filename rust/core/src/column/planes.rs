use std::ops::Range;
use std::sync::Arc;

use super::slots::{Slots, Width, by_width};
use crate::memory::{Budget, Buffer};
use crate::simd::{QUAD, TILE_WORDS};
use crate::{MISSING, Result, Slot};

const MOST_CODE_BITS: usize = 6;
/// Values rarer than one document in this many are cheaper to visit than to mask, at any density.
const RAREST: usize = 512;

/// The frequent values of a single-valued column, in the form that the bitwise kernel reads.
///
/// Each gets a code, by descending frequency, and plane `b` holds bit `b` of every document's
/// code. Six planes stand for up to 64 bit sets, at a tenth of their size and memory traffic.
pub struct Planes {
    /// The slot of each code. All other slots share the first code of the following quad.
    slots: Vec<Slot>,
    /// For each quad, the share of the documents whose value is in none of the quads up to it.
    shares_left: Vec<f32>,
    words: Buffer<u64>,
    words_per_plane: usize,
}

impl Planes {
    /// `None` where too few documents have a frequent value for the planes to pay.
    pub(super) fn build(
        budget: &Arc<Budget>,
        column: &Slots,
        totals: &[u32],
    ) -> Result<Option<Self>> {
        let docs = column.len();
        let slots = frequent_slots(totals, docs);
        let mut left = docs;
        let shares_left: Vec<f32> = (slots.chunks(QUAD))
            .map(|quad| {
                left -= quad.iter().map(|&slot| totals[slot as usize] as usize).sum::<usize>();
                left as f32 / docs as f32
            })
            .collect();
        if docs < 64 || left > docs / 4 * 3 {
            return Ok(None);
        }

        let other_code = slots.len().next_multiple_of(QUAD);
        let greatest_code = if left == 0 { slots.len() - 1 } else { other_code };
        let mut codes = Buffer::<u8>::dirty(budget, totals.len())?;
        codes.fill(other_code as u8);
        for (code, &slot) in slots.iter().enumerate() {
            codes[slot as usize] = code as u8;
        }
        let words_per_plane = docs.div_ceil(64);
        let planes = greatest_code.max(1).ilog2() as usize + 1;
        let mut words = Buffer::kept(budget, planes * words_per_plane)?;
        by_width!(column, column => transpose(column, &codes, &mut words));
        Ok(Some(Self { slots, shares_left, words, words_per_plane }))
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn shares_left(&self) -> &[f32] {
        &self.shares_left
    }

    /// Up to a tile's words of each plane, lowest code bit first.
    #[inline(always)]
    pub fn tile(&self, words: Range<usize>) -> [&[u64]; MOST_CODE_BITS] {
        let mut planes = self.words.chunks_exact(self.words_per_plane);
        std::array::from_fn(|_| {
            planes.next().map_or(&[0; TILE_WORDS][..], |all| &all[words.clone()])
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
