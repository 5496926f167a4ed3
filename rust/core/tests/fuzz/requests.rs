//! Valid facets of the kinds that shards are asked about.

use fastrand::Rng;
use lapidary_core::facet::{Exactness, Level, Order, Page};

use crate::model::{RANGES, Source};
use crate::support::host::{Chain, Detail, top};

/// The numbers 4, 0 and 77.
const LISTED: [&[u8]; 3] =
    [b"\x80\0\0\0\0\0\0\x04", b"\x80\0\0\0\0\0\0\0", b"\x80\0\0\0\0\0\0\x4d"];

pub fn chain(rng: &mut Rng) -> (Source, Chain<'static>) {
    if rng.u8(..3) == 0 {
        let weighted = rng.bool();
        let orders =
            [Order::Count, Order::Index, if weighted { Order::Weight } else { Order::Count }];
        return (
            Source::Tree,
            Chain { depth: rng.usize(1..=4), weighted, ..Chain::of(vec![level(rng, &orders)]) },
        );
    }
    let orders = [
        Order::Count,
        Order::Index,
        Order::Presence,
        Order::CountAscending,
        Order::IndexDescending,
    ];
    let of_pivot = |_| Level {
        missing: rng.bool(),
        listed: (rng.u8(..8) == 0).then(|| LISTED.to_vec()),
        ..level(rng, &orders)
    };
    let mut chain = Chain::of((0..3).map(of_pivot).collect());
    chain.depth = rng.usize(..=3);
    if chain.depth == 0 || rng.bool() {
        let stats = Detail::Stats { percentiles: vec![0.0, 50.0, 99.9] };
        chain.details = vec![Detail::Counts(1), Detail::Counts(RANGES.len()), stats];
    }
    (Source::Pivot { ranges_at: Some(rng.usize(..6)) }, chain)
}

fn level(rng: &mut Rng, orders: &[Order]) -> Level<'static> {
    let [offset, limit, min_count] =
        [[0, 0, 0, 2], [1, 2, 3, 5], [0, 1, 1, 3]].map(|some| some[rng.usize(..4)]);
    Level {
        order: *rng.choice(orders).unwrap(),
        page: Page { offset, limit, min_count: min_count as u64 },
        filtered: rng.u8(..8) == 0,
        exactness: [Exactness::Off, Exactness::On, Exactness::Bounded][rng.usize(..3)],
        overrequest_count: rng.u8(..2).into(),
        ..top(0)
    }
}
