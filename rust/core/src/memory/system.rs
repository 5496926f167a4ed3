//! What each operating system is told about memory. One that declines changes nothing else.

#![allow(unsafe_code)]

use std::ops::Range;

use memmap2::MmapRaw;

/// Scattered hits touch a new small page every few documents, and each takes a walk through the page
/// tables.
#[cfg(target_os = "linux")]
pub fn allow_huge_pages(map: &MmapRaw, allowed: bool) {
    use memmap2::Advice::{HugePage, NoHugePage};
    let _ = map.advise(if allowed { HugePage } else { NoHugePage });
}

#[cfg(not(target_os = "linux"))]
pub fn allow_huge_pages(_: &MmapRaw, _: bool) {}

#[cfg(unix)]
pub fn page_bytes() -> usize {
    // SAFETY: it only reads a setting of the system.
    usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).unwrap_or(64 << 10)
}

#[cfg(windows)]
pub fn page_bytes() -> usize {
    4 << 10
}

/// Takes some pages of a map out of the resident memory.
///
/// # Safety
///
/// The range is of whole pages, and nothing refers to their bytes, which become arbitrary.
#[cfg(target_os = "linux")]
pub unsafe fn discard(map: &MmapRaw, range: Range<usize>) {
    let advice = memmap2::UncheckedAdvice::DontNeed;
    // SAFETY: the caller's promise.
    let _ = unsafe { map.unchecked_advise_range(advice, range.start, range.len()) };
}

/// Other systems keep pages that are only advised away until memory is short, so they are mapped anew.
///
/// # Safety
///
/// As on Linux.
#[cfg(all(unix, not(target_os = "linux")))]
pub unsafe fn discard(map: &MmapRaw, range: Range<usize>) {
    use libc::{MAP_ANON, MAP_FIXED, MAP_PRIVATE, PROT_READ, PROT_WRITE};
    let start = map.as_mut_ptr().wrapping_add(range.start).cast();
    let flags = MAP_ANON | MAP_FIXED | MAP_PRIVATE;
    // SAFETY: the caller's promise. The new pages replace only those of this range of our own map.
    unsafe { libc::mmap(start, range.len(), PROT_READ | PROT_WRITE, flags, -1, 0) };
}

/// Unlocking pages that are not locked takes them out of the working set.
///
/// # Safety
///
/// The range lies within the map.
#[cfg(windows)]
pub unsafe fn discard(map: &MmapRaw, range: Range<usize>) {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn VirtualUnlock(address: *mut u8, bytes: usize) -> i32;
    }
    // SAFETY: the caller's promise. The bytes stay as they are.
    unsafe { VirtualUnlock(map.as_mut_ptr().wrapping_add(range.start), range.len()) };
}

/// Has glibc return the free pages of all its arenas, which it otherwise keeps for their threads.
pub fn trim_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes the arenas' locks, and touches only chunks that are free.
    unsafe {
        libc::malloc_trim(0);
    }
}
