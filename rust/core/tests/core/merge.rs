//! The merger over shards in memory, against a model of all their documents.

mod cluster;
mod model;

use std::collections::BTreeMap;

use fastrand::Rng;
use lapidary_core::column::number_key;
use lapidary_core::docs::Layout;
use lapidary_core::facet::{Exactness, Level, Order, Page, Question};
use lapidary_core::memory::Budget;
use lapidary_core::merge::Step;
use lapidary_core::wire::Reader;
use lapidary_core::{Engine, Error, Scope, Settings};

use self::cluster::{Cluster, EXACT_VALUES, Outcome};
use self::model::{Doc, RANGES, Source, percentile, random_shards};
use crate::support::assert_invalid;
use crate::support::host::{Chain, Detail, exactness, top};

const FIELDS: Source = Source::Pivot { ranges_at: None };
const PERCENTS: [f64; 9] = [0.0, 0.1, 1.0, 12.5, 50.0, 75.0, 99.0, 99.9, 100.0];
/// One is there twice, and one in no document.
static LISTED: [[u8; 8]; 5] = [key(4), key(0), key(77), key(4), key(1)];

const fn key(value: i64) -> [u8; 8] {
    (value ^ i64::MIN).to_be_bytes()
}

fn shape(levels: Vec<Level>, with_details: bool) -> Chain {
    let stats = Detail::Stats { percentiles: PERCENTS.to_vec() };
    let details = [Detail::Counts(1), Detail::Counts(RANGES.len()), stats];
    let details = if with_details { details.to_vec() } else { Vec::new() };
    Chain { details, ..Chain::of(levels) }
}

fn random_level(rng: &mut Rng, orders: &[Order], exact: bool) -> Level<'static> {
    let page = Page {
        offset: rng.choice([0, 0, 0, 1, 4]).unwrap(),
        limit: rng.choice([0, 1, 1, 2, 2, 3, 3, 6, usize::MAX]).unwrap(),
        min_count: rng.choice([0, 0, 1, 1, 1, 2, 5, 20]).unwrap(),
    };
    let (overrequest_ratio, overrequest_count) =
        rng.choice([(1.0, 0.0), (0.0, 0.0), (1.0, 1.0), (1.5, 10.0)]).unwrap();
    let order = *rng.choice(orders).unwrap();
    Level {
        order,
        page,
        exactness: exactness(exact),
        overrequest_ratio,
        overrequest_count,
        ..top(0)
    }
}

fn random_pivot(rng: &mut Rng, exact: bool) -> (Source, Chain<'static>) {
    let level = |rng: &mut Rng| Level {
        missing: rng.u8(..3) == 0,
        listed: (rng.u8(..10) == 0).then(|| LISTED.iter().map(|key| &key[..]).collect()),
        ..random_level(
            rng,
            &[
                Order::Count,
                Order::Count,
                Order::Index,
                Order::Presence,
                Order::CountAscending,
                Order::IndexDescending,
            ],
            exact,
        )
    };
    let levels: Vec<_> = (0..rng.u8(1..=3)).map(|_| level(rng)).collect();
    let ranges_at = Some(rng.usize(..6));
    (Source::Pivot { ranges_at }, shape(levels, rng.u8(..3) == 0))
}

fn random_tree(rng: &mut Rng, exact: bool) -> (Source, Chain<'static>) {
    let level = random_level(rng, &[Order::Count, Order::Index, Order::Weight], exact);
    let (depth, weighted) = (rng.usize(1..=4), level.order == Order::Weight || rng.bool());
    (Source::Tree, Chain { depth, weighted, ..shape(vec![level], false) })
}

fn for_clusters(cases: u64, most_shards: usize, property: impl Fn(&Cluster, &mut Rng)) {
    for seed in 0..cases {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        property(&Cluster::new(random_shards(rng, most_shards)), rng);
    }
}

