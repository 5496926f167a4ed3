//! Counts of values that are handed over and not held.

use std::collections::BTreeSet;
use std::sync::Arc;

use lapidary_core::column::{Column, ColumnBuilder, FieldView, Lifetime, share_keys};
use lapidary_core::count::Counts;
use lapidary_core::stream::{Stream, StreamKeys};
use lapidary_core::{MISSING, Slot};

use crate::support::*;

fn terms_of(segment: &[Vec<u32>]) -> Vec<u32> {
    segment.iter().flatten().copied().collect::<BTreeSet<_>>().into_iter().collect()
}

fn dictionary(rig: &Rig, index: &Index, field: &Field) -> Arc<FieldView> {
    let mut columns: Vec<Arc<Column>> = Vec::new();
    for docs in index.segments() {
        let (len, terms) = (docs.len() as u32, terms_of(&field.0[docs]));
        let mut builder =
            ColumnBuilder::for_terms_only(rig.scope.budget(), len, terms.len() as u32).unwrap();
        terms.iter().for_each(|&term| builder.add_terms(&key(term), &[4]).unwrap());
        columns.push(Arc::new(builder.finish(Lifetime::Segment).unwrap()));
        if len % 2 == 0 {
            share_keys(&rig.scope, &columns).unwrap();
        }
    }
    Arc::new(FieldView::new(&rig.scope, columns).unwrap())
}

#[test]
fn documents_and_blocks_count_as_the_model_does() {
    let inputs = (Index::any_segment_lens(), Family::any(), Values::any());
    for_all(24, inputs, |(lens, family, values), rng| {
        let index = Index::random(rng, &lens, family);
        let (field, rig) = (Field::random(rng, &index, values), Rig::new(plain_settings(), &index));
        let (scope, view) = (&rig.scope, dictionary(&rig, &index, &field));
        let terms: Vec<_> = index.segments().map(|docs| terms_of(&field.0[docs])).collect();
        for docs in index.doc_sets(rng) {
            let set = rig.set(&docs, rng.choice(Form::BOTH).unwrap()).unwrap();
            let blocks = rng.bool().then(|| Arc::new(rig.blocks().unwrap()));
            let owner = |doc| if blocks.is_some() { index.owner(doc) } else { Some(doc) };
            let stream =
                Stream::new(scope, StreamKeys::Values(Arc::clone(&view)), blocks.clone()).unwrap();
            for (segment, range) in index.segments().enumerate() {
                let slot = |value| terms[segment].binary_search(value).unwrap() as Slot + 1;
                let (mut first, most) = (0, rng.usize(64..300));
                while let hits @ [.., last] =
                    &*set.next_of_segment(scope, (segment, first), most).unwrap()
                {
                    assert!(hits.len() <= most);
                    let (mut holders, mut slots) = (Vec::new(), Vec::new());
                    for &hit in hits {
                        let own = &field.0[range.start + hit as usize];
                        slots.extend(own.iter().map(slot).chain(own.is_empty().then_some(MISSING)));
                        holders.resize(slots.len(), hit);
                    }
                    stream.add(scope, segment, &holders, &slots).unwrap();
                    first = last + 1;
                }
                stream.end(scope, segment).unwrap();
            }
            let counts = Counts::Dense(stream.totals(scope).unwrap());
            assert_eq!(counts_by_value(&view, &counts), field.count(&docs, owner));
        }
    });
}

#[test]
fn bad_input_is_refused() {
    let index = Index::random(&mut fastrand::Rng::with_seed(1), &[3], Family::UpTo(1));
    let rig = Rig::new(plain_settings(), &index);
    let view = dictionary(&rig, &index, &Field(vec![vec![7], vec![], vec![9]]));
    let stream = Stream::new(&rig.scope, StreamKeys::Values(view), None).unwrap();
    let add = |segment, docs: &[u32], slots: &[Slot]| stream.add(&rig.scope, segment, docs, slots);
    assert_invalid(add(1, &[0], &[1]), "no segment 1");
    assert_invalid(add(0, &[1, 0], &[1, 1]), "do not ascend");
    assert_invalid(add(0, &[3], &[1]), "below 3");
    assert_invalid(add(0, &[0], &[3]), "not among the segment's terms");
    assert_invalid(stream.end(&rig.scope, 1), "no segment 1");
}
