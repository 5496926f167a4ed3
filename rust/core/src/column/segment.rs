use std::sync::Arc;

use parking_lot::Mutex;

use super::multiple::{STRIDE, gather};
use super::slots::{FULL, Slots, Width, by_width};
use super::{Dictionary, KeyList, Planes, Zones, sparse};
use crate::count::{CacheOwner, Counts, choice};
use crate::docs::{Owners, Piece};
use crate::memory::Buffer;
use crate::simd::Cpu;
use crate::simd::tables::{add_ones, prefetch_ascending, read_ascending, replace_beside};
use crate::tree::SegmentTree;
use crate::{DocId, MISSING, Result, Slot};

/// One field of one segment.
pub struct Column {
    pub(super) docs: u32,
    /// Each document's slots, ascending.
    pub(super) slots: Slots,
    pub(super) places: Places,
    /// The documents of each slot, deleted ones included.
    pub(super) totals: Buffer<u32>,
    pub(super) planes: Option<Planes>,
    pub(crate) zones: Option<Zones>,
    /// Whether some document has a slot more than once.
    pub(crate) repeats: bool,
    pub(super) keys: Mutex<Keys>,
    /// A column of numbers keeps its own keys, so that statistics need no dictionary.
    pub(super) numbers: Option<Arc<KeyList>>,
    /// The counts of all blocks, for the last `Parents::id` that needed them.
    pub(crate) block_totals: Mutex<Option<(u64, Arc<Counts>)>>,
    pub(crate) cache_owner: CacheOwner,
    /// The column read as paths, by the syntaxes used last.
    pub(crate) trees: Mutex<Vec<Arc<SegmentTree>>>,
}

/// Which of a column's slots are a document's.
pub(super) enum Places {
    /// The one at the document's number, which may be the missing slot.
    Single,
    /// Where each document's slots start, and the last one's end. Each has at least one.
    Multiple(Buffer<u32>),
    /// The document of each slot. One that is not listed is read as having the missing slot.
    Sparse(Buffer<DocId>),
}

/// Where a column finds the keys of its slots. It starts with a dictionary of its own, and moves
/// to that of the latest view, so that a field's keys are held once and not once per segment.
#[derive(Clone)]
pub(crate) struct Keys {
    pub dictionary: Arc<Dictionary>,
    /// The dictionary's slot for each of the column's.
    pub slots: Arc<Buffer<Slot>>,
    /// Whether the dictionary is that of a view.
    pub is_joined: bool,
}

impl Keys {
    /// Takes a slot of the column. Its keys ascend with those.
    #[inline]
    pub fn key(&self, own: Slot) -> &[u8] {
        self.dictionary.key(self.slots[own as usize])
    }
}

impl Column {
    pub(crate) fn keys(&self) -> Keys {
        self.keys.lock().clone()
    }

    /// The key of each slot but the missing one, in a column of numbers or without values.
    pub(crate) fn numbers(&self) -> Option<&[[u8; 8]]> {
        let none = (self.slot_count() == 1).then_some(&[][..]);
        self.numbers.as_ref().and_then(|keys| keys.as_numbers()).or(none)
    }

    /// The number of slots, the missing one included.
    pub(crate) fn slot_count(&self) -> usize {
        self.totals.len()
    }

    pub(crate) fn is_single_valued(&self) -> bool {
        !matches!(self.places, Places::Multiple(_)) && self.values() == self.docs as usize
    }

    pub(crate) fn docs(&self) -> u32 {
        self.docs
    }

    /// The document of each value, ascending, where few documents have any.
    pub(crate) fn holders(&self) -> Option<&[DocId]> {
        if let Places::Sparse(holders) = &self.places { Some(holders) } else { None }
    }

    /// How many slots all documents have together.
    pub(super) fn values(&self) -> usize {
        let unlisted = self.holders().map_or(0, |_| self.totals[MISSING as usize]);
        self.slots.len() + unlisted as usize
    }

    pub(crate) fn planes(&self) -> Option<&Planes> {
        self.planes.as_ref()
    }

    /// About how many slots this many documents have.
    pub(crate) fn expected_values(&self, docs: usize) -> usize {
        (docs as u64 * self.values() as u64 / u64::from(self.docs.max(1))) as usize
    }

