//! The bitwise kernel for any processor. It defines what its vector twins must return.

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
