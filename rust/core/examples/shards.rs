//! Feeds the merger from simulated shards: real columns and real answers, in one process and with
//! no network. Prints the rounds, the bytes and the merger's own time, as Markdown.
//!
//! `cargo run --release --example shards -- [DOCUMENTS PER SHARD] [REPEATS]`

#[allow(dead_code, reason = "shared with the tests")]
#[path = "../tests/core/support/host.rs"]
mod host;

use std::sync::Arc;
use std::time::Instant;

use fastrand::Rng;
use lapidary_core::column::{FieldView, Lifetime, NumberBuilder};
use lapidary_core::docs::{DocSet, Layout};
use lapidary_core::facet::Level;
use lapidary_core::memory::Buffer;
use lapidary_core::merge::{Options, Step, merge};
use lapidary_core::{Engine, Objects, Result, Scope, Settings};

/// The distinct values of each field.
const FIELDS: [usize; 4] = [50, 2_000, 5, 220_000];
const FACETS: [(&str, &[usize]); 2] = [("pivot", &[0, 1, 2]), ("field", &[3])];

fn main() -> Result<()> {
    let number = |index, fallback: u32| {
        std::env::args().nth(index).and_then(|text| text.parse().ok()).unwrap_or(fallback).max(1)
    };
    let (docs, repeats) = (number(1, 50_000), number(2, 3));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let scope =
        Scope::new(Engine::new(Settings::new(4 << 30, cores))?, Layout::new(0, &[docs])?, None);
    let all = Buffer::copy_of(scope.budget(), &(0..docs).collect::<Vec<_>>())?;
    let all: host::Object = Arc::new(DocSet::from_host_list(&scope, all)?);
    println!(
        "| data | facet | shards | exact | rounds | questions, KB | replies, KB | merger, ms |"
    );
    println!("{}|", "|---".repeat(8));
    for (data, exponent, sizes) in [("skewed", 1, &[3, 150, 1_000][..]), ("flat", 0, &[3, 30, 150])]
    {
        let (mut random, odds) = (Rng::with_seed(1), FIELDS.map(|values| odds(values, exponent)));
        let mut shard = || {
            let views =
                odds.iter().map(|odds| Ok(Arc::new(field(&scope, &mut random, docs, odds)?) as _));
            [Ok(Arc::clone(&all))]
                .into_iter()
                .chain(views)
                .collect::<Result<Vec<_>>>()
                .map(host::numbered)
        };
        let shards = (0..sizes[sizes.len() - 1]).map(|_| shard()).collect::<Result<Vec<_>>>()?;
        for (facet, fields) in FACETS {
            let sources = host::pivot_sources(1, fields.iter().map(|&field| 2 + field as u8));
            for (count, exact) in sizes.iter().flat_map(|&n| [(n, false), (n, true)]) {
                let cost = run(
                    &scope,
                    &top_ten(fields.len(), exact),
                    &sources,
                    &shards[..count],
                    repeats,
                )?;
                println!(
                    "| {data} | {facet} | {count} | {} | {} | {:.1} | {:.1} | {:.2} |",
                    if exact { "yes" } else { "no" },
                    cost.rounds,
                    cost.asked as f64 / 1e3,
                    cost.replied as f64 / 1e3,
                    cost.seconds * 1e3,
                );
            }
        }
    }
    Ok(())
}

#[derive(Default)]
struct Cost {
    rounds: usize,
    asked: usize,
    replied: usize,
    /// The sum over the calls of the merger, each the median of its repeats.
    seconds: f64,
}

fn run(
    scope: &Scope,
    shape: &[u8],
    sources: &[u8],
    shards: &[Objects],
    repeats: u32,
) -> Result<Cost> {
    let mut replies: Vec<Vec<Vec<u8>>> = shards.iter().map(|_| Vec::new()).collect();
    let mut cost = Cost::default();
    loop {
        let sent: Vec<Vec<&[u8]>> =
            replies.iter().map(|own| own.iter().map(|reply| &**reply).collect()).collect();
        let (mut times, mut step) = (Vec::new(), None);
        for _ in 0..repeats {
            let start = Instant::now();
            let next = merge(
                scope,
                &host::read_shape(shape),
                &sent,
                Options { short_list: 1024, ..host::MERGING },
            )?;
            times.push(start.elapsed());
            step = Some(next);
        }
        times.sort_unstable();
        cost.seconds += times[times.len() / 2].as_secs_f64();
        let Some(Step::Ask { questions, .. }) = step else { return Ok(cost) };
        cost.rounds += 1;
        for ((question, shard), replies) in questions.iter().zip(shards).zip(&mut replies) {
            let Some(bytes) = question else { continue };
            let plan = host::plan(&[host::facet(shape, sources, Some(bytes))]);
            let reply = host::answer(scope, &plan, shard)?.remove(0).0;
            cost.asked += bytes.len();
            cost.replied += reply.len();
            replies.push(reply);
        }
    }
}

/// With the default over-request.
fn top_ten(depth: usize, exact: bool) -> Vec<u8> {
    let level = Level {
        exactness: host::exactness(exact),
        overrequest_ratio: 1.5,
        overrequest_count: 10.0,
        ..host::top(10)
    };
    host::Chain::of(vec![level; depth]).encode()
}

/// The running sum of 1/rank to a power.
fn odds(values: usize, exponent: i32) -> Vec<f64> {
    let add = |sum: &mut f64, rank| {
        *sum += (rank as f64).powi(-exponent);
        Some(*sum)
    };
    (1..=values).scan(0.0, add).collect()
}

/// One value a document. Keys have eight bytes, and their order is unrelated to their rank.
fn field(scope: &Scope, random: &mut Rng, docs: u32, odds: &[f64]) -> Result<FieldView> {
    let mut draw = || {
        let point = random.f64() * odds[odds.len() - 1];
        (odds.partition_point(|&sum| sum < point) as i64).wrapping_mul(0x1e37_79b9_7f4a_7c15)
    };
    let (ids, values): (Vec<_>, Vec<_>) = (0..docs).map(|doc| (doc, draw())).unzip();
    let mut builder = NumberBuilder::new(scope.budget(), docs, false)?;
    builder.add_values(&ids, &values)?;
    FieldView::new(scope, vec![Arc::new(builder.finish(Lifetime::Segment)?)])
}
