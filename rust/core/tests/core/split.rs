use lapidary_core::MISSING;
use lapidary_core::count::split;

use crate::support::*;

#[test]
fn each_part_has_the_documents_with_its_value() {
    let inputs = (Index::any_segment_lens(), Family::any(), Values::any());
    for_all(24, inputs, |(lens, family, values), rng| {
        let index = Index::random(rng, &lens, family);
        let field = Field::random(rng, &index, values);
        let rig = Rig::new(rng.choice(every_setting().collect::<Vec<_>>()).unwrap(), &index);
        let view = rig.view(&field).unwrap();
        for docs in index.doc_sets(rng) {
            let mut slots: Vec<_> = (MISSING..view.dictionary().slots().end).collect();
            rng.shuffle(&mut slots);
            slots.truncate(rng.usize(..20));
            let set = rig.set(&docs, rng.choice(Form::BOTH).unwrap()).unwrap();
            let parts = split(&rig.scope, &view, &set, &slots).unwrap();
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
    });
}
