use lapidary_core::count::Counts;
use lapidary_core::memory::Buffer;
use lapidary_core::record::relatedness::{ByRelatedness, Relatedness};
use lapidary_core::select::Candidates;
use proptest::sample::select;

use crate::support::*;

#[test]
fn scores_are_those_worked_out_from_the_formula() {
    let measure = Relatedness { foreground_size: 2, background_size: 4, least_count: 0 };
    let scores = [(2, 2), (2, 4), (0, 2)].map(|(fore, back)| measure.score(fore, back));
    assert_eq!(scores, [0.01539, 0.0, -0.01539]);
    assert_eq!(Relatedness { least_count: 1, ..measure }.score(0, 2), f64::NEG_INFINITY);
}

/// The two sets are independent, so a value may be in the foreground alone.
#[test]
fn selection_agrees_with_a_full_sort() {
    let sizes = || select(vec![0, 1, 7, 300, 1_000_000, 2_000_000_000u32]);
    let inputs = (sizes(), sizes(), 0..3u32, select(vec![0, 1, 10, 100, 30_000]), 1..12_000u32);
    for_all(128, inputs, |(foreground_size, background_size, least_count, keep, slots), rng| {
        let index = Index::random(rng, &[], Family::UpTo(0));
        let scope = Rig::new(plain_settings(), &index).scope;
        let (power, noise) = (rng.i32(1..30), rng.choice([0.0, 0.001, 1.0]).unwrap());
        let shares: Vec<_> = (0..slots).map(|_| (rng.f64() * 1.001).powi(power)).collect();
        let [fore, back] = [foreground_size, background_size].map(|size| {
            let count = |share: &f64| {
                ((share * (1.0 - noise * rng.f64()) * f64::from(size)) as u32).min(size)
            };
            let counts: Vec<_> = shares.iter().map(count).collect();
            Counts::Dense(Buffer::copy_of(scope.budget(), &counts).unwrap())
        });
        let measure = Relatedness { foreground_size, background_size, least_count };
        let min_count = rng.u32(..2);

        let figures = |slot| {
            let (fore, back) = (fore.get(slot), back.get(slot));
            (measure.score(fore, back), fore, back, !slot)
        };
        let mut sorted: Vec<_> =
            (1..slots).filter(|&slot| fore.get(slot) >= min_count).map(figures).collect();
        sorted.sort_by(|a, b| b.partial_cmp(a).unwrap());
        sorted.truncate(keep);

        let candidates = Candidates::new(&fore, (1..slots).into(), min_count);
        let ranking = ByRelatedness::new(measure, &fore, &back);
        let best = candidates.best(&scope, &ranking, keep).unwrap();
        assert_eq!(best.iter().map(|entry| figures(entry.item)).collect::<Vec<_>>(), sorted);
    });
}
