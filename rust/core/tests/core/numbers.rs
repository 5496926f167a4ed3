//! Columns of numbers, and counts by ranges of them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use fastrand::Rng;
use lapidary_core::MISSING;
use lapidary_core::column::{FieldView, Lifetime, NumberBuilder, number_key};
use lapidary_core::count::{Ranges, Unit, count};
use proptest::prelude::any;

use crate::support::*;

/// Spreads a field's values over the whole line, in order, with both extremes among them.
fn number(value: u32, values: Values) -> i64 {
    match value {
        0 => i64::MIN,
        _ if value >= values.distinct - 1 => i64::MAX,
        _ => (i64::from(value) - i64::from(values.distinct / 2)).pow(5),
    }
}

/// Loads a field in several calls. Some documents of a multi-valued field repeat a value.
fn view(rig: &Rig, index: &Index, field: &Field, values: Values) -> FieldView {
    let multi_valued = values.per_doc > 1;
    let columns = index.segments().map(|segment| {
        let (mut docs, mut numbers) = (Vec::new(), Vec::new());
        for (own, doc) in field.0[segment.clone()].iter().zip(0..) {
            let copies = if multi_valued && doc % 3 == 0 { 2 } else { 1 };
            for &value in own {
                docs.extend([doc].repeat(copies));
                numbers.extend([number(value, values)].repeat(copies));
            }
        }
        let mut builder =
            NumberBuilder::new(rig.scope.budget(), segment.len() as u32, multi_valued).unwrap();
        for (docs, numbers) in docs.chunks(700).zip(numbers.chunks(700)) {
            builder.add_values(docs, numbers).unwrap();
        }
        Arc::new(builder.finish(Lifetime::Segment).unwrap())
    });
    FieldView::new(&rig.scope, columns.collect()).unwrap()
}

/// An end on a value, next to one, or none.
fn any_bound(rng: &mut Rng, values: Values) -> Bound<i64> {
    let near = number(rng.u32(..values.distinct), values).saturating_add(rng.i64(-1..=1));
    match rng.u32(..7) {
        0 => Bound::Unbounded,
        1..4 => Bound::Included(near),
        _ => Bound::Excluded(near),
    }
}

fn any_setting(rng: &mut Rng) -> lapidary_core::Settings {
    rng.choice(every_setting().collect::<Vec<_>>()).unwrap()
}

#[test]
fn keys_sort_as_their_numbers_do() {
    for_all(256, any::<[i64; 2]>(), |[a, b], _| {
        for b in [b, a, a.wrapping_add(1), i64::MIN, -1, 0, i64::MAX] {
            assert_eq!(number_key(a).cmp(&number_key(b)), a.cmp(&b));
        }
    });
}

#[test]
fn numbers_count_per_block_as_the_model_does() {
    let inputs = (Index::any_segment_lens(), Family::any(), Values::any());
    for_all(32, inputs, |(lens, family, values), rng| {
        let index = Index::random(rng, &lens, family);
        let field = Field::random(rng, &index, values);
        let rig = Rig::new(any_setting(rng), &index);
        let (view, blocks) = (view(&rig, &index, &field, values), rig.blocks().unwrap());
        let dictionary = view.dictionary();
        let keys: Vec<_> = dictionary.slots().map(|slot| dictionary.key(slot)).collect();
        let held: BTreeSet<_> = field.0.concat().into_iter().collect();
        let key_of = |value| number_key(number(value, values)).to_vec();
        assert_eq!(keys, held.into_iter().map(key_of).collect::<Vec<_>>());

        for docs in index.doc_sets(rng) {
            let set = rig.set(&docs, rng.choice(Form::BOTH).unwrap()).unwrap();
            let counts = count(&rig.scope, &view, &set, Unit::Blocks(&blocks)).unwrap();
            let key = |slot| (slot != MISSING).then(|| dictionary.key(slot).to_vec());
            let actual: BTreeMap<_, _> = (MISSING..dictionary.slots().end)
                .filter(|&slot| counts.get(slot) > 0)
                .map(|slot| (key(slot), counts.get(slot)))
                .collect();
            let expected = field.count(&docs, |doc| index.owner(doc));
            let expected = expected.into_iter().map(|(value, count)| (value.map(key_of), count));
            assert!(actual.into_iter().eq(expected), "wrong for {} documents", docs.len());
        }
    });
}

#[test]
fn overlapping_empty_and_reversed_ranges_count_as_the_model_does() {
    let inputs = (Index::any_segment_lens(), Family::any(), Values::any(), 0..12usize);
    for_all(32, inputs, |(lens, family, values, len), rng| {
        let index = Index::random(rng, &lens, family);
        let field = Field::random(rng, &index, values);
        let rig = Rig::new(any_setting(rng), &index);
        let (view, blocks) = (view(&rig, &index, &field, values), rig.blocks().unwrap());
        let bounds: Vec<_> =
            (0..len).map(|_| (any_bound(rng, values), any_bound(rng, values))).collect();
        let keys: Vec<_> =
            bounds.iter().map(|ends| [ends.0, ends.1].map(|end| end.map(number_key))).collect();
        let slices = keys.iter().map(|ends| {
            Ok(ends.each_ref().map(|end| end.as_ref().map(|key| key.as_slice())).into())
        });
        let ranges = Ranges::new(&rig.scope, &view, slices).unwrap();

        // Each document's slots: one for each range that holds one of its values.
        let slots_of = |own: &Vec<u32>| {
            let holds = |range: &(_, _)| {
                own.iter().any(|&value| RangeBounds::<i64>::contains(range, &number(value, values)))
            };
            let slots = bounds.iter().zip(1..).filter(|(range, _)| holds(range));
            slots.map(|(_, slot)| slot).chain(own.is_empty().then_some(MISSING)).collect()
        };
        let model = Field(field.0.iter().map(slots_of).collect());
        for docs in index.doc_sets(rng) {
            let set = rig.set(&docs, rng.choice(Form::BOTH).unwrap()).unwrap();
            for (unit, expected) in [
                (Unit::Documents, model.count(&docs, Some)),
                (Unit::Blocks(&blocks), model.count(&docs, |doc| index.owner(doc))),
            ] {
                let counts = ranges.count(&rig.scope, &set, unit).unwrap();
                for slot in MISSING..=len as u32 {
                    let expected = expected.get(&Some(slot)).copied().unwrap_or(0);
                    assert_eq!(counts.get(slot), expected, "slot {slot} of {bounds:?}");
                }
            }
        }
    });
}

