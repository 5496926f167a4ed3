//! Counts one piece, choosing the kernels for it.

use std::ops::Range;

use super::bitwise;
use super::choice::{self, WordCosts};
use super::leaders::Leaders;
use super::stamp::{LastOwners, Stamp};
use crate::column::Column;
use crate::docs::{Piece, PieceDocs, count_owners};
use crate::memory::Buffer;
use crate::simd::Cpu;
use crate::simd::tables::{add_ones, prefetch_entry, translate};
use crate::{DocId, Kernel, MISSING, Result, Scope, Slot};

/// Where a piece's counts are added.
pub struct Totals<'a> {
    /// For the piece's own unit.
    pub own: &'a mut [u32],
    /// For its documents as well, when its unit is blocks and the column has no repeats.
    pub documents: Option<&'a mut [u32]>,
    /// The place in those tables of each slot of the column.
    pub slots: &'a [Slot],
}

/// The tables that one thread reuses from piece to piece.
pub struct Counter<'a> {
    scope: &'a Scope,
    histogram: Buffer<u32>,
    stamps: Buffer<Stamp>,
    last_owners: LastOwners,
}

impl<'a> Counter<'a> {
    pub fn new(scope: &'a Scope) -> Self {
        let budget = scope.budget();
        Self {
            scope,
            histogram: Buffer::new(budget),
            stamps: Buffer::new(budget),
            last_owners: LastOwners::new(budget),
        }
    }

    /// Counts the frequent values bitwise where that pays, and visits the other documents. Where
    /// it is cheaper still, it counts only the `leaders`.
    pub fn add(
        &mut self,
        piece: &Piece,
        column: &Column,
        mut totals: Totals,
        leaders: Option<&Leaders>,
    ) -> Result<()> {
        self.scope.check()?;
        let cpu = self.scope.cpu();
        let len = piece.len(cpu);
        if let (PieceDocs::Bits { words, range }, Some(holders)) = (&piece.docs, column.holders()) {
            let from = |doc| holders.partition_point(|&holder| holder < doc);
            let holders = &holders[from(range.start)..from(range.end)];
            if choice::visits_holders(holders.len(), len) {
                return self.add_holders(piece, (words, range), holders, column, totals);
            }
        }
        let (PieceDocs::Bits { words, range }, Some(planes)) = (&piece.docs, column.planes())
        else {
            return self.visit(piece, len, column, totals);
        };
        let first_word = range.start as usize / 64;
        let parents = piece.parents.map(|all| &all[first_word..first_word + words.len()]);
        let costs = WordCosts::new(cpu, column, len as f32 / words.len() as f32, parents.is_some());
        let (quads, cost) = costs.cheapest(planes);
        let leading = leaders
            .and_then(|leaders| leaders.quads(piece.segment))
            .filter(|&quads| costs.of_quads(quads) < cost);
        let quads = leading.unwrap_or(quads);
        if quads == 0 || parents.is_some_and(|parents| intersect(cpu, words, parents)) {
            return self.visit(piece, len, column, totals);
        }

        self.scope.note(Kernel::Bitwise);
        let mut rest = Piece::exact_bits(self.scope.budget(), words, range)?;
        let documents = parents.is_none() || totals.documents.is_some();
        let found = bitwise::count(cpu, planes, quads, first_word, &mut rest, parents, documents);
        for (&slot, (documents, blocks)) in planes.slots().iter().zip(found.by_code()) {
            let place = totals.slots[slot as usize] as usize;
            totals.own[place] += if parents.is_some() { blocks } else { documents };
            if let Some(totals) = &mut totals.documents {
                totals[place] += documents;
            }
        }
        if let Some(leaders) = leaders.filter(|_| leading.is_some()) {
            leaders.mark_used();
            self.scope.note(Kernel::Leaders);
            return Ok(());
        }
        let rest = Piece { docs: PieceDocs::Bits { words: &rest, range: range.clone() }, ..*piece };
        self.visit(&rest, rest.len(cpu), column, totals)
    }

