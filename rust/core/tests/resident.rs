//! The resident size is the whole process's, so this test has a process of its own.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

use std::sync::{Arc, Barrier, Mutex};

use fastrand::Rng;
use lapidary_core::memory::{Budget, Buffer, MappingAllocator, Reservation};

#[global_allocator]
static ALLOCATOR: MappingAllocator = MappingAllocator;

const MB: usize = 1 << 20;
const BUDGET: usize = 128 * MB;
const THREADS: usize = 32;

fn resident() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<usize>().unwrap() << 10
}

/// A block of the budget's, or a vector that is only charged to it.
#[allow(dead_code, reason = "they are only held")]
enum Held {
    Block(Buffer<u8>),
    Vector(Vec<u8>, Reservation),
}

/// Fills the budget with blocks of about one size, and keeps a few of them, as a load would.
fn request(budget: &Arc<Budget>, rng: &mut Rng, kept: &mut Vec<Buffer<u8>>) -> usize {
    let (size, as_vectors) = (64 << rng.usize(..19), rng.usize(..4) == 0);
    let mut make = || {
        let len = rng.usize(size..2 * size);
        if as_vectors {
            budget.reserve(len + 64).map(|memory| Held::Vector(vec![1; len], memory))
        } else {
            Buffer::zeroed(budget, len).map(Held::Block)
        }
    };
    let mut held: Vec<_> = std::iter::from_fn(|| make().ok()).take(200_000).collect();
    let peak = resident();
    kept.retain(|_| rng.usize(..4) > 0);
    for _ in 0..(MB / size).min(held.len()) {
        match held.swap_remove(rng.usize(..held.len())) {
            Held::Block(block) => kept.push(block.into_kept()),
            Held::Vector(..) => {}
        }
    }
    drop(held);
    budget.trim();
    peak
}

#[test]
fn blocks_of_any_size_on_any_thread_stay_within_the_bound() {
    let (before, budget) = (resident(), Budget::new(BUDGET));
    let (turn, all_alive) = (Mutex::new((Rng::with_seed(1), Vec::new(), 0)), Barrier::new(THREADS));
    std::thread::scope(|scope| {
        for _ in 0..THREADS {
            scope.spawn(|| {
                for _ in 0..3 {
                    let mut turn = turn.lock().unwrap();
                    let (rng, kept, peak) = &mut *turn;
                    *peak = request(&budget, rng, kept).max(*peak);
                    drop(turn);
                    all_alive.wait();
                }
            });
        }
    });
    let grown = turn.lock().unwrap().2 - before;
    println!("grew by {} MB", grown / MB);
    assert!((BUDGET * 3 / 4..BUDGET * 5 / 4 + 64 * MB).contains(&grown), "{} MB", grown / MB);
}
