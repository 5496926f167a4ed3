//! The NEON twin of the kernel in `portable`. Loads and stores go through checked slices.

use std::arch::aarch64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::prefetch;
use super::tile::{LEAD, QUAD, TILE_WORDS, Tile};

const WORDS_PER_LINE: usize = 8;

#[inline(always)]
fn load(words: &[u64], at: usize) -> uint64x2_t {
    pod_read_unaligned(bytemuck::cast_slice(&words[at..at + 2]))
}

/// With `PARENTS`, every word of the tile must hold a parent. A carry then never passes through
/// a word, so each word's carry follows from the word before alone, and the lanes are independent.
#[target_feature(enable = "neon")]
pub fn count_quad<const PARENTS: bool>(
    tile: &mut Tile,
    quad: usize,
    carries: &mut [bool; QUAD],
    streams: [&[u64]; QUAD],
) -> [u32; QUAD] {
    let [low, middle, high] = &tile.digits;
    let (middle, high) = (&middle[quad & 3], &high[(quad >> 2) & 3]);
    let mut sums = [vdupq_n_u16(0); QUAD];
    for i in (0..TILE_WORDS / 2).map(|vector| vector * 2) {
        if i % WORDS_PER_LINE == 0 {
            streams.iter().for_each(|stream| prefetch(stream, TILE_WORDS + i));
        }
        let in_quad = vandq_u64(load(middle, LEAD + i), load(high, LEAD + i));
        let rest: [u64; 2] = cast(vbicq_u64(load(&tile.rest, i), in_quad));
        tile.rest[i..i + 2].copy_from_slice(&rest);

        let parents = load(&tile.parents, i);
        let others = veorq_u64(parents, vdupq_n_u64(u64::MAX));
        let before = vandq_u64(load(middle, LEAD + i - 1), load(high, LEAD + i - 1));
        let open = vandq_u64(before, load(&tile.open_before, i));
        for value in 0..QUAD {
            let mut found = vandq_u64(in_quad, load(&low[value], LEAD + i));
            if PARENTS {
                // A lane with a carry is all ones, so subtracting it adds one.
                let carry = vtstq_u64(open, load(&low[value], LEAD + i - 1));
                found = vandq_u64(vsubq_u64(vaddq_u64(found, others), carry), parents);
            }
            sums[value] = vpadalq_u8(sums[value], vcntq_u8(vreinterpretq_u8_u64(found)));
        }
    }

    let mut counts = sums.map(|sum| vaddlvq_u16(sum));
    if PARENTS {
        tile.carry_across(quad, &mut counts, carries);
    }
    counts
}
