//! Shares the scanning of a field between threads. The pieces of all doc sets are taken in index
//! order, so that each part of a column is fetched from memory once.

use std::ops::AddAssign;

use bytemuck::Pod;

use super::cache::{Found, Probe};
use super::counter::{Counter, Totals, add_mapped};
use super::leaders::Leaders;
use super::{Counts, Unit, choice, few};
use crate::column::{Column, Columns, FieldView};
use crate::docs::{DocSet, Piece};
use crate::memory::Buffer;
use crate::{Result, Scope, Slot};

pub struct Job<'a> {
    pub docs: &'a DocSet,
    pub unit: Unit<'a>,
    /// With leaders, the counts of other values may be too low.
    pub leaders: Option<&'a Leaders<'a>>,
    /// What the cache says of each segment.
    pub cached: Option<(&'a Probe<'a>, Vec<Found>)>,
}

impl Job<'_> {
    fn found(&self, segment: usize) -> &Found {
        self.cached.as_ref().map_or(&Found::Nothing, |(_, found)| &found[segment])
    }

    /// Whether this job's documents can be counted in the same loop as the other's blocks.
    fn rides_on(&self, other: &Self, view: &FieldView) -> bool {
        let segments = 0..view.layout().segments().len();
        self.unit.blocks().is_none()
            && other.unit.blocks().is_some_and(|blocks| !blocks.has_orphans_in(self.docs))
            && std::ptr::eq(self.docs, other.docs)
            && self.leaders.is_some() == other.leaders.is_some()
            && segments.into_iter().all(|segment| {
                matches!(self.found(segment), Found::Nothing) && !view.column(segment).repeats
            })
    }
}

enum Task<'a> {
    Piece(Piece<'a>),
    /// A segment whose counts come from the cache, or go into it.
    Cached(usize, Vec<Piece<'a>>),
}

/// Counts one doc set by looking at every document.
pub fn visit(scope: &Scope, view: &FieldView, docs: &DocSet, unit: Unit) -> Result<Counts> {
    if choice::sorts(view, docs, unit) {
        return few::count(scope, view, docs, unit);
    }
    Ok(Counts::Dense(
        run(scope, view, &[Job { docs, unit, leaders: None, cached: None }])?.remove(0),
    ))
}

/// Returns the counts of each job.
pub fn run(scope: &Scope, view: &FieldView, jobs: &[Job]) -> Result<Vec<Buffer<u32>>> {
    let mut riders = vec![None; jobs.len()];
    for (index, job) in jobs.iter().enumerate() {
        if let Some(carrier) = jobs.iter().position(|other| job.rides_on(other, view)) {
            riders[carrier] = Some(index);
        }
    }
    let (tasks, large) = list_tasks(scope, view, jobs, &riders);
    let new_tables = || {
        jobs.iter()
            .map(|_| Buffer::<u32>::zeroed(scope.budget(), view.slot_count()))
            .collect::<Result<Vec<_>>>()
    };
    let mut states = scope.workers().fold(
        tasks.len(),
        large,
        || Ok((Counter::new(scope), new_tables()?)),
        |(counter, tables): &mut (Counter, Vec<Buffer<u32>>), index| match tasks[index] {
            (job, Task::Piece(ref piece)) => {
                let (own, rider) = match riders[job] {
                    Some(rider) => tables
                        .get_disjoint_mut([job, rider])
                        .map(|[own, rider]| (own, Some(&mut **rider)))
                        .expect("no job rides on itself"),
                    None => (&mut tables[job], None),
                };
                let totals = Totals { own, documents: rider, slots: view.to_view(piece.segment) };
                counter.add(piece, view.column(piece.segment), totals, jobs[job].leaders)
            }
            (job, Task::Cached(segment, ref pieces)) => {
                add_cached(scope, view, &jobs[job], counter, (segment, pieces), &mut tables[job])
            }
        },
    )?;
    let mut of_threads: Vec<_> = states.drain(..).map(|(_, tables)| tables.into_iter()).collect();
    Ok(jobs.iter().map(|_| add_up(of_threads.iter_mut().filter_map(Iterator::next))).collect())
}

fn list_tasks<'a>(
    scope: &Scope,
    view: &FieldView,
    jobs: &[Job<'a>],
    riders: &[Option<usize>],
) -> (Vec<(usize, Task<'a>)>, bool) {
    let (mut tasks, mut any_large) = (Vec::new(), false);
    for (index, job) in jobs.iter().enumerate().filter(|&(index, _)| !riders.contains(&Some(index)))
    {
        let (pieces, large) = cut(scope, view, job.docs, job.unit);
        any_large |= large;
        for pieces in pieces.chunk_by(|a, b| a.segment == b.segment) {
            match job.found(pieces[0].segment) {
                Found::Nothing => {
                    tasks.extend(pieces.iter().map(|piece| (index, Task::Piece(piece.clone()))))
                }
                _ => tasks.push((index, Task::Cached(pieces[0].segment, pieces.to_vec()))),
            }
        }
    }
    tasks.sort_by_key(|(_, task)| match task {
        Task::Piece(piece) => (piece.segment, piece.first_doc()),
        Task::Cached(segment, _) => (*segment, 0),
    });
    (tasks, any_large)
}

fn add_cached(
    scope: &Scope,
    view: &FieldView,
    job: &Job,
    counter: &mut Counter,
    (segment, pieces): (usize, &[Piece]),
    totals: &mut [u32],
) -> Result<()> {
    let (probe, found) = job.cached.as_ref().expect("only a probe finds segments");
    let counts = if let Found::Counts(counts) = &found[segment] {
        std::sync::Arc::clone(counts)
    } else {
        let counts = count_segment(scope, counter, view.column(segment), pieces)?;
        probe.store_for_segment(scope, view, segment, counts)
    };
    let to_view = view.to_view(segment);
    add_mapped(totals, to_view, (0..to_view.len() as Slot).map(counts.getter()));
    Ok(())
}

/// Counts the pieces of one segment by the column's own slots.
pub fn count_segment(
    scope: &Scope,
    counter: &mut Counter,
    column: &Column,
    pieces: &[Piece],
) -> Result<Counts> {
    let mut counts = Buffer::zeroed(scope.budget(), column.slot_count())?;
    let mut own_slots = Buffer::<Slot>::dirty(scope.budget(), column.slot_count())?;
    own_slots.iter_mut().zip(0..).for_each(|(own, slot)| *own = slot);
    for piece in pieces {
        let totals = Totals { own: &mut counts, documents: None, slots: &own_slots };
        counter.add(piece, column, totals, None)?;
    }
    Ok(Counts::Dense(counts))
}

/// Cuts a job into pieces, and tells whether it is large enough to share between threads.
pub(crate) fn cut<'a>(
    scope: &Scope,
    view: &Columns,
    docs: &'a DocSet,
    unit: Unit<'a>,
) -> (Vec<Piece<'a>>, bool) {
    let pieces =
        docs.pieces(unit.blocks(), |segment| choice::piece_span(scope, view.column(segment), docs));
    (pieces, choice::shares(scope, view.expected_values(docs.len())))
}

/// Sums the tables of the threads that shared a job.
pub(crate) fn add_up<T: Pod + AddAssign>(tables: impl IntoIterator<Item = Buffer<T>>) -> Buffer<T> {
    let sum = tables.into_iter().reduce(|mut sum, other| {
        sum.iter_mut().zip(other.iter()).for_each(|(total, &count)| *total += count);
        sum
    });
    sum.expect("at least one thread takes part")
}
