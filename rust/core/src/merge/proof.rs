//! What a round asks only to prove a result, which the host may find too costly.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::facet::Exactness;

pub struct Proof {
    pub is_allowed: bool,
    is_wanted: AtomicBool,
    wants_whole_sets: AtomicBool,
    bytes: AtomicUsize,
}

impl Proof {
    pub fn new(is_allowed: bool) -> Self {
        let (is_wanted, wants_whole_sets, bytes) = Default::default();
        Self { is_allowed, is_wanted, wants_whole_sets, bytes }
    }

    /// Whether a level is to be proven.
    pub fn covers(&self, exactness: Exactness) -> bool {
        exactness == Exactness::On || (exactness == Exactness::Bounded && self.is_allowed)
    }

    /// Notes a question for the proof of a level, whose replies have at least so many bytes.
    pub fn ask(&self, exactness: Exactness, bytes: usize) {
        if exactness == Exactness::Bounded && self.is_allowed {
            self.is_wanted.store(true, Relaxed);
            self.bytes.fetch_add(bytes.min(u32::MAX as usize), Relaxed);
        }
    }

    pub fn ask_whole_sets(&self, bytes: usize) {
        self.wants_whole_sets.store(true, Relaxed);
        self.ask(Exactness::Bounded, bytes);
    }

    pub fn wants_whole_sets(&self) -> bool {
        self.wants_whole_sets.load(Relaxed)
    }

    pub fn bytes(&self) -> Option<usize> {
        self.is_wanted.load(Relaxed).then(|| self.bytes.load(Relaxed))
    }
}
