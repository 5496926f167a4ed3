use std::ops::Range;

use crate::{DocId, Result, ensure};

/// Where one segment's documents lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// The host's number for the segment's first document.
    pub host_base: u32,
    /// Our number for it, a multiple of 64.
    pub base: DocId,
    pub len: u32,
}

impl Extent {
    pub fn words(&self) -> Range<usize> {
        self.base as usize / 64..(self.base + self.len).div_ceil(64) as usize
    }
}

/// Numbers the documents of several segments so that each segment starts on a word boundary.
/// A segment's part of a doc set is then a plain slice, aligned with the segment's columns.
#[derive(Debug, PartialEq, Eq)]
pub struct Layout {
    segments: Vec<Extent>,
}

impl Layout {
    /// Takes the host's number of the first document, and the size of each segment after it.
    pub fn new(first_doc: u32, segment_lens: &[u32]) -> Result<Self> {
        let docs: u64 = segment_lens.iter().map(|&len| u64::from(len)).sum();
        ensure!(
            u64::from(first_doc) + docs <= i32::MAX as u64 && segment_lens.len() < 1 << 24,
            "{docs} documents in {} segments are more than an index can hold",
            segment_lens.len()
        );
        let (mut host_base, mut base) = (first_doc, 0);
        let segments = segment_lens.iter().map(|&len| {
            let extent = Extent { host_base, base, len };
            host_base += len;
            base += len.next_multiple_of(64);
            extent
        });
        Ok(Self { segments: segments.collect() })
    }

    pub fn segments(&self) -> &[Extent] {
        &self.segments
    }

    pub fn words(&self) -> usize {
        self.segments.last().map_or(0, |last| last.words().end)
    }

    pub fn docs(&self) -> usize {
        self.segments.iter().map(|segment| segment.len as usize).sum()
    }

    pub fn expect_same(&self, other: &Self) -> Result<()> {
        ensure!(self == other, "two arguments come from different index readers");
        Ok(())
    }
}
