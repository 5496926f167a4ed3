//! Which kernel? Every choice between two exact ways is made here, from the costs that are stated
//! beside it. The kernels only say whether they can do a job.

use super::Unit;
use crate::Scope;
use crate::column::{Column, Columns, FieldView, Planes};
use crate::docs::{DocSet, Members, Piece, PieceDocs};
use crate::simd::tables::CACHED_BYTES;
use crate::simd::{Cpu, Vectors};

/// Sorting or searching for one value costs about as much as clearing and reading this many entries
/// of a table.
const SEARCH_COST: usize = 32;

/// A table of so many slots stays in the processor's second-level cache.
const CACHED_SLOTS: usize = CACHED_BYTES / size_of::<u32>();

/// Whether to count by sorting, which needs no table of all values.
pub fn sorts(view: &FieldView, docs: &DocSet, unit: Unit) -> bool {
    /// A larger table is in no cache, and its pages are often new to the process.
    const WARM_ENTRIES: usize = 1 << 22;
    /// Like [`SEARCH_COST`], for the entries past those.
    const COLD_SEARCH_COST: usize = 4;
    let (values, slots) = (view.expected_values(docs.len()), view.slot_count());
    let cold = slots.saturating_sub(WARM_ENTRIES);
    // Values without owners are sorted by their digits, in half the time.
    let values = if matches!(unit, Unit::Documents) { values / 2 } else { values };
    !has_table_pay(values, slots - cold + cold * (SEARCH_COST / COLD_SEARCH_COST))
}

/// Whether so many look-ups are cheaper in a table that has to be filled first than by a search.
pub fn has_table_pay(lookups: usize, entries: usize) -> bool {
    lookups * SEARCH_COST >= entries
}

/// Whether each segment's counts are worth keeping. Adding a table of them takes a pass over all of
/// the segment's slots.
pub fn caches_segments(field: &Columns, docs: usize) -> bool {
    field.expected_values(docs) >= field.iter().map(Column::slot_count).sum()
}

/// Whether to count the documents outside a set, and subtract them from the totals.
pub fn complements(scope: &Scope, docs: &DocSet) -> bool {
    docs.len() * 2 > scope.layout().docs()
}

/// The most children worth visiting to take blocks out of the totals of all.
pub fn complement_visits(children: usize) -> usize {
    children / 5
}

/// The least count that the last of a top k is expected to reach, from its total. Values with lower
/// totals are skipped. The margin allows for doc sets that do not match the leaders in proportion.
pub fn expected_count(total: u32, docs: usize, all_docs: usize) -> f64 {
    0.85 * (docs as f64 / all_docs as f64).min(1.0) * f64::from(total)
}

/// Whether a shard's counts are so even that a merger could not tell its winners from their bound.
/// Takes the count of the last value that would win there, and that of the last which it lists.
pub fn is_flat(last_winner: u64, last_listed: u64) -> bool {
    last_listed > 0 && 3 * last_listed >= 2 * last_winner
}

/// Whether to go through a sparse column's documents and test each for being among a piece's.
pub fn visits_holders(holders: usize, docs: usize) -> bool {
    holders < 4 * docs
}

/// Whether a piece's documents lie so close that a multi-valued column is read as one stream.
/// Otherwise each one's values are prefetched.
pub fn streams_values(cpu: Cpu, piece: &Piece) -> bool {
    matches!(piece.docs, PieceDocs::Bits { words, .. } if cpu.count_ones(words) >= 2 * words.len())
}

/// Whether a piece's documents are listed before they are visited. Where few share a word, its end is
/// a branch that the processor cannot guess, and only AVX-512 lists them for less.
pub fn lists_first(cpu: Cpu, piece: &Piece) -> bool {
    matches!(cpu.vectors(), Vectors::Avx512)
        && matches!(piece.docs, PieceDocs::Bits { words, .. } if cpu.count_ones(words) < 16 * words.len())
}

/// Whether each column's table of slots is fetched whole for so many look-ups, rather than the entry
/// of each. It has to fit into the processor's cache, and most of its lines have to be needed.
pub fn fetches_whole_tables(lookups: usize, columns: &Columns) -> bool {
    columns.iter().all(|column| column.slot_count() <= CACHED_SLOTS)
        && 8 * lookups >= columns.iter().map(|column| column.slot_count()).sum()
}

/// Whether a piece counts in a table of the column's own slots, which it has to clear and add up.
/// That goes in order, and costs a fraction of mapping values one by one, in any order.
pub fn has_own_table(column: &Column, docs: usize, stamps: bool) -> bool {
    column.expected_values(docs) * if stamps { 2 } else { 6 } >= column.slot_count()
}

/// Whether a piece looks up the part of each of the column's slots once, and not of each value.
pub fn routes_own_slots(column: &Column, docs: usize) -> bool {
    column.expected_values(docs) >= 2 * column.slot_count()
}

/// How many documents of the index a piece spans. It must outweigh its table of the segment's
/// values, and ends in time for the next check of the clock.
pub fn piece_span(scope: &Scope, column: &Column, docs: &DocSet) -> usize {
    const LONGEST: usize = 1 << 20;
    let (least, sparseness) = (scope.engine.piece_docs, scope.layout().docs() / docs.len().max(1));
    let worthwhile = (8 * column.slot_count()).max(least / 16);
    worthwhile.saturating_mul(sparseness).min(LONGEST).max(least)
}

/// How many documents of the index a piece spans whose values are listed for recorders. A few such
/// lists have to stay in the processor's cache.
pub fn recorded_span(scope: &Scope, values: usize) -> usize {
    let listed = (scope.engine.piece_docs / 8).max(1);
    (listed.saturating_mul(scope.layout().docs()) / values.max(1)).clamp(1, 1 << 20)
}

