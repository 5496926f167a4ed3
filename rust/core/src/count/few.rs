//! Counts a few documents of a field with many values by sorting, without a table of all values.

use super::{Counts, Unit};
use crate::column::FieldView;
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::{Kernel, Result, Scope, Slot};

pub fn count(scope: &Scope, view: &FieldView, docs: &DocSet, unit: Unit) -> Result<Counts> {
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