    /// Visits only the documents that have a value, and counts the others a word at a time.
    fn add_holders(
        &mut self,
        piece: &Piece,
        (words, range): (&[u64], &Range<DocId>),
        holders: &[DocId],
        column: &Column,
        mut totals: Totals,
    ) -> Result<()> {
        let (budget, first_word) = (self.scope.budget(), range.start as usize / 64);
        let mut lacking = Piece::exact_bits(budget, words, range)?;
        let mut held = Buffer::<DocId>::dirty(budget, holders.len())?;
        let (lacking, held, mut len) = (&mut *lacking, &mut *held, 0);
        for &doc in holders {
            let (word, bit) = (&mut lacking[doc as usize / 64 - first_word], 1 << (doc % 64));
            held[len] = piece.base + doc;
            len += usize::from(*word & bit != 0);
            *word &= !bit;
        }
        let missing = totals.slots[MISSING as usize] as usize;
        let documents = self.scope.cpu().count_ones(lacking) as u32;
        totals.own[missing] += piece.parents.map_or(documents, |parents| {
            count_owners(lacking.iter().copied(), &parents[first_word..])
        });
        if let Some(totals) = &mut totals.documents {
            totals[missing] += documents;
        }
        self.visit(&Piece { docs: PieceDocs::List(&held[..len]), ..*piece }, len, column, totals)
    }

    fn visit(&mut self, piece: &Piece, len: usize, column: &Column, totals: Totals) -> Result<()> {
        if len == 0 {
            Ok(())
        } else if piece.parents.is_some() || column.repeats {
            self.stamp(piece, len, column, totals)
        } else {
            self.histogram(piece, len, column, totals)
        }
    }

    fn stamp(&mut self, piece: &Piece, len: usize, column: &Column, totals: Totals) -> Result<()> {
        self.scope.note(Kernel::Stamp);
        if !choice::has_own_table(column, len, true) {
            let Totals { own, mut documents, slots } = totals;
            let mut is_new = self.last_owners.for_piece(column.slot_count(), column.docs())?;
            return column.scan(self.scope.cpu(), piece, move |slot, owner| {
                let place = slots[slot as usize] as usize;
                own[place] += u32::from(is_new(slot, owner));
                if let Some(documents) = &mut documents {
                    documents[place] += 1;
                }
                Ok(())
            });
        }
        self.stamps.reset(column.slot_count())?;
        let stamps = &mut *self.stamps;
        if let Some(documents) = totals.documents {
            self.histogram.reset(column.slot_count())?;
            let histogram = &mut *self.histogram;
            column.scan(self.scope.cpu(), piece, move |slot, owner| {
                stamps[slot as usize].mark(owner);
                histogram[slot as usize] += 1;
                Ok(())
            })?;
            add_mapped(documents, totals.slots, self.histogram.iter().copied());
        } else {
            column.scan(self.scope.cpu(), piece, move |slot, owner| {
                stamps[slot as usize].mark(owner);
                Ok(())
            })?;
        }
        add_mapped(totals.own, totals.slots, self.stamps.iter().map(|stamp| stamp.count()));
        Ok(())
    }

    fn histogram(
        &mut self,
        piece: &Piece,
        len: usize,
        column: &Column,
        totals: Totals,
    ) -> Result<()> {
        self.scope.note(Kernel::Histogram);
        let Totals { own, slots, .. } = totals;
        if !choice::has_own_table(column, len, false) {
            return column.scan_batches::<false>(self.scope.cpu(), piece, &mut |found, _| {
                translate(slots, found);
                prefetch_entry(own, found.iter().map(|&place| place as usize));
                add_ones(own, found);
                Ok(())
            });
        }
        self.histogram.reset(column.slot_count())?;
        column.add_ones(self.scope.cpu(), piece, &mut self.histogram)?;
        add_mapped(own, slots, self.histogram.iter().copied());
        Ok(())
    }
}

pub fn add_mapped(totals: &mut [u32], places: &[Slot], counts: impl Iterator<Item = u32>) {
    places.iter().zip(counts).for_each(|(&place, count)| totals[place as usize] += count);
}

fn intersect(cpu: Cpu, left: &[u64], right: &[u64]) -> bool {
    cpu.run_wide(
        #[inline(always)]
        || left.iter().zip(right).fold(0, |common, (left, right)| common | (left & right)) != 0,
    )
}
