//! Counts a single-valued field under many buckets in one pass, without listing their documents:
//! each document finds its bucket by one table lookup per level.

use super::scan::{add_up, cut};
use super::{Counts, Unit};
use crate::column::FieldView;
use crate::docs::{DocSet, PieceDocs};
use crate::memory::Buffer;
use crate::simd::tables::{add_ones, replace};
use crate::{Kernel, Result, Scope, Slot};

/// Some buckets of one depth under a doc set. They are numbered from 0, and share no document.
pub struct Joint<'a> {
    docs: &'a DocSet,
    steps: Vec<Step<'a>>,
    buckets: usize,
}

/// Tables have a row of slots for each bucket, after row 0, which is for the documents of none.
struct Step<'a> {
    view: &'a FieldView,
    /// The row at the next depth.
    rows: Buffer<u32>,
    /// The slots that lead on from some bucket, ascending.
    entered: Buffer<Slot>,
}

impl Step<'_> {
    /// Clears most of the documents that this step leads to no bucket, 64 at a time.
    fn narrow(&self, scope: &Scope, segment: usize, first_word: usize, docs: &mut [u64]) {
        let to_view = self.view.to_view(segment);
        let is_entered = |own: Slot| self.entered.binary_search(&to_view[own as usize]).is_ok();
        if let Some(planes) = self.view.column(segment).planes().filter(|all| all.are_coded()) {
            scope.cpu().run_wide(
                #[inline(always)]
                || planes.narrow((is_entered, self.entered.len()), first_word, docs),
            );
        }
    }
}

impl<'a> Joint<'a> {
    /// One bucket that holds all of `docs`.
    pub fn new(docs: &'a DocSet) -> Self {
        Self { docs, steps: Vec::new(), buckets: 1 }
    }

    /// Goes one level down, to distinct pairs of a present bucket and a slot of `view`.
    pub fn enter(
        &mut self,
        scope: &Scope,
        view: &'a FieldView,
        pairs: impl Iterator<Item = (usize, Slot)>,
    ) -> Result<()> {
        Unit::Documents.expect_layout(scope, view, self.docs)?;
        let width = view.slot_count();
        let mut rows = Buffer::<u32>::zeroed(scope.budget(), (self.buckets + 1) * width)?;
        let mut entered = Buffer::new(scope.budget());
        self.buckets = 0;
        for (bucket, slot) in pairs {
            self.buckets += 1;
            rows[(bucket + 1) * width + slot as usize] = self.buckets as u32;
            entered.push(slot)?;
        }
        entered.sort_unstable();
        entered.dedup();
        self.steps.push(Step { view, rows, entered });
        Ok(())
    }

    /// The counts under each bucket. At least one level must have been entered.
    pub fn count(&self, scope: &Scope, view: &FieldView) -> Result<Vec<Counts>> {
        Unit::Documents.expect_layout(scope, view, self.docs)?;
        scope.note(Kernel::Joint);
        let (first, later) = self.steps.split_first().expect("a level was entered");
        let width = view.slot_count();
        let (pieces, large) = cut(scope, first.view, self.docs, Unit::Documents);
        let new_table = || Buffer::<u32>::zeroed(scope.budget(), (self.buckets + 1) * width);
        let tables = scope.workers().fold(pieces.len(), large, new_table, |table, index| {
            scope.check()?;
            let (mut piece, table) = (pieces[index].clone(), &mut **table);
            let segment = piece.segment;
            let mut narrowed;
            if let PieceDocs::Bits { words, range } = &mut piece.docs {
                narrowed = Buffer::copy_of(scope.budget(), words)?;
                for step in &self.steps {
                    step.narrow(scope, segment, range.start as usize / 64, &mut narrowed);
                }
                *words = &narrowed;
            }
            let (to_view, first_rows) =
                (first.view.to_view(segment), &first.rows[first.view.slot_count()..]);
            first.view.column(segment).scan_batches::<true>(
                scope.cpu(),
                &piece,
                &mut |rows, docs| {
                    replace(rows, |own| first_rows[to_view[own as usize] as usize]);
                    for step in later {
                        let next = &*step.rows;
                        to_places(step.view, segment, docs, rows, |place| next[place as usize]);
                    }
                    to_places(view, segment, docs, rows, |place| place);
                    add_ones(table, rows);
                    Ok(())
                },
            )
        })?;
        let table = add_up(tables);
        let rows = table.chunks(width).skip(1);
        rows.map(|row| Buffer::copy_of(scope.budget(), row).map(Counts::Dense)).collect()
    }
}

/// Replaces each document's row by `then` of its place in a table of `view`'s slots.
#[inline(always)]
fn to_places(
    view: &FieldView,
    segment: usize,
    docs: &[u32],
    rows: &mut [u32],
    then: impl Fn(u32) -> u32,
) {
    let (to_view, width) = (view.to_view(segment), view.slot_count() as u32);
    view.column(segment).update(docs, rows, |row, slot| then(row * width + to_view[slot as usize]));
}
