//! The working set of the bitwise kernel, small enough to stay in the first-level cache.

/// At most 31 AVX2 vectors, so that bit counts can be summed in bytes.
pub const TILE_WORDS: usize = 120;
/// The values that are counted together: those whose codes differ only in the two lowest bits.
pub const QUAD: usize = 4;
/// Zeros before a row's words, so that "the word before" can be loaded for the first one too.
pub(super) const LEAD: usize = 8;

pub(super) type Row = [u64; LEAD + TILE_WORDS];

/// A stretch of documents, sorted by the 6-bit codes of their values.
///
/// The documents with code `c` are `digits[0][c & 3] & digits[1][c >> 2 & 3] & digits[2][c >> 4]`.
#[repr(C, align(64))]
pub struct Tile {
    pub(super) digits: [[Row; 4]; 3],
    pub(super) parents: [u64; TILE_WORDS],
    /// The bits above the last parent of the word before: a block that runs into this word.
    pub(super) open_before: [u64; TILE_WORDS],
    /// The documents whose value has not been counted yet.
    pub rest: [u64; TILE_WORDS],
    pub(super) parent_in_every_word: bool,
}

impl Tile {
    pub fn new() -> Self {
        Self {
            digits: [[[0; LEAD + TILE_WORDS]; 4]; 3],
            parents: [0; TILE_WORDS],
            open_before: [0; TILE_WORDS],
            rest: [0; TILE_WORDS],
            parent_in_every_word: false,
        }
    }

    /// Takes up to [`TILE_WORDS`] words of documents, and the same words of each bit of the codes.
    #[inline(always)]
    pub fn load(&mut self, docs: &[u64], code_bits: [&[u64]; 6]) {
        let len = docs.len();
        self.rest[..len].copy_from_slice(docs);
        self.rest[len..].fill(0);
        for (digit, [zero, one, two, three]) in self.digits.iter_mut().enumerate() {
            let (low, high) = (&code_bits[2 * digit][..len], &code_bits[2 * digit + 1][..len]);
            let [zero, one, two, three] = [zero, one, two, three].map(|row| &mut row[LEAD..]);
            for i in 0..len {
                let (below, above) = (docs[i] & !high[i], docs[i] & high[i]);
                zero[i] = below & !low[i];
                one[i] = below & low[i];
                two[i] = above & !low[i];
                three[i] = above & low[i];
            }
            if len < TILE_WORDS {
                [zero, one, two, three].into_iter().for_each(|row| row[len..].fill(0));
            }
        }
    }

    #[inline(always)]
    pub fn load_parents(&mut self, parents: &[u64]) {
        self.parents[..parents.len()].copy_from_slice(parents);
        self.parents[parents.len()..].fill(u64::MAX);
        self.parent_in_every_word = self.parents.iter().fold(true, |all, &word| all & (word != 0));
        for (open, &before) in self.open_before[1..].iter_mut().zip(&self.parents) {
            *open = !(u64::MAX >> (before | 1).leading_zeros());
        }
    }

    /// What a vector kernel leaves at the tile's ends: counts the first block for values that only
    /// the tile before had in it, and notes the values of the block that stays open.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    #[inline(always)]
    pub(super) fn carry_across(
        &self,
        quad: usize,
        counts: &mut [u32; QUAD],
        carries: &mut [bool; QUAD],
    ) {
        let [low, middle, high] = &self.digits;
        let (middle, high) = (&middle[quad & 3], &high[(quad >> 2) & 3]);
        for value in 0..QUAD {
            let found = |i: usize| low[value][LEAD + i] & middle[LEAD + i] & high[LEAD + i];
            let first_block_lacks_it = found(0).trailing_zeros() > self.parents[0].trailing_zeros();
            counts[value] += u32::from(carries[value] & first_block_lacks_it);
            // Children and parents share no bit, so the greater word has the higher top bit.
            carries[value] = found(TILE_WORDS - 1) > self.parents[TILE_WORDS - 1];
        }
    }
}
