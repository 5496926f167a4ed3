use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::JoinHandle;

use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, Result};

/// Helper threads for large jobs.
///
/// The request's thread always works itself, and takes helpers only for cores that no other
/// request is counting on. Under load nothing queues and nothing is handed over.
pub struct Workers {
    pool: Option<ThreadPool>,
    handles: Vec<JoinHandle<()>>,
    threads: usize,
    busy: AtomicUsize,
}

impl Workers {
    pub fn start(threads: usize) -> Result<Self> {
        let mut workers =
            Self { pool: None, handles: Vec::new(), threads, busy: AtomicUsize::new(0) };
        if threads > 1 {
            let pool = ThreadPoolBuilder::new()
                .num_threads(threads - 1)
                .spawn_handler(|worker| {
                    let name = format!("lapidary-{}", worker.index());
                    let thread = std::thread::Builder::new().name(name).spawn(|| worker.run())?;
                    workers.handles.push(thread);
                    Ok(())
                })
                .build()
                .map_err(|cause| {
                    Error::Invalid(format!(
                        "cannot start {threads} threads ({cause}); lower lapidary.threads"
                    ))
                })?;
            workers.pool = Some(pool);
        }
        Ok(workers)
    }

    /// Runs `step` for each of `tasks` numbers, and returns the state of each thread that took
    /// part, which is at least one. Only a `large` job is shared.
    pub fn fold<S: Send>(
        &self,
        tasks: usize,
        large: bool,
        init: impl Fn() -> Result<S> + Sync,
        step: impl Fn(&mut S, usize) -> Result<()> + Sync,
    ) -> Result<Vec<S>> {
        let next = AtomicUsize::new(0);
        let work = || {
            let mut state = init()?;
            loop {
                let task = next.fetch_add(1, Relaxed);
                if task >= tasks {
                    return Ok(state);
                }
                step(&mut state, task).inspect_err(|_| next.store(tasks, Relaxed))?;
            }
        };
        let Some(pool) = self.pool.as_ref().filter(|_| large && tasks > 1) else {
            return Ok(vec![work()?]);
        };
        let claim = self.claim(tasks);
        let states = Mutex::new(Vec::new());
        let work_and_report = || {
            let state = work();
            states.lock().push(state);
        };
        let callers_core = placement::current_core();
        pool.in_place_scope(|scope| {
            for _ in 1..claim.cores {
                scope.spawn(|_| {
                    if next.load(Relaxed) < tasks {
                        placement::leave(callers_core);
                        work_and_report();
                    }
                });
            }
            if claim.cores > 1 {
                // A helper that was woken on this core has to run in order to leave it.
                std::thread::yield_now();
            }
            work_and_report();
        });
        states.into_inner().into_iter().collect()
    }

    /// Like [`Self::fold`], for tasks that each have a result. They are returned in order.
    pub fn map<T: Send>(
        &self,
        tasks: usize,
        large: bool,
        task: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let step = |done: &mut Vec<_>, index| task(index).map(|result| done.push((index, result)));
        let mut done: Vec<_> =
            self.fold(tasks, large, || Ok(Vec::new()), step)?.into_iter().flatten().collect();
        done.sort_by_key(|&(index, _)| index);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }

    /// Claims the caller's own core, and idle ones up to `wanted` in all.
    fn claim(&self, wanted: usize) -> Claim<'_> {
        let mut cores = 1;
        let _ = self.busy.fetch_update(Relaxed, Relaxed, |busy| {
            cores = self.threads.saturating_sub(busy).clamp(1, wanted);
            Some(busy + cores)
        });
        Claim { busy: &self.busy, cores }
    }
}

impl Drop for Workers {
    /// Waits for the threads, because the host may unload the code that they run.
    fn drop(&mut self) {
        self.pool = None;
        for thread in self.handles.drain(..) {
            let _ = thread.join();
        }
    }
}

struct Claim<'a> {
    busy: &'a AtomicUsize,
    cores: usize,
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.busy.fetch_sub(self.cores, Relaxed);
    }
}

/// Linux often wakes a thread on its waker's core, expecting the waker to sleep, and takes longer
/// to correct that than a facet takes to count.
#[cfg(target_os = "linux")]
mod placement {
    pub use rustix::thread::sched_getcpu as current_core;
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    /// Moves this thread off `core` if it is there. It may still run wherever it could before.
    pub fn leave(core: usize) {
        if core == current_core()
            && core < CpuSet::MAX_CPU
            && let Ok(allowed) = sched_getaffinity(None)
        {
            let mut others = allowed;
            others.unset(core);
            if sched_setaffinity(None, &others).is_ok() {
                let _ = sched_setaffinity(None, &allowed);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod placement {
    pub fn current_core() -> usize {
        0
    }

    pub fn leave(_core: usize) {}
}
