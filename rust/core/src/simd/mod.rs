//! Which instructions run? The choice is made once, at run time, and every vector routine has a
//! portable twin with the same result.
//!
//! Its `unsafe` is the calls into code compiled for AVX2, AVX-512 or NEON, a prefetch hint and `cpuid`.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
pub mod tables;
mod tile;

use std::sync::LazyLock;

pub use tile::{QUAD, TILE_WORDS, Tile};

pub use crate::tags::Vectors;

#[derive(Clone, Copy)]
pub enum Cpu {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Detected),
    #[cfg(target_arch = "x86_64")]
    Avx512(Detected),
    #[cfg(target_arch = "aarch64")]
    Neon(Detected),
}

/// Proof that the processor has every feature that its kernels are compiled for. Only
/// [`Cpu::detect`] makes one.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[derive(Clone, Copy)]
pub struct Detected(());

impl Cpu {
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if avx512::is_supported() {
            return Self::Avx512(Detected(()));
        } else if avx2::is_supported() {
            return Self::Avx2(Detected(()));
        }
        #[cfg(target_arch = "aarch64")]
        if std::arch::is_aarch64_feature_detected!("neon") {
            return Self::Neon(Detected(()));
        }
        Self::Portable
    }

    pub fn vectors(self) -> Vectors {
        match self {
            Self::Portable => Vectors::None,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => Vectors::Avx2,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => Vectors::Avx512,
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => Vectors::Neon,
        }
    }

    /// Runs plain Rust that is compiled once per instruction set. The closure and whatever it
    /// calls must be `#[inline(always)]` to gain from it.
    #[inline(always)]
    pub fn run<R>(self, code: impl FnOnce() -> R) -> R {
        match self {
            Self::Portable => code(),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `Detected` proves the features. The closure is safe code that is merely
            // compiled with them.
            Self::Avx2(_) | Self::Avx512(_) => unsafe { avx2::run(code) },
            // All code for ARM64 is compiled with NEON.
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => code(),
        }
    }

    /// Like [`Self::run`], for loops that the compiler vectorises.
    #[inline(always)]
    pub fn run_wide<R>(self, code: impl FnOnce() -> R) -> R {
        match self {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as in `run`.
            Self::Avx512(_) => unsafe { avx512::run(code) },
            _ => self.run(code),
        }
    }

    /// Starts `out` with the places of a word's set bits, each plus `first`. The rest is arbitrary.
    #[inline(always)]
    pub fn list_word(self, word: u64, first: u32, out: &mut [u32; 64]) {
        match self {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `Detected` proves the features, and the callee has no other condition.
            Self::Avx512(_) => unsafe { avx512::list_word(word, first, out) },
            _ => portable::list_word(word, first, out),
        }
    }

    pub fn count_ones(self, words: &[u64]) -> usize {
        self.run_wide(
            #[inline(always)]
            || words.iter().map(|word| word.count_ones() as usize).sum(),
        )
    }

    /// Counts the four values of a quad in a tile, and takes their documents out of `tile.rest`.
    ///
    /// With `PARENTS` it counts blocks rather than documents, and `carries` tells for each value
    /// whether the block that is open between two tiles has it already. The words one tile past
    /// the start of each of `streams` are prefetched meanwhile.
    #[inline(always)]
    pub fn count_quad<const PARENTS: bool>(
        self,
        tile: &mut Tile,
        quad: usize,
        carries: &mut [bool; QUAD],
        streams: [&[u64]; QUAD],
    ) -> [u32; QUAD] {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) if !PARENTS || tile.parent_in_every_word => {
                // SAFETY: `Detected` proves the features, and the callee has no other condition.
                unsafe { avx2::count_quad::<PARENTS>(tile, quad, carries, streams) }
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) if !PARENTS || tile.parent_in_every_word => {
                // SAFETY: `Detected` proves the features, and the callee has no other condition.
                unsafe { avx512::count_quad::<PARENTS>(tile, quad, carries, streams) }
            }
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) if !PARENTS || tile.parent_in_every_word => {
                // SAFETY: `Detected` proves the feature, and the callee has no other condition.
                unsafe { neon::count_quad::<PARENTS>(tile, quad, carries, streams) }
            }
            _ => portable::count_quad::<PARENTS>(tile, quad, carries),
        }
    }
}

