use std::ops::Range;
use std::sync::Arc;

use super::blocks::Owners;
use super::set::within;
use super::{Blocks, DocSet, Members, bits};
use crate::memory::{Budget, Buffer};
use crate::simd::{Cpu, Scatter, prefetch};
use crate::{DocId, Result, Scope};

/// So many documents take as long to handle as a wait for memory, while others wait too.
const DOCS_AHEAD: usize = 192;
/// The same for a wait for the second-level cache.
const DOCS_JUST_AHEAD: usize = 24;
const WORDS_AHEAD: usize = 16;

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
    /// Calls `visit` with pieces that together hold every document of a segment, or else those
    /// that are `listed`: ascending, but for repeats.
    pub fn for_all_of(
        scope: &Scope,
        segment: usize,
        listed: Option<&[DocId]>,
        mut visit: impl FnMut(&Piece) -> Result<()>,
    ) -> Result<()> {
        const WORDS: usize = 64;
        let extent = scope.layout().segments()[segment];
        if let Some(listed) = listed {
            let mut docs = Buffer::copy_of(scope.budget(), listed)?;
            docs.dedup();
            docs.iter_mut().for_each(|doc| *doc += extent.base);
            return docs.chunks(64 * WORDS).try_for_each(|docs| {
                visit(&Piece {
                    segment,
                    base: extent.base,
                    parents: None,
                    docs: PieceDocs::List(docs),
                })
            });
        }
        (0..extent.len).step_by(64 * WORDS).try_for_each(|start| {
            let range = start..extent.len.min(start + 64 * WORDS as DocId);
            let words = &[u64::MAX; WORDS][..range.len().div_ceil(64)];
            visit(&Piece {
                segment,
                base: extent.base,
                parents: None,
                docs: PieceDocs::Bits { words, range },
            })
        })
    }

    /// Within the segment.
    pub fn first_doc(&self) -> DocId {
        match &self.docs {
            PieceDocs::Bits { range, .. } => range.start,
            PieceDocs::List(docs) => docs[0] - self.base,
        }
    }

    /// From the first document that it may hold to after the last, within the segment.
    pub fn span(&self) -> Range<DocId> {
        match &self.docs {
            PieceDocs::Bits { range, .. } => range.clone(),
            PieceDocs::List(docs) => {
                self.first_doc()..docs.last().map_or(0, |last| last + 1 - self.base)
            }
        }
    }

    /// Its documents in a part of its span, which must not be empty or split a block.
    pub fn within(&self, part: Range<DocId>) -> Self {
        let docs = match &self.docs {
            PieceDocs::Bits { words, range } => {
                let word = |doc: DocId| (doc / 64 - range.start / 64) as usize;
                PieceDocs::Bits {
                    words: &words[word(part.start)..=word(part.end - 1)],
                    range: part,
                }
            }
            PieceDocs::List(docs) => {
                let from = |doc| docs.partition_point(|&listed| listed < self.base + doc);
                PieceDocs::List(&docs[from(part.start)..from(part.end)])
            }
        };
        Self { docs, ..*self }
    }

    pub fn len(&self, cpu: Cpu) -> usize {
        match &self.docs {
            PieceDocs::Bits { words, range } => {
                let (first, last) = edge_masks(range);
                let of_neighbours = [words[0] & !first, words[words.len() - 1] & !last];
                cpu.count_ones(words) - cpu.count_ones(&of_neighbours)
            }
            PieceDocs::List(docs) => docs.len(),
        }
    }

    /// Calls `visit(doc, owner)` for each document, numbered within the segment. The owner is
    /// what the document is counted as: a number for its block, or else the document itself. Owners
    /// never descend, and mean something only within the piece.
    ///
    /// Meanwhile it fetches what `by_doc` has for the documents to come.
    #[inline(always)]
    pub fn for_each<T>(
        &self,
        by_doc: Option<&[T]>,
        mut visit: impl FnMut(DocId, u32) -> Result<()>,
    ) -> Result<()> {
        let ahead = |doc| by_doc.into_iter().for_each(|table| prefetch(table, doc));
        match (&self.docs, self.parents) {
            (PieceDocs::List(docs), parents) => {
                let (mut owners, scatter) = (parents.map(Owners::new), Scatter::detect());
                let own = |index| docs.get(index).map(|listed| (listed - self.base) as usize);
                for (index, &listed) in docs.iter().enumerate() {
                    if let Some((table, later)) = by_doc.zip(own(index + DOCS_AHEAD)) {
                        scatter.prefetch(table, later);
                        parents.into_iter().for_each(|parents| prefetch(parents, later / 64));
                    }
                    own(index + DOCS_JUST_AHEAD).into_iter().for_each(ahead);
                    let doc = listed - self.base;
                    visit(doc, owners.as_mut().and_then(|owners| owners.of(doc)).unwrap_or(doc))?;
                }
                Ok(())
            }
            (PieceDocs::Bits { words, range }, Some(parents)) => {
                scan_bits::<true>(words, range, &parents[range.start as usize / 64..], ahead, visit)
            }
            (PieceDocs::Bits { words, range }, None) => {
                scan_bits::<false>(words, range, words, ahead, visit)
            }
        }
    }

    /// A copy of the bits without those of the neighbouring pieces.
    pub fn exact_bits(
        budget: &Arc<Budget>,
        words: &[u64],
        range: &Range<DocId>,
    ) -> Result<Buffer<u64>> {
        let mut exact = Buffer::copy_of(budget, words)?;
        let (first, last) = edge_masks(range);
        exact[0] &= first;
        exact[words.len() - 1] &= last;
        Ok(exact)
    }
}

/// The bits of a range within its first word, and within its last.
pub(super) fn edge_masks(range: &Range<DocId>) -> (u64, u64) {
    (u64::MAX << (range.start % 64), u64::MAX >> (63 - (range.end - 1) % 64))
}

#[inline(always)]
fn scan_bits<const PARENTS: bool>(
    words: &[u64],
    range: &Range<DocId>,
    parents: &[u64],
    ahead: impl Fn(usize),
    mut visit: impl FnMut(DocId, u32) -> Result<()>,
) -> Result<()> {
    let (mut mask, last_mask) = edge_masks(range);
    let (mut first_doc, mut parents_so_far) = (range.start / 64 * 64, 0);
    for (index, (&word, &parents)) in words.iter().zip(parents).enumerate() {
        let mut left = word & if index + 1 == words.len() { mask & last_mask } else { mask };
        ahead(first_doc as usize + 64 * WORDS_AHEAD);
        parents_so_far += if PARENTS { parents.count_ones() } else { 0 };
        while left != 0 {
            let (bit, doc) = (left.trailing_zeros(), first_doc + left.trailing_zeros());
            visit(doc, if PARENTS { parents_so_far - (parents >> bit).count_ones() } else { doc })?;
            left &= left - 1;
        }
        (mask, first_doc) = (u64::MAX, first_doc + 64);
    }
    Ok(())
}
