//! Feeds the core mutations of valid input. Every call has to return, keep its memory within the
//! budget, and give all of it back. `FUZZ_SCALE` multiplies the rounds; `FUZZ_SEED` is the first.
//!
//! It is a binary of its own because it replaces the allocator with one that counts.

mod findings;
mod harness;
mod loading;
mod messages;
mod mutate;
mod requests;

#[allow(dead_code, reason = "shared with the other tests")]
#[path = "../core/merge/cluster.rs"]
mod cluster;
#[allow(dead_code, reason = "shared with the other tests")]
#[path = "../core/merge/model.rs"]
mod model;
#[allow(dead_code, reason = "shared with the other tests")]
#[path = "../core/plans/random.rs"]
mod random;
#[allow(dead_code, unused_imports, reason = "shared with the other tests")]
#[path = "../core/support/mod.rs"]
mod support;
