//! The routines that any processor runs. They define what their AVX2 twins must return.

use super::tile::{LEAD, Listing, QUAD, TILE_WORDS, Tile};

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

#[inline(always)]
pub fn list<const PARENTS: bool>(words: &[u64], parents: &[u64], out: &mut Listing) {
    let (mut len, mut first_doc, mut first_block) = (out.len, out.next_doc, out.next_block);
    for (i, &word) in words.iter().enumerate() {
        let parents = if PARENTS { parents[i] } else { 0 };
        let (mut left, mut at) = (word, len);
        // Four at a time, found or not, spares the processor a guess per document.
        while left != 0 {
            let (docs, blocks) = (&mut out.docs[at..at + 4], &mut out.blocks[at..at + 4]);
            for k in 0..4 {
                let below = left.wrapping_sub(1);
                docs[k] = first_doc + left.trailing_zeros();
                if PARENTS {
                    blocks[k] = first_block + (parents & below & !left).count_ones();
                }
                left &= below;
            }
            at += 4;
        }
        len += word.count_ones() as usize;
        first_doc += 64;
        first_block += parents.count_ones();
    }
    (out.len, out.next_doc, out.next_block) = (len, first_doc, first_block);
}
