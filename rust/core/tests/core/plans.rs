//! Plans of several facets, with branches, domains, records and orders, against a plain model.

mod random;

use std::collections::BTreeSet;

use lapidary_core::column::number_key;
use lapidary_core::facet::reply::Bucket;
use lapidary_core::facet::{Level, Order, Page};
use lapidary_core::wire::Reader;

use self::random::{Below, Data, Node, Note, SETS};
use crate::support::*;

/// An enclosing bucket.
#[derive(Clone, Copy)]
enum Fence {
    Set(usize),
    Value(usize, Option<u32>),
}

impl Data<'_> {
    fn within(&self, docs: &[u32], fence: Fence) -> Vec<u32> {
        let is_inside = |doc: &u32| match fence {
            Fence::Set(set) => self.sets[set].binary_search(doc).is_ok(),
            Fence::Value(field, value) => {
                let own = &self.fields[field].0[*doc as usize];
                value.map_or(own.is_empty(), |value| own.contains(&value))
            }
        };
        docs.iter().copied().filter(is_inside).collect()
    }

    fn values(&self, field: usize, docs: &[u32]) -> Vec<u32> {
        docs.iter().flat_map(|&doc| self.fields[field].0[doc as usize].iter().copied()).collect()
    }

    fn distinct(&self, field: usize, docs: &[u32]) -> BTreeSet<u32> {
        self.values(field, docs).into_iter().collect()
    }

    /// The four figures that buckets may be ordered by.
    fn figures(&self, note: Note, docs: &[u32]) -> [i64; 4] {
        match note {
            Note::Summary(field) => {
                let values = || self.values(field, docs).into_iter().map(i64::from);
                let missing = self.within(docs, Fence::Value(field, None)).len();
                [
                    values().count() as i64,
                    missing as i64,
                    values().sum(),
                    values().map(|value| value * value).sum(),
                ]
            }
            Note::Extremes(field) => {
                let all = self.distinct(field, docs);
                let ends = [all.first(), all.last()].map(|end| end.map(|&value| i64::from(value)));
                [0, 1, 2, 3]
                    .map(|figure| ends[figure % 2].unwrap_or(if figure < 2 { -1 } else { 1 << 40 }))
            }
            Note::Distinct(field) => [self.distinct(field, docs).len() as i64; 4],
            Note::Blocks => {
                let owners: BTreeSet<_> =
                    docs.iter().filter_map(|&doc| self.index.owner(doc)).collect();
                [owners.len() as i64; 4]
            }
        }
    }

    fn check_note(&self, input: &mut Reader, note: Note, docs: &[u32]) {
        let (figures, key) = (self.figures(note, docs), |value: i64| number_key(value).to_vec());
        match note {
            Note::Summary(_) => {
                let [count, missing] = [(); 2].map(|()| input.number().unwrap() as i64);
                let [_, _, sum, squares] = [(); 4].map(|()| input.float().unwrap() as i64);
                assert_eq!([count, missing, sum, squares], figures);
            }
            Note::Extremes(_) => {
                for end in &figures[..2] {
                    let found = input.optional_bytes().unwrap().map(<[u8]>::to_vec);
                    assert_eq!(found, (*end >= 0).then(|| key(*end)));
                }
            }
            Note::Distinct(field) => {
                assert_eq!([(); 2].map(|()| input.number().unwrap() as i64), [figures[0], 0]);
                let first = self.distinct(field, docs).into_iter().take(2);
                assert_eq!(
                    input.list(Reader::bytes).unwrap(),
                    first.map(|value| key(value.into())).collect::<Vec<_>>()
                );
            }
            Note::Blocks => assert_eq!(input.number().unwrap() as i64, figures[0]),
        }
    }

    fn winners(
        &self,
        field: usize,
        level: &Level,
        inside: &Node,
        docs: &[u32],
    ) -> Vec<Option<u32>> {
        let mut members = vec![vec![]; 400];
        for &doc in docs {
            self.fields[field].0[doc as usize]
                .iter()
                .for_each(|&value| members[value as usize].push(doc));
        }
        let choose = |mut values: Vec<u32>, (order, page): (Order, Page)| {
            values.sort_by_cached_key(|&value| {
                let own = &members[value as usize];
                let rank = match order {
                    Order::Count => -(own.len() as i64),
                    Order::CountAscending => own.len() as i64,
                    Order::IndexDescending => -i64::from(value),
                    Order::Record(note, figure) => {
                        self.figures(inside.notes[note], own)[figure.number]
                            * if figure.descending { -1 } else { 1 }
                    }
                    _ => 0,
                };
                (rank, value)
            });
            values.into_iter().skip(page.offset).take(page.limit).collect::<Vec<_>>()
        };
        let all = self.distinct(field, &self.index.docs().collect::<Vec<_>>()).into_iter();
        let counted =
            all.filter(|&value| members[value as usize].len() as u64 >= level.page.min_count);
        let chosen = level
            .resort
            .into_iter()
            .fold(choose(counted.collect(), (level.order, level.page)), choose);
        chosen.into_iter().map(Some).chain(level.missing.then_some(None)).collect()
    }

    fn check(&self, input: &mut Reader, node: &Node, outer: &[u32], fences: &[Fence]) {
        let (domain, mut fences) = (node.domain, fences.to_vec());
        let nearest = &fences[fences.len().saturating_sub(domain.enclosing)..];
        let narrow = |docs: Vec<u32>, fence: &Fence| self.within(&docs, *fence);
        let start = domain
            .start
            .map_or(outer.to_vec(), |set| nearest.iter().fold(self.sets[set].clone(), narrow));
        let own = [domain.filter, domain.condition].into_iter().flatten();
        let docs = own.fold(start, |docs, set| self.within(&docs, Fence::Set(set)));
        fences.extend(domain.condition.map(Fence::Set));

        let bucket = Bucket::read(input, false).unwrap();
        assert_eq!(bucket.figures.count, docs.len() as u64);
        let (contents, mut rest) = bucket.open().unwrap();
        let mut records = Reader::new(contents.details.unwrap_or_default());
        node.notes.iter().for_each(|&note| self.check_note(&mut records, note, &docs));
        match &node.below {
            Below::Branches(branches) if !(node.stops_if_empty && docs.is_empty()) => {
                assert_eq!(contents.children, branches.len());
                for branch in branches {
                    rest.optional_bytes().unwrap();
                    self.check(&mut rest, branch, &docs, &fences);
                }
            }
            Below::Cut(field, level, inside) if !(node.stops_if_empty && docs.is_empty()) => {
                let winners = self.winners(*field, level, inside, &docs);
                assert_eq!(contents.children, winners.len());
                for value in winners {
                    let (key, fence) =
                        (value.map(|value| number_key(value.into())), Fence::Value(*field, value));
                    assert_eq!(
                        rest.optional_bytes().unwrap(),
                        key.as_ref().map(|key| &key[..]),
                        "{level:?}"
                    );
                    self.check(
                        &mut rest,
                        inside,
                        &self.within(&docs, fence),
                        &[&fences[..], &[fence]].concat(),
                    );
                }
            }
            _ => assert_eq!(contents.children, 0),
        }
    }
}

#[test]
fn every_bucket_and_record_of_every_facet_equals_the_model() {
    let lens = proptest::collection::vec(0..1_500u32, 0..4);
    for_all(60, (lens, Family::any()), |(lens, family), rng| {
        let index = Index::random(rng, &lens, family);
        let rig = Rig::new(rng.choice(every_setting().collect::<Vec<_>>()).unwrap(), &index);
        let data = Data::random(rng, &rig, &index);
        let facets: Vec<_> =
            (0..8).map(|at| (Node::random(rng, at % 5, true), rng.usize(..SETS))).collect();
        let plan =
            host::plan(&facets.iter().map(|(root, docs)| root.encode(*docs)).collect::<Vec<_>>());
        let replies = host::answer(&rig.scope, &plan, &data.objects).unwrap();
        for ((root, docs), (reply, _)) in facets.iter().zip(replies) {
            data.check(&mut Reader::new(&reply[1..]), root, &data.sets[*docs], &[]);
        }
    });
}
