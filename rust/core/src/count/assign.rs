//! Which of some buckets is each document in? Splitting and recording both start from that.

use super::choice;
use crate::column::{Columns, FieldView};
use crate::docs::Piece;
use crate::memory::Buffer;
use crate::simd::tables::translate;
use crate::{DocId, Result, Scope, Slot};

/// Numbers the wanted buckets, which are called parts.
pub(crate) struct Router {
    routes: Routes,
    /// Stands for any other bucket.
    pub none: u32,
}

enum Routes {
    /// Each slot is its own part.
    Own,
    Table(Buffer<u32>),
    /// `[slot, part]`, ascending.
    Sorted(Buffer<[u32; 2]>),
}

impl Router {
    pub fn of_all(slots: usize) -> Self {
        Self { routes: Routes::Own, none: slots as u32 }
    }

    /// For some distinct slots out of `all`, which are looked up about so many times.
    pub fn new(scope: &Scope, slots: &[Slot], all: usize, lookups: usize) -> Result<Self> {
        let (parts, none) = (slots.iter().zip(0..), slots.len() as u32);
        if choice::has_table_pay(lookups, all) {
            let mut table = Buffer::dirty(scope.budget(), all)?;
            table.fill(none);
            parts.for_each(|(&slot, part)| table[slot as usize] = part);
            return Ok(Self { routes: Routes::Table(table), none });
        }
        let mut sorted = Buffer::dirty(scope.budget(), slots.len())?;
        sorted.iter_mut().zip(parts).for_each(|(entry, (&slot, part))| *entry = [slot, part]);
        sorted.sort_unstable();
        Ok(Self { routes: Routes::Sorted(sorted), none })
    }

    pub fn part(&self, slot: Slot) -> u32 {
        match &self.routes {
            Routes::Own => slot,
            Routes::Table(table) => table[slot as usize],
            Routes::Sorted(sorted) => sorted
                .binary_search_by_key(&slot, |entry| entry[0])
                .map_or(self.none, |at| sorted[at][1]),
        }
    }

    /// Replaces slots by their parts.
    fn route(&self, slots: &mut [Slot]) {
        match &self.routes {
            Routes::Own => {}
            Routes::Table(table) => translate(table, slots),
            Routes::Sorted(_) => slots.iter_mut().for_each(|slot| *slot = self.part(*slot)),
        }
    }
}

/// The documents of one piece in their order, each beside a part that it is in.
pub(crate) struct Assignments {
    pub parts: Buffer<u32>,
    /// Numbered within the segment.
    pub docs: Buffer<DocId>,
    none: u32,
}

impl Assignments {
    pub fn new(scope: &Scope, field: &Columns, piece: &Piece, none: u32) -> Result<Self> {
        scope.check()?;
        let values = field.column(piece.segment).expected_values(piece.len(scope.cpu()));
        let buffer = || Buffer::with_capacity(scope.budget(), values + values / 16);
        Ok(Self { parts: buffer()?, docs: buffer()?, none })
    }

    pub fn add(&mut self, part: u32, doc: DocId) -> Result<()> {
        if part == self.none { Ok(()) } else { self.parts.push(part).and(self.docs.push(doc)) }
    }

    pub fn add_all(&mut self, parts: &[u32], docs: &[DocId]) -> Result<()> {
        let (start, none) = (self.parts.len(), self.none);
        if parts.iter().fold(true, |all, &part| all & (part != none)) {
            return self.parts.extend_from_slice(parts).and(self.docs.extend_from_slice(docs));
        }
        // Writes first and decides afterwards, since whether a document has a part cannot be guessed.
        let (kept_parts, kept_docs, mut len) =
            (self.parts.append_dirty(parts.len())?, self.docs.append_dirty(parts.len())?, 0);
        for (&part, &doc) in parts.iter().zip(docs) {
            (kept_parts[len], kept_docs[len]) = (part, doc);
            len += usize::from(part != none);
        }
        self.parts.truncate(start + len);
        self.docs.truncate(start + len);
        Ok(())
    }

    /// Adds each document of a piece to the part of each of its distinct values.
    pub fn add_values(
        &mut self,
        scope: &Scope,
        view: &FieldView,
        piece: &Piece,
        router: &Router,
    ) -> Result<()> {
        let (column, mut last) = (view.column(piece.segment), None);
        let to_view = view.to_view(piece.segment);
        let mut by_own_slot = None;
        if choice::routes_own_slots(column, piece.len(scope.cpu())) {
            let parts = by_own_slot.insert(Buffer::copy_of(scope.budget(), to_view)?);
            router.route(parts);
        }
        column.scan_batches::<true>(scope.cpu(), piece, &mut |slots, docs| {
            translate(by_own_slot.as_deref().unwrap_or(to_view), slots);
            if by_own_slot.is_none() {
                router.route(slots);
            }
            if column.repeats {
                for (part, &doc) in slots.iter_mut().zip(docs) {
                    if last.replace((*part, doc)) == Some((*part, doc)) {
                        *part = router.none;
                    }
                }
            }
            self.add_all(slots, docs)
        })
    }
}
