//! Pivots over several segments, whose levels are counted jointly or by splitting.

use std::cell::Cell;
use std::cmp::Reverse;
use std::sync::Arc;

use lapidary_core::Kernel;
use lapidary_core::facet::reply::Bucket;
use lapidary_core::facet::{Level, Page};
use lapidary_core::wire::Reader;

use crate::support::host::{Chain, Object, top};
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
        expected = expected.into_iter().skip(level.page.offset).take(level.page.limit).collect();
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
                page: Page { offset: rng.usize(..2), limit: rng.usize(1..5), min_count: 1 },
                missing: rng.bool(),
                ..top(0)
            });
        }
        let views: Vec<Object> =
            fields.iter().map(|field| Arc::new(rig.view(field).unwrap()) as _).collect();
        let (sources, shape) =
            (host::pivot_sources(1, 2..2 + levels.len() as u8), Chain::of(levels));
        let plan = host::plan(&[host::facet(&shape.encode(), &sources, None)]);
        for docs in index.doc_sets(rng) {
            let set: Object = Arc::new(rig.set(&docs, rng.choice(Form::BOTH).unwrap()).unwrap());
            let objects = host::numbered([set].into_iter().chain(views.clone()));
            let (reply, trace) = host::answer(&rig.scope, &plan, &objects).unwrap().remove(0);
            check(&mut Reader::new(&reply[1..]), &docs, &fields, &shape.levels, true);
            let was_joint = trace.used(Kernel::Joint);
            (if was_joint { &joint } else { &split }).update(|runs| runs + 1);
        }
    });
    assert!(joint.get() > 20 && split.get() > 20, "{joint:?} joint and {split:?} split");
}
