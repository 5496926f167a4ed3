use std::sync::Arc;

use crate::column::{Columns, Dictionary, FULL, FieldView};
use crate::count::{Counts, Ranges, Tally, Unit, Wanted, choice, cut, split, sweep};
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::record::{Batch, Rows};
use crate::wire::Reader;
use crate::{DocId, Objects, Result, Scope, Slot};

/// What makes the buckets of a level.
pub enum Cutter<'a> {
    Values(&'a FieldView),
    Ranges(Box<Ranges<'a>>),
}

pub type Visit<'v> = dyn FnMut(&Batch) -> Result<()> + 'v;

impl<'a> Cutter<'a> {
    pub fn read(scope: &Scope, input: &mut Reader, objects: &'a Objects) -> Result<Self> {
        Ok(match input.flag()? {
            true => Self::Ranges(Box::new(Ranges::read(scope, input, objects)?)),
            false => Self::Values(FieldView::read(scope, input, objects)?),
        })
    }

    /// The buckets' keys.
    pub fn keys(&self) -> &Dictionary {
        match self {
            Self::Values(view) => view.dictionary(),
            Self::Ranges(ranges) => ranges.keys(),
        }
    }

    /// See [`FieldView::presence`].
    pub fn presence(&self, scope: &Scope) -> Result<Option<&Counts>> {
        match self {
            Self::Values(view) => view.presence(scope),
            Self::Ranges(_) => Ok(None),
        }
    }

    pub fn count(
        &self,
        scope: &Scope,
        tallies: &[Tally],
        wanted: Wanted,
    ) -> Result<Vec<Arc<Counts>>> {
        match self {
            Self::Values(view) => sweep(scope, view, tallies, wanted),
            Self::Ranges(ranges) => tallies
                .iter()
                .map(|tally| ranges.count(scope, tally.docs, tally.unit).map(Arc::new))
                .collect(),
        }
    }

    /// For each of some distinct slots, the documents of `docs` in its bucket.
    pub fn split(&self, scope: &Scope, docs: &DocSet, slots: &[Slot]) -> Result<Vec<DocSet>> {
        match self {
            Self::Values(view) => split(scope, view, docs, slots),
            Self::Ranges(ranges) => ranges.split(scope, docs, slots),
        }
    }

    /// Shows each document in each of the rows that it is in, on this thread and in their order.
    pub fn assign(
        &self,
        scope: &Scope,
        docs: &DocSet,
        rows: &Rows,
        visit: &mut Visit,
    ) -> Result<()> {
        let (none, slot_count) = (rows.none() as u32, self.keys().slots().end as usize);
        let mut table = Buffer::<u32>::new(scope.budget());
        if let Rows::Some(slots) = rows
            && choice::has_table_pay(self.columns().expected_values(docs.len()), slot_count)
        {
            table.append_dirty(slot_count)?.fill(none);
            slots.iter().zip(0..).for_each(|(&slot, row)| table[slot as usize] = row);
        }
        let table = &*table;
        let row_of = |slot: Slot| {
            table.get(slot as usize).copied().unwrap_or_else(|| rows.of(Some(slot)).index as u32)
        };
        let mut batcher = Batcher::new(none, visit);
        for piece in cut(scope, self.columns(), docs, Unit::Documents).0 {
            scope.check()?;
            batcher.start(piece.segment)?;
            match self {
                Self::Ranges(ranges) => {
                    ranges.members(scope, &piece, |bucket, doc| batcher.add(row_of(bucket), doc))?
                }
                Self::Values(view) => {
                    let (column, to_view, mut last) =
                        (view.column(piece.segment), view.to_view(piece.segment), None);
                    column.scan_batches(scope.cpu(), &piece, &mut |slots, docs| {
                        slots.iter_mut().for_each(|slot| *slot = row_of(to_view[*slot as usize]));
                        for (row, &doc) in slots.iter_mut().zip(docs).filter(|_| column.repeats) {
                            *row = if last.replace((*row, doc)) == Some((*row, doc)) {
                                none
                            } else {
                                *row
                            };
                        }
                        batcher.add_all(slots, docs)
                    })?
                }
            }
        }
        batcher.flush()
    }

    fn columns(&self) -> &Columns {
        match self {
            Self::Values(view) => view,
            Self::Ranges(ranges) => ranges.columns(),
        }
    }
}

/// Shows all of some documents in row 0.
pub fn assign_all(scope: &Scope, docs: &DocSet, visit: &mut Visit) -> Result<()> {
    let mut batcher = Batcher::new(1, visit);
    for piece in docs.pieces(None, |_| 1 << 20) {
        scope.check()?;
        batcher.start(piece.segment)?;
        piece.for_each(|_| (), |doc, _| batcher.add(0, doc))?;
    }
    batcher.flush()
}

/// Gathers the documents that have a row into batches.
struct Batcher<'b, 'v> {
    segment: usize,
    rows: [u32; 3 * FULL],
    docs: [DocId; 3 * FULL],
    len: usize,
    none: u32,
    visit: &'b mut Visit<'v>,
}

impl<'b, 'v> Batcher<'b, 'v> {
    fn new(none: u32, visit: &'b mut Visit<'v>) -> Self {
        Self { segment: 0, rows: [0; 3 * FULL], docs: [0; 3 * FULL], len: 0, none, visit }
    }

    fn start(&mut self, segment: usize) -> Result<()> {
        self.flush().map(|()| self.segment = segment)
    }

    #[inline(always)]
    fn add(&mut self, row: u32, doc: DocId) -> Result<()> {
        self.add_all(&[row], &[doc])
    }

    /// Writes first and decides afterwards, since whether a document has a row cannot be guessed.
    #[inline(always)]
    fn add_all(&mut self, rows: &[u32], docs: &[DocId]) -> Result<()> {
        let mut len = self.len;
        for (&row, &doc) in rows.iter().zip(docs) {
            (self.rows[len], self.docs[len]) = (row, doc);
            len += usize::from(row != self.none);
        }
        self.len = len;
        if len >= FULL { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        let len = std::mem::take(&mut self.len);
        let batch =
            Batch { segment: self.segment, docs: &self.docs[..len], rows: &self.rows[..len] };
        if len == 0 { Ok(()) } else { (self.visit)(&batch) }
    }
}
