//! Reads a column whose documents each have a run of slots.

use super::slots::{FULL, Flush, Width};
use crate::count::choice;
use crate::docs::{Owners, Piece, PieceDocs};
use crate::simd::tables::prefetch_ascending;
use crate::simd::{Cpu, Scatter, prefetch};
use crate::{DocId, Result};

/// Documents are copied up to this many values at a time, whatever their length, which spares the
/// processor a guess per document. The slots are padded to allow it.
pub(super) const STRIDE: usize = 16;

/// For scattered documents, where reading past a run's end may fetch another line of memory.
const SHORT_STRIDE: usize = 8;

/// So many documents take as long to handle as a wait for memory and its page table.
const AHEAD: usize = 64;
/// The same for a wait for the second-level cache.
const JUST_AHEAD: usize = 12;

/// Hands over the slots of many documents at once, each beside its owner if `OWNERS`.
#[inline(never)]
pub(super) fn gather<W: Width, const OWNERS: bool>(
    cpu: Cpu,
    column: &[W],
    starts: &[u32],
    piece: &Piece,
    flush: &mut Flush<W>,
) -> Result<()> {
    let mut found = Gathered::<W, OWNERS> {
        slots: [W::zeroed(); FULL + STRIDE],
        owners: [0; FULL + STRIDE],
        len: 0,
    };
    let runs = Runs { column, starts, values_ahead: 256 * column.len() / starts.len() };
    let mut owners = piece.parents.map(Owners::new);
    match piece.docs {
        PieceDocs::List(docs) => {
            found.add_scattered(cpu, runs, (docs, piece.base), &mut owners, flush)?
        }
        PieceDocs::Bits { .. } if !choice::streams_values(cpu, piece) => piece
            .for_batches(cpu, &mut |docs| {
                found.add_scattered(cpu, runs, (docs, 0), &mut owners, flush)
            })?,
        PieceDocs::Bits { .. } if owners.is_some() => found.add_blocks(cpu, runs, piece, flush)?,
        PieceDocs::Bits { .. } => {
            piece.for_batches(cpu, &mut |docs| found.add_close(cpu, runs, docs, flush))?
        }
    }
    flush(&found.slots[..found.len], &found.owners[..found.len])
}

#[derive(Clone, Copy)]
struct Runs<'a, W> {
    column: &'a [W],
    starts: &'a [u32],
    /// How far ahead of documents that lie close the column is fetched.
    values_ahead: usize,
}

impl<W> Runs<'_, W> {
    #[inline(always)]
    fn of(self, doc: DocId) -> (usize, usize) {
        let end = self.starts[doc as usize + 1];
        (self.starts[doc as usize] as usize, end as usize)
    }
}

struct Gathered<W, const OWNERS: bool> {
    slots: [W; FULL + STRIDE],
    owners: [u32; FULL + STRIDE],
    len: usize,
}

impl<W: Width, const OWNERS: bool> Gathered<W, OWNERS> {
    fn add_blocks(
        &mut self,
        cpu: Cpu,
        runs: Runs<W>,
        piece: &Piece,
        flush: &mut Flush<W>,
    ) -> Result<()> {
        cpu.run(
            #[inline(always)]
            move || {
                let mut len = self.len;
                piece.for_each(
                    Some(runs.starts),
                    #[inline(always)]
                    |doc, owner| {
                        prefetch(runs.column, runs.of(doc).0 + runs.values_ahead);
                        self.add::<SHORT_STRIDE>(len, runs, doc, owner, flush)
                            .map(|more| len = more)
                    },
                )?;
                self.len = len;
                Ok(())
            },
        )
    }

    fn add_close(
        &mut self,
        cpu: Cpu,
        runs: Runs<W>,
        docs: &[DocId],
        flush: &mut Flush<W>,
    ) -> Result<()> {
        prefetch_ascending(runs.starts, docs);
        cpu.run(
            #[inline(always)]
            move || {
                let (runs, mut len) = (runs, self.len);
                for &doc in docs {
                    prefetch(runs.column, runs.of(doc).0 + 4 * runs.values_ahead);
                    len = self.add::<STRIDE>(len, runs, doc, doc, flush)?;
                }
                self.len = len;
                Ok(())
            },
        )
    }

    /// Each document waits twice for memory. What it waits for is fetched long before, and brought to the
    /// first-level cache just before.
    fn add_scattered(
        &mut self,
        cpu: Cpu,
        runs: Runs<W>,
        (docs, base): (&[DocId], DocId),
        owners: &mut Option<Owners>,
        flush: &mut Flush<W>,
    ) -> Result<()> {
        let scatter = Scatter::detect();
        let prefetch_start = move |doc: &DocId| {
            scatter.prefetch(runs.starts, (doc - base) as usize);
            // The end of its run may lie in the next line.
            scatter.prefetch(runs.starts, (doc - base) as usize + 1);
        };
        let prefetch_values = move |doc: &DocId| {
            let start = runs.starts[(doc - base) as usize] as usize;
            scatter.prefetch(runs.column, start);
            scatter.prefetch(runs.column, start + SHORT_STRIDE - 1);
        };
        let bring_start_near = move |doc: &DocId| prefetch(runs.starts, (doc - base) as usize);
        let bring_values_near =
            move |doc: &DocId| prefetch(runs.column, runs.starts[(doc - base) as usize] as usize);
        docs.iter().take(2 * AHEAD).for_each(prefetch_start);
        docs.iter().take(AHEAD).for_each(prefetch_values);
        cpu.run(
            #[inline(always)]
            move || {
                let (runs, mut len) = (runs, self.len);
                for (index, doc) in docs.iter().map(|doc| doc - base).enumerate() {
                    docs.get(index + 2 * AHEAD).into_iter().for_each(prefetch_start);
                    docs.get(index + AHEAD).into_iter().for_each(prefetch_values);
                    docs.get(index + AHEAD + JUST_AHEAD).into_iter().for_each(bring_start_near);
                    docs.get(index + JUST_AHEAD).into_iter().for_each(bring_values_near);
                    let owner =
                        owners.as_mut().filter(|_| OWNERS).and_then(|owners| owners.of(doc));
                    len = self.add::<SHORT_STRIDE>(len, runs, doc, owner.unwrap_or(doc), flush)?;
                }
                self.len = len;
                Ok(())
            },
        )
    }

    /// Adds one document's slots after the first `len`, and returns how many there are then.
    #[inline(always)]
    fn add<const STEP: usize>(
        &mut self,
        mut len: usize,
        runs: Runs<W>,
        doc: DocId,
        owner: u32,
        flush: &mut Flush<W>,
    ) -> Result<usize> {
        let (mut at, end) = runs.of(doc);
        loop {
            if len >= FULL {
                flush(&self.slots[..len], &self.owners[..len])?;
                len = 0;
            }
            self.slots[len..len + STEP].copy_from_slice(&runs.column[at..at + STEP]);
            if OWNERS {
                self.owners[len..len + STEP].fill(owner);
            }
            if end - at <= STEP {
                return Ok(len + end - at);
            }
            (len, at) = (len + STEP, at + STEP);
        }
    }
}
