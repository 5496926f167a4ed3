use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use lapidary_core::Engine;
use lapidary_core::column::{Column, FieldView};
use lapidary_core::count::{Unit, count};
use lapidary_core::select::{ByCount, ByIndexDescending, Candidates};

use crate::support::*;

type Segment = (Vec<Vec<u32>>, Arc<Column>);

/// The segments of one commit, and their view.
struct Reader {
    engine: Arc<Engine>,
    index: Index,
    field: Field,
    view: FieldView,
}

impl Reader {
    fn open(engine: &Arc<Engine>, segments: &[Segment]) -> Self {
        let lens: Vec<_> = segments.iter().map(|(docs, _)| docs.len() as u32).collect();
        let index = Index::random(&mut Rng::with_seed(0), &lens, Family::UpTo(3));
        let field = Field(segments.iter().flat_map(|(docs, _)| docs.clone()).collect());
        let columns = segments.iter().map(|(_, column)| Arc::clone(column)).collect();
        let view = FieldView::new(&Rig::on(Arc::clone(engine), &index, 0).scope, columns).unwrap();
        Self { engine: Arc::clone(engine), index, field, view }
    }

    fn check(&self) {
        let dictionary = self.view.dictionary();
        let keys: BTreeSet<_> = self.field.0.concat().into_iter().map(key).collect();
        let rig = Rig::on(Arc::clone(&self.engine), &self.index, 0);
        let zeros =
            count(&rig.scope, &self.view, &rig.set(&[], Form::List).unwrap(), Unit::Documents)
                .unwrap();
        for prefix in [&[][..], &[0, 0, 0], &[0, 0, 1], &key(300)] {
            let presence = self.view.presence(&rig.scope).unwrap();
            let all = Candidates {
                expected: 0,
                counts: &zeros,
                keys: dictionary.with_prefix(prefix),
                min_count: 0,
                presence,
            };
            let expected = keys.iter().filter(|key| key.starts_with(prefix));
            let listed = all.best(&rig.scope, &ByCount, usize::MAX).unwrap();
            assert!(listed.iter().map(|entry| dictionary.key(entry.item)).eq(expected.clone()));
            let last = all.best(&rig.scope, &ByIndexDescending, 5).unwrap();
            assert!(last.iter().map(|entry| dictionary.key(entry.item)).eq(expected.rev().take(5)));
        }
        for key in &keys {
            assert_eq!(dictionary.key(dictionary.find(key).unwrap()), key);
        }
        for docs in [self.index.parents(), self.index.children()] {
            let set = rig.set(&docs, Form::Bits).unwrap();
            let counts = count(&rig.scope, &self.view, &set, Unit::Documents).unwrap();
            assert_eq!(counts_by_value(&self.view, &counts), self.field.count(&docs, Some));
        }
    }
}

fn segment(engine: &Engine, values: impl IntoIterator<Item = u32>) -> Segment {
    let docs: Vec<_> = values.into_iter().map(|value| vec![value]).collect();
    let column = column(engine.budget(), &docs).unwrap();
    (docs, column)
}

#[test]
fn old_and_new_views_stay_right_as_segments_come_and_go() {
    for_all(32, 1..400u32, |distinct, rng| {
        let engine = Engine::new(plain_settings()).unwrap();
        let (mut segments, mut readers) = (Vec::new(), Vec::new());
        for _ in 0..8 {
            segments.retain(|_| rng.u32(..4) > 0);
            for _ in 0..rng.u32(..3) {
                let added = segment(&engine, (0..rng.u32(..150)).map(|_| rng.u32(..distinct)));
                segments.insert(rng.usize(..=segments.len()), added);
            }
            readers.push(Reader::open(&engine, &segments));
            readers.iter().for_each(Reader::check);
        }
    });
}

