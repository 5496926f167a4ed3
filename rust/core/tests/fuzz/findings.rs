//! Inputs that once broke the promise, most of them larger or deeper than mutations get.

use lapidary_core::docs::Layout;
use lapidary_core::facet::reply::{Contents, Figures, Listed, write_bucket};
use lapidary_core::facet::{Ask, Level, Order, Question, Shape};
use lapidary_core::merge::windows;
use lapidary_core::merge::{Options, Step, merge};
use lapidary_core::wire::{Reader, Writer};
use lapidary_core::{Engine, Error, Result, Scope};

use crate::harness::{watched_settings, within};
use crate::support::host::{Chain, Detail, encode, read_shape, top};
use crate::support::{assert_invalid, key};

const ONE: Figures = Figures { count: 1, weight: None };

fn scope() -> Scope {
    Scope::new(Engine::new(watched_settings()).unwrap(), Layout::new(0, &[]).unwrap(), None)
}

/// All values at each level.
fn chain(depth: usize) -> Chain<'static> {
    let level = Level { order: Order::Index, ..top(usize::MAX) };
    Chain { max_buckets: usize::MAX, ..Chain::of(vec![level; depth]) }
}

fn shape(depth: usize) -> Shape<'static> {
    shape_of(chain(depth))
}

fn shape_of(chain: Chain) -> Shape<'static> {
    read_shape(chain.encode().leak())
}

/// A reply that claims to list some of its children, whatever it holds.
fn reply(listed: usize, children: usize, write: impl FnOnce(&mut Writer) -> Result<()>) -> Vec<u8> {
    let listed = Some(Listed { len: listed, cut: false, min_count: 1 });
    encode(|out| {
        out.flag(false)?;
        write_bucket(out, ONE, Contents { details: None, listed, children }, write)
    })
}

fn leaves(len: usize) -> impl FnOnce(&mut Writer) -> Result<()> {
    move |out| {
        (0..len as u32).try_for_each(|value| {
            out.optional_bytes(Some(&key(value)))?;
            write_bucket(out, ONE, Contents::default(), |_| Ok(()))
        })
    }
}

#[test]
fn a_listing_under_a_facet_without_levels_is_refused() {
    let listing = reply(1, 1, leaves(1));
    assert_invalid(windows::add(&scope(), &shape(0), [&listing, &listing], false), "malformed");
}

#[test]
fn more_listed_buckets_than_children_are_refused() {
    let (left, right) = (reply(0, 1, leaves(1)), reply(usize::MAX, 0, leaves(0)));
    assert_invalid(windows::add(&scope(), &shape(1), [&left, &right], false), "malformed");
}

#[test]
fn a_sum_that_is_deeper_than_its_facet_is_refused_before_the_stack_runs_out() {
    // A count, the mark of children, a length, one child, and the missing bucket's key.
    let nested =
        |below: u32| [&[1, 1][..], &(4 + 8 * below).to_le_bytes(), &[1, 0]].concat().into_iter();
    let sum: Vec<u8> =
        [0].into_iter().chain((0..200_000).rev().flat_map(nested)).chain([1, 0]).collect();
    let shape = shape(2);
    let cut = windows::Cut { is_share: false, is_alone: false };
    let narrowed = windows::narrow(&scope(), &shape, &Question::whole(&shape), &sum, cut);
    assert_invalid(narrowed, "malformed");
}

#[test]
fn the_buckets_that_a_question_names_count_against_the_budget() {
    let (scope, keys) = (scope(), (0..50_000).map(key).collect::<Vec<_>>());
    let mut question = Question::whole(&shape(1));
    question.root.named = keys.iter().map(|key| (Some(&key[..]), Ask::default())).collect();
    let bytes = encode(|out| question.write(out));
    let read = || Ok(Question::read(scope.budget(), &mut Reader::new(&bytes))?.root.named.len());
    assert!(matches!(within(scope.budget(), 1 << 20, read), Err(Error::OverBudget { .. })));
    assert_eq!(within(scope.budget(), 8 << 20, read), Ok(keys.len()));
    assert_eq!(scope.budget().used(), 0);
}

#[test]
fn what_many_shards_are_asked_of_many_winners_counts_against_the_budget() {
    let (scope, shape) =
        (scope(), shape_of(Chain { details: vec![Detail::Counts(1)], ..chain(1) }));
    let (empty, full) = (reply(0, 0, leaves(0)), reply(2_000, 2_000, leaves(2_000)));
    let mut shards = vec![vec![&empty[..]]; 63];
    shards.push(vec![&full]);
    let step = |room| {
        within(scope.budget(), room, || {
            merge(
                &scope,
                &shape,
                &shards,
                Options { exact_values: 0, ..crate::support::host::MERGING },
            )
        })
    };
    assert!(matches!(step(2 << 20), Err(Error::OverBudget { .. })));
    let Ok(Step::Ask { questions, .. }) = step(32 << 20) else {
        panic!("the details are still unknown")
    };
    assert!(questions[..63].iter().all(Option::is_none));
    let last =
        Question::read(scope.budget(), &mut Reader::new(questions[63].as_ref().unwrap())).unwrap();
    assert_eq!(last.root.named.iter().filter(|(_, ask)| ask.details).count(), 2_000);
}
