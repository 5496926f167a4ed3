//! Lists a piece's documents a few hundred at a time, so that each later step is a loop of its own
//! whose waits for memory overlap.

use super::piece::edge_masks;
use super::{Piece, PieceDocs};
use crate::memory::Buffer;
use crate::simd::Cpu;
use crate::{DocId, Result};

pub const BATCH: usize = 256;

type VisitAhead<'a> = dyn FnMut(&[DocId], &[DocId]) -> Result<()> + 'a;

impl Piece<'_> {
    /// Appends its documents, numbered by the layout.
    pub fn list_into(&self, cpu: Cpu, docs: &mut Buffer<DocId>) -> Result<()> {
        self.for_batches(cpu, &mut |own| {
            let pairs = docs.append_dirty(own.len())?.iter_mut().zip(own);
            pairs.for_each(|(doc, own)| *doc = self.base + own);
            Ok(())
        })
    }

    /// Like [`Self::for_batches`], with each batch beside the next one, whose values can be fetched
    /// meanwhile. The first call has only a next batch, and the last has none.
    pub fn for_batches_ahead(&self, cpu: Cpu, visit: &mut VisitAhead) -> Result<()> {
        let (mut held, mut len) = ([0; BATCH], 0);
        self.for_batches(cpu, &mut |next| {
            visit(&held[..len], next)?;
            len = next.len();
            held[..len].copy_from_slice(next);
            Ok(())
        })?;
        visit(&held[..len], &[])
    }

    /// Hands over up to [`BATCH`] documents at a time, numbered within the segment.
    pub fn for_batches(
        &self,
        cpu: Cpu,
        visit: &mut dyn FnMut(&[DocId]) -> Result<()>,
    ) -> Result<()> {
        let mut docs = [0; BATCH];
        let (words, range) = match &self.docs {
            PieceDocs::Bits { words, range } => (*words, range),
            PieceDocs::List(all) => {
                return all.chunks(BATCH).try_for_each(|listed| {
                    docs.iter_mut().zip(listed).for_each(|(doc, listed)| *doc = listed - self.base);
                    visit(&docs[..listed.len()])
                });
            }
        };
        cpu.run_wide(
            #[inline(always)]
            move || {
                let ((mut mask, last_mask), mut len) = (edge_masks(range), 0);
                for (index, &word) in words.iter().enumerate() {
                    mask &= if index + 1 == words.len() { last_mask } else { u64::MAX };
                    let word = word & std::mem::replace(&mut mask, u64::MAX);
                    if len > BATCH - 64 {
                        visit(&docs[..std::mem::take(&mut len)])?;
                    }
                    let out = docs[len..].first_chunk_mut().expect("there is room for a word");
                    cpu.list_word(word, (range.start / 64 + index as DocId) * 64, out);
                    len += word.count_ones() as usize;
                }
                visit(&docs[..len])
            },
        )
    }
}
