use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::DefaultHashBuilder;

use crate::count::CountCache;
use crate::memory::Budget;
use crate::simd::{Cpu, Vectors};
use crate::workers::Workers;
use crate::{HeldCore, Result};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub memory_bytes: usize,
    /// Cores that may count at once. With 1, only the request's own thread does.
    pub threads: usize,
    /// Whether to use the vector instructions that the processor has.
    pub vectors: bool,
    /// Whether large blocks lie in mappings of the engine's own. Else a tool that watches the global
    /// allocator sees all memory.
    pub maps: bool,
    /// Whether Linux is asked to back those mappings with huge pages.
    pub huge_pages: bool,
    /// The fewest documents worth handing to another thread.
    pub piece_docs: usize,
}

impl Settings {
    pub fn new(memory_bytes: usize, threads: usize) -> Self {
        Self {
            memory_bytes,
            threads,
            vectors: true,
            maps: true,
            huge_pages: true,
            piece_docs: 1 << 17,
        }
    }
}

/// What all requests of a process share: the memory budget, the count cache and the workers.
pub struct Engine {
    pub(crate) budget: Arc<Budget>,
    pub(crate) cache: Arc<CountCache>,
    pub(crate) workers: Workers,
    /// Does all on the calling thread.
    pub(crate) no_workers: Workers,
    pub(crate) cpu: Cpu,
    /// Gives the same hashes for as long as the engine runs.
    pub(crate) hasher: DefaultHashBuilder,
    pub(crate) piece_docs: usize,
}

impl Engine {
    pub fn new(settings: Settings) -> Result<Arc<Self>> {
        let budget = Budget::with_maps(settings.memory_bytes, settings.maps, settings.huge_pages);
        let cache = CountCache::new(settings.memory_bytes / 4);
        budget.reclaim_from(Arc::downgrade(&cache) as _);
        Ok(Arc::new(Self {
            budget,
            cache,
            workers: Workers::start(settings.threads)?,
            no_workers: Workers::start(1)?,
            cpu: if settings.vectors { Cpu::detect() } else { Cpu::Portable },
            hasher: DefaultHashBuilder::default(),
            piece_docs: settings.piece_docs.max(1),
        }))
    }

    pub fn budget(&self) -> &Arc<Budget> {
        &self.budget
    }

    pub fn try_hold_core(&self) -> Option<HeldCore> {
        self.workers.try_hold_core()
    }

    /// Notes a hash, and tells whether it was noted not long ago.
    pub fn was_seen(&self, hash: u64) -> bool {
        self.cache.was_seen(self.hasher.hash_one(hash))
    }

    pub fn cache(&self) -> &CountCache {
        &self.cache
    }

    pub fn vectors(&self) -> Vectors {
        self.cpu.vectors()
    }
}