#[test]
fn small_commits_and_their_merges_stay_right_beside_a_large_segment() {
    let kept_slots = Cell::new(0);
    for_all(16, 200..900u32, |distinct, rng| {
        let engine = Engine::new(plain_settings()).unwrap();
        let mut segments = vec![segment(&engine, (0..distinct).map(|value| 2 * value))];
        let mut readers = vec![Reader::open(&engine, &segments)];
        for _ in 0..25 {
            if rng.u8(..4) == 0 {
                let merged =
                    segments.drain(rng.usize(1..=segments.len())..).flat_map(|old| old.0.concat());
                let survivors: Vec<_> = merged.filter(|_| rng.bool()).collect();
                segments.push(segment(&engine, survivors));
            }
            segments.push(segment(&engine, (0..rng.u32(..8)).map(|_| rng.u32(..3 * distinct))));
            readers.push(Reader::open(&engine, &segments));
            let keys = readers.last().unwrap().view.dictionary();
            kept_slots.update(|kept| kept + u32::from(!keys.with_prefix(&[]).slots().is_sorted()));
            readers.iter().rev().take(3).for_each(Reader::check);
        }
    });
    assert!((200..390).contains(&kept_slots.get()), "{kept_slots:?} of 400 commits kept the slots");
}

#[test]
fn a_commit_takes_memory_for_what_it_changed_and_keys_out_of_use_are_dropped() {
    let engine = Engine::new(plain_settings()).unwrap();
    let [low, high, new] =
        [0..40_000, 20_000..100_000, 99_990..100_010].map(|keys| segment(&engine, keys));
    let _first = Reader::open(&engine, &[low.clone(), high.clone()]);
    let held = || engine.budget().used() - engine.budget().spare();
    let before = held();
    let second = Reader::open(&engine, &[low.clone(), high, new.clone()]);
    assert!(held() - before < 1_000, "{} more bytes", held() - before);
    second.check();
    assert_eq!(Reader::open(&engine, &[low, new]).view.dictionary().slots().len(), 40_020);
}

#[test]
fn keys_and_prefixes_are_found() {
    let engine = Engine::new(plain_settings()).unwrap();
    let reader = Reader::open(&engine, &[segment(&engine, [1, 255, 256, 511, 512, u32::MAX])]);
    let dictionary = reader.view.dictionary();
    let found = [0, 1, 257, u32::MAX].map(|value| dictionary.find(&key(value)));
    assert_eq!(found, [None, Some(1), None, Some(6)]);
    assert!(dictionary.with_prefix(&[]).slots().eq(1..7));
    assert!(dictionary.with_prefix(&[0, 0, 1]).slots().eq(3..5));
    assert!(dictionary.with_prefix(&[255]).slots().eq(6..7));
    assert_eq!(dictionary.with_prefix(&[0, 1]).slots().count(), 0);
}

#[test]
fn keys_that_differ_only_in_their_length_or_far_in_are_merged_in_order() {
    let rng = &mut Rng::with_seed(3);
    let mut term = |_| [vec![0; rng.usize(..20)], vec![rng.u8(..3) * 127; rng.usize(..3)]].concat();
    let terms = Vec::from_iter(BTreeSet::from_iter((0..300).map(&mut term)));
    let index = Index::random(rng, &[60, 60, 60], Family::UpTo(1));
    let rig = Rig::new(plain_settings(), &index);
    let mut used = BTreeSet::new();
    let columns = (0..3).map(|_| {
        let docs: Vec<_> = (0..60).map(|_| vec![rng.u32(..terms.len() as u32)]).collect();
        used.extend(docs.iter().map(|values| &*terms[values[0] as usize]));
        column_of_terms(rig.scope.budget(), &docs, |value| terms[value as usize].clone()).unwrap()
    });
    let view = FieldView::new(&rig.scope, columns.collect()).unwrap();
    assert!(view.dictionary().slots().map(|slot| view.dictionary().key(slot)).eq(used));
}

#[test]
fn columns_of_other_segments_are_refused() {
    let engine = Engine::new(plain_settings()).unwrap();
    let index = Index::random(&mut Rng::with_seed(1), &[3, 4], Family::UpTo(1));
    let [three, four] = [0..3, 0..4].map(|keys| segment(&engine, keys).1);
    let scope = Rig::on(engine, &index, 0).scope;
    assert_invalid(FieldView::new(&scope, vec![Arc::clone(&three)]), "do not fit");
    assert_invalid(FieldView::new(&scope, vec![four, three]), "do not fit");
}
