//! One function per method of `lapidary.lucene.engine.jni.Native`, which documents them.
//!
//! They are `extern "C"`, which cbindgen reads and which is JNI's convention on every 64-bit
//! platform.
//!
//! SAFETY: an exported symbol is sound if no other library has its name and its caller has its
//! signature. These names carry the package, and the build's `check` compares the signatures with
//! those that javac derives from `Native`. Nothing else here is unsafe: arrays are copied, and
//! handles are looked up, never dereferenced.
#![allow(unsafe_code)]

mod columns;
mod docs;
mod engine;
mod facets;
mod functions;
mod streams;
mod trees;
