//! Splits a doc set by the values of a field, in one pass however many parts are wanted.

use super::scan::cut;
use super::{Unit, choice};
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
    let parts = PartIndex::new(scope, slots)?;
    split_by(scope, view, docs, slots.len(), |piece, out| {
        let (column, to_view) = (view.column(piece.segment), view.to_view(piece.segment));
        let mut table = Buffer::<u32>::new(scope.budget());
        let values = column.expected_values(piece.approximate_len(scope.cpu()));
        if choice::has_table_pay(values, 2 * to_view.len() + 32 * slots.len()) {
            table.append_dirty(to_view.len())?.fill(parts.none);
            for (&slot, part) in slots.iter().zip(0..) {
                view.own_slot(piece.segment, slot)
                    .into_iter()
                    .for_each(|own| table[own as usize] = part);
            }
        }
        if table.is_empty() {
            return column.scan(scope.cpu(), piece, |slot, doc| {
                out.add(parts.of(to_view[slot as usize]), doc)
            });
        }
        let table = &*table;
        column.scan_batches(scope.cpu(), piece, &mut |slots, docs| {
            slots.iter_mut().for_each(|slot| *slot = table[*slot as usize]);
            out.add_all(slots, docs)
        })
    })
}

/// Finds the part that a slot stands for.
pub(crate) struct PartIndex {
    /// `[slot, part]`, ascending.
    sorted: Buffer<[u32; 2]>,
    /// Stands for any other slot.
    pub none: u32,
}

impl PartIndex {
    pub fn new(scope: &Scope, slots: &[Slot]) -> Result<Self> {
        let mut sorted = Buffer::dirty(scope.budget(), slots.len())?;
        sorted
            .iter_mut()
            .zip(slots)
            .zip(0..)
            .for_each(|((entry, &slot), part)| *entry = [slot, part]);
        sorted.sort_unstable();
        Ok(Self { sorted, none: slots.len() as u32 })
    }

    pub fn of(&self, slot: Slot) -> u32 {
        self.sorted
            .binary_search_by_key(&slot, |entry| entry[0])
            .map_or(self.none, |at| self.sorted[at][1])
    }
}

/// The `[part, document]` pairs of one piece, in document order.
pub(crate) struct Assignments {
    none: u32,
    all: Buffer<[u32; 2]>,
}

impl Assignments {
    pub fn add(&mut self, part: u32, doc: DocId) -> Result<()> {
        if part == self.none { Ok(()) } else { self.all.push([part, doc]) }
    }

    /// Writes first and decides afterwards, since whether a document has a part cannot be guessed.
    fn add_all(&mut self, parts: &[u32], docs: &[DocId]) -> Result<()> {
        let (start, none, mut len) = (self.all.len(), self.none, 0);
        let added = self.all.append_dirty(parts.len())?;
        for (&part, &doc) in parts.iter().zip(docs) {
            added[len] = [part, doc];
            len += usize::from(part != none);
        }
        self.all.truncate(start + len);
        Ok(())
    }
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
        scope.check()?;
        let all =
            Buffer::with_capacity(scope.budget(), pieces[index].approximate_len(scope.cpu()))?;
        let mut out = Assignments { none: parts as u32, all };
        assign(&pieces[index], &mut out)?;

        Grouped::new(scope, &mut out.all, parts, pieces[index].base)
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
    fn new(scope: &Scope, pairs: &mut [[u32; 2]], parts: usize, base: DocId) -> Result<Self> {
        let mut grouped = Self {
            docs: Buffer::dirty(scope.budget(), pairs.len())?,
            ends: Buffer::zeroed(scope.budget(), parts)?,
        };
        let (docs, next) = (&mut *grouped.docs, &mut *grouped.ends);
        pairs.iter().for_each(|pair| next[pair[0] as usize] += 1);
        next.iter_mut().fold(0, |start, entry| start + std::mem::replace(entry, start));
        // Two loops beat one, in which each store's address would wait for the store before.
        for pair in pairs.iter_mut() {
            let next = &mut next[pair[0] as usize];
            (pair[0], *next) = (*next, *next + 1);
        }
        pairs.iter().for_each(|&[place, doc]| docs[place as usize] = base + doc);
        Ok(grouped)
    }

    fn part(&self, part: usize) -> &[DocId] {
        let start = part.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.docs[start as usize..self.ends[part] as usize]
    }
}
