use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use lapidary_core::Engine;
use lapidary_core::column::{Column, FieldView};
use lapidary_core::count::{Caching, Tally, Unit};
use lapidary_core::memory::Buffer;
use lapidary_core::tree::{PathSyntax, TreeView, Weights};

use crate::support::*;

/// Distinct and sorted. Some are empty, and some name the same node.
fn random_paths(rng: &mut Rng, count: u32) -> Vec<String> {
    let labels = ["a", "b", "ab", "c", ""];
    let mut paths = BTreeSet::new();
    while paths.len() < count as usize {
        let path: Vec<_> = (0..rng.u32(..7)).map(|_| labels[rng.usize(..labels.len())]).collect();
        paths.insert(path.join("/"));
    }
    paths.into_iter().collect()
}

/// The paths of the nodes that a value is in, with the root's as the empty one.
fn nodes_of(path: &str) -> Vec<String> {
    let labels: Vec<_> = path.split('/').filter(|label| !label.is_empty()).collect();
    (0..=labels.len())
        .filter(|_| !labels.is_empty())
        .map(|depth| labels[..depth].join("/"))
        .collect()
}

fn open(rig: &Rig, columns: &[Arc<Column>]) -> TreeView {
    let field = FieldView::new(&rig.scope, columns.to_vec()).unwrap();
    TreeView::new(&rig.scope, Arc::new(field), &PathSyntax::plain(b"/")).unwrap()
}

#[test]
fn any_tree_counts_weighs_and_matches_as_the_model_does() {
    let lens = proptest::collection::vec(0..1_500u32, 0..4);
    for_all(32, (lens, Family::any(), Values::any()), |(lens, family, values), rng| {
        let index = Index::random(rng, &lens, family);
        let (field, paths) =
            (Field::random(rng, &index, values), random_paths(rng, values.distinct));
        let nodes: BTreeSet<_> = paths.iter().flat_map(|path| nodes_of(path)).collect();
        let nodes: Vec<_> = nodes.into_iter().collect();
        let place = |node: String| nodes.binary_search(&node).unwrap();
        let places: Vec<Vec<_>> =
            paths.iter().map(|path| nodes_of(path).into_iter().map(place).collect()).collect();
        let model = |docs: &[u32], by_block: bool| {
            let mut members = vec![vec![]; nodes.len()];
            for &doc in docs {
                let owner = if by_block { index.owner(doc) } else { Some(doc) };
                let entered =
                    field.0[doc as usize].iter().flat_map(|&value| &places[value as usize]);
                entered.for_each(|&node| members[node].extend(owner));
            }
            members.iter_mut().for_each(Vec::dedup);
            members
        };

        let rig = Rig::new(rng.choice(every_setting().collect::<Vec<_>>()).unwrap(), &index);
        let (scope, term) = (&rig.scope, |value| paths[value as usize].clone().into_bytes());
        let load = |docs| column_of_terms(scope.budget(), &field.0[docs], term).unwrap();
        let tree = open(&rig, &index.segments().map(load).collect::<Vec<_>>());
        let found: Vec<_> = nodes.iter().map(|path| tree.find(path.as_bytes()).unwrap()).collect();
        let blocks = rig.blocks().unwrap();
        let weight = |doc: u32| f64::from(doc % 3) * (f64::from(doc % 11) - 4.5);
        let weighed: Vec<_> = index.docs().filter(|doc| doc % 3 > 0).collect();
        let values: Vec<_> = weighed.iter().copied().map(weight).collect();
        let values = Buffer::copy_of(scope.budget(), &values).unwrap();
        let weights = Weights::new(scope, &rig.set(&weighed, Form::Bits).unwrap(), values).unwrap();

        for docs in index.doc_sets(rng) {
            let set = rig.set(&docs, rng.choice(Form::BOTH).unwrap()).unwrap();
            for (unit, by_block) in [(Unit::Documents, false), (Unit::Blocks(&blocks), true)] {
                let tally = Tally { docs: &set, unit, caching: Caching::Never };
                let plain = tree.count(scope, tally, None).unwrap();
                let weighted = tree.count(scope, tally, Some(&weights)).unwrap();
                for ((members, path), node) in model(&docs, by_block).iter().zip(&nodes).zip(&found)
                {
                    let actual = node.map_or((0, 0, 0.0), |node| {
                        let node = node as usize;
                        (
                            plain.counts[node],
                            weighted.counts[node],
                            weighted.weights.as_ref().unwrap()[node],
                        )
                    });
                    let (count, sum) =
                        (members.len() as u32, members.iter().copied().map(weight).sum());
                    assert_eq!(actual, (count, count, sum), "'{path}', by block: {by_block}");
                    if !by_block && rng.usize(..nodes.len()) < 8 {
                        assert_eq!(
                            &rig.members(tree.matching(scope, &set, path.as_bytes())),
                            members
                        );
                    }
                }
            }
        }
    });
}

/// Segments of 100 documents, each with a path of its own below its segment's label.
struct Commits(Arc<Engine>);

impl Commits {
    fn segment(&self, label: u32) -> Arc<Column> {
        let docs: Vec<_> = (0..100).map(|doc| vec![doc]).collect();
        column_of_terms(self.0.budget(), &docs, |doc| format!("{label}/{doc:02}").into_bytes())
            .unwrap()
    }

    fn open(&self, columns: &[Arc<Column>]) -> TreeView {
        let index =
            Index::random(&mut Rng::with_seed(0), &vec![100; columns.len()], Family::UpTo(0));
        open(&Rig::on(Arc::clone(&self.0), &index, 0), columns)
    }
}

#[test]
fn ordinals_hold_across_commits_and_each_view_sees_its_own_paths() {
    let commits = Commits(Engine::new(plain_settings()).unwrap());
    let [gone, kept, new] = [1, 2, 0].map(|label| commits.segment(label));
    let before = commits.open(&[gone, Arc::clone(&kept)]);
    let after = commits.open(&[new, kept]);
    let find = |path: &[u8]| [&before, &after].map(|view| view.find(path).unwrap());
    assert!(matches!(find(b"2/17"), [Some(old), Some(new)] if old == new));
    assert!(matches!(find(b"1"), [Some(_), None]));
    assert!(matches!(find(b"0"), [None, Some(_)]));
    assert_eq!(after.node_count(), before.node_count() + 101);
}

#[test]
fn the_taxonomy_stays_small_as_paths_come_and_go() {
    let commits = Commits(Engine::new(plain_settings()).unwrap());
    let lasting = commits.segment(0);
    for label in 1..200 {
        let view = commits.open(&[Arc::clone(&lasting), commits.segment(label)]);
        assert!(view.node_count() < 2_000, "{} nodes after {label} commits", view.node_count());
        for path in ["0/99".to_owned(), format!("{label}/00")] {
            assert!(view.find(path.as_bytes()).unwrap().is_some());
        }
    }
}
