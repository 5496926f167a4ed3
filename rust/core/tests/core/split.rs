use std::cell::Cell;

use fastrand::Rng;
use lapidary_core::count::split;
use lapidary_core::{Kernel, MISSING};
use proptest::sample::select;

use crate::support::*;

/// Splits random doc sets into fewer than `most` parts, and returns how many were split bitwise.
fn check(index: &Index, values: Values, most: usize, rng: &mut Rng) -> usize {
    let field = Field::random(rng, index, values);
    let rig = Rig::new(rng.choice(every_setting().collect::<Vec<_>>()).unwrap(), index);
    let (view, mut bitwise) = (rig.view(&field).unwrap(), 0);
    for docs in index.doc_sets(rng) {
        let mut slots: Vec<_> = (MISSING..view.dictionary().slots().end).collect();
        rng.shuffle(&mut slots);
        slots.truncate(rng.usize(..most));
        let set = rig.set(&docs, rng.choice(Form::BOTH).unwrap()).unwrap();
        let parts = split(&rig.scope, &view, &set, &slots).unwrap();
        bitwise += usize::from(rig.scope.take_trace().used(Kernel::Bitwise) && !slots.is_empty());
        assert_eq!(parts.len(), slots.len());
        for (part, slot) in parts.into_iter().zip(slots) {
            let has_it = |&doc: &u32| match &field.0[doc as usize] {
                values if slot == MISSING => values.is_empty(),
                values => values.iter().any(|&value| key(value) == view.dictionary().key(slot)),
            };
            let expected: Vec<_> = docs.iter().copied().filter(has_it).collect();
            assert_eq!(rig.members(Ok(part)), expected);
        }
    }
    bitwise
}

#[test]
fn each_part_has_the_documents_with_its_value() {
    let inputs = (Index::any_segment_lens(), Family::any(), Values::any());
    for_all(24, inputs, |(lens, family, values), rng| {
        check(&Index::random(rng, &lens, family), values, 20, rng);
    });
}

/// With 64 values and more, some share a code, and their parts must not come from the planes.
#[test]
fn a_few_frequent_values_are_masked_out_of_the_planes() {
    let bitwise = Cell::new(0);
    let inputs = (Index::any_segment_lens(), select(vec![1, 2, 7, 40, 63, 64, 90]));
    for_all(40, inputs, |(lens, distinct), rng| {
        let missing = rng.choice([0.0, 0.2]).unwrap();
        let values = Values { skewed: rng.bool(), missing, ..Values::flat(distinct) };
        let more = check(&Index::random(rng, &lens, Family::UpTo(8)), values, 6, rng);
        bitwise.update(|runs| runs + more);
    });
    assert!(bitwise.get() > 20, "{bitwise:?} were bitwise");
}
