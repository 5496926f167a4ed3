//! What the host loads: paths, columns and doc sets. Whatever is accepted has to work, too.

use std::sync::Arc;

use fastrand::Rng;
use lapidary_core::column::{Column, ColumnBuilder, FieldView, Lifetime, NumberBuilder};
use lapidary_core::count::{Caching, Tally, Unit, count};
use lapidary_core::docs::{Blocks, DocSet, Layout};
use lapidary_core::memory::Buffer;
use lapidary_core::tree::{PathSyntax, ROOT, TreeView, for_each_label};
use lapidary_core::{Engine, Result, Scope};

use crate::harness::{Trials, fuzz, watched_settings};
use crate::mutate::{self, edge};
use crate::support::{column_of_terms, key};

fn engine(trials: &mut Trials) -> Arc<Engine> {
    let engine = Engine::new(watched_settings()).unwrap();
    trials.charge_to(engine.budget());
    engine
}

fn scope_of(engine: &Arc<Engine>, docs: u32) -> Result<Scope> {
    Ok(Scope::new(Arc::clone(engine), Layout::new(0, &[docs])?, None))
}

fn sometimes_edge(rng: &mut Rng, valid: u32) -> u32 {
    if rng.u8(..6) == 0 { edge(rng, valid.into()) as u32 } else { valid }
}

fn sometimes_mutated(rng: &mut Rng, valid: &[u32]) -> Vec<u32> {
    let other = |rng: &mut Rng, old: u32| edge(rng, old.into()) as u32;
    if rng.bool() { mutate::list(rng, valid, other) } else { valid.to_vec() }
}

