use std::sync::Arc;

use crate::Result;
use crate::memory::Budget;
use crate::simd::Cpu;
use crate::workers::Workers;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub memory_bytes: usize,
    /// Threads that may count at once, the request's own included.
    pub threads: usize,
    /// Whether to use the vector instructions that the processor has.
    pub vectors: bool,
    /// The fewest documents worth handing to another thread.
    pub piece_docs: usize,
}

impl Settings {
    pub fn new(memory_bytes: usize, threads: usize) -> Self {
        Self { memory_bytes, threads, vectors: true, piece_docs: 1 << 17 }
    }
}

/// What all requests of a process share: the memory budget and the worker threads.
pub struct Engine {
    pub(crate) budget: Arc<Budget>,
    pub(crate) workers: Workers,
    pub(crate) cpu: Cpu,
    pub(crate) piece_docs: usize,
}

impl Engine {
    pub fn new(settings: Settings) -> Result<Arc<Self>> {
        Ok(Arc::new(Self {
            budget: Budget::new(settings.memory_bytes),
            workers: Workers::start(settings.threads)?,
            cpu: if settings.vectors { Cpu::detect() } else { Cpu::Portable },
            piece_docs: settings.piece_docs.max(1),
        }))
    }

    pub fn budget(&self) -> &Arc<Budget> {
        &self.budget
    }

    pub fn uses_vectors(&self) -> bool {
        !matches!(self.cpu, Cpu::Portable)
    }
}
