//! Counts into a table of all values, piece by piece, choosing the kernels for each piece.

use std::ops::AddAssign;

use bytemuck::Pod;

use super::Unit;
use super::bitwise::{self, Costs};
use super::leaders::Leaders;
use super::stamp::Stamp;
use crate::column::{Column, FieldView};
use crate::docs::{DocSet, Piece, PieceDocs};
use crate::memory::Buffer;
use crate::{Kernel, Result, Scope, Slot};

/// The most documents between two checks of the clock.
const LONGEST_PIECE: usize = 1 << 20;

/// With `leaders`, the counts of other values may be too low.
pub fn count(
    scope: &Scope,
    view: &FieldView,
    docs: &DocSet,
    unit: Unit,
    leaders: Option<&Leaders>,
) -> Result<Buffer<u32>> {
    let (pieces, large) = cut(scope, view, docs, unit);
    let counters = scope.engine.workers.fold(
        pieces.len(),
        large,
        || Counter::new(scope, view.slot_count()),
        |counter, index| {
            let piece = &pieces[index];

            counter.add(piece, view.column(piece.segment), view.to_view(piece.segment), leaders)
        },
    )?;
    Ok(add_up(counters.into_iter().map(|counter| counter.totals)))
}

/// Cuts a job into pieces, and tells whether it is large enough to share between threads.
pub(crate) fn cut<'a>(
    scope: &Scope,
    view: &FieldView,
    docs: &'a DocSet,
    unit: Unit<'a>,
) -> (Vec<Piece<'a>>, bool) {
    let piece_docs = scope.engine.piece_docs;
    let sparseness = scope.layout().docs() / docs.len().max(1);
    let pieces = docs.pieces(unit.blocks(), |segment| {
        // Each piece clears and reads a table of the segment's values, so it must outweigh that.
        let worthwhile = (8 * view.column(segment).slot_count()).max(piece_docs / 16);
        worthwhile.saturating_mul(sparseness).min(LONGEST_PIECE).max(piece_docs)
    });
    (pieces, view.expected_values(docs.len()) >= piece_docs / 4)
}

/// Sums the tables of the threads that shared a job.
pub(crate) fn add_up<T: Pod + AddAssign>(tables: impl IntoIterator<Item = Buffer<T>>) -> Buffer<T> {
    let sum = tables.into_iter().reduce(|mut sum, other| {
        sum.iter_mut().zip(other.iter()).for_each(|(total, &count)| *total += count);
        sum
    });
    sum.expect("at least one thread takes part")
}

/// One thread's counts, and the tables that it reuses from piece to piece.
struct Counter<'a> {
    scope: &'a Scope,
    totals: Buffer<u32>,
    histogram: Buffer<u32>,
    stamps: Buffer<Stamp>,
}

impl<'a> Counter<'a> {
    fn new(scope: &'a Scope, slots: usize) -> Result<Self> {
        let budget = scope.budget();
        let totals = Buffer::zeroed(budget, slots)?;
        Ok(Self { scope, totals, histogram: Buffer::new(budget), stamps: Buffer::new(budget) })
    }

    /// Counts the frequent values bitwise where that pays, and visits the other documents. Where
    /// it is cheaper still, it counts only the `leaders`.
    fn add(
        &mut self,
        piece: &Piece,
        column: &Column,
        to_total: &[Slot],
        leaders: Option<&Leaders>,
    ) -> Result<()> {
        self.scope.check()?;
        let cpu = self.scope.cpu();
        let len = piece.approximate_len(cpu);
        let (PieceDocs::Bits { words, range }, Some(planes)) = (&piece.docs, column.planes())
        else {
            return self.visit(piece, len, column, to_total);
        };
        let first_word = range.start as usize / 64;
        let parents = piece.parents.map(|all| &all[first_word..first_word + words.len()]);
        let docs_per_word = len as f32 / words.len() as f32;
        let costs = Costs::new(cpu, column, docs_per_word, parents.is_some());
        let (quads, cost) = costs.cheapest(planes);
        let leading_quads = leaders
            .and_then(|leaders| leaders.quads(piece.segment))
            .filter(|&quads| costs.of_quads(quads) < cost);
        let quads = leading_quads.unwrap_or(quads);
        if quads == 0 || parents.is_some_and(|parents| intersect(words, parents)) {
            return self.visit(piece, len, column, to_total);
        }

        self.scope.note(Kernel::Bitwise);
        let mut rest = Piece::exact_bits(self.scope.budget(), words, range)?;
        bitwise::count(cpu, planes, quads, first_word, &mut rest, parents, &mut |slot, count| {
            self.totals[to_total[slot as usize] as usize] += count;
        });
        if let Some(leaders) = leaders.filter(|_| leading_quads.is_some()) {
            leaders.mark_used();
            self.scope.note(Kernel::Leaders);
            return Ok(());
        }
        let rest = Piece { docs: PieceDocs::Bits { words: &rest, range: range.clone() }, ..*piece };
        self.visit(&rest, rest.approximate_len(cpu), column, to_total)
    }

    fn visit(
        &mut self,
        piece: &Piece,
        len: usize,
        column: &Column,
        to_total: &[Slot],
    ) -> Result<()> {
        if len == 0 {
            return Ok(());
        }
        let (cpu, totals) = (self.scope.cpu(), &mut *self.totals);
        if piece.parents.is_some() || column.repeats {
            self.scope.note(Kernel::Stamp);
            self.stamps.reset(column.slot_count())?;
            let stamps = &mut *self.stamps;
            column.scan(cpu, piece, move |slot, owner| {
                stamps[slot as usize].mark(owner);
                Ok(())
            })?;
            add_mapped(totals, to_total, self.stamps.iter().map(|stamp| stamp.count()));
            return Ok(());
        }
        self.scope.note(Kernel::Histogram);
        if column.expected_values(len) < column.slot_count() {
            return column.scan(cpu, piece, move |slot, _| {
                totals[to_total[slot as usize] as usize] += 1;
                Ok(())
            });
        }
        self.histogram.reset(column.slot_count())?;
        let histogram = &mut *self.histogram;
        column.scan(cpu, piece, move |slot, _| {
            histogram[slot as usize] += 1;
            Ok(())
        })?;
        add_mapped(totals, to_total, self.histogram.iter().copied());
        Ok(())
    }
}

fn add_mapped(totals: &mut [u32], to_total: &[Slot], counts: impl Iterator<Item = u32>) {
    to_total.iter().zip(counts).for_each(|(&slot, count)| totals[slot as usize] += count);
}

fn intersect(left: &[u64], right: &[u64]) -> bool {
    left.iter().zip(right).fold(0, |common, (left, right)| common | (left & right)) != 0
}
