use std::sync::Arc;

use parking_lot::Mutex;

use super::slots::{Slots, Width, by_width};
use super::{Dictionary, Planes};
use crate::docs::{Batch, Piece};
use crate::memory::Buffer;
use crate::simd::Cpu;
use crate::{Result, Slot};

/// Multi-valued documents are copied this many values at a time, whatever their length, which
/// spares the processor a guess per document. Their slots are padded to allow it.
pub(super) const STRIDE: usize = 8;
const FULL: usize = 1024;

/// One field of one segment.
pub struct Column {
    pub(super) docs: u32,
    /// Each document's slots, ascending. A document without a value has the missing slot.
    pub(super) slots: Slots,
    /// Where each document's slots start, and the last one's end. Absent with one slot each.
    pub(super) starts: Option<Buffer<u32>>,
    /// The documents of each slot, deleted ones included.
    pub(super) totals: Buffer<u32>,
    pub(super) planes: Option<Planes>,
    pub(super) keys: Mutex<Keys>,
}

/// Where a column finds the keys of its slots. It starts with a dictionary of its own, and moves
/// to that of the latest view, so that a field's keys are held once and not once per segment.
#[derive(Clone)]
pub(super) struct Keys {
    pub dictionary: Arc<Dictionary>,
    /// The dictionary's slot for each of the column's. It ascends.
    pub slots: Arc<Buffer<Slot>>,
}

/// The values of some documents, in document order.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    pub slots: &'a [Slot],
    /// For each slot, the [`Batch::owners`] entry of its document. Empty unless asked for.
    pub owners: &'a [u32],
}

impl Column {
    /// The number of slots, the missing one included.
    pub(crate) fn slot_count(&self) -> usize {
        self.totals.len()
    }

    pub(crate) fn planes(&self) -> Option<&Planes> {
        self.planes.as_ref()
    }

    /// About how many slots this many documents have.
    pub(crate) fn expected_values(&self, docs: usize) -> usize {
        (docs as u64 * self.slots.len() as u64 / u64::from(self.docs.max(1))) as usize
    }

    /// Feeds the values of a piece's documents to `visit`, with their owners if `OWNERS`.
    #[inline(never)]
    pub(crate) fn scan<const OWNERS: bool>(
        &self,
        cpu: Cpu,
        piece: &Piece,
        visit: &mut dyn FnMut(Values) -> Result<()>,
    ) -> Result<()> {
        let mut out = Gathered { slots: [0; FULL + STRIDE], owners: [0; FULL + STRIDE] };
        piece.for_each_batch(cpu, &mut |batch| {
            cpu.run(
                #[inline(always)]
                || match &self.starts {
                    None => by_width!(&self.slots, slots => out.single(slots, batch, visit)),
                    Some(starts) => by_width!(&self.slots, slots => {
                        out.multiple::<_, OWNERS>(slots, starts, batch, visit)
                    }),
                },
            )
        })
    }
}

struct Gathered {
    slots: [Slot; FULL + STRIDE],
    owners: [u32; FULL + STRIDE],
}

impl Gathered {
    #[inline(always)]
    fn single<W: Width>(
        &mut self,
        column: &[W],
        batch: Batch,
        visit: &mut dyn FnMut(Values) -> Result<()>,
    ) -> Result<()> {
        let slots = &mut self.slots[..batch.docs.len()];
        for (slot, &doc) in slots.iter_mut().zip(batch.docs) {
            *slot = column[doc as usize].slot();
        }
        visit(Values { slots, owners: batch.owners })
    }

    #[inline(always)]
    fn multiple<W: Width, const OWNERS: bool>(
        &mut self,
        column: &[W],
        starts: &[u32],
        batch: Batch,
        visit: &mut dyn FnMut(Values) -> Result<()>,
    ) -> Result<()> {
        let mut len = 0;
        for (&doc, &owner) in batch.docs.iter().zip(batch.owners) {
            let bounds = &starts[doc as usize..doc as usize + 2];
            let (mut at, end) = (bounds[0] as usize, bounds[1] as usize);
            loop {
                if len >= FULL {
                    visit(self.first::<OWNERS>(len))?;
                    len = 0;
                }
                let source = &column[at..at + STRIDE];
                let widened: [Slot; STRIDE] = std::array::from_fn(|k| source[k].slot());
                self.slots[len..len + STRIDE].copy_from_slice(&widened);
                if OWNERS {
                    self.owners[len..len + STRIDE].fill(owner);
                }
                if end - at <= STRIDE {
                    len += end - at;
                    break;
                }
                (len, at) = (len + STRIDE, at + STRIDE);
            }
        }
        visit(self.first::<OWNERS>(len))
    }

    #[inline(always)]
    fn first<const OWNERS: bool>(&self, len: usize) -> Values<'_> {
        Values { slots: &self.slots[..len], owners: if OWNERS { &self.owners[..len] } else { &[] } }
    }
}
