use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::bits;
use crate::Result;
use crate::memory::{Budget, Buffer};

/// The parents of one segment, deleted ones included.
pub struct Parents {
    pub(super) id: u64,
    pub(super) docs: u32,
    pub(super) words: Buffer<u64>,
}

impl Parents {
    /// `read` fills in a bit for each of the segment's documents.
    pub fn new(
        budget: &Arc<Budget>,
        docs: u32,
        read: impl FnOnce(&mut [u64]) -> Result<()>,
    ) -> Result<Self> {
        let mut words = Buffer::kept(budget, docs.div_ceil(64) as usize)?;
        read(&mut words)?;
        bits::keep_first(&mut words, docs);
        Ok(Self { id: next_id(), docs, words })
    }
}

pub(super) fn next_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Relaxed)
}
