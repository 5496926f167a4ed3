use std::cell::Cell;
use std::cmp::Reverse;

use lapidary_core::MISSING;
use lapidary_core::column::FieldView;
use lapidary_core::count::{Caching, Tally, Unit, Wanted, sweep};

use crate::support::*;

const CACHINGS: [Caching; 3] = [Caching::Never, Caching::WhenRepeated, Caching::Always];

/// Few sets come again and again, so that what one sweep leaves in the cache meets other wants.
#[test]
fn every_wanted_count_is_right_whether_cached_or_fresh() {
    let cache_hits = Cell::new(0);
    let inputs = (Index::any_segment_lens(), Family::any(), Values::any());
    for_all(32, inputs, |(lens, family, values), rng| {
        let index = Index::random(rng, &lens, family);
        let field = Field::random(rng, &index, values);
        let rig = Rig::new(rng.choice(every_setting().collect::<Vec<_>>()).unwrap(), &index);
        let (columns, blocks) = (rig.columns(&field).unwrap(), rig.blocks().unwrap());
        // The second view finds only what the cache keeps by segment, as after a commit.
        let views = [(); 2].map(|()| FieldView::new(&rig.scope, columns.clone()).unwrap());
        let (dictionary, all) = (views[0].dictionary(), index.doc_sets(rng));
        let value = |slot| {
            (slot != MISSING).then(|| u32::from_be_bytes(dictionary.key(slot).try_into().unwrap()))
        };
        let slots: Vec<_> = (MISSING..dictionary.slots().end).collect();
        let sets = [(); 4].map(|()| rng.choice(&all).unwrap());
        let given = sets.map(|docs| rig.set(docs, rng.choice(Form::BOTH).unwrap()).unwrap());
        let units = [Unit::Documents, Unit::Blocks(&blocks)];
        let models = sets.map(|docs| {
            [field.count(docs, Some), field.count(docs, |doc| index.owner(doc))].map(|counts| {
                slots
                    .iter()
                    .map(|&slot| *counts.get(&value(slot)).unwrap_or(&0))
                    .collect::<Vec<_>>()
            })
        });

        for round in 0..40 {
            let draw = |_| {
                let (set, unit) = (rng.usize(..4), rng.usize(..3) / 2);
                let caching = rng.choice(CACHINGS).unwrap();
                (Tally { docs: &given[set], unit: units[unit], caching }, &models[set][unit])
            };
            let (tallies, expected): (Vec<_>, Vec<_>) = (0..=round % 4).map(draw).unzip();
            let (tally, keep) = (rng.usize(..tallies.len()), rng.usize(1..8));
            let mut best = slots[1..].to_vec();
            best.sort_by_key(|&slot| Reverse(expected[tally][slot as usize]));
            best.truncate(keep);
            let some = rng.choose_multiple(slots.iter().copied(), keep);
            let (wanted, needed) = match rng.u32(..4) {
                0 => (Wanted::All, &slots),
                1 => (Wanted::Slots(&some), &some),
                2 => (Wanted::Slots(&best), &best),
                _ => (Wanted::Top { tally, keep }, &best),
            };

            let actual = sweep(&rig.scope, &views[round / 20], &tallies, wanted).unwrap();
            assert_eq!(actual.len(), tallies.len());
            for (actual, expected) in actual.iter().zip(&expected) {
                for &slot in needed {
                    assert_eq!(
                        actual.get(slot),
                        expected[slot as usize],
                        "slot {slot}, round {round}"
                    );
                }
            }
            if let Wanted::Top { .. } = wanted {
                let mut ranked = slots[1..].to_vec();
                ranked.sort_by_key(|&slot| Reverse(actual[tally].get(slot)));
                assert_eq!(ranked[..best.len()], best);
            }
        }
        cache_hits.set(cache_hits.get() + rig.scope.take_trace().cache_hits);
    });
    assert!(cache_hits.get() > 100, "only {} answers came from the cache", cache_hits.get());
}
