use std::cell::Cell;
use std::sync::Arc;

use fastrand::Rng;
use lapidary_core::column::{ColumnBuilder, FieldView, Lifetime};
use lapidary_core::count::{Unit, count};
use lapidary_core::memory::{Budget, Buffer};
use lapidary_core::{Engine, Error, Result, Settings};

use crate::support::*;

fn load_and_count(rig: &Rig, index: &Index, field: &Field, sets: &[Vec<u32>]) -> Result<()> {
    let (view, blocks) = (rig.view(field)?, rig.blocks()?);
    for (docs, form) in sets.iter().zip(Form::BOTH.into_iter().cycle()) {
        let counts = count(&rig.scope, &view, &rig.set(docs, form)?, Unit::Blocks(&blocks))?;
        assert_eq!(counts_by_value(&view, &counts), field.count(docs, |doc| index.owner(doc)));
    }
    Ok(())
}

#[test]
fn any_budget_gives_the_answer_or_over_budget_and_is_refunded() {
    for_all(8, Values::any(), |values, rng| {
        let index = Index::random(rng, &[2_000, 300], Family::UpTo(6));
        let (field, sets) = (Field::random(rng, &index, values), index.doc_sets(rng));
        let fits = |memory_bytes| {
            let settings = Settings { piece_docs: 50, ..Settings::new(memory_bytes, 3) };
            let rig = Rig::new(settings, &index);
            let outcome = load_and_count(&rig, &index, &field, &sets);
            assert!(matches!(outcome, Ok(()) | Err(Error::OverBudget { .. })), "{outcome:?}");
            assert_eq!(rig.scope.budget().used(), rig.scope.budget().spare());
            outcome.is_ok()
        };
        let mut sizes = std::iter::successors(Some(0), |bytes| Some(bytes + bytes / 8 + 64));
        assert!(
            sizes
                .find(|&bytes| bytes > 1 << 22 || fits(bytes))
                .is_some_and(|bytes| (1..1 << 22).contains(&bytes))
        );
    });
}

#[test]
fn long_first_terms_leave_no_slack_in_a_column() {
    const TERMS: u32 = 100_000;
    let term =
        |value: u32| [&key(value)[..], &[0; 96][..if value < 8_000 { 96 } else { 4 }]].concat();
    let held = |limit| {
        let budget = Budget::new(limit);
        let _column = column_of_terms(&budget, &[(0..TERMS).collect()], term).unwrap();
        budget.used() - budget.spare()
    };
    let ample = held(1 << 30);
    (16..=32).for_each(|halves| assert!(held(halves << 19) <= ample + ample / 16, "{halves}"));
}

/// Starts a call with no room at all, and repeats it with a little more each time.
fn squeezed<T>(
    budget: &Arc<Budget>,
    refusals: &Cell<u32>,
    mut call: impl FnMut() -> Result<T>,
) -> T {
    let mut room = 0;
    loop {
        budget.drop_spares();
        let _rest = budget.reserve(budget.limit() - budget.used() - room).unwrap();
        match call() {
            Err(Error::OverBudget { .. }) => refusals.set(refusals.get() + 1),
            other => return other.unwrap(),
        }
        room += 8 + room / 16;
    }
}

#[test]
fn a_call_that_was_over_budget_can_be_repeated() {
    for per_doc in [1, 3] {
        let index = Index::random(&mut Rng::with_seed(1), &[600], Family::UpTo(4));
        let values = |doc: u32| {
            (0..per_doc).filter(|_| doc % 7 < 5 && doc < 500).map(|at| doc % 40 + 40 * at).collect()
        };
        let field = Field(index.docs().map(values).collect());
        let rig = Rig::on(Engine::new(plain_settings()).unwrap(), &index, 0);
        let (budget, refusals, terms) = (rig.scope.budget(), &Cell::new(0), 40 * per_doc);

        let mut builder = squeezed(budget, refusals, || {
            ColumnBuilder::for_terms(budget, 600, per_doc > 1, terms)
        });
        for (values, doc) in field.0.iter().zip(0..) {
            let docs = vec![doc; values.len()];
            let ordinals: Vec<i64> = values.iter().map(|&value| value.into()).collect();
            squeezed(budget, refusals, || builder.add_values(&docs, &ordinals));
        }
        for first in (0..terms).step_by(2) {
            let pair = [first, first + 1].map(key);
            squeezed(budget, refusals, || builder.add_terms(pair.as_flattened(), &[4, 8]));
        }
        let column = Arc::new(squeezed(budget, refusals, || builder.finish(Lifetime::Segment)));
        let view =
            squeezed(budget, refusals, || FieldView::new(&rig.scope, vec![Arc::clone(&column)]));
        assert!(refusals.get() > 0);
        for docs in [index.parents(), index.children()] {
            let set = rig.set(&docs, Form::Bits).unwrap();
            let counts =
                squeezed(budget, refusals, || count(&rig.scope, &view, &set, Unit::Documents));
            assert_eq!(counts_by_value(&view, &counts), field.count(&docs, Some));
        }
    }
}

#[test]
fn idle_scratch_is_reused_cleared_and_given_up_first() {
    let budget = Budget::new(4 << 20);
    drop(Buffer::copy_of(&budget, &vec![7u8; 1 << 16]).unwrap());
    assert_eq!((budget.used(), budget.spare()), (1 << 16, 1 << 16));
    let reused = Buffer::<u32>::zeroed(&budget, 1 << 14).unwrap();
    assert_eq!((budget.used(), budget.spare()), (1 << 16, 0));
    assert!(reused.iter().all(|&element| element == 0));
    drop(reused);

    let mut all = budget.reserve(4 << 20).unwrap();
    assert_eq!(all.resize((4 << 20) + 1), Err(Error::OverBudget { needed: 1, limit: 4 << 20 }));
    drop(all);
    assert_eq!(budget.used(), 0);
}
