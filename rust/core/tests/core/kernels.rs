use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;
use lapidary_core::column::FieldView;
use lapidary_core::count::{Unit, count};
use lapidary_core::docs::{Blocks, Parents};
use lapidary_core::{Engine, Error, Kernel, Settings, Trace, Vectors};

use crate::support::*;

/// Compares both units of each set with the model, in both forms and under every setting.
/// Returns the kernels that ran under all settings, for documents and for blocks.
fn check(index: &Index, field: &Field, sets: &[Vec<u32>]) -> [Trace; 2] {
    let columns = Rig::new(plain_settings(), index).columns(field).unwrap();
    let model =
        |docs: &Vec<u32>| [field.count(docs, Some), field.count(docs, |doc| index.owner(doc))];
    let expected: Vec<_> = sets.iter().map(model).collect();
    let mut always = [u32::MAX; 2];
    for settings in every_setting() {
        let rig = Rig::new(settings, index);
        let view = FieldView::new(&rig.scope, columns.clone()).unwrap();
        let blocks = rig.blocks().unwrap();
        let mut ran = [0; 2];
        for (docs, expected) in sets.iter().zip(&expected) {
            for form in Form::BOTH {
                let set = rig.set(docs, form).unwrap();
                for (at, unit) in [Unit::Documents, Unit::Blocks(&blocks)].into_iter().enumerate() {
                    let counts = count(&rig.scope, &view, &set, unit).unwrap();
                    let trace = rig.scope.take_trace();
                    assert!(
                        counts_by_value(&view, &counts) == expected[at],
                        "wrong {} for {} documents as {form:?}, {trace:?}, {settings:?}",
                        ["documents", "blocks"][at],
                        docs.len(),
                    );
                    ran[at] |= trace.kernels;
                }
            }
        }
        always = [always[0] & ran[0], always[1] & ran[1]];
    }
    always.map(|kernels| Trace { kernels, ..Trace::default() })
}

fn check_random(rng: &mut Rng, lens: &[u32], family: Family, values: Values) -> [Trace; 2] {
    let index = Index::random(rng, lens, family);
    check(&index, &Field::random(rng, &index, values), &index.doc_sets(rng))
}

#[track_caller]
fn assert_ran(trace: Trace, kernels: &[Kernel]) {
    kernels.iter().for_each(|&kernel| assert!(trace.used(kernel), "{kernel:?} did not run"));
}

#[test]
fn any_index_counts_as_the_model_does() {
    let inputs = (Index::any_segment_lens(), Family::any(), Values::any());
    for_all(64, inputs, |(lens, family, values), rng| {
        check_random(rng, &lens, family, values);
    });
}

#[test]
fn indexes_without_documents_or_parents() {
    let rng = &mut Rng::with_seed(1);
    for lens in [&[][..], &[0], &[0, 0], &[0, 100, 0]] {
        let mut index = Index::random(rng, lens, Family::UpTo(3));
        index.owners.fill(None);
        check(&index, &Field::random(rng, &index, Values::flat(3)), &index.doc_sets(rng));
    }
}

/// Otherwise the tests here would compare the portable kernels with themselves.
#[test]
fn the_processors_vectors_are_used_unless_switched_off() {
    #[cfg(target_arch = "x86_64")]
    let own = match (is_x86_feature_detected!("avx512vbmi2"), is_x86_feature_detected!("avx2")) {
        (true, _) => Vectors::Avx512,
        (_, true) => Vectors::Avx2,
        _ => Vectors::None,
    };
    #[cfg(not(target_arch = "x86_64"))]
    let own = if cfg!(target_arch = "aarch64") { Vectors::Neon } else { Vectors::None };
    for (vectors, expected) in [(true, own), (false, Vectors::None)] {
        let engine = Engine::new(Settings { vectors, ..plain_settings() }).unwrap();
        assert_eq!(engine.vectors(), expected);
    }
}

