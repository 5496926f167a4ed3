//! One mapping of the heap: which of it is free, and which of it may be resident.

#![allow(unsafe_code)]

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::ptr::NonNull;

use memmap2::{MmapOptions, MmapRaw};

use super::system;

/// The unit in which residence is noted. A system's pages are a multiple of it.
const PAGE_BYTES: usize = 4 << 10;
pub(super) const HUGE_PAGE_BYTES: usize = 2 << 20;

pub(super) struct Region {
    map: MmapRaw,
    /// The end of each gap by its start, as offsets into the map. No two gaps touch.
    gaps: BTreeMap<usize, usize>,
    /// The same gaps as lengths beside starts, for the best fit.
    by_len: BTreeSet<(usize, usize)>,
    /// A bit for each page that may be resident.
    touched: Vec<u64>,
    touched_pages: usize,
    /// What the first use of a byte may make resident around it.
    granule: usize,
}

impl Region {
    pub fn new(bytes: usize, huge_pages: bool) -> Option<Self> {
        let map = MmapRaw::from(MmapOptions::new().len(bytes).map_anon().ok()?);
        // With larger pages a huge one has 32 MB or more, which no small budget could hold.
        if system::page_bytes() != PAGE_BYTES {
            system::allow_huge_pages(&map, false);
        } else if huge_pages {
            system::allow_huge_pages(&map, true);
        }
        Some(Self {
            map,
            gaps: BTreeMap::from([(0, bytes)]),
            by_len: BTreeSet::from([(bytes, 0)]),
            touched: vec![0; bytes.div_ceil(PAGE_BYTES).div_ceil(64)],
            touched_pages: 0,
            // A kernel may be set to use huge pages without being asked.
            granule: HUGE_PAGE_BYTES,
        })
    }

    pub fn len(&self) -> usize {
        self.map.len()
    }

    pub fn is_empty(&self) -> bool {
        self.gaps.get(&0) == Some(&self.len())
    }

    /// No more of it is resident.
    pub fn touched_bytes(&self) -> usize {
        self.touched_pages * PAGE_BYTES
    }

    pub fn offset_of(&self, address: usize) -> Option<usize> {
        address.checked_sub(self.base()).filter(|&offset| offset < self.len())
    }

    /// Cuts some bytes from the smallest gap that has them.
    pub fn take(&mut self, bytes: usize) -> Option<NonNull<u8>> {
        let &(len, start) = self.by_len.range((bytes, 0)..).next()?;
        self.remove_gap(start..start + len);
        self.add_gap(start + bytes..start + len);
        let first = (self.base() + start) / self.granule * self.granule;
        let end = (self.base() + start + bytes).next_multiple_of(self.granule);
        self.note(first.saturating_sub(self.base())..self.len().min(end - self.base()), true);
        NonNull::new(self.map.as_mut_ptr().wrapping_add(start))
    }

    /// Takes back what [`Self::take`] has cut.
    pub fn give_back(&mut self, mut range: Range<usize>) {
        if let Some((&start, &end)) = self.gaps.range(..range.start).next_back()
            && end == range.start
        {
            self.remove_gap(start..end);
            range.start = start;
        }
        if let Some(&end) = self.gaps.get(&range.end) {
            self.remove_gap(range.end..end);
            range.end = end;
        }
        self.add_gap(range);
    }

    /// Returns to the system each aligned stretch of `granule` bytes that lies within a gap.
    pub fn release_gaps(&mut self, granule: usize) {
        let base = self.base();
        let aligned = |&(len, start): &(usize, usize)| {
            (base + start).next_multiple_of(granule)..(base + start + len) / granule * granule
        };
        let gaps: Vec<_> = self.by_len.range((granule, 0)..).map(aligned).collect();
        for gap in gaps.into_iter().filter(|gap| !gap.is_empty()) {
            let gap = gap.start - base..gap.end - base;
            if self.note(gap.clone(), false) == 0 {
                continue;
            }
            if granule < self.granule {
                // Else the kernel would in time fill the holes again, to make a huge page.
                system::allow_huge_pages(&self.map, false);
                self.granule = granule;
            }
            // SAFETY: the range is of whole pages within a gap, so no block has any of its bytes.
            unsafe { system::discard(&self.map, gap) };
        }
    }

    /// Sets or clears the bits of some bytes' pages, and returns how many have changed.
    fn note(&mut self, bytes: Range<usize>, is_touched: bool) -> usize {
        let (mut page, end) = (bytes.start / PAGE_BYTES, bytes.end.div_ceil(PAGE_BYTES));
        let mut changed = 0;
        while page < end {
            let len = (64 - page % 64).min(end - page);
            let (word, mask) =
                (&mut self.touched[page / 64], u64::MAX >> (64 - len) << (page % 64));
            let flipped = mask & if is_touched { !*word } else { *word };
            *word ^= flipped;
            changed += flipped.count_ones() as usize;
            page += len;
        }
        self.touched_pages =
            if is_touched { self.touched_pages + changed } else { self.touched_pages - changed };
        changed
    }

    fn base(&self) -> usize {
        self.map.as_ptr().addr()
    }

    fn add_gap(&mut self, gap: Range<usize>) {
        if !gap.is_empty() {
            self.gaps.insert(gap.start, gap.end);
            self.by_len.insert((gap.len(), gap.start));
        }
    }

    fn remove_gap(&mut self, gap: Range<usize>) {
        self.gaps.remove(&gap.start);
        self.by_len.remove(&(gap.len(), gap.start));
    }
}
