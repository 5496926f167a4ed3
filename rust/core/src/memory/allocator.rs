#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

use memmap2::{MmapOptions, MmapRaw};

/// glibc maps allocations from this size, until it sees one freed. It then raises that threshold
/// for the whole process, and each of its arenas keeps up to twice as much free memory.
const MAPPED_BYTES: usize = 128 << 10;
/// A mapping starts with the value that owns it.
const HEADER_BYTES: usize = 64;

/// The global allocator for a host: the system's, but large vectors and tables are mappings of
/// their own, which leave the process as soon as they are freed.
pub struct MappingAllocator;

fn is_mapped(layout: Layout) -> bool {
    const { assert!(size_of::<MmapRaw>() <= HEADER_BYTES) };
    layout.size() >= MAPPED_BYTES && layout.align() <= HEADER_BYTES
}

fn map(layout: Layout) -> *mut u8 {
    let Ok(map) = MmapOptions::new().len(HEADER_BYTES + layout.size()).map_anon() else {
        return null_mut();
    };
    let map = MmapRaw::from(map);
    let start = map.as_mut_ptr();
    // SAFETY: the mapping starts at a page, and has room for the header.
    unsafe { start.cast::<MmapRaw>().write(map) };
    start.wrapping_add(HEADER_BYTES)
}

// SAFETY: a layout alone decides which of the two ways serves it, so memory is freed the way it was
// made. A mapping is zeroed, and past its header it is aligned to as many bytes as that has.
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
            // SAFETY: `map` wrote the header there, and this is the one time that it is read.
            drop(unsafe { start.sub(HEADER_BYTES).cast::<MmapRaw>().read() });
        } else {
            // SAFETY: the caller's promise.
            unsafe { System.dealloc(start, layout) }
        }
    }
}