/// Whether work on so many values or words outweighs waking another thread.
pub fn shares(scope: &Scope, values: usize) -> bool {
    values >= scope.engine.piece_docs / 4
}

/// Whether the buckets under one at this depth may get threads. Handing them out doubles a level's
/// share of the stack, which the deepest facets cannot afford at every level.
pub fn forks(depth: usize, buckets: usize) -> bool {
    depth < 4 && buckets > 1
}

/// Whether each facet of a plan gets a thread to itself, given their numbers of documents. A few
/// large ones would end far apart, and are better cut into pieces one after the other, unless one
/// has to be recorded in order.
pub fn spreads_facets(scope: &Scope, docs: &[usize], any_in_order: bool) -> bool {
    shares(scope, 2 * docs.iter().sum::<usize>())
        && (docs.len() >= 4 || any_in_order || !docs.iter().any(|&docs| shares(scope, docs)))
}

/// Whether the nodes that share a domain share one list of it, rather than each going through its
/// bits. At less than two documents in a word, no kernel would use the bits as they are.
pub fn lists_once(scope: &Scope, docs: &DocSet, readers: usize) -> bool {
    readers > 1
        && matches!(docs.members(), Members::Bits(_))
        && docs.len() < 2 * scope.layout().words()
}

/// Whether a table with a row for each of some buckets is small enough to beat lists of documents.
pub fn has_joint_table(docs: &DocSet, buckets: usize, view: &FieldView) -> bool {
    const CACHED_ENTRIES: usize = 1 << 17;
    buckets.saturating_add(1).saturating_mul(view.slot_count())
        <= (docs.len() / 4).min(CACHED_ENTRIES)
}

/// Whether joint passes beat lists, where so many of the documents lie in a winner. Each pass reads
/// all documents again, while lists shrink from level to level.
pub fn counts_jointly(docs: &DocSet, entered: usize, passes: usize) -> bool {
    entered > passes.saturating_sub(1) * (docs.len() / 4)
}

/// Whether so many parts of a piece are each masked out of the bit planes and listed, rather than
/// all its documents looked up and sorted.
pub fn splits_bitwise(cpu: Cpu, parts: usize, words: &[u64]) -> bool {
    /// In cycles, like [`WordCosts`].
    const SORT_DOC: usize = 12;
    let word = match cpu.vectors() {
        Vectors::Avx512 => 8,
        Vectors::Avx2 | Vectors::Neon | Vectors::None => 24,
    };
    parts * words.len() * word < cpu.count_ones(words) * SORT_DOC
}

/// Whether distinct values are marked in a bit set for each bucket, or else listed and sorted.
pub fn marks_distinct(field: &Columns, docs: usize, words: usize) -> bool {
    words <= 4 * field.expected_values(docs)
}

/// Whether the distinct values of all buckets are counted as keys, which costs the same for any
/// number of buckets, rather than marked in a bit set for each.
pub fn groups_distinct(field: &FieldView, buckets: usize, docs: usize) -> bool {
    buckets.saturating_mul(field.slot_count().div_ceil(64)) > docs / 4
}

/// What counting a word of 64 documents costs, in processor cycles as measured on x86-64.
pub struct WordCosts {
    quad: f32,
    visit_word: f32,
    visit_doc: f32,
    docs_per_word: f32,
}

impl WordCosts {
    const LOAD_TILE: f32 = 10.0;
    /// The end of a word's documents is a branch that the processor cannot guess.
    const VISIT_WORD: f32 = 28.0;
    /// In its place, see [`lists_first`].
    const LIST_WORD: f32 = 6.0;
    /// One of many waits for memory that overlap.
    const MISS: f32 = 16.0;

    pub fn new(cpu: Cpu, column: &Column, docs_per_word: f32, blocks: bool) -> Self {
        // NEON's factor is not measured: its vectors are half as wide as AVX2's.
        let slowness = match cpu.vectors() {
            Vectors::Avx512 => 0.5,
            Vectors::Avx2 => 1.0,
            Vectors::Neon => 2.0,
            Vectors::None => 5.0,
        };
        let quad = if blocks { 4.7 } else { 2.8 } * slowness;
        let values_per_doc = column.expected_values(1000) as f32 / 1000.0;
        let per_value = if blocks { 5.5 } else { 3.5 }
            + if column.slot_count() > CACHED_SLOTS { Self::MISS } else { 0.0 };
        // Unless its neighbours have fetched them, a document waits for where its values are, and for them.
        let waits = if column.is_single_valued() {
            0.0
        } else {
            2.0 * Self::MISS * (4.0 / docs_per_word).min(1.0)
        };
        let is_listed = matches!(cpu.vectors(), Vectors::Avx512) && column.is_single_valued();
        let visit_word = if is_listed { Self::LIST_WORD } else { Self::VISIT_WORD };
        Self { quad, visit_word, visit_doc: values_per_doc * per_value + waits, docs_per_word }
    }

    pub fn of_quads(&self, quads: usize) -> f32 {
        Self::LOAD_TILE + self.quad * quads as f32
    }

    /// How many quads to count bitwise, before visiting what is left, and the cost of both.
    pub fn cheapest(&self, planes: &Planes) -> (usize, f32) {
        let visiting = |share: f32| {
            let docs = share * self.docs_per_word;
            self.visit_word * docs.min(1.0) + self.visit_doc * docs
        };
        let hybrids = (1..).zip(planes.shares_left());
        hybrids
            .map(|(quads, &left)| (quads, self.of_quads(quads) + visiting(left)))
            .fold((0, visiting(1.0)), |best, other| if other.1 < best.1 { other } else { best })
    }
}
