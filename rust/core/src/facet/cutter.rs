use std::sync::Arc;

use crate::column::{Columns, Dictionary, FieldView};
use crate::count::{Assignments, Counts, Ranges, Router, Tally, Wanted, choice, split, sweep};
use crate::docs::{BATCH, DocSet};
use crate::memory::Buffer;
use crate::record::{Batch, Rows};
use crate::stream::Stream;
use crate::wire::{Reader, malformed};
use crate::{DocId, Objects, Result, Scope, Slot};

/// What makes the buckets of a level.
pub enum Cutter<'a> {
    Values(&'a FieldView),
    Ranges(Box<Ranges<'a>>),
    /// Values that are counted already, for the facet's own documents. It cannot divide those.
    Streamed(&'a Stream),
}

pub type Visit<'v> = dyn FnMut(&Batch) -> Result<()> + Send + 'v;

impl<'a> Cutter<'a> {
    pub fn read(scope: &Scope, input: &mut Reader, objects: &'a Objects) -> Result<Self> {
        Ok(match input.flag()? {
            true => Self::Ranges(Box::new(Ranges::read(scope, input, objects)?)),
            false => match objects.read_if(input)? {
                Some(stream) => Self::Streamed(stream),
                None => Self::Values(FieldView::read(scope, input, objects)?),
            },
        })
    }

    /// The buckets' keys.
    pub fn keys(&self) -> &Dictionary {
        match self {
            Self::Values(view) => view.dictionary(),
            Self::Ranges(ranges) => ranges.keys(),
            Self::Streamed(stream) => stream.view().dictionary(),
        }
    }

    /// See [`FieldView::presence`].
    pub fn presence(&self, scope: &Scope) -> Result<Option<&Counts>> {
        match self {
            Self::Values(view) => view.presence(scope),
            Self::Ranges(_) => Ok(None),
            Self::Streamed(stream) => stream.view().presence(scope),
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
            Self::Streamed(stream) if tallies.len() == 1 => Ok(vec![stream.counts(scope)?]),
            Self::Streamed(_) => Err(malformed()),
        }
    }

    /// For each of some distinct slots, the documents of `docs` in its bucket.
    pub fn split(&self, scope: &Scope, docs: &DocSet, slots: &[Slot]) -> Result<Vec<DocSet>> {
        match self {
            Self::Values(view) => split(scope, view, docs, slots),
            Self::Ranges(ranges) => ranges.split(scope, docs, slots),
            Self::Streamed(_) => Err(malformed()),
        }
    }

    /// Shows each document in each of the rows that it is in, in their order. While it does, other
    /// threads may find the rows of later documents.
    pub fn assign(
        &self,
        scope: &Scope,
        docs: &DocSet,
        rows: &Rows,
        visit: &mut Visit,
    ) -> Result<()> {
        let columns = self.columns()?;
        let values = columns.expected_values(docs.len());
        let router = match rows {
            Rows::All(len) => Router::of_all(*len),
            Rows::Some(slots) => {
                Router::new(scope, slots, self.keys().slots().end as usize, values)?
            }
        };
        let pieces = docs.pieces(None, |_| choice::recorded_span(scope, values));
        let find = |index: usize| {
            let piece = &pieces[index];
            let mut found = Assignments::new(scope, columns, piece, router.none)?;
            match self {
                Self::Values(view) => found.add_values(scope, view, piece, &router)?,
                Self::Ranges(ranges) => ranges.assign(scope, piece, &router, &mut found)?,
                Self::Streamed(_) => return Err(malformed()),
            }
            Ok((piece.segment, found))
        };
        scope.workers().pipe(
            pieces.len(),
            choice::shares(scope, values),
            find,
            |(segment, found)| visit(&Batch { segment, docs: &found.docs, rows: &found.parts }),
        )
    }

    fn columns(&self) -> Result<&Columns> {
        match self {
            Self::Values(view) => Ok(view),
            Self::Ranges(ranges) => Ok(ranges.columns()),
            Self::Streamed(_) => Err(malformed()),
        }
    }
}

/// Shows all of some documents in row 0. Several batches go at once, so that a table can fetch the
/// values of one while it adds up another.
pub fn assign_all(scope: &Scope, docs: &DocSet, visit: &mut Visit) -> Result<()> {
    const MOST: usize = 8 * BATCH;
    static ROWS: [u32; MOST] = [0; MOST];
    let mut held = Buffer::with_capacity(scope.budget(), MOST.min(docs.len()))?;
    docs.pieces(None, |_| 1 << 20).iter().try_for_each(|piece| {
        scope.check()?;
        let mut show = |held: &mut Buffer<DocId>| {
            visit(&Batch { segment: piece.segment, docs: held, rows: &ROWS[..held.len()] })?;
            held.truncate(0);
            Ok(())
        };
        piece.for_batches(scope.cpu(), &mut |docs| {
            if held.len() + docs.len() > MOST {
                show(&mut held)?;
            }
            held.extend_from_slice(docs)
        })?;
        show(&mut held)
    })
}
