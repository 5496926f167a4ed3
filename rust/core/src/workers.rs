use std::cell::Cell;
use std::sync::Arc;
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
    /// The threads that are taking the tasks of a large job, and the cores that the host holds.
    busy: Arc<AtomicUsize>,
}

thread_local! {
    /// Whether this thread is among the busy ones, so that a job within a job counts it once.
    static IS_BUSY: Cell<bool> = const { Cell::new(false) };
}

impl Workers {
    pub fn start(threads: usize) -> Result<Self> {
        let mut workers = Self { pool: None, handles: Vec::new(), threads, busy: Arc::default() };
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
        let work = |before_task: &mut dyn FnMut(usize)| {
            let mut state = None;
            loop {
                let task = next.fetch_add(1, Relaxed);
                if task >= tasks {
                    return Ok(state);
                }
                before_task(task);
                let mut own = state.take().map_or_else(&init, Ok)?;
                step(&mut own, task)?;
                state = Some(own);
            }
        };
        let states = Mutex::new(Vec::new());
        let work_and_report = |before_task: &mut dyn FnMut(usize)| {
            let state = work(before_task).inspect_err(|_| next.store(tasks, Relaxed)).transpose();
            states.lock().extend(state);
        };
        match self.pool.as_ref().filter(|_| large && tasks > 1) {
            None => work_and_report(&mut |_| ()),
            Some(pool) => pool.in_place_scope(|scope| {
                let (_own, mut has_helpers) = (self.occupy(), false);
                // A core may come free at any time.
                work_and_report(&mut |task| {
                    let idle = self.threads.saturating_sub(self.busy.load(Relaxed));
                    let wanted = idle.min(tasks - 1 - task);
                    if wanted == 0 || std::mem::replace(&mut has_helpers, true) {
                        return;
                    }
                    // A scheduler may wake a helper on the caller's own core, and take longer to move
                    // it than a facet takes to count. So one more is woken than there are idle cores.
                    for _ in 0..=wanted {
                        scope.spawn(|_| {
                            let _own = self.occupy();
                            work_and_report(&mut |_| ());
                        });
                    }
                });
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

    /// Hands `consume` the result of each task in order, on one thread at a time. Meanwhile other
    /// threads run the next few tasks.
    pub fn pipe<T: Send>(
        &self,
        tasks: usize,
        large: bool,
        task: impl Fn(usize) -> Result<T> + Sync,
        mut consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        const AHEAD: usize = 8;
        if !large || self.pool.is_none() {
            return (0..tasks).try_for_each(|index| consume(task(index)?));
        }
        let waiting = Mutex::new((Vec::new(), consume));
        let drain = || {
            let (ready, consume) = &mut *waiting.lock();
            ready.drain(..).flatten().try_for_each(consume)
        };
        for first in (0..tasks).step_by(AHEAD) {
            let step = |at: usize| {
                if at == 0 { drain().map(|()| None) } else { task(first + at - 1).map(Some) }
            };
            let ready = self.map(1 + AHEAD.min(tasks - first), true, step)?;
            waiting.lock().0 = ready;
        }
        drain()
    }

    /// None unless there is one besides the caller's own.
    pub fn try_hold_core(&self) -> Option<HeldCore> {
        let one_more = |busy: usize| Some(busy + 1).filter(|&busy| busy < self.threads);
        self.busy
            .fetch_update(Relaxed, Relaxed, one_more)
            .ok()
            .map(|_| HeldCore(Arc::clone(&self.busy)))
    }

    fn occupy(&self) -> Option<Occupied<'_>> {
        (!IS_BUSY.replace(true)).then(|| {
            self.busy.fetch_add(1, Relaxed);
            Occupied(&self.busy)
        })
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

/// Keeps helpers off a core on which the host has work of its own.
pub struct HeldCore(Arc<AtomicUsize>);

impl Drop for HeldCore {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

struct Occupied<'a>(&'a AtomicUsize);

impl Drop for Occupied<'_> {
    fn drop(&mut self) {
        IS_BUSY.set(false);
        self.0.fetch_sub(1, Relaxed);
    }
}
