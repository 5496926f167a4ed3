//! One function per method of `lapidary.lucene.engine.Native`, which documents them.
//!
//! They are `extern "C"`, which cbindgen reads and which is JNI's convention on every 64-bit
//! platform. Exporting a symbol is unsafe only if another library exports the same name, and
//! these names carry the package.
#![allow(unsafe_code)]

mod columns;
mod counts;
mod docs;
mod engine;
mod facets;
mod trees;
