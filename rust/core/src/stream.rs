//! Counts values while the host reads them, for a field whose columns do not fit in memory. Only
//! its dictionary is held: a view of columns that have their terms, and no document's values.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::column::FieldView;
use crate::count::{Counts, Stamp, add_mapped};
use crate::docs::Blocks;
use crate::memory::Buffer;
use crate::tree::TreeView;
use crate::{DocId, Result, Scope, Slot, ensure};

/// What a stream counts by.
pub enum StreamKeys {
    Values(Arc<FieldView>),
    Paths(Arc<TreeView>),
}

/// In a plan it takes the place of its dictionary, for a facet that needs no more than these counts.
pub struct Stream {
    dictionary: StreamKeys,
    /// Given where blocks are counted.
    blocks: Option<Arc<Blocks>>,
    /// For each segment, by its own slots or by nodes. Empty unless the segment is being read.
    open: Vec<Mutex<Buffer<Stamp>>>,
    /// Of the segments that have ended, by the view's slots or by nodes.
    totals: Mutex<Buffer<u32>>,
}

impl Stream {
    pub fn new(scope: &Scope, dictionary: StreamKeys, blocks: Option<Arc<Blocks>>) -> Result<Self> {
        let (view, buckets) = match &dictionary {
            StreamKeys::Values(view) => (&**view, view.slot_count()),
            StreamKeys::Paths(tree) => (tree.field(), tree.node_count()),
        };
        scope.layout().expect_same(view.layout())?;
        if let Some(blocks) = &blocks {
            scope.layout().expect_same(blocks.children().layout())?;
        }
        let open = view.iter().map(|_| Mutex::new(Buffer::new(scope.budget()))).collect();
        let totals = Mutex::new(Buffer::zeroed(scope.budget(), buckets)?);
        Ok(Self { dictionary, blocks, open, totals })
    }

    /// Counts the next values of a segment, each beside its document. The documents never descend,
    /// and one without a value has the missing slot. Segments may be read side by side.
    ///
    /// A call that runs out of memory changes nothing.
    pub fn add(&self, scope: &Scope, segment: usize, docs: &[DocId], slots: &[Slot]) -> Result<()> {
        scope.check()?;
        let view = self.view_with(segment)?;
        let (extent, slot_count) = (view.layout().segments()[segment], view.to_view(segment).len());
        let ascend = docs.iter().zip(docs.iter().skip(1)).fold(true, |all, (a, b)| all & (a <= b));
        ensure!(
            ascend && docs.len() == slots.len() && docs.last().is_none_or(|&doc| doc < extent.len),
            "the values' documents do not ascend to below {}",
            extent.len
        );
        let known = slots.iter().fold(true, |all, &slot| all & (slot < slot_count as Slot));
        ensure!(known, "a value is not among the segment's terms");

        let mut open = self.open[segment].lock();
        if open.is_empty() {
            open.reset(self.tree().map_or(slot_count, TreeView::node_count))?;
        }
        let values = slots.iter().copied().zip(docs.iter().copied());
        let Some(blocks) = &self.blocks else {
            return self.stamp(scope, segment, &mut open, values);
        };
        let mut owners = blocks.owners_in(segment);
        let owned = values.map_while(|(slot, doc)| Some((slot, owners.of(doc)?)));
        self.stamp(scope, segment, &mut open, owned)
    }

    fn stamp(
        &self,
        scope: &Scope,
        segment: usize,
        stamps: &mut [Stamp],
        values: impl Iterator<Item = (Slot, u32)>,
    ) -> Result<()> {
        if let Some(tree) = self.tree() {
            return tree.stamp_values(scope, segment, stamps, values);
        }
        for (slot, owner) in values {
            stamps[slot as usize].mark(owner);
        }
        Ok(())
    }

    /// Follows a segment's last values.
    pub fn end(&self, scope: &Scope, segment: usize) -> Result<()> {
        let view = self.view_with(segment)?;
        let stamps =
            std::mem::replace(&mut *self.open[segment].lock(), Buffer::new(scope.budget()));
        let (counts, totals) = (stamps.iter().map(|stamp| stamp.count()), &mut self.totals.lock());
        match self.dictionary {
            StreamKeys::Values(_) => add_mapped(totals, view.to_view(segment), counts),
            StreamKeys::Paths(_) => {
                totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count)
            }
        }
        Ok(())
    }

    /// By the view's slots, or by the tree's nodes.
    pub fn totals(&self, scope: &Scope) -> Result<Buffer<u32>> {
        Buffer::copy_of(scope.budget(), &self.totals.lock())
    }

    pub(crate) fn counts(&self, scope: &Scope) -> Result<Arc<Counts>> {
        ensure!(self.tree().is_none(), "a stream of paths has no counts of values");
        Ok(Arc::new(Counts::Dense(self.totals(scope)?)))
    }

    pub(crate) fn view(&self) -> &FieldView {
        match &self.dictionary {
            StreamKeys::Values(view) => view,
            StreamKeys::Paths(tree) => tree.field(),
        }
    }

    pub(crate) fn tree(&self) -> Option<&TreeView> {
        if let StreamKeys::Paths(tree) = &self.dictionary { Some(tree) } else { None }
    }

    fn view_with(&self, segment: usize) -> Result<&FieldView> {
        ensure!(segment < self.open.len(), "there is no segment {segment}");
        Ok(self.view())
    }
}
