//! Counts by ranges of a field's values. Ranges may overlap, and a unit counts once in each.

use std::ops::{Bound, Range};

use super::Counts;
use super::Unit;
use super::scan::{add_up, cut};
use super::split::{PartIndex, split_by};
use super::stamp::Stamp;
use crate::column::{Dictionary, FieldView};
use crate::docs::{DocSet, Piece};
use crate::memory::Buffer;
use crate::{Kernel, MISSING, Result, Scope, Slot};

/// The lower and the upper end of a range of keys.
pub type KeyRange<'a> = (Bound<&'a [u8]>, Bound<&'a [u8]>);

/// Ranges over a view. Range `i` is counted in slot `i + 1`, under the key `i` in four big-endian
/// bytes, and documents without a value in the missing slot.
///
/// The ends of all ranges cut the view's slots into cells, each of which lies wholly inside or
/// outside any range.
pub struct Ranges<'a> {
    view: &'a FieldView,
    keys: Dictionary,
    /// The first slot of each cell.
    cuts: Buffer<Slot>,
    /// Where each cell's buckets start in `buckets`, and the last one's end.
    starts: Buffer<u32>,
    buckets: Buffer<Slot>,
}

impl<'a> Ranges<'a> {
    pub fn new<'k>(
        scope: &Scope,
        view: &'a FieldView,
        ranges: impl IntoIterator<Item = Result<KeyRange<'k>>>,
    ) -> Result<Self> {
        let budget = scope.budget();
        let mut keys = Dictionary::new(budget);
        let mut spans = Buffer::copy_of(budget, &[[MISSING, MISSING + 1]])?;
        for (range, index) in ranges.into_iter().zip(0u32..) {
            let Range { start, end } = view.dictionary().between(range?);
            spans.push([start, end.max(start)])?;
            keys.push(&index.to_be_bytes())?;
        }
        let mut cuts = Buffer::copy_of(budget, spans.as_flattened())?;
        cuts.sort_unstable();
        cuts.dedup();

        let mut members = Buffer::<[u32; 2]>::new(budget);
        for (span, bucket) in spans.iter().zip(0..) {
            let [first, end] = span.map(|slot| cuts.partition_point(|&cut| cut < slot) as u32);
            (first..end).try_for_each(|cell| members.push([cell, bucket]))?;
        }
        members.sort_unstable();
        let (mut starts, mut buckets) = (Buffer::new(budget), Buffer::new(budget));
        for cell in 0..=cuts.len() as u32 {
            starts.push(members.partition_point(|member| member[0] < cell) as u32)?;
        }
        members.iter().try_for_each(|member| buckets.push(member[1]))?;
        Ok(Self { view, keys, cuts, starts, buckets })
    }

    pub fn keys(&self) -> &Dictionary {
        &self.keys
    }

    pub fn count(&self, scope: &Scope, docs: &DocSet, unit: Unit) -> Result<Counts> {
        unit.expect_layout(scope, self.view, docs)?;
        scope.note(Kernel::Stamp);
        let slots = self.keys.slots().end as usize;
        let (pieces, large) = cut(scope, self.view, docs, unit);
        let totals = scope.engine.workers.fold(
            pieces.len(),
            large,
            || Buffer::<u32>::zeroed(scope.budget(), slots),
            |totals, index| {
                let mut stamps = Buffer::<Stamp>::zeroed(scope.budget(), slots)?;
                let marked = &mut *stamps;
                self.scan(scope, &pieces[index], |bucket, owner| {
                    marked[bucket as usize].mark(owner);
                    Ok(())
                })?;
                totals.iter_mut().zip(&*stamps).for_each(|(total, stamp)| *total += stamp.count());
                Ok(())
            },
        )?;
        Ok(Counts::Dense(add_up(totals)))
    }

    /// For each of some distinct slots, the documents of `docs` in its range.
    pub fn split(&self, scope: &Scope, docs: &DocSet, slots: &[Slot]) -> Result<Vec<DocSet>> {
        let parts = PartIndex::new(scope, slots)?;
        split_by(scope, self.view, docs, slots.len(), |piece, out| {
            self.scan(scope, piece, |bucket, doc| out.add(parts.of(bucket), doc))
        })
    }

    /// Calls `visit(bucket, owner)` for each range of each value of a piece's documents.
    fn scan(
        &self,
        scope: &Scope,
        piece: &Piece,
        mut visit: impl FnMut(Slot, u32) -> Result<()>,
    ) -> Result<()> {
        scope.check()?;
        let (column, to_view) = (self.view.column(piece.segment), self.view.to_view(piece.segment));
        let (cuts, starts, buckets) = (&*self.cuts, &*self.starts, &*self.buckets);
        let search = |slot: Slot| cuts.partition_point(|&cut| cut <= slot) as u32 - 1;
        let mut table = Buffer::<u32>::new(scope.budget());
        if column.expected_values(piece.approximate_len(scope.cpu())) > to_view.len() {
            let cells = table.append_dirty(to_view.len())?;
            cells.iter_mut().zip(to_view).for_each(|(cell, &slot)| *cell = search(slot));
        }
        let table = &*table;
        column.scan(scope.cpu(), piece, move |slot, owner| {
            let known = table.get(slot as usize).copied();
            let cell = known.unwrap_or_else(|| search(to_view[slot as usize])) as usize;
            let members = &buckets[starts[cell] as usize..starts[cell + 1] as usize];
            members.iter().try_for_each(|&bucket| visit(bucket, owner))
        })
    }
}
