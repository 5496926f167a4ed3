use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use lapidary_core::column::{ColumnBuilder, FieldView, Lifetime};
use lapidary_core::count::{Unit, count};
use lapidary_core::memory::Budget;

use crate::support::*;

#[test]
fn bad_input_is_refused_and_changes_nothing() {
    let index = Index::random(&mut Rng::with_seed(1), &[5], Family::UpTo(1));
    let rig = Rig::new(plain_settings(), &index);
    for multi_valued in [false, true] {
        let mut builder = ColumnBuilder::for_terms(rig.scope.budget(), 5, multi_valued, 3).unwrap();
        builder.add_values(&[1], &[1]).unwrap();
        assert_invalid(builder.add_values(&[2, 3], &[0]), "2 documents have 1 values");
        for ordinal in [-1, 3, 1 << 32] {
            assert_invalid(builder.add_values(&[2, 3], &[0, ordinal]), "not among the 3 terms");
        }
        for (docs, ordinals) in
            [([0, 2], [0, 0]), ([3, 2], [0, 0]), ([1, 2], [1, 0]), ([2, 2], [1, 0])]
        {
            assert_invalid(builder.add_values(&docs, &ordinals), "ascending");
        }
        if !multi_valued {
            assert_invalid(builder.add_values(&[2, 2], &[0, 1]), "ascending");
        }
        assert_invalid(builder.add_values(&[2, 5], &[0, 0]), "not below 5");
        builder.add_values(&[2, 4], &[0, 2]).unwrap();

        builder.add_terms(&key(10), &[4]).unwrap();
        assert_invalid(builder.add_terms(&key(20), &[5]), "within their bytes");
        assert_invalid(builder.add_terms(&key(20), &[4, 2]), "within their bytes");
        for values in [[10, 20], [5, 20], [30, 20], [20, 20]] {
            assert_invalid(builder.add_terms(values.map(key).as_flattened(), &[4, 8]), "ascending");
        }
        assert_invalid(builder.finish(Lifetime::Segment), "announced");
        builder.add_terms([20, 30].map(key).as_flattened(), &[4, 8]).unwrap();

        let view =
            FieldView::new(&rig.scope, vec![Arc::new(builder.finish(Lifetime::Segment).unwrap())])
                .unwrap();
        let docs = rig.set(&[0, 1, 2, 3, 4], Form::List).unwrap();
        let counts = count(&rig.scope, &view, &docs, Unit::Documents).unwrap();
        let expected = BTreeMap::from([(None, 2), (Some(10), 1), (Some(20), 1), (Some(30), 1)]);
        assert_eq!(counts_by_value(&view, &counts), expected);
        assert_invalid(builder.finish(Lifetime::Segment), "announced");
        assert_invalid(builder.add_values(&[4], &[0]), "not among");
    }
}

#[test]
fn values_may_arrive_by_term() {
    let index = Index::random(&mut Rng::with_seed(1), &[5], Family::UpTo(1));
    let rig = Rig::new(plain_settings(), &index);
    let mut builder = ColumnBuilder::for_terms(rig.scope.budget(), 5, false, 2).unwrap();
    builder.add_holders(1, &[0, 4]).unwrap();
    assert_invalid(builder.add_holders(2, &[1]), "has no term");
    for docs in [[2, 1], [1, 1], [1, 5]] {
        assert_invalid(builder.add_holders(0, &docs), "do not ascend");
    }
    assert_invalid(builder.add_holders(0, &[1, 4]), "has a value already");
    assert_invalid(builder.add_values(&[3], &[0]), "ascending");
    builder.add_holders(0, &[2]).unwrap();
    builder.add_terms([10, 20].map(key).as_flattened(), &[4, 8]).unwrap();
    let column = Arc::new(builder.finish(Lifetime::Segment).unwrap());
    let view = FieldView::new(&rig.scope, vec![column]).unwrap();
    let docs = rig.set(&[0, 1, 2, 3, 4], Form::List).unwrap();
    let counts = count(&rig.scope, &view, &docs, Unit::Documents).unwrap();
    let expected = BTreeMap::from([(None, 2), (Some(10), 1), (Some(20), 2)]);
    assert_eq!(counts_by_value(&view, &counts), expected);

    let mut several = ColumnBuilder::for_terms(rig.scope.budget(), 5, true, 2).unwrap();
    assert_invalid(several.add_holders(0, &[0]), "by document");
}

#[test]
fn excessive_sizes_and_surplus_terms_are_refused() {
    let budget = Budget::new(1 << 20);
    assert_invalid(ColumnBuilder::for_terms(&budget, 1 << 31, false, 1), "too many");
    assert_invalid(ColumnBuilder::for_terms(&budget, 1, true, u32::MAX), "too many");
    let mut builder = ColumnBuilder::for_terms(&budget, 1, false, 1).unwrap();
    assert_invalid(
        builder.add_terms(b"ab", &[1, 2]).and_then(|()| builder.finish(Lifetime::Segment)),
        "announced",
    );
}

#[test]
fn a_field_that_few_documents_have_takes_memory_for_those_alone() {
    for per_doc in [1, 3] {
        let values =
            |doc: u32| (0..per_doc).filter(|_| doc % 200 == 7).map(|at| doc % 7 + 7 * at).collect();
        let docs: Vec<Vec<u32>> = (0..100_000).map(values).collect();
        let budget = Budget::new(1 << 20);
        let _column = column(&budget, &docs).unwrap();
        assert!(budget.used() - budget.spare() < 500 * 6 * per_doc as usize);
    }
}