fn check_random(facet: fn(&mut Rng, bool) -> (Source, Chain<'static>), exact: bool) {
    for (cases, most_shards) in [(120, 6), (2, 140)] {
        for_clusters(cases, most_shards, |cluster, rng| {
            for _ in 0..12 {
                let (source, shape) = facet(rng, exact);
                cluster.check(source, &shape);
            }
        });
    }
}

/// Each shard as values with their counts.
fn cluster_of(shards: &[&[(i64, usize)]]) -> Cluster {
    let docs = |&(value, count): &(i64, usize)| (0..count).map(move |_| Doc::with(value));
    Cluster::new(shards.iter().map(|shard| shard.iter().flat_map(docs).collect()).collect())
}

fn asks_to_list_again(outcome: &Outcome) -> bool {
    let budget = Budget::new(usize::MAX);
    let mut later = outcome.questions.iter().flat_map(|own| &own[1..]);
    later.any(|bytes| {
        Question::read(&budget, &mut Reader::new(bytes)).unwrap().root.listing.is_some()
    })
}

#[test]
fn exact_fields_ranges_and_pivots_equal_the_model() {
    check_random(random_pivot, true);
}

#[test]
fn exact_trees_equal_the_model() {
    check_random(random_tree, true);
}

#[test]
fn inexact_results_are_complete_and_in_order() {
    check_random(random_pivot, false);
    check_random(random_tree, false);
}

#[test]
fn short_lists_and_proofs_that_are_given_up_leave_the_counts_complete() {
    for seed in 0..150 {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let mut cluster = Cluster::new(random_shards(rng, 6));
        for _ in 0..10 {
            cluster.options.short_list = rng.choice([0, 3, 8, 64, 1024]).unwrap();
            cluster.proof_rounds = rng.choice([1, 2, 3, usize::MAX, usize::MAX]).unwrap();
            let (source, mut shape) =
                if rng.bool() { random_pivot(rng, true) } else { random_tree(rng, true) };
            shape.levels.iter_mut().for_each(|level| level.exactness = Exactness::Bounded);
            cluster.check(source, &shape);
        }
    }
}

#[test]
fn short_lists_settle_a_pivot_and_its_details_in_one_round() {
    let mut cluster = cluster_of(&[&[(1, 5), (9, 4)], &[(2, 5), (9, 4)], &[(3, 6), (9, 4)]]);
    let shape = shape(vec![top(1), top(1)], true);
    assert!(cluster.check(FIELDS, &shape).rounds > 1);
    cluster.options.short_list = 1024;
    assert_eq!(cluster.check(FIELDS, &shape).rounds, 1);
}

#[test]
fn a_facet_without_levels_merges_its_details() {
    for_clusters(20, 5, |cluster, _| drop(cluster.check(FIELDS, &shape(Vec::new(), true))));
}

#[test]
fn only_exact_finds_a_value_that_leads_on_no_shard() {
    let cluster = cluster_of(&[&[(1, 5), (9, 4)], &[(2, 5), (9, 4)], &[(3, 6), (9, 4)]]);
    for (exact, value, count) in [(true, 9, 12), (false, 3, 6)] {
        let outcome = cluster
            .check(FIELDS, &shape(vec![Level { exactness: exactness(exact), ..top(1) }], false));
        let (key, winner) = &outcome.root.children[0];
        assert_eq!((key.as_deref(), winner.count), (Some(&number_key(value)[..]), count));
        assert_eq!(asks_to_list_again(&outcome), exact);
    }
}

#[test]
fn whole_lists_and_proven_results_cost_no_further_questions() {
    let (whole_lists, proofs) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    for_clusters(150, 5, |cluster, rng| {
        let (limit, extra) = (rng.usize(1..4), rng.usize(..12));
        let level = Level { overrequest_count: extra as f64, ..top(limit) };
        let outcome = cluster.check(FIELDS, &shape(vec![level], false));
        let mut unlisted = 0;
        for (docs, questions) in cluster.docs.iter().zip(&outcome.questions) {
            let mut counts = BTreeMap::new();
            let values = docs.iter().filter(|doc| doc.is_hit).flat_map(|doc| &doc.fields[0]);
            values.for_each(|value| *counts.entry(value).or_insert(0u64) += 1);
            let mut counts: Vec<_> = counts.into_values().collect();
            counts.sort_unstable_by(|a, b| b.cmp(a));
            if counts.len() > limit + extra {
                unlisted += counts[limit + extra - 1];
            } else {
                assert_eq!(questions.len(), 1);
                whole_lists.update(|seen| seen + usize::from(outcome.rounds > 1));
            }
        }
        if outcome.root.children.get(limit - 1).is_some_and(|last| last.1.count > unlisted) {
            assert!(!asks_to_list_again(&outcome));
            proofs.update(|seen| seen + usize::from(unlisted > 0));
        }
    });
    assert!(whole_lists.get() > 10 && proofs.get() > 10, "{whole_lists:?}, {proofs:?}");
}

#[test]
fn a_tie_that_the_keys_decide_costs_no_further_round() {
    let ones: Vec<_> = (0..50).map(|value| (value, 1)).collect();
    assert_eq!(cluster_of(&[&ones, &ones]).check(FIELDS, &shape(vec![top(3)], false)).rounds, 1);
}

#[test]
fn percentiles_are_exact_up_to_the_limit_and_close_in_rank_beyond() {
    let rng = &mut Rng::with_seed(1);
    for distinct in [EXACT_VALUES as i64, 1 << 20] {
        let mut shard = |(len, start): (usize, i64)| -> Vec<_> {
            let doc = |_| Doc { number: Some(start + rng.i64(0..distinct)), ..Doc::with(0) };
            (0..len).map(doc).collect()
        };
        let plan = [(20_000, 0), (9_000, distinct / 2), (1_500, -distinct), (3, 0), (0, 0)];
        let cluster = Cluster::new(plan.map(&mut shard).into());
        let mut sorted: Vec<_> =
            cluster.docs.iter().flatten().map(|doc| doc.number.unwrap() as f64).collect();
        sorted.sort_by(f64::total_cmp);
        let details = &cluster.run(FIELDS, &shape(vec![top(1)], true)).root.children[0].1.details;
        let slack = if distinct == EXACT_VALUES as i64 { 0.0 } else { 0.005 };
        for (percent, found) in PERCENTS.iter().zip(&details[details.len() - PERCENTS.len()..]) {
            let [least, most] = [1.0 - slack, 1.0 + slack]
                .map(|factor| percentile(&sorted, (percent * factor).min(100.0)));
            assert!((least..=most).contains(found), "{percent}%: {found}, not {least} to {most}");
        }
    }
}

/// Each shard has a few of many values, once or twice.
fn flat_cluster(rng: &mut Rng, shards: usize, docs: usize, values: i64) -> Cluster {
    let shard = |_| (0..docs).map(|_| Doc::with(rng.i64(0..values))).collect();
    Cluster::new((0..shards).map(shard).collect())
}

#[test]
fn shards_with_fewer_values_than_doubts_list_them_and_nominate_no_more() {
    for seed in 0..20 {
        let cluster = flat_cluster(&mut Rng::with_seed(seed), 40, 30, 200);
        cluster.check(FIELDS, &shape(vec![top(3)], false));
        let outcome = cluster
            .check(FIELDS, &shape(vec![Level { exactness: Exactness::Off, ..top(3) }], false));
        assert!(asks_to_list_again(&outcome));

        let best = |docs: &mut dyn Iterator<Item = &Doc>| {
            let mut counts = BTreeMap::new();
            docs.for_each(|doc| *counts.entry(doc.fields[0][0]).or_insert(0) += 1);
            let mut values: Vec<i64> = counts.keys().copied().collect();
            values.sort_by_key(|value| -counts[value]);
            values.into_iter().take(3)
        };
        let nominated: Vec<_> = cluster.docs.iter().flat_map(|own| best(&mut own.iter())).collect();
        let all = cluster.docs.iter().flatten();
        let expected = best(&mut all.filter(|doc| nominated.contains(&doc.fields[0][0])));
        let shown = outcome.root.children.into_iter().map(|child| child.0.unwrap());
        assert_eq!(shown.collect::<Vec<_>>(), expected.map(number_key).collect::<Vec<_>>());
    }
}

#[test]
fn lists_that_the_budget_could_not_hold_are_never_asked_for() {
    const BUDGET: usize = 64 << 10;
    let mut cluster = flat_cluster(&mut Rng::with_seed(1), 4, 5_000, 1 << 40);
    let shape = shape(vec![top(3)], false);
    let mut replies = cluster.run(FIELDS, &shape).replies;
    // These are the replies before the proof, which asks for whole lists.
    replies.iter_mut().for_each(|own| own.retain(|reply| reply.len() < 1_000));
    let engine = Engine::new(Settings::new(BUDGET, 1)).unwrap();
    cluster.scope = Scope::new(engine, Layout::new(0, &[]).unwrap(), None);

    let Ok(Step::Ask { questions, .. }) = cluster.step(&shape.encode(), &replies) else { panic!() };
    for ((shard, question), own) in cluster.shards.iter().zip(questions).zip(&mut replies) {
        own.push(shard.answer(FIELDS, &shape.encode(), &question.unwrap()).unwrap());
    }
    let sent: usize = replies.iter().flatten().map(Vec::len).sum();
    assert!((BUDGET..2 * BUDGET).contains(&sent), "{sent}");
    let refusal = cluster.step(&shape.encode(), &replies).err();
    assert!(matches!(refusal, Some(Error::OverBudget { .. })), "{refusal:?}");
}

#[test]
fn too_many_buckets_in_the_whole_are_refused() {
    let cluster = cluster_of(&[&[(1, 1), (2, 1)], &[(3, 1), (4, 1)]]);
    let shape = Chain { max_buckets: 4, ..shape(vec![top(usize::MAX)], false) };
    let replies = cluster.check(FIELDS, &shape).replies;
    let refusal = cluster.step(&Chain { max_buckets: 3, ..shape }.encode(), &replies).err();
    assert_eq!(refusal, Some(Error::TooManyBuckets));
}

/// Changes a byte, or puts in the greatest number.
fn corrupt(rng: &mut Rng, bytes: &mut Vec<u8>) {
    let at = rng.usize(..bytes.len());
    match rng.u8(..4) {
        0 => bytes[at] = rng.u8(..),
        1 => bytes[at] ^= 1 << rng.u8(..8),
        2 => drop(bytes.splice(at..=at, [0xff; 9].into_iter().chain([1]))),
        _ => bytes[at..].iter_mut().take(9).for_each(|byte| *byte = 0xff),
    }
}

/// A changed byte may leave a valid message, so those cases pass by returning at all.
#[test]
fn truncated_messages_are_refused_and_corrupt_ones_never_panic() {
    for_clusters(80, 3, |cluster, rng| {
        let (source, shape) =
            if rng.bool() { random_pivot(rng, true) } else { random_tree(rng, true) };
        let outcome = cluster.run(source, &shape);
        for _ in 0..150 {
            let shard = rng.usize(..cluster.shards.len());
            let round = rng.usize(..outcome.replies[shard].len());
            let mut replies = outcome.replies.clone();
            let mut question = outcome.questions[shard][round].clone();
            let is_truncated = rng.u8(..5) == 0;
            for bytes in [&mut replies[shard][round], &mut question] {
                if is_truncated {
                    bytes.truncate(rng.usize(..bytes.len()));
                } else {
                    corrupt(rng, bytes);
                }
            }
            let merged = cluster.step(&shape.encode(), &replies);
            let answered = cluster.shards[shard].answer(source, &shape.encode(), &question);
            if is_truncated {
                assert_invalid(merged, "malformed");
                assert_invalid(answered, "malformed");
            }
        }
    });
}
