use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::docs::Layout;
use crate::memory::Budget;
use crate::simd::Cpu;
use crate::workers::Workers;
use crate::{Engine, Error, Kernel, Result};

/// How the work since the last [`Scope::take_trace`] was done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trace {
    pub kernels: u32,
    pub cache_hits: u32,
}

impl Kernel {
    fn bit(self) -> u32 {
        1 << self as u32
    }
}

impl Trace {
    pub fn used(self, kernel: Kernel) -> bool {
        self.kernels & kernel.bit() != 0
    }
}

/// Limits that only the host can read, such as on the processor time of the request's thread.
struct HostLimits {
    are_exceeded: Box<dyn Fn() -> bool + Send + Sync>,
    asked_at: Mutex<Instant>,
}

impl HostLimits {
    fn poll(&self) -> bool {
        let (now, mut asked_at) = (Instant::now(), self.asked_at.lock());
        now - *asked_at >= Duration::from_millis(1) && {
            *asked_at = now;
            (self.are_exceeded)()
        }
    }
}

/// One request's access to the engine, over one set of segments.
pub struct Scope {
    pub(crate) engine: Arc<Engine>,
    layout: Arc<Layout>,
    deadline: Option<Instant>,
    cancelled: Arc<AtomicBool>,
    host_limits: Option<Arc<HostLimits>>,
    kernels: AtomicU32,
    cache_hits: AtomicU32,
}

impl Scope {
    pub fn new(engine: Arc<Engine>, layout: Layout, time_allowed: Option<Duration>) -> Self {
        Self {
            engine,
            layout: Arc::new(layout),
            deadline: time_allowed.and_then(|time| Instant::now().checked_add(time)),
            cancelled: Arc::default(),
            host_limits: None,
            kernels: AtomicU32::new(0),
            cache_hits: AtomicU32::new(0),
        }
    }

    /// Has [`Self::check`] ask the host about once a millisecond. Such limits go by what the calling
    /// thread has spent, so the scope then takes no helpers.
    pub fn with_host_limits(
        mut self,
        are_exceeded: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Self {
        let asked_at = Mutex::new(Instant::now());
        self.host_limits =
            Some(Arc::new(HostLimits { are_exceeded: Box::new(are_exceeded), asked_at }));
        self
    }

    /// A scope that stops with this one, and has a trace of its own.
    pub(crate) fn fork(&self) -> Self {
        Self {
            engine: Arc::clone(&self.engine),
            layout: Arc::clone(&self.layout),
            deadline: self.deadline,
            cancelled: Arc::clone(&self.cancelled),
            host_limits: self.host_limits.clone(),
            kernels: AtomicU32::new(0),
            cache_hits: AtomicU32::new(0),
        }
    }

    pub fn layout(&self) -> &Arc<Layout> {
        &self.layout
    }

    pub fn budget(&self) -> &Arc<Budget> {
        &self.engine.budget
    }

    /// Makes running and later work fail with [`Error::Stopped`]. Any thread may call it.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Long loops call this every few milliseconds.
    pub fn check(&self) -> Result<()> {
        if self.host_limits.as_deref().is_some_and(HostLimits::poll) {
            self.cancel();
        }
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if late || self.cancelled.load(Relaxed) { Err(Error::Stopped) } else { Ok(()) }
    }

    /// Panics on every thread that takes part, to show that a bug would end only its request.
    pub fn inject_panic(&self) -> Result<()> {
        self.engine.workers.fold(2, true, || Ok(()), |(), _| panic!("an injected fault")).map(drop)
    }

    pub fn take_trace(&self) -> Trace {
        Trace {
            kernels: self.kernels.swap(0, Relaxed),
            cache_hits: self.cache_hits.swap(0, Relaxed),
        }
    }

    pub(crate) fn workers(&self) -> &Workers {
        if self.host_limits.is_some() { &self.engine.no_workers } else { &self.engine.workers }
    }

    pub(crate) fn cpu(&self) -> Cpu {
        self.engine.cpu
    }

    pub(crate) fn note_cache_hit(&self) {
        self.cache_hits.fetch_add(1, Relaxed);
    }

    pub(crate) fn note(&self, kernel: Kernel) {
        // Reading first keeps the cache line shared between the workers.
        if !self.has_used(kernel) {
            self.kernels.fetch_or(kernel.bit(), Relaxed);
        }
    }

    pub(crate) fn has_used(&self, kernel: Kernel) -> bool {
        self.kernels.load(Relaxed) & kernel.bit() != 0
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        self.budget().trim();
    }
}
