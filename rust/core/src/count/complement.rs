//! Counts a set that holds most documents by taking what it lacks from the field's totals.

use std::sync::Arc;

use super::counter::{Counter, add_mapped};
use super::scan::{count_segment, cut, visit};
use super::{Counts, Unit, choice};
use crate::column::FieldView;
use crate::docs::{Blocks, DocSet};
use crate::memory::Buffer;
use crate::{Kernel, Result, Scope, Slot};

/// Turns the counts of the documents outside a set into those of the set.
pub fn subtract(scope: &Scope, view: &FieldView, lacking: Counts) -> Result<Counts> {
    let mut counts = Buffer::zeroed(scope.budget(), view.slot_count())?;
    view.totals(scope)?.counts.fold_into(&mut counts, |_, total| total);
    lacking.fold_into(&mut counts, |total, count| total - count);
    Ok(Counts::Dense(counts))
}

/// A block keeps a value as long as one child with it is left, so absent children cannot simply
/// be subtracted. Whole blocks can: those that lack a child are taken out and counted afresh.
pub fn of_blocks(
    scope: &Scope,
    view: &FieldView,
    docs: &DocSet,
    blocks: &Blocks,
) -> Result<Option<Counts>> {
    let children = blocks.children();
    let worth_visiting = choice::complement_visits(children.len());
    if docs.len() + worth_visiting <= children.len() {
        return Ok(None);
    }
    let lacking = children.and_not(scope, docs)?;
    let only_children = docs.len() + lacking.len() == children.len();
    if !only_children {
        return Ok(None);
    }
    let unit = Unit::Blocks(blocks);
    let mut counts = Buffer::zeroed(scope.budget(), view.slot_count())?;
    if !lacking.is_empty() {
        let partial = blocks.children_of(scope, &blocks.parents_of(scope, &lacking)?, children)?;
        if 2 * partial.len() - lacking.len() > worth_visiting {
            return Ok(None);
        }
        visit(scope, view, &partial.and(scope, docs)?, unit)?
            .fold_into(&mut counts, u32::wrapping_add);
        visit(scope, view, &partial, unit)?.fold_into(&mut counts, u32::wrapping_sub);
    }
    scope.note(Kernel::Complement);
    block_totals(scope, view, blocks)?.fold_into(&mut counts, u32::wrapping_add);
    Ok(Some(Counts::Dense(counts)))
}

/// Each column keeps its own, so that after a commit only the new segments are counted.
fn block_totals(scope: &Scope, view: &FieldView, blocks: &Blocks) -> Result<Arc<Counts>> {
    if let Some((id, totals)) = &*view.block_totals.lock()
        && *id == blocks.id()
    {
        return Ok(Arc::clone(totals));
    }
    let (pieces, large) = cut(scope, view, blocks.children(), Unit::Blocks(blocks));
    let segments: Vec<_> = pieces.chunk_by(|a, b| a.segment == b.segment).collect();
    let of_segments = scope.workers().map(segments.len(), large, |index| {
        let segment = segments[index][0].segment;
        let (column, id) = (view.column(segment), blocks.id_in(segment));
        if let Some((_, known)) = column.block_totals.lock().as_ref().filter(|known| known.0 == id)
        {
            return Ok((segment, Arc::clone(known)));
        }
        let counts = count_segment(scope, &mut Counter::new(scope), column, segments[index])?;
        let counts = Arc::new(counts.into_kept());
        *column.block_totals.lock() = Some((id, Arc::clone(&counts)));
        Ok((segment, counts))
    })?;
    let mut totals = Buffer::kept(scope.budget(), view.slot_count())?;
    for (segment, counts) in of_segments {
        let to_view = view.to_view(segment);
        add_mapped(&mut totals, to_view, (0..to_view.len() as Slot).map(counts.getter()));
    }
    let totals = Arc::new(Counts::Dense(totals));
    *view.block_totals.lock() = Some((blocks.id(), Arc::clone(&totals)));
    Ok(totals)
}
