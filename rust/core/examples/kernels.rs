//! Times the kernels alone on a catalogue of ten million documents, with cold processor caches.
//! It is where the cost model's constants come from.
//!
//! `cargo run --release --example kernels -- [THREADS] [ROUNDS] [ROW]`

#[allow(dead_code, reason = "shared with the tests")]
#[path = "../tests/core/support/host.rs"]
mod host;

use std::sync::Arc;
use std::time::Instant;

use lapidary_core::column::{ColumnBuilder, FieldView, Lifetime};
use lapidary_core::count::{Caching, Tally, Unit, Wanted, count};
use lapidary_core::docs::{Blocks, DocSet, Layout};
use lapidary_core::memory::Buffer;
use lapidary_core::{Engine, Result, Scope, Settings};

const SEGMENTS: usize = 8;
const SEGMENT_DOCS: u32 = 1_250_003;
/// Name, distinct values and values per child.
const FIELDS: [(&str, usize, usize); 6] = [
    ("color", 24, 1),
    ("size", 12, 1),
    ("material", 200, 1),
    ("seller", 50_000, 1),
    ("city", 2_000, 1),
    ("feature", 2_000, 3),
];

fn main() -> Result<()> {
    let argument = |index| std::env::args().nth(index);
    let number =
        |index, fallback| argument(index).and_then(|text| text.parse().ok()).unwrap_or(fallback);
    let engine = Engine::new(Settings::new(4 << 30, number(1, 1)))?;
    let timer = Timer { rounds: number(2, 9), only: argument(3).unwrap_or_default() };
    let scope = Scope::new(engine, Layout::new(0, &[SEGMENT_DOCS; SEGMENTS])?, None);
    let mut random = fastrand::Rng::with_seed(1);

    let (mut parents, mut children) = (vec![], vec![]);
    let mut left = 0;
    for doc in 0..SEGMENT_DOCS * SEGMENTS as u32 {
        if left == 0 || (doc + 1) % SEGMENT_DOCS == 0 {
            parents.push(doc);
            left = random.u32(1..=17);
        } else {
            children.push(doc);
            left -= 1;
        }
    }
    let blocks = Blocks::new(&scope, &import(&scope, &parents)?)?;
    let mut views = vec![];
    for (_, values, each) in FIELDS {
        views.push(Arc::new(field(&scope, &mut random, &children, values, each)?));
    }
    let top_tens = host::Chain::of(vec![host::top(10); 3]).encode();
    let pivot = host::plan(&[host::facet(&top_tens, &host::pivot_sources(1, 2..5), None)]);

    for percent in [50, 10, 1] {
        let matches: Vec<u32> =
            children.iter().copied().filter(|_| random.u32(..100) < percent).collect();
        let docs = Arc::new(import(&scope, &matches)?);
        let hits = import(&scope, &blocks.parents_of(&scope, &docs)?.to_host_list(&scope)?)?;
        timer.time(&format!("{percent}% children of hits"), || {
            blocks.children_of(&scope, &hits, &docs)
        })?;
        let fields = [0, 4, 1].map(|field| Arc::clone(&views[field]) as host::Object);
        let objects = host::numbered([Arc::clone(&docs) as _].into_iter().chain(fields));
        timer.time(&format!("{percent}% pivot"), || host::answer(&scope, &pivot, &objects))?;
        for ((name, ..), view) in FIELDS.iter().zip(&views) {
            timer.time(&format!("{percent}% {name}, blocks"), || {
                count(&scope, view, &docs, Unit::Blocks(&blocks))
            })?;
            timer.time(&format!("{percent}% {name}, top 20"), || {
                let tally =
                    Tally { docs: &docs, unit: Unit::Blocks(&blocks), caching: Caching::Never };
                tally.count(&scope, view, Wanted::Top { tally: 0, keep: 20 })
            })?;
            timer.time(&format!("{percent}% {name}, documents"), || {
                count(&scope, view, &docs, Unit::Documents)
            })?;
        }
    }
    Ok(())
}

/// A list when small and bits otherwise, as Solr would hand it over.
fn import(scope: &Scope, docs: &[u32]) -> Result<DocSet> {
    if docs.len() < scope.layout().words() {
        return DocSet::from_host_list(scope, Buffer::copy_of(scope.budget(), docs)?);
    }
    let mut bits = vec![0; scope.layout().words() + 2];
    docs.iter().for_each(|&doc| bits[doc as usize / 64] |= 1 << (doc % 64));
    DocSet::from_host_bits(scope, |first, words| {
        words.copy_from_slice(&bits[first..first + words.len()]);
        Ok(())
    })
}

/// Values are drawn with probability 1/rank.
fn field(
    scope: &Scope,
    random: &mut fastrand::Rng,
    children: &[u32],
    values: usize,
    each: usize,
) -> Result<FieldView> {
    let mut ordinals: Vec<i64> = (0..values as i64).collect();
    random.shuffle(&mut ordinals);
    let mut sum = 0.0;
    let cumulative: Vec<f64> = (1..=values)
        .map(|rank| {
            sum += 1.0 / rank as f64;
            sum
        })
        .collect();
    let mut columns = vec![];
    for segment in children.chunk_by(|a, b| a / SEGMENT_DOCS == b / SEGMENT_DOCS) {
        let mut builder =
            ColumnBuilder::for_terms(scope.budget(), SEGMENT_DOCS, each > 1, values as u32)?;
        for term in 0..values as u32 {
            builder.add_terms(&term.to_be_bytes(), &[4])?;
        }
        let mut pairs = vec![];
        for doc in segment.iter().flat_map(|doc| std::iter::repeat_n(doc % SEGMENT_DOCS, each)) {
            let draw = random.f64() * sum;
            pairs.push((doc, ordinals[cumulative.partition_point(|&below| below < draw)]));
        }
        pairs.sort_unstable();
        pairs.dedup();
        let (docs, drawn): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        builder.add_values(&docs, &drawn)?;
        columns.push(Arc::new(builder.finish(Lifetime::Segment)?));
    }
    FieldView::new(scope, columns)
}

struct Timer {
    rounds: usize,
    only: String,
}

impl Timer {
    fn time<T>(&self, name: &str, work: impl Fn() -> Result<T>) -> Result<()> {
        if !name.contains(&self.only) {
            return Ok(());
        }
        let mut other_memory = vec![0u64; 8 << 20];
        let mut millis = vec![];
        for _ in 0..self.rounds {
            other_memory.iter_mut().step_by(8).for_each(|word| *word += 1);
            std::hint::black_box(&other_memory);
            let start = Instant::now();
            std::hint::black_box(work()?);
            millis.push(start.elapsed().as_secs_f64() * 1e3);
        }
        millis.sort_by(f64::total_cmp);
        println!("{name:28} {:7.2} ms", millis[millis.len() / 2]);
        Ok(())
    }
}
