//! The AVX2 twin of the kernel in `portable`. Loads and stores go through checked slices.

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::prefetch;
use super::tile::{LEAD, QUAD, TILE_WORDS, Tile};

/// Must name every feature that a function of this file enables.
pub fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn run<R>(code: impl FnOnce() -> R) -> R {
    code()
}

#[inline(always)]
fn load(words: &[u64], at: usize) -> __m256i {
    pod_read_unaligned(bytemuck::cast_slice(&words[at..at + 4]))
}

/// With `PARENTS`, every word of the tile must hold a parent. A carry then never passes through
/// a word, so each word's carry follows from the word before alone, and the lanes are independent.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn count_quad<const PARENTS: bool>(
    tile: &mut Tile,
    quad: usize,
    carries: &mut [bool; QUAD],
    streams: [&[u64]; QUAD],
) -> [u32; QUAD] {
    let [low, middle, high] = &tile.digits;
    let (middle, high) = (&middle[quad & 3], &high[(quad >> 2) & 3]);
    let zero = _mm256_setzero_si256();
    let nibble = _mm256_set1_epi8(0x0f);
    let ones_in_nibble: __m256i = cast([[0u8, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4]; 2]);
    let mut sums = [zero; QUAD];
    for i in (0..TILE_WORDS / 4).map(|vector| vector * 4) {
        streams.iter().for_each(|stream| prefetch(stream, TILE_WORDS + i));
        let in_quad = _mm256_and_si256(load(middle, LEAD + i), load(high, LEAD + i));
        let rest: [u64; 4] = cast(_mm256_andnot_si256(in_quad, load(&tile.rest, i)));
        tile.rest[i..i + 4].copy_from_slice(&rest);

        let parents = if PARENTS { load(&tile.parents, i) } else { _mm256_set1_epi8(-1) };
        let low_counted = _mm256_and_si256(parents, nibble);
        let high_counted = _mm256_and_si256(_mm256_srli_epi64(parents, 4), nibble);
        // `!parents + 1`: assumes a carry, which the comparison below takes back.
        let addend = _mm256_sub_epi64(zero, parents);
        let before = _mm256_and_si256(load(middle, LEAD + i - 1), load(high, LEAD + i - 1));
        let open = _mm256_and_si256(before, load(&tile.open_before, i));
        for value in 0..QUAD {
            let mut found = _mm256_and_si256(in_quad, load(&low[value], LEAD + i));
            if PARENTS {
                let carried = _mm256_and_si256(open, load(&low[value], LEAD + i - 1));
                let no_carry = _mm256_cmpeq_epi64(carried, zero);
                found = _mm256_add_epi64(_mm256_add_epi64(found, addend), no_carry);
            }
            let lows = _mm256_and_si256(found, low_counted);
            let highs = _mm256_and_si256(_mm256_srli_epi64(found, 4), high_counted);
            let ones = _mm256_add_epi8(
                _mm256_shuffle_epi8(ones_in_nibble, lows),
                _mm256_shuffle_epi8(ones_in_nibble, highs),
            );
            sums[value] = _mm256_add_epi8(sums[value], ones);
        }
    }

    let mut counts = [0; QUAD];
    for value in 0..QUAD {
        let lanes: [u64; 4] = cast(_mm256_sad_epu8(sums[value], zero));
        counts[value] = lanes.iter().sum::<u64>() as u32;
    }
    if PARENTS {
        tile.carry_across(quad, &mut counts, carries);
    }
    counts
}