#[test]
fn trees_survive_any_path_and_separator() {
    fuzz(1_000, |rng, trials| {
        let scope = scope_of(&engine(trials), 8).unwrap();
        let valid = rng.choice(["/", "::", " > ", "→", " "]).unwrap();
        let path = ["", "a", r"b\\", r"c\", " d ", "", "é"].join(valid).repeat(rng.usize(1..30));
        let mut paths = [(); 8].map(|()| mutate::bytes(rng, path.as_bytes())).to_vec();
        paths.sort_unstable();
        paths.dedup();
        let separator =
            if rng.bool() { mutate::bytes(rng, valid.as_bytes()) } else { valid.into() };
        for path in &paths {
            trials.attempt(|| {
                for_each_label(path, &separator, |label| {
                    assert!(!label.is_empty() && label[0] != b' ' && !label.ends_with(b" "));
                    Ok(())
                })
            });
        }
        let values: Vec<_> = (0..8).map(|doc| vec![doc % paths.len() as u32]).collect();
        let column = column_of_terms(scope.budget(), &values, |at| paths[at as usize].clone());
        let field = Arc::new(FieldView::new(&scope, vec![column.unwrap()]).unwrap());
        let docs = DocSet::empty(&scope).complement(&scope).unwrap();
        trials.attempt(|| {
            let tree = TreeView::new(&scope, field, &PathSyntax::plain(&separator))?;
            let tally = Tally { docs: &docs, unit: Unit::Documents, caching: Caching::Never };
            let counts = tree.count(&scope, tally, None)?.counts;
            for path in &paths {
                let counted = tree.find(path)?.map_or(0, |node| counts[node as usize]);
                assert_eq!(tree.matching(&scope, &docs, path)?.len(), counted as usize);
                assert!(counted <= counts[ROOT as usize]);
            }
            Ok(())
        });
    });
}

/// Each document's distinct ordinals, as two lists of equal length.
fn random_values(rng: &mut Rng, docs: u32, terms: u32, most: u32) -> (Vec<u32>, Vec<u32>) {
    let mut pairs = Vec::new();
    for doc in 0..docs {
        pairs.extend((0..rng.u32(..=most)).map(|_| (doc, rng.u32(..terms))));
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs.into_iter().unzip()
}

/// Counting all documents has to find each accepted pair of a document and a value once.
fn check_column(engine: &Arc<Engine>, docs: u32, column: Column, mut pairs: Vec<(u32, i64)>) {
    let scope = scope_of(engine, docs).unwrap();
    let view = FieldView::new(&scope, vec![Arc::new(column)]).unwrap();
    let all = DocSet::empty(&scope).complement(&scope).unwrap();
    let counts = count(&scope, &view, &all, Unit::Documents).unwrap();
    pairs.dedup();
    let counted: u32 = view.dictionary().slots().map(|slot| counts.get(slot)).sum();
    assert_eq!(counted as usize, pairs.len());
}

#[test]
fn builders_survive_any_calls() {
    fuzz(1_500, |rng, trials| {
        let (engine, most) = (engine(trials), rng.u32(1..4));
        let (docs, terms) = (rng.u32(..200), rng.choice([1, 3, 70, 255, 256]).unwrap());
        let (ids, ordinals) = random_values(rng, docs, terms, most);
        let (docs, announced) = (sometimes_edge(rng, docs), sometimes_edge(rng, terms));
        let (budget, multi_valued) = (engine.budget(), (most > 1) ^ (rng.u8(..8) == 0));
        let builders = trials.attempt(|| {
            let strings = ColumnBuilder::for_terms(budget, docs, multi_valued, announced)?;
            Ok((strings, NumberBuilder::new(budget, docs, multi_valued)?))
        });
        let Some((mut strings, mut numbers)) = builders else { return };

        let (mut in_strings, mut in_numbers) = (Vec::new(), Vec::new());
        for (ids, ordinals) in ids.chunks(60).zip(ordinals.chunks(60)) {
            let (ids, mut values) = (
                sometimes_mutated(rng, ids),
                ordinals.iter().map(|&at| at.into()).collect::<Vec<i64>>(),
            );
            if rng.u8(..4) == 0 {
                values = mutate::list(rng, &values, |rng, old| edge(rng, old as u64) as i64);
            }
            let pairs = || ids.iter().copied().zip(values.iter().copied());
            if trials.attempt(|| strings.add_values(&ids, &values)).is_some() {
                in_strings.extend(pairs());
            }
            if trials.attempt(|| numbers.add_values(&ids, &values)).is_some() {
                in_numbers.extend(pairs());
            }
        }
        let bytes: Vec<_> = (0..terms).flat_map(key).collect();
        let ends: Vec<_> = (1..=terms).map(|term| term * 4).collect();
        let mutated = (mutate::bytes(rng, &bytes), sometimes_mutated(rng, &ends));
        for (bytes, ends) in [mutated, (bytes, ends)] {
            trials.attempt(|| strings.add_terms(&bytes, &ends));
            if let Some(column) = trials.attempt(|| strings.finish(Lifetime::Segment)) {
                check_column(&engine, docs, column, in_strings.clone());
            }
        }
        if let Some(column) = trials.attempt(|| numbers.finish(Lifetime::Segment)) {
            check_column(&engine, docs, column, in_numbers);
        }
    });
}

#[test]
fn doc_sets_survive_any_layout_and_members() {
    fuzz(1_500, |rng, trials| {
        let (engine, first) = (engine(trials), rng.u32(..100));
        let lens: Vec<_> = (0..rng.u8(..4)).map(|_| rng.u32(..200)).collect();
        let valid: Vec<_> =
            (first..first + lens.iter().sum::<u32>()).filter(|_| rng.bool()).collect();
        let host: Vec<_> = (0..rng.u8(..14)).map(|_| rng.u64(..) & edge(rng, 0)).collect();
        let (mut scopes, mut sets) = (Vec::new(), Vec::new());
        for _ in 0..2 {
            let (first, lens) = (sometimes_edge(rng, first), sometimes_mutated(rng, &lens));
            let Some(layout) = trials.attempt(|| Layout::new(first, &lens)) else { continue };
            let scope = Scope::new(Arc::clone(&engine), layout, None);
            let docs = sometimes_mutated(rng, &valid);
            sets.extend(trials.attempt(|| {
                let set = DocSet::from_host_list(&scope, Buffer::copy_of(scope.budget(), &docs)?)?;
                assert_eq!(*set.to_host_list(&scope)?, docs);
                Ok(set)
            }));
            sets.extend(trials.attempt(|| {
                let word = |at: usize| host.get(at).copied().unwrap_or(0);
                let set = DocSet::from_host_bits(&scope, |first, words| {
                    words.iter_mut().zip(first..).for_each(|(own, at)| *own = word(at));
                    Ok(())
                })?;
                let inside = first..first + lens.iter().sum::<u32>();
                let is_set = |doc: &u32| word(*doc as usize / 64) >> (doc % 64) & 1 == 1;
                let expected = (0..host.len() as u32 * 64).filter(|doc| inside.contains(doc));
                assert!(set.to_host_list(&scope)?.iter().copied().eq(expected.filter(is_set)));
                Ok(set)
            }));
            scopes.push(scope);
        }
        // Sets meet scopes and sets of other layouts, too.
        for _ in 0..sets.len() * 4 {
            let (scope, [a, b, c]) =
                (rng.choice(&scopes).unwrap(), [(); 3].map(|()| rng.choice(&sets).unwrap()));
            trials.attempt(|| {
                let set = match rng.u8(..7) {
                    0 => a.and(scope, b),
                    1 => a.and_not(scope, b),
                    2 => a.complement(scope),
                    3 => a.sample(scope, edge(rng, a.len() as u64) as usize),
                    4 => Blocks::new(scope, a)?.parents_of(scope, b),
                    5 => Blocks::new(scope, a)?.owners_of(scope, b),
                    _ => Blocks::new(scope, a)?.children_of(scope, b, c),
                }?;
                let ones: u32 = set.to_host_bits(scope)?.iter().map(|word| word.count_ones()).sum();
                assert_eq!(ones as usize, set.len());
                Ok(())
            });
        }
    });
}
