#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

use memmap2::{MmapOptions, MmapRaw};

/// glibc maps allocations from this size, until it sees one freed. It then raises that threshold
/// for the whole process, and each of its arenas keeps up to twice as much free memory.
const MAPPED_BYTES: usize = 128 << 10;
/// A large block starts with the mapping that it is, if any.
const HEADER_BYTES: usize = 64;

/// The global allocator for a host: the system's, but large vectors and tables are mappings of
/// their own, which leave the process as soon as they are freed.
pub struct MappingAllocator;

fn is_mapped(layout: Layout) -> bool {
    const { assert!(size_of::<Option<MmapRaw>>() <= HEADER_BYTES) };
    layout.size() >= MAPPED_BYTES && layout.align() <= HEADER_BYTES
}

fn with_header(layout: Layout) -> Option<Layout> {
    Layout::from_size_align(HEADER_BYTES + layout.size(), HEADER_BYTES).ok()
}

/// A process can run out of mappings and live on, so the system's allocator is asked next.
fn map(layout: Layout) -> *mut u8 {
    let Some(whole) = with_header(layout) else { return null_mut() };
    let map = MmapOptions::new().len(whole.size()).map_anon().ok().map(MmapRaw::from);
    // SAFETY: the size is not zero.
    let start =
        map.as_ref().map_or_else(|| unsafe { System.alloc_zeroed(whole) }, MmapRaw::as_mut_ptr);
    if start.is_null() {
        return start;
    }
    // SAFETY: the block is aligned for the header, and has room for it.
    unsafe { start.cast::<Option<MmapRaw>>().write(map) };
    start.wrapping_add(HEADER_BYTES)
}

// SAFETY: a layout alone decides which of the two ways serves it, so memory is freed the way it was
// made. A large block is zeroed, and past its header it is aligned to as many bytes as that has.
unsafe impl GlobalAlloc for MappingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        if is_mapped(layout) { map(layout) } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        if is_mapped(layout) { map(layout) } else { unsafe { System.alloc_zeroed(layout) } }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        if is_mapped(layout) {
            let header = start.wrapping_sub(HEADER_BYTES);
            // SAFETY: `map` wrote the header there, and this is the one time that it is read.
            let map = unsafe { header.cast::<Option<MmapRaw>>().read() };
            if let (None, Some(whole)) = (map, with_header(layout)) {
                // SAFETY: without a mapping, `map` got the block there with this layout.
                unsafe { System.dealloc(header, whole) }
            }
        } else {
            // SAFETY: the caller's promise.
            unsafe { System.dealloc(start, layout) }
        }
    }
}
