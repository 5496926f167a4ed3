//! Answers the rest of a facet a level at a time, where no bucket needs its own documents.

use std::sync::Arc;

use super::context::Descent;
use super::cutter::Cutter;
use super::domain::Site;
use super::reply::{Contents, Figures, Listed, write_bucket};
use super::selection::{Child, Selection};
use super::walk::Filter;
use super::{Ask, Listing, NodeId};
use crate::column::FieldView;
use crate::count::{Joint, Unit, choice};
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::wire::{Writer, malformed};
use crate::{Result, Slot};

/// Writes a child under which no document is counted.
type WriteEmpty<'w> = dyn Fn(&mut Writer, Site, &Child) -> Result<()> + 'w;

impl Child<'_> {
    /// The child's slot, if its documents are divided further.
    fn entry(&self) -> Option<Slot> {
        self.slot.filter(|_| self.count > 0 && self.ask.goes_deeper())
    }
}

impl<'a> Descent<'a> {
    /// Whether all that lies under a selection can be counted jointly.
    #[inline(never)]
    pub(super) fn suits_joint(&self, site: Site, selection: &Selection) -> bool {
        let (shape, question) = (self.walk.shape, self.walk.question);
        let (mut node, mut width, mut buckets, mut passes) =
            (site.node, selection.children.len(), 1usize, 0);
        loop {
            let (Ok(view), Ok(level)) = (self.view(node), shape.level(node)) else { return false };
            let has_records = shape.has_records(node + 1)
                && (question.details || level.records().next().is_some());
            if has_records
                || level.listed.is_some()
                || !view.is_single_valued()
                || !choice::has_joint_table(site.docs, buckets, view)
            {
                return false;
            }
            buckets = buckets.saturating_mul(width.min(view.slot_count()));
            node = self.cut_in(node + 1);
            let Some(listing) = question.listing(shape, node) else { break };
            (width, passes) = (
                listing.page.end().max(listing.short / buckets.max(1)).saturating_add(1),
                passes + 1,
            );
        }
        let entered = selection.children.iter().filter(|child| child.entry().is_some());
        let entered = entered.map(|child| child.count as usize).sum();
        matches!(self.unit, Unit::Documents)
            && !self.narrows
            && choice::counts_jointly(site.docs, entered, passes)
    }

    /// The node that divides a bucket of `node`: a lone branch that adds nothing, or else itself.
    fn cut_in(&self, node: NodeId) -> NodeId {
        let shape = self.walk.shape;
        match shape.nodes[node].branches[..] {
            [only]
                if self.steps[only].domain.changes_nothing()
                    && !shape.has_records(only)
                    && self.steps[only].cutter.is_some() =>
            {
                only
            }
            _ => node,
        }
    }

    /// Returns the children of the selection's bucket.
    #[inline(never)]
    pub(super) fn answer_jointly(
        &self,
        site: Site,
        selection: Box<Selection>,
        filter: Filter,
        write_empty: &WriteEmpty,
    ) -> Result<Buffer<u8>> {
        Ok(self
            .write_jointly(&mut Joint::new(site.docs), site, &[selection], filter, write_empty)?
            .remove(0))
    }

    /// Writes the children of each of the joint's buckets, which are of the site's node.
    fn write_jointly<'j>(
        &'j self,
        joint: &mut Joint<'j>,
        site: Site,
        selections: &[Box<Selection>],
        filter: Filter,
        write_empty: &WriteEmpty,
    ) -> Result<Vec<Buffer<u8>>> {
        let (walk, next) = (self.walk, site.node + 1);
        let (scope, cut) = (walk.scope, self.cut_in(next));
        let entered = || {
            let selections = selections.iter().enumerate();
            selections.flat_map(|(bucket, selection)| {
                selection.children.iter().filter_map(move |child| Some((bucket, child.entry()?)))
            })
        };
        // So many lists are counted at once that each has little share of what may be sent whole.
        let lists = entered().count().max(1);
        let listing = walk.question.listing(walk.shape, cut);
        let listing = listing.map(|usual| Listing { short: usual.short / lists, ..usual });
        let usual = Ask { listing, ..Ask::default() };
        let (mut below, mut written) = (Vec::new(), Vec::new());
        if entered().next().is_some() {
            joint.enter(scope, self.view(site.node)?, entered())?;
            for counts in joint.count(scope, self.view(cut)?)?.into_iter().map(Arc::new) {
                below.push(self.select(
                    Site { node: cut, ..site },
                    &usual,
                    filter,
                    &mut |_, _| Ok(vec![Arc::clone(&counts)]),
                )?);
            }
            written =
                self.write_jointly(joint, Site { node: cut, ..site }, &below, filter, write_empty)?;
        }

        let (mut below, empty) = (below.iter().zip(written), DocSet::empty(scope));
        let mut write_child = |out: &mut Writer, child: &Child| {
            out.optional_bytes(child.key)?;
            let Some((selection, bytes)) = child.entry().and_then(|_| below.next()) else {
                return write_empty(out, Site { node: next, docs: &empty, ..site }, child);
            };
            let figures = Figures { count: child.count.into(), weight: None };
            let write_cut = |out: &mut Writer| {
                write_bucket(out, figures, selection.contents(None), |out| out.raw(&bytes))
            };
            if cut == next {
                return write_cut(out);
            }
            let listed = Some(Listed { len: 1, cut: false, min_count: 0 });
            write_bucket(out, figures, Contents { details: None, listed, children: 1 }, |out| {
                out.optional_bytes(Some(&0u32.to_be_bytes()))?;
                write_cut(out)
            })
        };
        let write_selection = |selection: &Selection| {
            let mut out = Writer::new(scope.budget());
            selection.write_leaves(self.cutter(site.node)?, &mut out)?;
            selection.children.iter().try_for_each(|child| write_child(&mut out, child))?;
            Ok(out.finish())
        };
        selections.iter().map(|selection| &**selection).map(write_selection).collect()
    }

    fn view(&self, node: NodeId) -> Result<&'a FieldView> {
        match self.cutter(node)? {
            Cutter::Values(view) => Ok(view),
            Cutter::Ranges(_) | Cutter::Streamed(_) => Err(malformed()),
        }
    }
}
