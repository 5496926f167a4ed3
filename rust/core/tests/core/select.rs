use std::cmp::Reverse;

use lapidary_core::count::Counts;
use lapidary_core::memory::{Budget, Buffer};
use lapidary_core::select::{ByCount, ByIndex, Candidates, Ranked, TopK};
use proptest::prelude::*;

use crate::support::*;

fn any_keep() -> impl Strategy<Value = usize> {
    prop_oneof![0..4usize, 0..300usize, Just(usize::MAX)]
}

#[test]
fn top_k_equals_a_full_sort() {
    for_all(256, (0..600u32, 1..50u64, any_keep()), |(len, ranks, keep), rng| {
        let mut all: Vec<_> =
            (0..len).map(|slot| ([rng.u64(..ranks), rng.u64(..2)], slot)).collect();
        rng.shuffle(&mut all);
        let mut top = TopK::new(&Budget::new(1 << 20), keep);
        for entry in all.iter().map(|&(rank, slot)| Ranked::new(rank, slot, 0)) {
            if top.may_win(&entry) {
                top.push(entry).unwrap();
            }
        }
        all.sort_by_key(|&(rank, slot)| (Reverse(rank), slot));
        all.truncate(keep);
        assert_eq!(top.finish().iter().map(|won| (won.rank, won.place())).collect::<Vec<_>>(), all);
    });
}

#[test]
fn the_best_candidates_equal_a_full_sort() {
    let inputs = (0..600u32, 1..40u32, 0..4u32, any_keep(), any::<bool>());
    for_all(512, inputs, |(len, most, min_count, keep, by_count), rng| {
        let index = Index::random(rng, &[], Family::Mixed);
        let scope = Rig::new(plain_settings(), &index).scope;
        let zeros = rng.f64();
        let dense: Vec<_> =
            (0..len).map(|_| if rng.f64() < zeros { 0 } else { rng.u32(..=most) }).collect();
        let entry = |slot: u32| [slot, dense[slot as usize]];
        let sparse: Vec<_> = (0..len).map(entry).filter(|entry| entry[1] > 0).collect();
        let (slots, refused) = (rng.u32(..=len / 3)..rng.u32(len / 2..=len), rng.u32(..5));

        let mut expected: Vec<_> = slots.clone().map(entry).collect();
        expected.retain(|&[slot, count]| count >= min_count && slot % 3 != refused);
        expected.sort_by_key(|&[slot, count]| (Reverse(if by_count { count } else { 0 }), slot));
        expected.truncate(keep);
        for counts in [
            Counts::Dense(Buffer::copy_of(scope.budget(), &dense).unwrap()),
            Counts::Sparse(Buffer::copy_of(scope.budget(), &sparse).unwrap()),
        ] {
            let candidates = Candidates::new(&counts, slots.clone().into(), min_count);
            let accept = |asked: &[Ranked]| {
                Ok(asked.iter().map(|entry| entry.item % 3 != refused).collect())
            };
            let best = if by_count {
                candidates.best_accepted(&scope, &ByCount, keep, accept)
            } else {
                candidates.best_accepted(&scope, &ByIndex, keep, accept)
            };
            let best: Vec<_> = best.unwrap().iter().map(|won| entry(won.item)).collect();
            assert_eq!(best, expected);
        }
    });
}
