use fastrand::Rng;

use crate::support::*;

#[test]
fn a_sample_takes_one_document_from_each_stretch_in_either_form() {
    for_all(16, (Index::any_segment_lens(), Family::any()), |(lens, family), rng| {
        let index = Index::random(rng, &lens, family);
        let rig = Rig::new(plain_settings(), &index);
        for docs in index.doc_sets(rng) {
            for wanted in [0, 1, rng.usize(..=docs.len()), docs.len(), usize::MAX] {
                let [sample, of_list] = Form::BOTH.map(|form| {
                    rig.members(rig.set(&docs, form).unwrap().sample(&rig.scope, wanted))
                });
                assert_eq!(sample, of_list);
                let size = wanted.min(docs.len());
                assert_eq!(sample.len(), size);
                for (at, doc) in sample.iter().enumerate() {
                    let stretch = &docs[at * docs.len() / size..(at + 1) * docs.len() / size];
                    assert!(stretch.binary_search(doc).is_ok());
                }
            }
        }
    });
}

#[test]
fn a_sample_does_not_fall_in_step_with_a_pattern() {
    let index = Index::random(&mut Rng::with_seed(1), &[64_000], Family::UpTo(0));
    let rig = Rig::new(plain_settings(), &index);
    let all = rig.set(&index.parents(), Form::Bits).unwrap();
    let sample = rig.members(all.sample(&rig.scope, 8_000));
    for phase in 0..8 {
        let count = sample.iter().filter(|&doc| doc % 8 == phase).count();
        // Four standard deviations round 1,000.
        assert!((880..1_120).contains(&count), "{count} in phase {phase}");
    }
}
