//! Splits a doc set by the values of a field, in one pass however many parts are wanted.

use super::scan::cut;
use super::{Assignments, Router, Unit};
use crate::column::{Columns, FieldView};
use crate::docs::{DocSet, Piece};
use crate::memory::Buffer;
use crate::{DocId, Result, Scope, Slot};

/// For each of some distinct slots, the documents of `docs` that have it.
pub fn split(
    scope: &Scope,
    view: &FieldView,
    docs: &DocSet,
    slots: &[Slot],
) -> Result<Vec<DocSet>> {
    let router = Router::new(scope, slots, view.slot_count(), view.expected_values(docs.len()))?;
    split_by(scope, view, docs, slots.len(), |piece, out| {
        out.add_values(scope, view, piece, &router)
    })
}

/// Splits into as many parts as `assign` hands each piece's documents to.
pub(crate) fn split_by(
    scope: &Scope,
    view: &Columns,
    docs: &DocSet,
    parts: usize,
    assign: impl Fn(&Piece, &mut Assignments) -> Result<()> + Sync,
) -> Result<Vec<DocSet>> {
    Unit::Documents.expect_layout(scope, view, docs)?;
    let (pieces, large) = cut(scope, view, docs, Unit::Documents);
    let grouped = scope.engine.workers.map(pieces.len(), large, |index| {
        let mut out = Assignments::new(scope, view, &pieces[index], parts as u32)?;
        assign(&pieces[index], &mut out)?;

        Grouped::new(scope, out, parts, pieces[index].base)
    })?;
    let may_repeat = !view.is_single_valued();
    let join = |part| {
        if part % 1024 == 0 {
            scope.check()?;
        }
        let mut docs = Buffer::with_capacity(
            scope.budget(),
            grouped.iter().map(|piece| piece.part(part).len()).sum(),
        )?;
        grouped.iter().try_for_each(|piece| docs.extend_from_slice(piece.part(part)))?;
        if may_repeat {
            docs.dedup();
        }
        Ok(DocSet::of_list(scope, docs))
    };
    (0..parts).map(join).collect()
}

/// One piece's documents, sorted by part.
struct Grouped {
    docs: Buffer<DocId>,
    ends: Buffer<u32>,
}

impl Grouped {
    fn new(scope: &Scope, all: Assignments, len: usize, base: DocId) -> Result<Self> {
        let (Assignments { mut parts, mut docs, .. }, budget) = (all, scope.budget());
        let (mut ends, parts) = (Buffer::<u32>::zeroed(budget, len)?, &mut *parts);
        // So it is for the time or the number by which documents were indexed.
        if parts.is_sorted() {
            ends.iter_mut().zip(0..).for_each(|(end, part)| {
                *end = parts.partition_point(|&other| other <= part) as u32
            });
            docs.iter_mut().for_each(|doc| *doc += base);
            return Ok(Self { docs, ends });
        }
        let mut sorted = Buffer::dirty(budget, docs.len())?;
        let (out, next) = (&mut *sorted, &mut *ends);
        parts.iter().for_each(|&part| next[part as usize] += 1);
        next.iter_mut().fold(0, |start, entry| start + std::mem::replace(entry, start));
        // Two loops beat one, in which each store's address would wait for the store before.
        for part in parts.iter_mut() {
            let next = &mut next[*part as usize];
            (*part, *next) = (*next, *next + 1);
        }
        parts.iter().zip(&*docs).for_each(|(&place, doc)| out[place as usize] = base + doc);
        Ok(Self { docs: sorted, ends })
    }

    fn part(&self, part: usize) -> &[DocId] {
        let start = part.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.docs[start as usize..self.ends[part] as usize]
    }
}
