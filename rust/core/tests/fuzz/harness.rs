use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use fastrand::Rng;
use lapidary_core::memory::Budget;
use lapidary_core::{Result, Settings};

use crate::support::plain_settings;

/// What a call may allocate besides its budget: settings, messages and an entry per segment.
pub const UNBUDGETED_BYTES: usize = 64 << 10;
/// Java's default for a request's thread.
const STACK_BYTES: usize = 1 << 20;
/// A round takes milliseconds, so one that takes this long will never end.
const HANG: Duration = Duration::from_secs(60);

/// With these, [`within`] sees large blocks too.
pub fn watched_settings() -> Settings {
    Settings { maps: false, ..plain_settings() }
}

/// Runs rounds with a seed each. A round builds valid input, tries mutations of it, and drops it.
pub fn fuzz(rounds: u64, round: fn(&mut Rng, &mut Trials)) {
    let first = variable("FUZZ_SEED").unwrap_or(0);
    let seeds = first..first + rounds * variable("FUZZ_SCALE").unwrap_or(1);
    let (started, starts) = channel();
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let mut trials = Trials::default();
        for seed in seeds {
            started.send(seed).unwrap();
            trials.rng.seed(!seed);
            round(&mut Rng::with_seed(seed), &mut trials);
            let budget = trials.budget.take().expect("a round names its budget");
            budget.drop_spares();
            assert_eq!(budget.used(), 0, "memory was not given back");
        }
        trials
    });
    let mut seed = first;
    loop {
        match starts.recv_timeout(HANG) {
            Ok(next) => seed = next,
            Err(RecvTimeoutError::Timeout) => panic!("a call hangs with FUZZ_SEED={seed}"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let Ok(Trials { accepted, refused, .. }) = worker.unwrap().join() else {
        panic!("a call fails with FUZZ_SEED={seed}")
    };
    println!("{accepted} calls accepted and {refused} refused");
    assert!(accepted.min(refused) * 20 > accepted + refused, "the mutations are too one-sided");
}

fn variable(name: &str) -> Option<u64> {
    let value = std::env::var(name).ok()?;
    Some(value.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}

#[derive(Default)]
pub struct Trials {
    rng: Rng,
    budget: Option<Arc<Budget>>,
    accepted: u64,
    refused: u64,
}

impl Trials {
    pub fn charge_to(&mut self, budget: &Arc<Budget>) {
        self.budget = Some(Arc::clone(budget));
    }

    /// Makes a call, now and then with so little room that it runs out half way.
    pub fn attempt<T>(&mut self, call: impl FnOnce() -> Result<T>) -> Option<T> {
        let room = if self.rng.u8(..6) == 0 { self.rng.usize(..8 << 10) } else { 1 << 20 };
        let result = within(self.budget.as_ref().expect("a round names its budget"), room, call);
        *(if result.is_ok() { &mut self.accepted } else { &mut self.refused }) += 1;
        result.ok()
    }
}

/// Leaves a call `room` bytes of the budget, and holds what it really allocates to that.
pub fn within<T>(budget: &Arc<Budget>, room: usize, call: impl FnOnce() -> T) -> T {
    budget.drop_spares();
    let _rest = budget.reserve((budget.limit() - budget.used()).saturating_sub(room)).unwrap();
    let mut result = None;
    let peak = allocation_counter::measure(|| result = Some(call())).bytes_max as usize;
    assert!(peak <= room + UNBUDGETED_BYTES, "{peak} bytes were allocated with room for {room}");
    result.unwrap()
}
