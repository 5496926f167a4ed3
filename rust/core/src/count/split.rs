//! Splits a doc set by the values of a field: in one pass however many parts are wanted, or a few
//! parts by their bit planes.

use super::choice;
use super::scan::cut;
use super::{Assignments, Router, Unit};
use crate::column::{Columns, FieldView};
use crate::docs::{DocSet, Piece, PieceDocs};
use crate::memory::Buffer;
use crate::{DocId, Kernel, Result, Scope, Slot};

/// For each of some distinct slots, the documents of `docs` that have it.
pub fn split(
    scope: &Scope,
    view: &FieldView,
    docs: &DocSet,
    slots: &[Slot],
) -> Result<Vec<DocSet>> {
    let router = Router::new(scope, slots, view.slot_count(), view.expected_values(docs.len()))?;
    join_pieces(scope, view, docs, slots.len(), |piece| {
        if let Some(grouped) = Grouped::bitwise(scope, view, piece, slots)? {
            return Ok(grouped);
        }
        Grouped::new(scope, view, piece, slots.len(), |out| {
            out.add_values(scope, view, piece, &router)
        })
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
    join_pieces(scope, view, docs, parts, |piece| {
        Grouped::new(scope, view, piece, parts, |out| assign(piece, out))
    })
}

fn join_pieces(
    scope: &Scope,
    view: &Columns,
    docs: &DocSet,
    parts: usize,
    group: impl Fn(&Piece) -> Result<Grouped> + Sync,
) -> Result<Vec<DocSet>> {
    Unit::Documents.expect_layout(scope, view, docs)?;
    let (pieces, large) = cut(scope, view, docs, Unit::Documents);
    let grouped = scope.workers().map(pieces.len(), large, |index| group(&pieces[index]))?;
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
    /// `None` unless the planes tell each of the slots from all others, and that is cheaper.
    fn bitwise(
        scope: &Scope,
        view: &FieldView,
        piece: &Piece,
        slots: &[Slot],
    ) -> Result<Option<Self>> {
        let (cpu, budget) = (scope.cpu(), scope.budget());
        let planes = view.column(piece.segment).planes().filter(|planes| planes.are_coded());
        let (Some(planes), PieceDocs::Bits { words, range }) = (planes, &piece.docs) else {
            return Ok(None);
        };
        if !choice::splits_bitwise(cpu, slots.len(), words) {
            return Ok(None);
        }
        let own: Vec<_> = slots.iter().map(|&slot| view.own_slot(piece.segment, slot)).collect();
        if !own.iter().flatten().all(|slot| planes.slots().contains(slot)) {
            return Ok(None);
        }
        scope.check()?;
        scope.note(Kernel::Bitwise);
        let (mut docs, mut ends) =
            (Buffer::with_capacity(budget, piece.len(cpu))?, Buffer::new(budget));
        for own in own {
            if let Some(own) = own {
                let mut part = Buffer::copy_of(budget, words)?;
                cpu.run_wide(
                    #[inline(always)]
                    || planes.narrow((|slot| slot == own, 1), range.start as usize / 64, &mut part),
                );
                let docs_of_part = PieceDocs::Bits { words: &part, range: range.clone() };
                Piece { docs: docs_of_part, ..*piece }.list_into(cpu, &mut docs)?;
            }
            ends.push(docs.len() as u32)?;
        }
        Ok(Some(Self { docs, ends }))
    }

    /// Sorts the documents that `assign` hands to `len` parts.
    fn new(
        scope: &Scope,
        view: &Columns,
        piece: &Piece,
        len: usize,
        assign: impl FnOnce(&mut Assignments) -> Result<()>,
    ) -> Result<Self> {
        let mut all = Assignments::new(scope, view, piece, len as u32)?;
        assign(&mut all)?;
        let (Assignments { mut parts, mut docs, .. }, budget, base) =
            (all, scope.budget(), piece.base);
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
