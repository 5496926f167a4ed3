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
                .num_threads(threads)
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
            let mut state = None;
            loop {
                let task = next.fetch_add(1, Relaxed);
                if task >= tasks {
                    return Ok(state);
                }
                let mut own = state.take().map_or_else(&init, Ok)?;
                step(&mut own, task)?;
                state = Some(own);
            }
        };
        let states = Mutex::new(Vec::new());
        let work_and_report = || {
            let state = work().inspect_err(|_| next.store(tasks, Relaxed)).transpose();
            states.lock().extend(state);
        };
        let pool = self.pool.as_ref().filter(|_| large && tasks > 1);
        let claim = pool.map(|_| self.claim(tasks));
        match pool.zip(claim.as_ref().filter(|claim| claim.cores > 1)) {
            None => work_and_report(),
            Some((pool, claim)) => pool.in_place_scope(|scope| {
                // A scheduler may wake a helper on the caller's own core, and take longer to move
                // it than a facet takes to count. So one more is woken than there are idle cores.
                (0..claim.cores).for_each(|_| scope.spawn(|_| work_and_report()));
                work_and_report();
            }),
        }
        let states = states.into_inner();
        if states.is_empty() { Ok(vec![init()?]) } else { states.into_iter().collect() }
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
