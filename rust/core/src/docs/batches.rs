//! Lists a piece's documents a few hundred at a time, so that each later step is a loop of its own
//! whose waits for memory overlap.

use super::piece::edge_masks;
use super::{Piece, PieceDocs};
use crate::simd::Cpu;
use crate::{DocId, Result};

pub const BATCH: usize = 256;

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

impl Piece<'_> {
    /// Hands over up to [`BATCH`] documents at a time, numbered within the segment.
    pub fn for_batches(
        &self,
        cpu: Cpu,
        visit: &mut dyn FnMut(&[DocId]) -> Result<()>,
    ) -> Result<()> {
        let mut docs = [0; BATCH + 8];
        let (words, range) = match &self.docs {
            PieceDocs::Bits { words, range } => (*words, range),
            PieceDocs::List(all) => {
                return all.chunks(BATCH).try_for_each(|listed| {
                    docs.iter_mut().zip(listed).for_each(|(doc, listed)| *doc = listed - self.base);
                    visit(&docs[..listed.len()])
                });
            }
        };
        cpu.run(
            #[inline(always)]
            move || {
                let ((mut mask, last_mask), mut len) = (edge_masks(range), 0);
                for (index, &word) in words.iter().enumerate() {
                    mask &= if index + 1 == words.len() { last_mask } else { u64::MAX };
                    let word = word & std::mem::replace(&mut mask, u64::MAX);
                    if word == 0 {
                        continue;
                    }
                    if len > BATCH - 64 {
                        visit(&docs[..std::mem::take(&mut len)])?;
                    }
                    // Eight are written whatever a byte holds, which leaves nothing to guess.
                    let mut first = (range.start / 64 + index as DocId) * 64;
                    for byte in word.to_le_bytes() {
                        let (out, places) =
                            (&mut docs[len % BATCH..][..8], PLACES[usize::from(byte)]);
                        out.iter_mut()
                            .zip(places)
                            .for_each(|(doc, place)| *doc = first + DocId::from(place));
                        (len, first) = (len + byte.count_ones() as usize, first + 8);
                    }
                }
                visit(&docs[..len])
            },
        )
    }
}