#[test]
fn every_number_of_values_around_the_quad_and_plane_limits() {
    let rng = &mut Rng::with_seed(2);
    for distinct in 1..=70 {
        for (skewed, missing) in [(false, 0.0), (true, 0.1)] {
            let index = Index::random(rng, &[2_000], Family::UpTo(40));
            let field =
                Field::random(rng, &index, Values { skewed, missing, ..Values::flat(distinct) });
            let dense: Vec<_> = index.children().into_iter().filter(|_| rng.f64() < 0.75).collect();
            let first_half = index.docs().take(1_000).collect();
            let [documents, blocks] = check(&index, &field, &[dense, first_half]);
            // Without vectors, many flat values are cheaper to visit.
            if skewed || distinct <= 16 {
                assert_ran(documents, &[Kernel::Bitwise]);
                assert_ran(blocks, &[Kernel::Bitwise]);
            }
        }
    }
}

#[test]
fn blocks_across_words_tiles_pieces_and_threads() {
    use Family::*;
    let rng = &mut Rng::with_seed(3);
    for family in [UpTo(8), UpTo(50), Exactly(63), Exactly(64), Exactly(7_680), UpTo(20_000), Mixed]
    {
        let values = Values { skewed: true, on_parents: false, ..Values::flat(90) };
        let [documents, blocks] = check_random(rng, &[40_000, 7_681], family, values);
        assert_ran(documents, &[Kernel::Bitwise, Kernel::Histogram, Kernel::Complement]);
        assert_ran(blocks, &[Kernel::Bitwise, Kernel::Stamp, Kernel::Complement]);
    }
}

#[test]
fn a_segment_of_several_usual_pieces() {
    let rng = &mut Rng::with_seed(4);
    let len = 2 * plain_settings().piece_docs as u32 + 1_000;
    let index = Index::random(rng, &[len], Family::UpTo(12));
    let field = Field::random(rng, &index, Values { skewed: true, ..Values::flat(100) });
    let docs = index.children().into_iter().filter(|_| rng.bool()).collect();
    assert_ran(check(&index, &field, &[docs])[1], &[Kernel::Bitwise, Kernel::Stamp]);
}

#[test]
fn each_column_width_at_its_edge() {
    let rng = &mut Rng::with_seed(5);
    for terms in (254..=257).chain(65_534..=65_537) {
        for multi_valued in [false, true] {
            let index = Index::random(rng, &[terms + 6], Family::UpTo(5));
            let mut field = Field(index.docs().map(|doc| vec![doc.min(terms - 1)]).collect());
            field.0[terms as usize].clear();
            if multi_valued {
                field.0[0].push(terms - 1);
            }
            let last = |docs| (terms + 6 - docs..terms + 6).collect();
            let [documents, blocks] =
                check(&index, &field, &[last(7), last(terms / 20), last(terms / 10)]);
            assert_ran(documents, &[Kernel::Sort, Kernel::Histogram]);
            assert_ran(blocks, &[Kernel::Sort, Kernel::Stamp]);
        }
    }
}

#[test]
fn thousands_of_values_among_many_more_are_sorted_by_digits() {
    let rng = &mut Rng::with_seed(6);
    let index = Index::random(rng, &[90_000, 70_000], Family::UpTo(5));
    let values = Values { skewed: true, missing: 0.1, per_doc: 2, ..Values::flat(4_000_000) };
    let mut field = Field::random(rng, &index, values);
    field.0.iter_mut().zip(4_000_000..).for_each(|(own, only)| own.push(only));
    let [documents, _] = check(&index, &field, &[index.docs().step_by(90).collect()]);
    assert!(documents.used(Kernel::Sort) && !documents.used(Kernel::Histogram));
}

