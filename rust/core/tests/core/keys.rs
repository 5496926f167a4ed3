use std::ops::Bound;

use fastrand::Rng;
use lapidary_core::count::{Key, Keyless, Ranges, Unit, count};
use proptest::prelude::*;

use crate::support::*;

/// A key for each document but some: shared by neighbours, by near documents, or by any.
fn keys(rng: &mut Rng, index: &Index, spread: u32, missing: f64) -> Field {
    let own = |doc: u32| {
        let key = (doc + rng.u32(..=spread)) % index.docs().end / 5;
        if rng.f64() < missing { vec![] } else { vec![key.reverse_bits()] }
    };
    Field(index.docs().map(own).collect())
}

#[test]
fn a_key_counts_once_wherever_its_documents_lie() {
    let spread = prop::sample::select(vec![0, 20, 1 << 20]);
    let missing = prop::sample::select(vec![0.0, 0.2, 0.99]);
    let keyless = prop::sample::select(vec![Keyless::Ignored, Keyless::Together, Keyless::Apart]);
    let inputs = (Index::any_segment_lens(), Values::any(), spread, missing, keyless);
    for_all(40, inputs, |(lens, values, spread, missing, keyless), rng| {
        let index = Index::random(rng, &lens, Family::UpTo(3));
        let (field, keys) =
            (Field::random(rng, &index, values), keys(rng, &index, spread, missing));
        // The keys are even, so these owners are free.
        let owner = |doc: u32| match (keys.0[doc as usize].first(), keyless) {
            (Some(&key), _) => Some(key),
            (None, Keyless::Ignored) => None,
            (None, Keyless::Together) => Some(1),
            (None, Keyless::Apart) => Some(2 * doc + 1),
        };
        let half = values.distinct / 2;
        let low = Field(
            field
                .0
                .iter()
                .map(|own| Vec::from_iter(own.iter().any(|&value| value < half).then_some(0)))
                .collect(),
        );
        let sets = index.doc_sets(rng);
        let expected: Vec<_> =
            sets.iter().map(|docs| (field.count(docs, owner), low.count(docs, owner))).collect();
        for settings in every_setting() {
            let rig = Rig::new(settings, &index);
            let (view, key_view) = (rig.view(&field).unwrap(), rig.view(&keys).unwrap());
            let (unit, end) =
                (Unit::Keys(Key { view: &key_view, keyless, elevated: None }), key(half));
            let below = [(Bound::Unbounded, Bound::Excluded(&end[..]))];
            let ranges = Ranges::new(&rig.scope, &view, below.into_iter().map(Ok)).unwrap();
            for (docs, (by_value, by_range)) in sets.iter().zip(&expected) {
                let set = rig.set(docs, if rng.bool() { Form::Bits } else { Form::List }).unwrap();
                let counts = count(&rig.scope, &view, &set, unit).unwrap();
                assert_eq!(counts_by_value(&view, &counts), *by_value);
                let in_range = ranges.count(&rig.scope, &set, unit).unwrap().get(1);
                assert_eq!(in_range, by_range.get(&Some(0)).copied().unwrap_or(0));
            }
        }
    });
}

#[test]
fn a_document_with_two_keys_is_refused() {
    let index = Index::random(&mut Rng::with_seed(1), &[2], Family::UpTo(1));
    let rig = Rig::new(plain_settings(), &index);
    let view = rig.view(&Field(vec![vec![1], vec![1, 2]])).unwrap();
    let unit = Unit::Keys(Key { view: &view, keyless: Keyless::Ignored, elevated: None });
    let docs = rig.set(&[0, 1], Form::List).unwrap();
    assert_invalid(count(&rig.scope, &view, &docs, unit), "several keys");
}
