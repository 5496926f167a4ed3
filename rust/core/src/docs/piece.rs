use std::ops::Range;

use super::blocks::Owners;
use super::set::within;
use super::{Blocks, DocSet, Members, bits};
use crate::simd::{Cpu, Listing, RUN_WORDS};
use crate::{DocId, Result};

/// The work of one thread between two checks of the clock: some documents of one segment. No
/// block is split between two pieces.
#[derive(Clone)]
pub struct Piece<'a> {
    pub segment: usize,
    /// The layout's number for the segment's first document.
    pub base: DocId,
    /// The segment's parent bits, when blocks are counted.
    pub parents: Option<&'a [u64]>,
    pub docs: PieceDocs<'a>,
}

#[derive(Clone)]
pub enum PieceDocs<'a> {
    /// The set bits in a range of the segment's documents. `words` starts with the range's word.
    Bits { words: &'a [u64], range: Range<DocId> },
    /// Numbered by the layout.
    List(&'a [DocId]),
}

/// A few hundred ascending documents of a segment.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub docs: &'a [DocId],
    /// For each document, what it is counted as: its block, or else the document itself. The
    /// numbers mean something only within the piece.
    pub owners: &'a [u32],
}

impl DocSet {
    /// Cuts the set into pieces that each span about `span(segment)` documents of the index.
    pub(crate) fn pieces<'a>(
        &'a self,
        blocks: Option<&'a Blocks>,
        span: impl Fn(usize) -> usize,
    ) -> Vec<Piece<'a>> {
        let mut pieces = Vec::new();
        for (segment, extent) in self.layout().segments().iter().enumerate() {
            let parents = blocks.map(|blocks| &blocks.parent_bits()[extent.words()]);
            let owned = match parents {
                Some(parents) => bits::previous(parents, extent.len).map_or(0, |last| last + 1),
                None => extent.len,
            };
            let step = owned.div_ceil((owned as usize / span(segment)).max(1) as DocId);
            let mut listed = match self.members() {
                Members::List(docs) => within(docs, extent),
                Members::Bits(_) => &[],
            };
            let mut start = 0;
            while start < owned {
                let last = (start + step).min(owned) - 1;
                let end = parents.and_then(|parents| bits::next(parents, last)).unwrap_or(last) + 1;
                let docs = match self.members() {
                    Members::Bits(words) => {
                        let words = &words[extent.words()];
                        let words = &words[start as usize / 64..end.div_ceil(64) as usize];
                        PieceDocs::Bits { words, range: start..end }
                    }
                    Members::List(_) => {
                        let len = listed.partition_point(|&doc| doc < extent.base + end);
                        PieceDocs::List(listed.split_off(..len).unwrap_or_default())
                    }
                };
                if !matches!(docs, PieceDocs::List([])) {
                    pieces.push(Piece { segment, base: extent.base, parents, docs });
                }
                start = end;
            }
        }
        pieces
    }
}

impl Piece<'_> {
    /// Exact for lists. For bits it may include a few documents of the neighbouring pieces.
    pub fn approximate_len(&self, cpu: Cpu) -> usize {
        match self.docs {
            PieceDocs::Bits { words, .. } => cpu.count_ones(words),
            PieceDocs::List(docs) => docs.len(),
        }
    }

    /// Clears the bits outside `range` in a copy of some words, the first of which is `first`.
    #[inline(always)]
    pub fn trim(range: &Range<DocId>, first: usize, words: &mut [u64]) {
        if first == range.start as usize / 64 {
            words[0] &= u64::MAX << (range.start % 64);
        }
        if let Some(last) = words.get_mut(range.end as usize / 64 - first) {
            *last &= (1 << (range.end % 64)) - 1;
        }
    }

    #[inline(never)]
    pub fn for_each_batch(
        &self,
        cpu: Cpu,
        visit: &mut dyn FnMut(Batch) -> Result<()>,
    ) -> Result<()> {
        cpu.run(
            #[inline(always)]
            || match (&self.docs, self.parents) {
                (PieceDocs::List(docs), _) => self.list_batches(docs, visit),
                (PieceDocs::Bits { words, range }, Some(parents)) => {
                    let parents = &parents[range.start as usize / 64..];
                    bit_batches::<true>(cpu, words, range, parents, visit)
                }
                (PieceDocs::Bits { words, range }, None) => {
                    bit_batches::<false>(cpu, words, range, words, visit)
                }
            },
        )
    }

    #[inline(always)]
    fn list_batches(
        &self,
        listed: &[DocId],
        visit: &mut dyn FnMut(Batch) -> Result<()>,
    ) -> Result<()> {
        const BATCH: usize = 256;
        let (mut docs, mut owners) = ([0; BATCH], [0; BATCH]);
        let mut parents = self.parents.map(Owners::new);
        for listed in listed.chunks(BATCH) {
            let (docs, owners) = (&mut docs[..listed.len()], &mut owners[..listed.len()]);
            docs.iter_mut().zip(listed).for_each(|(doc, listed)| *doc = listed - self.base);
            if let Some(parents) = &mut parents {
                for (owner, &doc) in owners.iter_mut().zip(&*docs) {
                    *owner = parents.of(doc).expect("a piece ends with a parent");
                }
            }
            visit(Batch { docs, owners: if parents.is_some() { owners } else { docs } })?;
        }
        Ok(())
    }
}

#[inline(always)]
fn bit_batches<const PARENTS: bool>(
    cpu: Cpu,
    words: &[u64],
    range: &Range<DocId>,
    parents: &[u64],
    visit: &mut dyn FnMut(Batch) -> Result<()>,
) -> Result<()> {
    let first_word = range.start as usize / 64;
    let mut listing = Listing::new(first_word as DocId * 64, 0);
    let last_run = words.len().div_ceil(RUN_WORDS) - 1;
    for (index, (run, parents)) in
        words.chunks(RUN_WORDS).zip(parents.chunks(RUN_WORDS)).enumerate()
    {
        let mut edge = [0; RUN_WORDS];
        let run = if index == 0 || index == last_run {
            let edge = &mut edge[..run.len()];
            edge.copy_from_slice(run);
            Piece::trim(range, first_word + index * RUN_WORDS, edge);
            edge
        } else {
            run
        };
        cpu.list::<PARENTS>(run, parents, &mut listing);
        if listing.is_full() || index == last_run {
            let docs = &listing.docs[..listing.len];
            visit(Batch {
                docs,
                owners: if PARENTS { &listing.blocks[..listing.len] } else { docs },
            })?;
            listing.len = 0;
        }
    }
    Ok(())
}
