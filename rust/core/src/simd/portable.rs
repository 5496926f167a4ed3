//! The routines for any processor. They define what their vector twins must return.

use super::tile::{LEAD, QUAD, TILE_WORDS, Tile};

#[inline(always)]
pub fn count_quad<const PARENTS: bool>(
    tile: &mut Tile,
    quad: usize,
    carries: &mut [bool; QUAD],
) -> [u32; QUAD] {
    let [low, middle, high] = &tile.digits;
    let (middle, high) = (&middle[quad & 3], &high[(quad >> 2) & 3]);
    let mut counts = [0; QUAD];
    let mut open = *carries;
    for i in 0..TILE_WORDS {
        let in_quad = middle[LEAD + i] & high[LEAD + i];
        tile.rest[i] &= !in_quad;
        for value in 0..QUAD {
            let mut found = in_quad & low[value][LEAD + i];
            if PARENTS {
                // Adding a child's bit to the run of non-parents carries up into its parent.
                let (sum, overflow) = found.overflowing_add(!tile.parents[i]);
                let (sum, passed_through) = sum.overflowing_add(open[value].into());
                open[value] = overflow | passed_through;
                found = sum & tile.parents[i];
            }
            counts[value] += found.count_ones();
        }
    }
    *carries = open;
    counts
}

/// The places of the set bits of each byte, and zeros after them.
const PLACES: [[u8; 8]; 256] = {
    let (mut places, mut byte) = ([[0; 8]; 256], 0usize);
    while byte < 256 {
        let (mut left, mut at) = (byte, 0);
        while left != 0 {
            places[byte][at] = left.trailing_zeros() as u8;
            (left, at) = (left & (left - 1), at + 1);
        }
        byte += 1;
    }
    places
};

/// Eight are written whatever a byte holds, which leaves nothing to guess.
#[inline(always)]
pub fn list_word(word: u64, mut first: u32, out: &mut [u32; 64]) {
    if word == 0 {
        return;
    }
    let mut len = 0;
    for byte in word.to_le_bytes() {
        let pairs = out[len..][..8].iter_mut().zip(PLACES[usize::from(byte)]);
        pairs.for_each(|(doc, place)| *doc = first + u32::from(place));
        (len, first) = (len + byte.count_ones() as usize, first + 8);
    }
}
