use fastrand::Rng;
use lapidary_core::count::{Unit, count};
use lapidary_core::docs::{Blocks, DocSet, Layout};
use lapidary_core::memory::Buffer;
use lapidary_core::{Engine, Settings};
use proptest::prelude::any;

use crate::support::*;

fn has(docs: &[u32], doc: u32) -> bool {
    docs.binary_search(&doc).is_ok()
}

fn those(docs: impl IntoIterator<Item = u32>, keep: impl Fn(u32) -> bool) -> Vec<u32> {
    docs.into_iter().filter(|&doc| keep(doc)).collect()
}

/// Compares every operation on each set, paired with a random other, with the model.
fn check(rng: &mut Rng, index: &Index, vectors: bool, first_doc: u32) {
    let engine = Engine::new(Settings { vectors, ..plain_settings() }).unwrap();
    let rig = Rig::on(engine, index, first_doc);
    let (scope, blocks, sets) = (&rig.scope, rig.blocks().unwrap(), index.doc_sets(rng));
    assert_eq!(rig.members(blocks.children().and(scope, blocks.children())), index.children());
    let few_parents = rng.choose_multiple(index.parents(), 2);
    let few_hits = those(index.docs(), |doc| doc == 0 || few_parents.contains(&doc));
    for left in sets.iter().chain([&few_hits]) {
        let right = &sets[rng.usize(..sets.len())];
        let others = those(index.docs(), |doc| !has(left, doc));
        let both = those(left.clone(), |doc| has(right, doc));
        let only_left = those(left.clone(), |doc| !has(right, doc));
        let children = those(right.clone(), |doc| {
            index.parent_of(doc).is_some_and(|parent| has(left, parent))
        });
        let mut parents: Vec<_> = left.iter().filter_map(|&doc| index.parent_of(doc)).collect();
        parents.dedup();
        for form in Form::BOTH {
            assert_eq!(&rig.members(rig.set(left, form)), left, "{form:?}");
            let left = rig.set(left, form).unwrap();
            assert_eq!(rig.members(left.complement(scope)), others, "{form:?}");
            assert_eq!(rig.members(blocks.parents_of(scope, &left)), parents, "{form:?}");
            for right_form in Form::BOTH {
                let (right, forms) = (rig.set(right, right_form).unwrap(), (form, right_form));
                assert_eq!(rig.members(left.and(scope, &right)), both, "{forms:?}");
                assert_eq!(rig.members(left.and_not(scope, &right)), only_left, "{forms:?}");
                assert_eq!(
                    rig.members(blocks.children_of(scope, &left, &right)),
                    children,
                    "{forms:?}"
                );
            }
        }
    }
}

#[test]
fn operations_and_joins_match_the_model() {
    let inputs = (Index::any_segment_lens(), Family::any(), any::<bool>(), 0..200u32);
    for_all(64, inputs, |(lens, family, vectors, first_doc), rng| {
        let index = Index::random(rng, &lens, family);
        check(rng, &index, vectors, first_doc);
    });
}

#[test]
fn segments_longer_than_the_chunks_of_transfers_and_joins() {
    let rng = &mut Rng::with_seed(1);
    for (family, vectors) in [(Family::Mixed, true), (Family::UpTo(40_000), false)] {
        let index = Index::random(rng, &[37, 70_000], family);
        check(rng, &index, vectors, 0);
    }
}

#[test]
fn bits_outside_the_segments_are_dropped() {
    let index = Index::random(&mut Rng::with_seed(2), &[3, 0, 64, 70], Family::UpTo(2));
    let rig = Rig::on(Engine::new(plain_settings()).unwrap(), &index, 5);
    let ones = |_, words: &mut [u64]| {
        words.fill(u64::MAX);
        Ok(())
    };
    let all: Vec<_> = index.docs().collect();
    assert_eq!(rig.members(DocSet::from_host_bits(&rig.scope, ones)), all);
    assert_eq!(rig.members(DocSet::from_segment_bits(&rig.scope, ones)), all);
}

#[test]
fn bad_lists_and_layouts_are_refused() {
    let index = Index::random(&mut Rng::with_seed(3), &[10, 10], Family::UpTo(2));
    let scope = Rig::on(Engine::new(plain_settings()).unwrap(), &index, 5).scope;
    let list =
        |docs: &[u32]| DocSet::from_host_list(&scope, Buffer::copy_of(scope.budget(), docs)?);
    assert_invalid(list(&[7, 6]), "ascending");
    assert_invalid(list(&[7, 7]), "ascending");
    assert_invalid(list(&[4, 7]), "before the first segment");
    assert_invalid(list(&[7, 25]), "past the last segment");
    assert_invalid(Layout::new(1, &[i32::MAX as u32]), "more than an index can hold");
}

#[test]
fn arguments_of_another_layout_are_refused() {
    let rng = &mut Rng::with_seed(4);
    let indexes = [[10, 20], [20, 10]].map(|lens| Index::random(rng, &lens, Family::UpTo(2)));
    let field = Field::random(rng, &indexes[0], Values::flat(3));
    let [rig, other] = indexes.each_ref().map(|index| Rig::new(plain_settings(), index));
    let (scope, blocks, view) = (&rig.scope, rig.blocks().unwrap(), rig.view(&field).unwrap());
    let cause = "different index readers";
    for form in Form::BOTH {
        let [own, foreign] = [&rig, &other].map(|rig| rig.set(&[1, 15], form).unwrap());
        for (left, right) in [(&own, &foreign), (&foreign, &own)] {
            assert_invalid(left.and(scope, right), cause);
            assert_invalid(left.and_not(scope, right), cause);
            assert_invalid(blocks.children_of(scope, left, right), cause);
        }
        assert_invalid(foreign.complement(scope), cause);
        assert_invalid(Blocks::new(scope, &foreign), cause);
        assert_invalid(blocks.parents_of(scope, &foreign), cause);
        assert_invalid(count(scope, &view, &foreign, Unit::Documents), cause);
        assert_invalid(count(scope, &other.view(&field).unwrap(), &own, Unit::Documents), cause);
        assert_invalid(count(scope, &view, &own, Unit::Blocks(&other.blocks().unwrap())), cause);
    }
}
