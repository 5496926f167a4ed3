//! The AVX-512 twins of the routines in `portable`. The kernel goes the way of the one in `avx2`,
//! with eight words at a time and an instruction that counts their bits.

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::prefetch;
use super::tile::{LEAD, QUAD, TILE_WORDS, Tile};

/// Must name every feature that a function of this file enables. The processors that slow down
/// under wide vectors lack the last two.
pub fn is_supported() -> bool {
    super::avx2::is_supported()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("avx512vpopcntdq")
}

#[target_feature(
    enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512vbmi2,avx512vpopcntdq"
)]
pub fn run<R>(code: impl FnOnce() -> R) -> R {
    code()
}

#[inline(always)]
fn load(words: &[u64], at: usize) -> __m512i {
    pod_read_unaligned(bytemuck::cast_slice(&words[at..at + 8]))
}

#[target_feature(
    enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512vbmi2,avx512vpopcntdq"
)]
#[inline]
pub fn list_word(word: u64, first: u32, out: &mut [u32; 64]) {
    let every_place: [u8; 64] = std::array::from_fn(|place| place as u8);
    let places: [__m128i; 4] = cast(_mm512_maskz_compress_epi8(word, cast(every_place)));
    let first = _mm512_set1_epi32(first as i32);
    let (sixteens, _) = out.as_chunks_mut::<16>();
    let mut write =
        |at: usize| sixteens[at] = cast(_mm512_add_epi32(_mm512_cvtepu8_epi32(places[at]), first));
    write(0);
    if word.count_ones() > 16 {
        write(1);
        write(2);
        write(3);
    }
}

/// With `PARENTS`, every word of the tile must hold a parent.
#[target_feature(
    enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512vbmi2,avx512vpopcntdq"
)]
pub fn count_quad<const PARENTS: bool>(
    tile: &mut Tile,
    quad: usize,
    carries: &mut [bool; QUAD],
    streams: [&[u64]; QUAD],
) -> [u32; QUAD] {
    let [low, middle, high] = &tile.digits;
    let (middle, high) = (&middle[quad & 3], &high[(quad >> 2) & 3]);
    let all_ones = _mm512_set1_epi64(-1);
    let mut sums = [_mm512_setzero_si512(); QUAD];
    for i in (0..TILE_WORDS / 8).map(|vector| vector * 8) {
        streams.iter().for_each(|stream| prefetch(stream, TILE_WORDS + i));
        let in_quad = _mm512_and_si512(load(middle, LEAD + i), load(high, LEAD + i));
        let rest: [u64; 8] = cast(_mm512_andnot_si512(in_quad, load(&tile.rest, i)));
        tile.rest[i..i + 8].copy_from_slice(&rest);

        let parents = load(&tile.parents, i);
        let children = _mm512_xor_si512(parents, all_ones);
        let before = _mm512_and_si512(load(middle, LEAD + i - 1), load(high, LEAD + i - 1));
        let open = _mm512_and_si512(before, load(&tile.open_before, i));
        for value in 0..QUAD {
            let mut found = _mm512_and_si512(in_quad, load(&low[value], LEAD + i));
            if PARENTS {
                let carried = _mm512_test_epi64_mask(open, load(&low[value], LEAD + i - 1));
                let sum = _mm512_add_epi64(found, children);
                found =
                    _mm512_and_si512(_mm512_mask_sub_epi64(sum, carried, sum, all_ones), parents);
            }
            sums[value] = _mm512_add_epi64(sums[value], _mm512_popcnt_epi64(found));
        }
    }

    let mut counts = sums.map(|lanes| _mm512_reduce_add_epi64(lanes) as u32);
    if PARENTS {
        tile.carry_across(quad, &mut counts, carries);
    }
    counts
}