#[test]
fn documents_with_more_values_than_a_stride_or_a_batch() {
    let rng = &mut Rng::with_seed(6);
    let index = Index::random(rng, &[90, 70], Family::UpTo(4));
    let lens = [0, 1, 7, 8, 9, 16, 17, 1_023, 1_024, 1_025, 2_500];
    let values = |doc: u32| (doc..doc + lens[doc as usize % lens.len()]).collect();
    let field = Field(index.docs().map(values).collect());
    let [documents, blocks] = check(&index, &field, &index.doc_sets(rng));
    assert_ran(documents, &[Kernel::Histogram]);
    assert_ran(blocks, &[Kernel::Stamp]);
}

#[test]
fn planes_of_documents_with_dozens_of_values() {
    let values = Values { skewed: true, missing: 0.1, per_doc: 80, ..Values::flat(50) };
    let ran = check_random(&mut Rng::with_seed(8), &[1_000, 130], Family::UpTo(4), values);
    ran.into_iter().for_each(|trace| assert_ran(trace, &[Kernel::Bitwise]));
}

#[test]
fn one_view_serves_different_blocks_in_turn() {
    let rng = &mut Rng::with_seed(7);
    let indexes = [3, 30].map(|most| Index::random(rng, &[900], Family::UpTo(most)));
    let field = Field::random(rng, &indexes[0], Values::flat(5));
    let rigs = indexes.each_ref().map(|index| Rig::new(plain_settings(), index));
    let (scope, view) = (&rigs[0].scope, rigs[0].view(&field).unwrap());
    let blocks = rigs.each_ref().map(|rig| rig.blocks().unwrap());
    for at in [0, 0, 1, 0] {
        let counts = count(scope, &view, blocks[at].children(), Unit::Blocks(&blocks[at])).unwrap();
        let expected = field.count(&indexes[at].children(), |doc| indexes[at].owner(doc));
        assert_eq!(counts_by_value(&view, &counts), expected);
        assert_ran(scope.take_trace(), &[Kernel::Complement]);
    }
}

#[test]
fn block_totals_of_unchanged_segments_are_not_counted_again() {
    let rng = &mut Rng::with_seed(9);
    let index = Index::random(rng, &[900, 70], Family::UpTo(4));
    let field = Field::random(rng, &index, Values::flat(5));
    let rig = Rig::new(plain_settings(), &index);
    let (scope, columns) = (&rig.scope, rig.columns(&field).unwrap());
    let parents = |docs: Range<usize>| {
        let read = |words: &mut [u64]| {
            for (doc, at) in docs.clone().zip(0..) {
                words[at / 64] |= u64::from(index.owners[doc] == Some(doc as u32)) << (at % 64);
            }
            Ok(())
        };
        Arc::new(Parents::new(scope.budget(), docs.len() as u32, read).unwrap())
    };
    let segments: Vec<_> = index.segments().map(parents).collect();
    for is_first in [true, false] {
        let view = FieldView::new(scope, columns.clone()).unwrap();
        let blocks = Blocks::of_segments(scope, &segments).unwrap();
        let counts = count(scope, &view, blocks.children(), Unit::Blocks(&blocks)).unwrap();
        let expected = field.count(&index.children(), |doc| index.owner(doc));
        assert_eq!(counts_by_value(&view, &counts), expected);
        assert_eq!(scope.take_trace().kernels != 1 << Kernel::Complement as u32, is_first);
    }
    assert_invalid(Blocks::of_segments(scope, &segments[1..]), "do not fit");
}

#[test]
fn a_cancelled_count_stops() {
    let rng = &mut Rng::with_seed(8);
    let index = Index::random(rng, &[3_000], Family::UpTo(4));
    let field = Field::random(rng, &index, Values::flat(200));
    for settings in every_setting() {
        let rig = Rig::new(settings, &index);
        let view = rig.view(&field).unwrap();
        rig.scope.cancel();
        for docs in [vec![1], index.parents()] {
            let docs = rig.set(&docs, Form::Bits).unwrap();
            assert_eq!(
                count(&rig.scope, &view, &docs, Unit::Documents).err(),
                Some(Error::Stopped)
            );
        }
    }
}
