//! Converts between the host's document numbers, where segments touch, and a layout's.

use super::{DocSet, Piece, PieceDocs, SegmentDocs, bits};
use crate::memory::Buffer;
use crate::{DocId, Result, Scope, ensure};

impl DocSet {
    /// Builds a set from the host's bit set. `read(first, words)` copies the host's words from
    /// index `first` on, and writes zeros past their end.
    pub fn from_host_bits(
        scope: &Scope,
        mut read: impl FnMut(usize, &mut [u64]) -> Result<()>,
    ) -> Result<Self> {
        const CHUNK: usize = 1024;
        let mut source = [0; CHUNK + 1];
        Self::from_segment_bits(scope, |segment, words| {
            let base = scope.layout().segments()[segment].host_base as usize;
            let shift = base % 64;
            for (index, chunk) in words.chunks_mut(CHUNK).enumerate() {
                let source = &mut source[..=chunk.len()];
                read(base / 64 + index * CHUNK, source)?;
                scope.cpu().run(
                    #[inline(always)]
                    || {
                        for ((word, low), high) in chunk.iter_mut().zip(&*source).zip(&source[1..])
                        {
                            *word = (low >> shift) | ((high << 1) << (63 - shift));
                        }
                    },
                );
            }
            Ok(())
        })
    }

    /// Builds a set from one bit set per segment. `read(segment, words)` fills all of `words`.
    pub fn from_segment_bits(
        scope: &Scope,
        mut read: impl FnMut(usize, &mut [u64]) -> Result<()>,
    ) -> Result<Self> {
        let mut words = Buffer::dirty(scope.budget(), scope.layout().words())?;
        let mut len = 0;
        for (index, segment) in scope.layout().segments().iter().enumerate() {
            let part = &mut words[segment.words()];
            read(index, part)?;
            bits::keep_first(part, segment.len);
            len += scope.cpu().count_ones(part);
        }
        Ok(Self::of_counted_bits(scope, words, len))
    }

    /// Builds a set from the host's ascending document numbers.
    pub fn from_host_list(scope: &Scope, mut docs: Buffer<u32>) -> Result<Self> {
        let ascending =
            docs.iter().zip(docs.iter().skip(1)).fold(true, |all, (a, b)| all & (a < b));
        ensure!(ascending, "documents are not in ascending order");
        let mut rest = &mut *docs;
        for segment in scope.layout().segments() {
            let len = rest.partition_point(|&doc| doc < segment.host_base + segment.len);
            let (part, after) = rest.split_at_mut(len);
            ensure!(
                part.first().is_none_or(|&doc| doc >= segment.host_base),
                "document {} lies before the first segment",
                part[0]
            );
            part.iter_mut().for_each(|doc| *doc = *doc - segment.host_base + segment.base);
            rest = after;
        }
        ensure!(rest.is_empty(), "document {} lies past the last segment", rest[0]);
        Ok(Self::of_list(scope, docs))
    }

    /// The members as a bit set of the host's numbers.
    pub fn to_host_bits(&self, scope: &Scope) -> Result<Buffer<u64>> {
        let end = self.layout().segments().last().map_or(0, |last| last.host_base + last.len);
        let mut host = Buffer::<u64>::zeroed(scope.budget(), end as usize / 64 + 2)?;
        self.with_bits(scope, |words| {
            for segment in self.layout().segments() {
                let (host, shift) =
                    (&mut host[segment.host_base as usize / 64..], segment.host_base % 64);
                let words = &words[segment.words()];
                scope.cpu().run(
                    #[inline(always)]
                    || {
                        host.iter_mut().zip(words).for_each(|(host, word)| *host |= word << shift);
                        host[1..]
                            .iter_mut()
                            .zip(words)
                            .for_each(|(host, word)| *host |= (word >> 1) >> (63 - shift));
                    },
                );
            }
            Ok(())
        })?;
        host.truncate(end.div_ceil(64) as usize);
        Ok(host)
    }

    /// The members as the host numbers them, ascending.
    pub fn to_host_list(&self, scope: &Scope) -> Result<Buffer<u32>> {
        let mut list = self.to_list(scope)?;
        let mut rest = &mut *list;
        for segment in self.layout().segments() {
            let len = rest.partition_point(|&doc| doc < segment.base + segment.len);
            let own = rest.split_off_mut(..len).unwrap_or_default();
            own.iter_mut().for_each(|doc| *doc = *doc - segment.base + segment.host_base);
        }
        Ok(list)
    }

    /// The next members of a segment from its document `first` on, numbered within it: about `most`
    /// and no more, and none only if there are none. `most` must be at least 64.
    pub fn next_of_segment(
        &self,
        scope: &Scope,
        (segment, first): (usize, DocId),
        most: usize,
    ) -> Result<Buffer<DocId>> {
        let extents = self.layout().segments();
        ensure!(segment < extents.len() && most >= 64, "segment {segment} cannot be listed");
        let (extent, mut next) = (extents[segment], Buffer::with_capacity(scope.budget(), most)?);
        let docs = match self.of_segment(segment) {
            _ if first >= extent.len => return Ok(next),
            SegmentDocs::List { docs, base } => {
                let rest = &docs[docs.partition_point(|&doc| doc < base + first)..];
                PieceDocs::List(&rest[..rest.len().min(most)])
            }
            SegmentDocs::Bits(words) => {
                let rest = &words[first as usize / 64..];
                let len = scope.cpu().run(
                    #[inline(always)]
                    || {
                        let mut members = (rest[0] >> (first % 64)).count_ones() as usize;
                        let fits = |word: &&u64| {
                            members += word.count_ones() as usize;
                            members <= most
                        };
                        1 + rest[1..].iter().take_while(fits).count()
                    },
                );
                let end = extent.len.min((first / 64 + len as DocId) * 64);
                PieceDocs::Bits { words: &rest[..len], range: first..end }
            }
        };
        let piece = Piece { segment, base: extent.base, parents: None, docs };
        piece.for_batches(scope.cpu(), &mut |docs| next.extend_from_slice(docs))?;
        Ok(next)
    }
}
