//! The native side of `lapidary.lucene.engine.jni.Native`. It converts arguments, checks handles and
//! turns errors and panics into exceptions. It does not count.

mod arrays;
mod boundary;
mod callback;
mod exports;
mod handles;

#[global_allocator]
static ALLOCATOR: lapidary_core::memory::MappingAllocator = lapidary_core::memory::MappingAllocator;