#[test]
fn numbers_in_the_order_of_indexing_count_and_split_as_the_model_does() {
    let lens = proptest::collection::vec(0..20_000u32, 1..3);
    for_all(16, (lens, 1..400u32), |(lens, docs_per_value), rng| {
        let index = Index::random(rng, &lens, Family::UpTo(1));
        let values = Values::flat((index.docs().end / docs_per_value + 2).min(4_000));
        let mut own = |doc: u32| match rng.u32(..12_000) {
            0 => vec![],
            1 => vec![rng.u32(..values.distinct)],
            _ => vec![doc / docs_per_value % values.distinct],
        };
        let field = Field(index.docs().map(&mut own).collect());
        let rig = Rig::new(any_setting(rng), &index);
        let view = view(&rig, &index, &field, values);
        let mut ends: Vec<_> = (0..4).map(|_| rng.u32(..values.distinct)).collect();
        ends.sort_unstable();
        let keys: Vec<_> = ends.iter().map(|&end| number_key(number(end, values))).collect();
        let between = |pair: &'_ [[u8; 8]]| (pair[0], pair[1]);
        let pairs: Vec<_> = keys.windows(2).map(between).collect();
        let bounds =
            pairs.iter().map(|(a, b)| Ok((Bound::Included(&a[..]), Bound::Excluded(&b[..]))));
        let ranges = Ranges::new(&rig.scope, &view, bounds).unwrap();

        for docs in index.doc_sets(rng) {
            let set = rig.set(&docs, rng.choice(Form::BOTH).unwrap()).unwrap();
            let counts = ranges.count(&rig.scope, &set, Unit::Documents).unwrap();
            let wanted = [MISSING, 1, 3];
            let parts = ranges.split(&rig.scope, &set, &wanted).unwrap();
            for (slot, part) in wanted.into_iter().zip(parts) {
                let is_inside = |doc: &u32| match (slot as usize, &field.0[*doc as usize][..]) {
                    (0, own) => own.is_empty(),
                    (at, own) => own.iter().any(|value| (ends[at - 1]..ends[at]).contains(value)),
                };
                let expected: Vec<_> = docs.iter().copied().filter(is_inside).collect();
                assert_eq!(counts.get(slot) as usize, expected.len());
                assert_eq!(rig.members(Ok(part)), expected);
            }
        }
    });
}

#[test]
fn bad_input_is_refused() {
    let budget = lapidary_core::memory::Budget::new(1 << 20);
    let build = |multi_valued, docs: &[u32], numbers: &[i64]| {
        let mut builder = NumberBuilder::new(&budget, 5, multi_valued)?;
        builder.add_values(docs, numbers)?;
        builder.finish(Lifetime::Segment)
    };
    assert_invalid(build(true, &[2, 3], &[0]), "2 documents have 1 values");
    assert_invalid(build(true, &[3, 2], &[0, 0]), "ascending");
    assert_invalid(build(true, &[2, 2], &[1, -1]), "ascending");
    assert_invalid(build(false, &[2, 2], &[0, 1]), "ascending");
    assert_invalid(build(true, &[5], &[0]), "not below 5");
}

#[test]
fn numbers_that_hardly_repeat_still_get_one_slot_each() {
    let (docs, distinct) = (200_000u32, 180_000);
    let index = Index::random(&mut Rng::with_seed(1), &[docs], Family::UpTo(1));
    let rig = Rig::new(plain_settings(), &index);
    let numbers: Vec<_> = (0..docs).map(|doc| i64::from(doc) * 7_919 % distinct).collect();
    let all: Vec<_> = (0..docs).collect();
    let mut builder = NumberBuilder::new(rig.scope.budget(), docs, false).unwrap();
    for (docs, numbers) in all.chunks(4_096).zip(numbers.chunks(4_096)) {
        builder.add_values(docs, numbers).unwrap();
    }
    let view =
        FieldView::new(&rig.scope, vec![Arc::new(builder.finish(Lifetime::Segment).unwrap())])
            .unwrap();
    let later = rig.set(&all[150_000..], Form::Bits).unwrap();
    let counts = count(&rig.scope, &view, &later, Unit::Documents).unwrap();
    let mut expected = vec![0; distinct as usize];
    numbers[150_000..].iter().for_each(|&number| expected[number as usize] += 1);
    let keys = view.dictionary();
    assert!(keys.slots().map(|slot| keys.key(slot).to_vec()).eq((0..distinct).map(number_key)));
    assert!(keys.slots().map(|slot| counts.get(slot)).eq(expected));
}
