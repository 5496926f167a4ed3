use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use lapidary_core::Engine;
use lapidary_core::column::{Column, FieldView};
use lapidary_core::count::{Unit, count};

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
        assert!(dictionary.slots().map(|slot| dictionary.key(slot)).eq(&keys));
        let rig = Rig::on(Arc::clone(&self.engine), &self.index, 0);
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
fn the_dictionary_is_shared_until_the_keys_change() {
    let engine = Engine::new(plain_settings()).unwrap();
    let [low, high, known, new] = [0..10, 5..20, 8..12, 19..21].map(|keys| segment(&engine, keys));
    let first = Reader::open(&engine, &[low.clone(), high.clone()]);
    let shares = |segments: &[Segment]| {
        let reader = Reader::open(&engine, segments);
        reader.check();
        std::ptr::eq(first.view.dictionary(), reader.view.dictionary())
    };
    assert!(shares(&[low.clone(), high.clone(), known.clone()]));
    assert!(!shares(&[low, known]));
    assert!(!shares(&[high, new]));
    first.check();
}

#[test]
fn keys_and_prefixes_are_found() {
    let engine = Engine::new(plain_settings()).unwrap();
    let reader = Reader::open(&engine, &[segment(&engine, [1, 255, 256, 511, 512, u32::MAX])]);
    let dictionary = reader.view.dictionary();
    let found = [0, 1, 257, u32::MAX].map(|value| dictionary.find(&key(value)));
    assert_eq!(found, [None, Some(1), None, Some(6)]);
    assert_eq!(dictionary.with_prefix(&[]), 1..7);
    assert_eq!(dictionary.with_prefix(&[0, 0, 1]), 3..5);
    assert_eq!(dictionary.with_prefix(&[255]), 6..7);
    assert!(dictionary.with_prefix(&[0, 1]).is_empty());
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
