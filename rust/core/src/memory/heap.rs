//! Where large blocks lie: in a few mappings that all threads share.
//!
//! glibc's allocator keeps freed memory for the thread that allocated it, in up to eight arenas a
//! core, and each of those can come to hold a whole budget.
#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::Arc;

use memmap2::{MmapOptions, MmapRaw};
use parking_lot::Mutex;
use range_alloc::RangeAllocator;

/// Few enough mappings for any budget, since Lucene needs its share of `vm.max_map_count`.
const REGION_BYTES: usize = 64 << 20;
const LINE_BYTES: usize = 64;

pub(super) struct Heap {
    /// Blocks go to the first with room, so that the later ones empty when less is needed.
    regions: Mutex<Vec<Region>>,
    huge_pages: bool,
}

struct Region {
    map: MmapRaw,
    /// Offsets into the map. Each range that is handed out belongs to one [`Block`].
    ranges: RangeAllocator<usize>,
    /// A size that is known to find no room.
    too_large: usize,
}

impl Region {
    fn new(bytes: usize, huge_pages: bool) -> Option<Self> {
        let map = MmapRaw::from(MmapOptions::new().len(bytes).map_anon().ok()?);
        if huge_pages {
            ask_for_huge_pages(&map);
        }
        Some(Self { map, ranges: RangeAllocator::new(0..bytes), too_large: usize::MAX })
    }

    fn take(&mut self, bytes: usize) -> Option<NonNull<u8>> {
        if bytes >= self.too_large {
            return None;
        }
        let range =
            self.ranges.allocate_range(bytes).inspect_err(|_| self.too_large = bytes).ok()?;
        NonNull::new(self.map.as_mut_ptr().wrapping_add(range.start))
    }

    fn offset_of(&self, address: usize) -> Option<usize> {
        address.checked_sub(self.map.as_ptr().addr()).filter(|&offset| offset < self.map.len())
    }
}

/// Scattered hits touch a new small page every few documents, and each takes a walk through the page
/// tables. A kernel that declines changes nothing else.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages(map: &MmapRaw) {
    let _ = map.advise(memmap2::Advice::HugePage);
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: &MmapRaw) {}

impl Heap {
    pub fn new(huge_pages: bool) -> Self {
        Self { regions: Mutex::default(), huge_pages }
    }

    /// At least one word. Their values are arbitrary. `None` if the system has no memory for them.
    pub fn allocate(self: &Arc<Self>, words: usize) -> Option<Block> {
        let bytes = words.checked_mul(8)?.checked_next_multiple_of(LINE_BYTES)?;
        let found = self.regions.lock().iter_mut().find_map(|region| region.take(bytes));
        let start = found.or_else(|| {
            // A block that has a region to itself returns it to the system when it goes.
            let is_alone = bytes > REGION_BYTES / 2;
            let mut region =
                Region::new(if is_alone { bytes } else { REGION_BYTES }, self.huge_pages)?;
            let start = region.take(bytes);
            self.regions.lock().push(region);
            start
        })?;
        let words = NonNull::slice_from_raw_parts(start.cast(), words);
        Some(Block { words, heap: Some(Arc::clone(self)) })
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
        let mut regions = self.regions.lock();
        let place = |(index, region): (usize, &Region)| Some((index, region.offset_of(address)?));
        let Some((index, offset)) = regions.iter().enumerate().find_map(place) else { return };
        let region = &mut regions[index];
        region.ranges.free_range(offset..offset + (8 * words).next_multiple_of(LINE_BYTES));
        region.too_large = usize::MAX;
        if region.ranges.is_empty()
            && (region.map.len() != REGION_BYTES
                || regions.iter().filter(|region| region.ranges.is_empty()).count() > 1)
        {
            let unmapped = regions.remove(index);
            drop(regions);
            drop(unmapped);
        }
    }

    pub fn mapped_bytes(&self) -> usize {
        self.regions.lock().iter().map(|region| region.map.len()).sum()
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
        // region starts as zeros, is aligned to pages and cut at lines, and stays mapped while it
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
