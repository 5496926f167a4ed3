//! The working sets of the vector routines, small enough to stay in the first-level cache.

use crate::DocId;

/// At most 31 vectors, so that bit counts can be summed in bytes.
pub const TILE_WORDS: usize = 120;
/// The values that are counted together: those whose codes differ only in the two lowest bits.
pub const QUAD: usize = 4;
/// Zeros before a row's words, so that "the word before" can be loaded for the first one too.
pub(super) const LEAD: usize = 4;

pub(super) type Row = [u64; LEAD + TILE_WORDS];

/// A stretch of documents, sorted by the 6-bit codes of their values.
///
/// The documents with code `c` are `digits[0][c & 3] & digits[1][c >> 2 & 3] & digits[2][c >> 4]`.
#[repr(C, align(32))]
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
}

/// The words that are listed in one step.
pub const RUN_WORDS: usize = 8;
const FULL: usize = 512;
/// Listing writes whole vectors past the end, and then advances by the number of set bits.
const ROOM: usize = FULL + 64 * RUN_WORDS + 72;

/// Set bits turned into document numbers.
pub struct Listing {
    pub docs: [DocId; ROOM],
    /// A number per document that is equal within a block, and grows from block to block.
    pub blocks: [u32; ROOM],
    pub len: usize,
    /// The document of the next word's lowest bit.
    pub next_doc: DocId,
    /// The block of that document.
    pub next_block: u32,
}

impl Listing {
    pub fn new(next_doc: DocId, next_block: u32) -> Self {
        Self { docs: [0; ROOM], blocks: [0; ROOM], len: 0, next_doc, next_block }
    }

    pub fn is_full(&self) -> bool {
        self.len >= FULL
    }
}
