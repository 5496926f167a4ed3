//! Where all blocks but small scratch lie: in a few mappings that all threads share, of which no more
//! than a bound is ever resident.
//!
//! glibc's allocator keeps freed memory for the thread that allocated it, in up to eight arenas a
//! core, and each of those can come to hold a whole budget.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;

use super::region::{HUGE_PAGE_BYTES, Region};
use super::system;

/// Few enough mappings for any budget, since Lucene needs its share of `vm.max_map_count`.
const REGION_BYTES: usize = 64 << 20;
const LINE_BYTES: usize = 64;
/// Gaps may stay resident up to an eighth of the budget and this much, which spares page faults.
const SLACK_BYTES: usize = 16 << 20;

/// What lies with the system's allocator is noted in steps of this size.
const OUTSIDE_STEP_BYTES: usize = 1 << 20;
/// Trimming walks all arenas of the process, which takes longer than an ordinary merge.
const TRIMMED_BYTES: usize = 8 << 20;

pub(super) struct Heap {
    /// Blocks go to the first with room, so that the later ones empty when less is needed.
    regions: Mutex<Vec<Region>>,
    in_blocks: AtomicUsize,
    /// The most that the system's allocator has held for the budget since it was last trimmed. That
    /// takes from the same bound.
    outside: AtomicUsize,
    most_resident: usize,
    huge_pages: bool,
}

impl Heap {
    pub fn new(budget_bytes: usize, huge_pages: bool) -> Self {
        let most_resident = budget_bytes.saturating_add(budget_bytes / 8 + SLACK_BYTES);
        Self {
            regions: Mutex::default(),
            in_blocks: AtomicUsize::new(0),
            outside: AtomicUsize::new(0),
            most_resident,
            huge_pages,
        }
    }

    /// At least one word. Their values are arbitrary. `None` if the system has no memory for them,
    /// or if the pages that other blocks lie in leave none within the bound.
    pub fn allocate(self: &Arc<Self>, words: usize) -> Option<Block> {
        let bytes = words.checked_mul(8)?.checked_next_multiple_of(LINE_BYTES)?;
        self.in_blocks.fetch_add(8 * words, Relaxed);
        let mut regions = self.regions.lock();
        let start = regions.iter_mut().find_map(|region| region.take(bytes)).or_else(|| {
            // A block that has a region to itself returns it to the system when it goes.
            let is_alone = bytes > REGION_BYTES / 2;
            regions
                .push(Region::new(if is_alone { bytes } else { REGION_BYTES }, self.huge_pages)?);
            regions.last_mut()?.take(bytes)
        });
        let Some(start) = start else {
            self.in_blocks.fetch_sub(8 * words, Relaxed);
            return None;
        };
        let fits = self.keep_bound(&mut regions);
        drop(regions);

        let words = NonNull::slice_from_raw_parts(start.cast(), words);
        Some(Block { words, heap: Some(Arc::clone(self)) }).filter(|_| fits)
    }

    /// Returns gaps to the system where too much may be resident, and tells whether that was enough.
    fn keep_bound(&self, regions: &mut [Region]) -> bool {
        let resident = |regions: &[Region]| {
            regions.iter().map(Region::touched_bytes).sum::<usize>() + self.outside.load(Relaxed)
        };
        if resident(regions) <= self.most_resident {
            return true;
        }
        // Huge pages are broken up only if that is needed to leave room for more than this block.
        for granule in [HUGE_PAGE_BYTES, system::page_bytes()] {
            regions.iter_mut().for_each(|region| region.release_gaps(granule));
            if resident(regions) <= self.most_resident - SLACK_BYTES / 2 {
                break;
            }
        }
        resident(regions) <= self.most_resident
    }

    /// Makes at most so many bytes of the first region resident now, unless that is mapped
    /// already. A first load then waits for fewer page faults.
    pub fn pre_touch(self: &Arc<Self>, most: usize) {
        const STEP_BYTES: usize = 1 << 20;
        if self.mapped_bytes() == 0 {
            let steps = 0..most.min(REGION_BYTES) / STEP_BYTES;
            let mut blocks: Vec<_> = steps.map_while(|_| self.allocate(STEP_BYTES / 8)).collect();
            blocks.iter_mut().for_each(|block| block.fill(0));
        }
    }

    /// One empty region stays, so that a request's scratch does not map and unmap it each time.
    fn free(&self, address: usize, words: usize) {
        self.in_blocks.fetch_sub(8 * words, Relaxed);
        let mut regions = self.regions.lock();
        let place = |(index, region): (usize, &Region)| Some((index, region.offset_of(address)?));
        let Some((index, offset)) = regions.iter().enumerate().find_map(place) else { return };
        let region = &mut regions[index];
        region.give_back(offset..offset + (8 * words).next_multiple_of(LINE_BYTES));
        if region.is_empty()
            && (region.len() != REGION_BYTES
                || regions.iter().filter(|region| region.is_empty()).count() > 1)
        {
            let unmapped = regions.remove(index);
            drop(regions);
            drop(unmapped);
        }
    }

    /// Call before more memory is taken outside the heap, with all that the budget then has in use.
    /// Returns false if the pages that blocks lie in leave no room for it within the bound.
    pub fn note_outside(&self, used: usize) -> bool {
        let outside = used.saturating_sub(self.in_blocks.load(Relaxed));
        if outside <= self.outside.load(Relaxed) + OUTSIDE_STEP_BYTES {
            return true;
        }
        let mut regions = self.regions.lock();
        let before = self.outside.swap(outside, Relaxed);
        let fits = self.keep_bound(&mut regions);
        if !fits {
            self.outside.store(before, Relaxed);
        }
        fits
    }

    /// Takes all that the budget has in use.
    pub fn trim(&self, used: usize) {
        let outside = used.saturating_sub(self.in_blocks.load(Relaxed));
        if self.outside.load(Relaxed) > outside + TRIMMED_BYTES {
            self.outside.store(outside, Relaxed);
            system::trim_allocator();
        }
    }

    pub fn mapped_bytes(&self) -> usize {
        self.regions.lock().iter().map(Region::len).sum()
    }
}

/// Owns some words, as a box would, whether they lie in a [`Heap`] or with the global allocator.
pub(super) struct Block {
    words: NonNull<[u64]>,
    /// `None` where the words are those of a leaked box.
    heap: Option<Arc<Heap>>,
}

// SAFETY: a block is the only way to its words, and lends them by the rules of references.
unsafe impl Send for Block {}
// SAFETY: as for `Send`.
unsafe impl Sync for Block {}

impl From<Box<[u64]>> for Block {
    fn from(words: Box<[u64]>) -> Self {
        Self { words: NonNull::from(Box::leak(words)), heap: None }
    }
}

impl Default for Block {
    fn default() -> Self {
        Box::<[u64]>::default().into()
    }
}

impl Deref for Block {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        // SAFETY: the words are a leaked box's, or a range of a region that no other block has. A
        // region has only initialised bytes, is aligned to pages and cut at lines,
        // and stays mapped while it
        // has a range out and its heap lives, which this block sees to.
        unsafe { self.words.as_ref() }
    }
}

impl DerefMut for Block {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u64] {
        // SAFETY: as for `deref`, and the block is borrowed exclusively.
        unsafe { self.words.as_mut() }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        match &self.heap {
            Some(heap) => heap.free(self.words.addr().get(), self.words.len()),
            // SAFETY: the pointer came from `Box::leak`, and is not used again.
            None => drop(unsafe { Box::from_raw(self.words.as_ptr()) }),
        }
    }
}