/// Starts to fetch an element that will be read soon. An index past the end is harmless.
#[inline(always)]
pub fn prefetch<T>(elements: &[T], index: usize) {
    hint::<T, false>(elements.as_ptr().wrapping_add(index));
}

/// How many scattered elements are best fetched. On most processors the second-level cache can wait for
/// several times as many lines at once as the first, so they are fetched only that far.
#[derive(Clone, Copy)]
pub struct Scatter {
    to_first_level: bool,
}

impl Scatter {
    #[inline(always)]
    pub fn detect() -> Self {
        static TO_FIRST_LEVEL: LazyLock<bool> = LazyLock::new(first_level_waits_for_many);
        Self { to_first_level: *TO_FIRST_LEVEL }
    }

    /// Like [`prefetch`].
    #[inline(always)]
    pub fn prefetch<T>(self, elements: &[T], index: usize) {
        let address = elements.as_ptr().wrapping_add(index);
        if self.to_first_level { hint::<T, false>(address) } else { hint::<T, true>(address) }
    }
}

/// From Zen 5 on, AMD's first level waits for over a hundred lines, and is the faster by a quarter.
#[cfg(target_arch = "x86_64")]
fn first_level_waits_for_many() -> bool {
    use std::arch::x86_64::__cpuid;
    const ZEN_5: u32 = 0x1a;
    // SAFETY: every x86-64 processor answers these two questions.
    #[allow(unused_unsafe, reason = "older compilers want it")]
    let (vendor, signature) = unsafe { (__cpuid(0).ebx, __cpuid(1).eax) };
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    vendor.to_le_bytes() == *b"Auth" && family >= ZEN_5
}

#[cfg(not(target_arch = "x86_64"))]
fn first_level_waits_for_many() -> bool {
    false
}

#[inline(always)]
fn hint<T, const SECOND_LEVEL: bool>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has these instructions, and they never read or fault.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        if SECOND_LEVEL {
            _mm_prefetch::<_MM_HINT_T1>(address.cast());
        } else {
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
        }
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: every ARM64 processor has this instruction. It is a hint, which never faults and
    // changes no register, flag or memory.
    unsafe {
        std::arch::asm!(
            "prfm pldl{level}keep, [{address}]",
            level = const 1 + SECOND_LEVEL as u8,
            address = in(reg) address,
            options(nostack, readonly, preserves_flags),
        );
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// An engine takes the best kernel, so its tests would never reach this one beside AVX-512.
#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;

    fn counts<const PARENTS: bool>(cpu: Cpu) -> Vec<([u32; QUAD], [u64; TILE_WORDS])> {
        let (mut rng, mut tile) = (fastrand::Rng::with_seed(1), Tile::new());
        let (mut carries, mut all) = ([[false; QUAD]; 16], Vec::new());
        for len in [TILE_WORDS, TILE_WORDS, TILE_WORDS, 37] {
            let mut words = || (0..len).map(|_| rng.u64(..)).collect::<Vec<_>>();
            let parents: Vec<_> =
                words().iter().zip(words()).map(|(a, b)| (a & b & (b >> 9)) | 1 << 20).collect();
            let docs: Vec<_> = words().iter().zip(&parents).map(|(all, own)| all & !own).collect();
            let planes: [_; 6] = std::array::from_fn(|_| words());
            tile.load_parents(&parents);
            tile.load(&docs, planes.each_ref().map(Vec::as_slice));
            for (quad, carries) in carries.iter_mut().enumerate() {
                let found = cpu.count_quad::<PARENTS>(&mut tile, quad, carries, [&docs; QUAD]);
                all.push((found, tile.rest));
            }
        }
        all
    }

    #[test]
    fn avx2_counts_as_the_portable_kernel_does() {
        let cpu = if avx2::is_supported() { Cpu::Avx2(Detected(())) } else { return };
        assert_eq!(counts::<true>(cpu), counts::<true>(Cpu::Portable));
        assert_eq!(counts::<false>(cpu), counts::<false>(Cpu::Portable));
    }
}
