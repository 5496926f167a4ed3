//! What does a bucket accumulate besides its count? Each kind of record is a file here, with three
//! stages: a [`Record`] holds its settings, a [`Recorder`] binds them to columns, and a [`Table`]
//! has its figures for some buckets.
//!
//! A bucket's records are written one after the other, each in the bytes that its file describes.

mod all_counts;
mod blocks;
mod counts;
mod distinct;
mod extremes;
mod first;
mod hll;
mod percentiles;
pub mod relatedness;
mod rows;
mod sample;
mod summary;

use std::fmt::Debug;
use std::sync::Arc;

pub use rows::{Row, Rows};

use crate::count::{Caching, Counts, Tally, Unit};
use crate::docs::DocSet;
use crate::memory::{Budget, Buffer};
use crate::select::{ByRank, Candidates, Rank, Ranked};
use crate::tags::RecordKind;
use crate::wire::{Reader, Writer, malformed};
use crate::{DocId, Objects, Result, Scope};

pub fn read(input: &mut Reader) -> Result<Box<dyn Record>> {
    match input.tag()? {
        RecordKind::Counts => counts::read(input),
        RecordKind::Summary => summary::read(input),
        RecordKind::Blocks => blocks::read(input),
        RecordKind::Relatedness => relatedness::read(input),
        RecordKind::AllCounts => all_counts::read(input),
        RecordKind::Distinct => distinct::read(input),
        RecordKind::Extremes => extremes::read(input),
        RecordKind::FirstDocument => first::read(input),
    }
}

/// A number of bytes.
pub type Lacking = usize;

/// Ascends with a figure. Text follows where a rank cannot hold it.
pub type SortKey<'r> = (Rank, &'r [u8]);

pub trait Record: Debug + Sync {
    /// Reads what it is computed from.
    fn bind<'a>(
        &'a self,
        scope: &Scope,
        input: &mut Reader<'a>,
        objects: &'a Objects,
    ) -> Result<Box<dyn Recorder + 'a>>;

    /// Writes one record from the next one of each part. Unless it `is_final`, the result can be
    /// merged in turn. Returns what more the parts would have to hold to make it exact.
    fn merge(
        &self,
        budget: &Arc<Budget>,
        parts: &mut [Reader],
        is_final: bool,
        out: &mut Writer,
    ) -> Result<Lacking>;

    /// Reads a final record for its place in the order by a figure, which is that of [`Table::rank`].
    fn sort_key<'r>(&self, _record: Reader<'r>, _figure: usize) -> Result<SortKey<'r>> {
        Err(malformed())
    }

    /// Reads a figure of a final record, if the whole's is no more than the sum of the parts', and
    /// a part without documents has 0.
    fn summand(&self, _record: Reader, _figure: usize) -> Result<Option<f64>> {
        Ok(None)
    }

    /// The buckets that it adds to each bucket, as the limit counts them.
    fn buckets(&self) -> usize {
        0
    }
}

pub trait Recorder: Sync {
    /// What it wants counted beside the buckets' own documents, in the same sweep. A recorder that
    /// wants nothing is shown the documents instead.
    fn tallies(&self, _for_all_buckets: Option<Breadth>) -> Vec<Counted<'_>> {
        Vec::new()
    }

    /// Whether its rank is the count of its first tally.
    fn ranks_by_count(&self) -> bool {
        false
    }

    fn open<'t>(&'t self, opening: Opening<'t>) -> Result<Box<dyn Table + 't>>;
}

/// The size of a job in which a record is needed of all buckets, and not just of some winners.
#[derive(Clone, Copy)]
pub struct Breadth {
    pub buckets: usize,
    pub docs: usize,
}

pub enum Counted<'a> {
    /// The documents' blocks or keys.
    Units(Unit<'a>),
    /// Those of the documents that are in this set too.
    Subset(&'a DocSet),
    /// Other documents than the domain's, within so many of the nearest enclosing buckets.
    Apart { docs: &'a DocSet, enclosing: usize, caching: Caching },
}

/// What a table is opened with.
pub struct Opening<'t> {
    pub scope: &'t Scope,
    pub rows: usize,
    /// How many documents all buckets have together, about.
    pub docs: usize,
    pub unit: Unit<'t>,
    /// For each of the recorder's tallies, its counts by slot and its number of documents.
    pub tallied: Vec<(Arc<Counts>, usize)>,
    /// Where there is one bucket, all of it. A table that counts this itself needs no batches.
    pub only: Option<Tally<'t>>,
    /// Where a merger asks: up to how many distinct values percentiles have to stay exact.
    pub exact_values: Option<usize>,
    /// See [`crate::facet::Question::whole_sets`].
    pub whole_sets: bool,
}

/// Some documents of one segment, each beside a row that it is in. From batch to batch, the
/// documents never descend.
pub struct Batch<'b> {
    pub segment: usize,
    pub docs: &'b [DocId],
    pub rows: &'b [u32],
}

/// Which of a record's figures buckets are ordered by. The record's file numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Figure {
    pub number: usize,
    pub descending: bool,
}

impl Figure {
    pub fn direct(self, ascending: Rank) -> Rank {
        if self.descending { ascending } else { ascending.map(|bits| !bits) }
    }
}

pub trait Table: Send + Sync {
    fn wants_batches(&self) -> bool {
        false
    }

    fn add(&mut self, _batch: &Batch) -> Result<()> {
        Ok(())
    }

    /// Follows the last batch. `is_ranked` says whether [`Self::rank`] will be called.
    fn finish(&mut self, _is_ranked: bool) -> Result<()> {
        Ok(())
    }

    /// Ascends with the figure.
    fn rank(&self, _row: Row, _figure: usize) -> Rank {
        [0, 0]
    }

    fn best(
        &self,
        scope: &Scope,
        all: &Candidates,
        rows: &Rows,
        figure: Figure,
        keep: usize,
    ) -> Result<Buffer<Ranked>> {
        all.best(
            scope,
            &ByRank(|slot| figure.direct(self.rank(rows.of(Some(slot)), figure.number))),
            keep,
        )
    }

    fn write(&self, row: Row, out: &mut Writer) -> Result<()>;
}

/// Adds up the next number of each part.
fn sum(parts: &mut [Reader]) -> Result<u64> {
    parts.iter_mut().try_fold(0u64, |sum, part| Ok(sum.saturating_add(part.number()?)))
}
