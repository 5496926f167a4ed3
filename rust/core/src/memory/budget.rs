use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};

use parking_lot::{Mutex, MutexGuard};

use super::heap::{Block, Heap};

use crate::{Error, Result};

/// Smaller scratch is recycled well enough by the system's allocator.
pub(super) const HEAP_BYTES: usize = 4 << 10;
/// Smaller scratch is not worth keeping.
const LARGE_BYTES: usize = 32 << 10;
const MOST_SPARE_BYTES: usize = 64 << 20;

/// The bytes that an engine may hold.
///
/// It also keeps the scratch blocks of finished requests, which the processor's caches may still
/// hold. They count as used, and go first.
pub struct Budget {
    limit: usize,
    used: AtomicUsize,
    heap: Option<Arc<Heap>>,
    spares: Mutex<Spares>,
    cache: OnceLock<Weak<dyn Reclaim>>,
}

/// Memory that can be given up at any time.
pub trait Reclaim: Send + Sync {
    /// Frees something, and tells whether there was anything.
    fn reclaim(&self) -> bool;
}

#[derive(Default)]
struct Spares {
    blocks: VecDeque<Block>,
    bytes: usize,
}

impl Budget {
    pub fn new(limit: usize) -> Arc<Self> {
        Self::with_maps(limit, true, false)
    }

    /// See [`crate::Settings`].
    pub(crate) fn with_maps(limit: usize, maps: bool, huge_pages: bool) -> Arc<Self> {
        Arc::new(Self {
            limit,
            used: AtomicUsize::new(0),
            heap: maps.then(|| Arc::new(Heap::new(limit, huge_pages))),

            spares: Mutex::default(),
            cache: OnceLock::new(),
        })
    }

    /// Names what gives way, after the idle scratch, when memory is short.
    pub(crate) fn reclaim_from(&self, cache: Weak<dyn Reclaim>) {
        self.cache.get_or_init(|| cache);
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    pub fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    /// The part of [`Self::used`] that is idle scratch.
    pub fn spare(&self) -> usize {
        self.spares.lock().bytes
    }

    pub fn reserve(self: &Arc<Self>, bytes: usize) -> Result<Reservation> {
        self.charge_outside(bytes)?;
        Ok(Reservation { budget: Arc::clone(self), bytes })
    }

    /// Frees the idle scratch, and tells whether there was any.
    pub fn drop_spares(&self) -> bool {
        let Spares { blocks, bytes } = std::mem::take(&mut *self.spares.lock());
        drop(blocks);
        self.refund(bytes);
        bytes > 0
    }

    /// Fails unless there is room for so many bytes now. A job that asks before it grows step by step
    /// lets the host see all that it needs.
    pub fn expect_room(&self, bytes: usize) -> Result<()> {
        self.charge(bytes).map(|()| self.refund(bytes))
    }

    /// Call after a job. If many small blocks have been freed, their pages go back to the system.
    pub fn trim(&self) {
        self.heap.iter().for_each(|heap| heap.trim(self.used()));
    }

    fn has_room_outside(&self) -> bool {
        self.heap.as_ref().is_none_or(|heap| heap.note_outside(self.used()))
    }

    fn charge_outside(&self, bytes: usize) -> Result<()> {
        self.charge(bytes)?;
        if self.has_room_outside() {
            return Ok(());
        }
        self.refund(bytes);
        Err(self.exceeded(bytes))
    }

    /// The address space that is mapped for large blocks.
    pub fn mapped(&self) -> usize {
        self.heap.as_ref().map_or(0, |heap| heap.mapped_bytes())
    }

    /// Makes the memory for the first large blocks resident. It counts as used only once they are.
    pub fn pre_touch(&self) {
        self.heap.iter().for_each(|heap| heap.pre_touch(self.limit));
    }

    /// A block with arbitrary contents. One that `is_kept` lies in the heap however small it is, since
    /// it would hold a page of some thread's arena that no bound sees.
    pub(super) fn allocate(&self, words: usize, is_kept: bool) -> Result<Block> {
        let bytes = words.saturating_mul(8);
        self.charge(bytes)?;
        match &self.heap {
            Some(heap) if bytes >= HEAP_BYTES || (is_kept && words > 0) => {
                heap.allocate(words).or_else(|| {
                    heap.trim(self.used() - bytes);
                    heap.allocate(words)
                })
            }
            _ if self.has_room_outside() => {
                bytemuck::allocation::try_zeroed_slice_box(words).ok().map(Block::from)
            }
            _ => None,
        }
        .ok_or_else(|| {
            self.refund(bytes);
            self.exceeded(bytes)
        })
    }

    /// An idle block of exactly this size, with its old contents.
    pub(super) fn take_spare(&self, words: usize) -> Option<Block> {
        if words < LARGE_BYTES / 8 {
            return None;
        }
        let mut spares = self.spares.lock();
        let found = spares.blocks.iter().rposition(|block| block.len() == words)?;
        spares.bytes -= words * 8;
        spares.blocks.remove(found)
    }

    pub(super) fn release(&self, block: Block, recycle: bool) {
        let bytes = size_of_val(&*block);
        let most = MOST_SPARE_BYTES.min(self.limit / 16);
        if !recycle || !(LARGE_BYTES..=most / 2).contains(&bytes) {
            drop(block);
            return self.refund(bytes);
        }
        let mut spares = self.spares.lock();
        spares.bytes += bytes;
        spares.blocks.push_back(block);
        while spares.bytes > most {
            let oldest = spares.blocks.pop_front().unwrap_or_default();
            spares.bytes -= size_of_val(&*oldest);
            MutexGuard::unlocked(&mut spares, || self.release(oldest, false));
        }
    }

    fn charge(&self, bytes: usize) -> Result<()> {
        let add = |used: usize| used.checked_add(bytes).filter(|&sum| sum <= self.limit);
        let mut may_find_more = bytes <= self.limit;
        // The last try also sees what another thread has freed meanwhile.
        while self.used.fetch_update(Relaxed, Relaxed, add).is_err() {
            if !may_find_more {
                return Err(self.exceeded(bytes));
            }
            may_find_more = self.drop_spares()
                || self.cache.get().and_then(Weak::upgrade).is_some_and(|cache| cache.reclaim());
        }
        Ok(())
    }

    fn refund(&self, bytes: usize) {
        self.used.fetch_sub(bytes, Relaxed);
    }

    fn exceeded(&self, needed: usize) -> Error {
        Error::OverBudget { needed, limit: self.limit }
    }
}

/// Bytes taken from a budget for memory that another type allocates. Dropping it refunds them.
pub struct Reservation {
    budget: Arc<Budget>,
    bytes: usize,
}

impl Reservation {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The error for memory that the budget granted and the system refused.
    pub(super) fn refusal(&self, needed: usize) -> Error {
        self.budget.exceeded(needed)
    }

    pub fn grow(&mut self, more: usize) -> Result<()> {
        self.resize(self.bytes.saturating_add(more))
    }

    pub fn resize(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.bytes {
            self.budget.charge_outside(bytes - self.bytes)?;
        } else {
            self.budget.refund(self.bytes - bytes);
        }
        self.bytes = bytes;
        Ok(())
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.budget.refund(self.bytes);
    }
}
