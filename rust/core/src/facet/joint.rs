//! Answers the rest of a pivot a level at a time, where no bucket needs its own documents.

use std::sync::Arc;

use super::Cutter;
use super::pivot::{Child, Children, Filter, Levels};
use super::reply::{Figures, write_bucket};
use crate::Result;
use crate::column::FieldView;
use crate::count::Joint;
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::wire::{Writer, malformed};

impl<'a> Levels<'a> {
    /// Whether all that lies under the children of a bucket at `depth` can be counted jointly.
    pub(super) fn suit_joint(&self, docs: &DocSet, depth: usize, children: &Children) -> bool {
        let (shape, question) = (self.walk.shape, self.walk.question);
        let mut widths = (depth + 1..shape.depth).map(|below| {
            let listing = question.listing(shape, below);
            listing.map_or(0, |listing| listing.window.end().saturating_add(1))
        });
        let mut buckets = 1usize;
        let mut width = children.all.len();
        let fits = |level: usize| {
            let Ok(view) = self.view(level) else { return false };
            let fits = Joint::suits(docs, buckets, view)
                && shape.level(level).listed.is_none()
                && !(question.details && shape.has_details_at(level + 1));
            buckets = buckets.saturating_mul(width.min(view.slot_count()));
            width = widths.next().unwrap_or(0);
            fits
        };
        // Every level reads all the documents again, while lists shrink from level to level.
        let entered = children.all.iter().filter(|child| child.entry().is_some());
        let entered: usize = entered.map(|child| child.count as usize).sum();
        let further_passes = shape.depth.saturating_sub(depth + 2);
        entered > further_passes * (docs.len() / 4)
            && self.pivot.tally.unit.blocks().is_none()
            && (depth..shape.depth).all(fits)
    }

    /// Writes the children of each of the joint's buckets, which lie at `depth`.
    pub(super) fn write_jointly(
        &self,
        joint: &mut Joint<'a>,
        depth: usize,
        families: &[Children],
        filter: Filter,
    ) -> Result<Vec<Buffer<u8>>> {
        let scope = self.walk.scope;
        let entered = || {
            let families = families.iter().enumerate();
            families.flat_map(|(bucket, family)| {
                family.all.iter().filter_map(move |child| Some((bucket, child.entry()?, child)))
            })
        };
        let (mut below, mut written) = (Vec::new(), Vec::new());
        if entered().next().is_some() {
            joint.enter(scope, self.view(depth)?, entered().map(|(at, slot, _)| (at, slot)))?;
            let all_counts = joint.count(scope, self.view(depth + 1)?)?;
            for ((_, _, child), counts) in entered().zip(all_counts) {
                below.push(self.children(depth + 1, &child.ask, filter, |_| Ok(Arc::new(counts)))?);
            }
            written = self.write_jointly(joint, depth + 1, &below, filter)?;
        }
        let (mut below, empty) = (below.iter().zip(written), DocSet::empty(scope));
        let mut write_child = |out: &mut Writer, child: &Child| {
            out.optional_bytes(child.key)?;
            let Some((children, bytes)) = child.entry().and_then(|_| below.next()) else {
                return self.write(out, child.count, &empty, depth + 1, &child.ask, filter);
            };
            let figures = Figures { count: child.count.into(), weight: None };
            write_bucket(out, figures, children.contents(None), |out| out.raw(&bytes))
        };
        let write_family = |family: &Children| {
            let mut out = Writer::new(scope.budget());
            family.all.iter().try_for_each(|child| write_child(&mut out, child))?;
            Ok(out.finish())
        };
        families.iter().map(write_family).collect()
    }

    fn view(&self, depth: usize) -> Result<&'a FieldView> {
        match self.pivot.cutters.get(depth) {
            Some(Cutter::Values(view)) => Ok(view),
            _ => Err(malformed()),
        }
    }
}
