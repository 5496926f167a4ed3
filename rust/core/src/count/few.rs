//! Counts a few documents of a field with many values by sorting, without a table of all values.

use super::{Counts, Unit};
use crate::column::FieldView;
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::simd::tables::translate;
use crate::{Kernel, Result, Scope, Slot};

pub fn count(scope: &Scope, view: &FieldView, docs: &DocSet, unit: Unit) -> Result<Counts> {
    if unit.blocks().is_none() && view.iter().all(|column| !column.repeats) {
        return count_values(scope, view, docs);
    }
    let mut pairs = Buffer::<u64>::new(scope.budget());
    for piece in docs.pieces(unit.blocks(), |_| usize::MAX) {
        scope.check()?;
        let to_view = view.to_view(piece.segment);
        view.column(piece.segment).scan(scope.cpu(), &piece, |slot, owner| {
            pairs.push(pair(to_view[slot as usize], piece.base + owner))
        })?;
    }
    count_pairs(scope, pairs)
}

/// Where each value stands for another document, no owners are needed.
fn count_values(scope: &Scope, view: &FieldView, docs: &DocSet) -> Result<Counts> {
    scope.note(Kernel::Sort);
    let mut slots = Buffer::with_capacity(scope.budget(), view.expected_values(docs.len()))?;
    for piece in docs.pieces(None, |_| usize::MAX) {
        scope.check()?;
        view.column(piece.segment).scan_batches::<false>(scope.cpu(), &piece, &mut |own, _| {
            translate(view.to_view(piece.segment), own);
            slots.extend_from_slice(own)
        })?;
    }
    let slots = sorted(scope, slots, view.slot_count())?;
    let mut entries = Buffer::dirty(scope.budget(), slots.len())?;
    let (all, mut len, mut run) = (&mut *entries, 0, [Slot::MAX, 0]);
    for &slot in slots.iter() {
        let is_new = slot != run[0];
        run = [slot, 1 + std::hint::select_unpredictable(is_new, 0, run[1])];
        len += usize::from(is_new);
        all[len - 1] = run;
    }
    entries.truncate(len);
    Ok(Counts::Sparse(entries))
}

/// A radix sort, in two passes for up to four million slots.
fn sorted(scope: &Scope, mut slots: Buffer<Slot>, end: usize) -> Result<Buffer<Slot>> {
    const MOST_BITS: u32 = 11;
    if slots.len() < 1 << MOST_BITS {
        slots.sort_unstable();
        return Ok(slots);
    }
    let bits = end.ilog2() + 1;
    let step = bits.div_ceil(bits.div_ceil(MOST_BITS));
    let mut other = Buffer::dirty(scope.budget(), slots.len())?;
    for shift in (0..bits).step_by(step as usize) {
        scope.check()?;
        let digit = |slot: Slot| (slot >> shift) as usize % (1 << step) % (1 << MOST_BITS);
        let (mut next, places) = ([0u32; 1 << MOST_BITS], &mut *other);
        slots.iter().for_each(|&slot| next[digit(slot)] += 1);
        next.iter_mut().fold(0, |start, entry| start + std::mem::replace(entry, start));
        for &slot in slots.iter() {
            places[next[digit(slot)] as usize] = slot;
            next[digit(slot)] += 1;
        }
        std::mem::swap(&mut slots, &mut other);
    }
    Ok(slots)
}

pub fn pair(slot: Slot, owner: u32) -> u64 {
    (u64::from(slot) << 32) | u64::from(owner)
}

/// The distinct owners of each slot.
pub fn count_pairs(scope: &Scope, mut pairs: Buffer<u64>) -> Result<Counts> {
    scope.note(Kernel::Sort);
    scope.check()?;
    pairs.sort_unstable();
    let mut entries = Buffer::with_capacity(scope.budget(), pairs.len())?;
    for run in pairs.chunk_by(|a, b| a >> 32 == b >> 32) {
        entries.push([(run[0] >> 32) as u32, run.chunk_by(|a, b| a == b).count() as u32])?;
    }
    Ok(Counts::Sparse(entries))
}
