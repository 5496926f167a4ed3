//! Pivots over several segments, whose levels are counted jointly or by splitting.

use std::cell::Cell;
use std::cmp::Reverse;

use lapidary_core::Kernel;
use lapidary_core::count::{Caching, Tally, Unit};
use lapidary_core::facet::reply::Bucket;
use lapidary_core::facet::{Cutter, Level, Order, Pivot, Question, Shape, Window};
use lapidary_core::wire::Reader;

use crate::support::*;

fn check(input: &mut Reader, docs: &[u32], fields: &[Field], levels: &[Level], is_root: bool) {
    let bucket = Bucket::read(input, false).unwrap();
    assert!(is_root || bucket.figures.count == docs.len() as u64);
    let (contents, mut rest) = bucket.open().unwrap();
    let mut expected = Vec::new();
    if let Some(level) = levels.first() {
        let counts = fields[0].count(docs, Some);
        expected.extend(counts.keys().copied().filter(Option::is_some));
        expected.sort_by_key(|value| Reverse(counts[value]));
        expected =
            expected.into_iter().skip(level.window.offset).take(level.window.limit).collect();
        expected.extend(level.missing.then_some(None));
    }
    assert_eq!(contents.children, expected.len());
    for value in expected {
        assert_eq!(rest.optional_bytes().unwrap(), value.map(key).as_ref().map(|key| &key[..]));
        let has_it = |&doc: &u32| {
            let values = &fields[0].0[doc as usize];
            value.map_or(values.is_empty(), |value| values.contains(&value))
        };
        let inside: Vec<_> = docs.iter().copied().filter(has_it).collect();
        check(&mut rest, &inside, &fields[1..], &levels[1..], false);
    }
}

#[test]
fn every_bucket_equals_the_model() {
    let (joint, split) = (Cell::new(0), Cell::new(0));
    for_all(30, (Index::any_segment_lens(), Family::any()), |(lens, family), rng| {
        let index = Index::random(rng, &lens, family);
        let rig = Rig::new(rng.choice(every_setting().collect::<Vec<_>>()).unwrap(), &index);
        let (mut fields, mut levels) = (Vec::new(), Vec::new());
        for _ in 0..rng.u8(2..=4) {
            let values = Values {
                skewed: rng.bool(),
                missing: rng.choice([0.0, 0.0, 0.2, 0.2, 0.96]).unwrap(),
                per_doc: if rng.u8(..8) == 0 { 2 } else { 1 },
                ..Values::flat(rng.choice([2, 3, 5, 9, 300]).unwrap())
            };
            fields.push(Field::random(rng, &index, values));
            levels.push(Level {
                order: Order::Count,
                window: Window { offset: rng.usize(..2), limit: rng.usize(1..5), min_count: 1 },
                missing: rng.bool(),
                prefix: &[],
                filtered: false,
                listed: None,
                exact: true,
                overrequest_ratio: 1.0,
                overrequest_count: 0.0,
            });
        }
        let views: Vec<_> = fields.iter().map(|field| rig.view(field).unwrap()).collect();
        let depth = levels.len();
        let shape = Shape { depth, levels, weighted: false, max_buckets: 9_999, details: vec![] };
        for docs in index.doc_sets(rng) {
            let set = rig.set(&docs, rng.choice(Form::BOTH).unwrap()).unwrap();
            let tally = Tally { docs: &set, unit: Unit::Documents, caching: Caching::Never };
            let cutters = views.iter().map(Cutter::Values).collect();
            let reply = Pivot { tally, cutters, details: vec![] }
                .answer(&rig.scope, &shape, &Question::whole(&shape), &mut |_, keys| {
                    Ok(vec![true; keys.len()])
                })
                .unwrap();
            check(&mut Reader::new(&reply[1..]), &docs, &fields, &shape.levels, true);
            let was_joint = rig.scope.take_trace().kernels & Kernel::Joint as u32 != 0;
            (if was_joint { &joint } else { &split }).update(|runs| runs + 1);
        }
    });
    assert!(joint.get() > 20 && split.get() > 20, "{joint:?} joint and {split:?} split");
}