    /// Like [`Self::scan`] on a piece without blocks, but hands over a few hundred slots at a time,
    /// and their documents if `DOCS`. It suits work whose next step depends on the slot, which would
    /// otherwise wait for memory each time.
    pub(crate) fn scan_batches<const DOCS: bool>(
        &self,
        cpu: Cpu,
        piece: &Piece,
        visit: &mut Visit,
    ) -> Result<()> {
        let mut widened = [MISSING; FULL + STRIDE];
        by_width!(&self.slots, column => {
            let mut hand_over = |slots: &[_], docs: &[DocId]| {
                widened.iter_mut().zip(slots).for_each(|(wide, &slot)| *wide = Width::slot(slot));
                visit(&mut widened[..slots.len()], docs)
            };
            match &self.places {
                Places::Single => piece.for_batches_ahead(cpu, &mut |docs, next| {
                    read_ascending(column, docs, next, &mut widened);
                    if docs.is_empty() { Ok(()) } else { visit(&mut widened[..docs.len()], docs) }
                }),
                Places::Multiple(starts) => gather::<_, DOCS>(cpu, column, starts, piece, &mut hand_over),
                Places::Sparse(holders) => sparse::gather(column, holders, piece, &mut hand_over),
            }
        })
    }

    /// Adds one to the entry of each value of a piece without blocks.
    pub(crate) fn add_ones(&self, cpu: Cpu, piece: &Piece, table: &mut [u32]) -> Result<()> {
        let Places::Multiple(starts) = &self.places else {
            return self.scan_batches::<false>(cpu, piece, &mut |slots, _| {
                add_ones(table, slots);
                Ok(())
            });
        };
        by_width!(&self.slots, column => gather::<_, false>(cpu, column, starts, piece, &mut |slots, _| {
            add_ones(table, slots);
            Ok(())
        }))
    }

    /// Replaces each state by `next(state, slot)` of the document beside it. The documents
    /// ascend, and the column must be single-valued.
    #[inline(always)]
    pub(crate) fn update(&self, docs: &[u32], states: &mut [u32], next: impl Fn(u32, Slot) -> u32) {
        by_width!(&self.slots, column => {
            let column = &**column;
            if let Some(holders) = self.holders() {
                let slots = sparse::first_slots(column, holders, docs);
                return states.iter_mut().zip(slots).for_each(|(state, slot)| *state = next(*state, slot));
            }
            prefetch_ascending(column, docs);
            replace_beside(states, docs, |state, doc| next(state, column[doc as usize].slot()));
        })
    }

    /// Calls `visit(slot, owner)` for each value of a piece's documents, in document order. See
    /// [`Piece::for_each`] for the owners. The loop is compiled around `visit`, once per width.
    #[inline(always)]
    pub(crate) fn scan(
        &self,
        cpu: Cpu,
        piece: &Piece,
        visit: impl FnMut(Slot, u32) -> Result<()>,
    ) -> Result<()> {
        by_width!(&self.slots, slots => match &self.places {
            Places::Single => scan_single(cpu, slots, piece, visit),
            Places::Multiple(starts) => scan_multiple(cpu, slots, starts, piece, visit),
            Places::Sparse(holders) => scan_sparse(slots, holders, piece, visit),
        })
    }
}

#[inline(never)]
fn scan_single<W: Width>(
    cpu: Cpu,
    column: &[W],
    piece: &Piece,
    mut visit: impl FnMut(Slot, u32) -> Result<()>,
) -> Result<()> {
    if choice::lists_first(cpu, piece) {
        let mut owners = piece.parents.map(Owners::new);
        return piece.for_batches(cpu, &mut |docs| {
            prefetch_ascending(column, docs);
            cpu.run(
                #[inline(always)]
                || {
                    docs.iter().try_for_each(|&doc| {
                        let owner = owners.as_mut().and_then(|owners| owners.of(doc));
                        visit(column[doc as usize].slot(), owner.unwrap_or(doc))
                    })
                },
            )
        });
    }
    cpu.run(
        #[inline(always)]
        move || {
            piece.for_each(
                Some(column),
                #[inline(always)]
                move |doc, owner| visit(column[doc as usize].slot(), owner),
            )
        },
    )
}

#[inline(never)]
fn scan_multiple<W: Width>(
    cpu: Cpu,
    column: &[W],
    starts: &[u32],
    piece: &Piece,
    mut visit: impl FnMut(Slot, u32) -> Result<()>,
) -> Result<()> {
    gather::<_, true>(cpu, column, starts, piece, &mut |slots, owners| {
        slots.iter().zip(owners).try_for_each(|(slot, &owner)| visit(slot.slot(), owner))
    })
}

#[inline(never)]
fn scan_sparse<W: Width>(
    column: &[W],
    holders: &[DocId],
    piece: &Piece,
    mut visit: impl FnMut(Slot, u32) -> Result<()>,
) -> Result<()> {
    sparse::gather(column, holders, piece, &mut |slots, owners| {
        slots.iter().zip(owners).try_for_each(|(slot, &owner)| visit(slot.slot(), owner))
    })
}

type Visit<'a> = dyn FnMut(&mut [Slot], &[u32]) -> Result<()> + 'a;
