//! Reads the values of documents that come in any order, from any segment.

use bytemuck::{Pod, Zeroable};

use super::segment::Places;
use super::slots::{Width, by_width};
use super::{Column, Columns};
use crate::simd::prefetch;
use crate::{DocId, MISSING, Result, Slot};

const DOCS_AHEAD: usize = 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct GroupedDoc {
    /// Numbered by the layout.
    pub doc: DocId,
    pub group: u32,
}

/// Documents that follow each other and lie in one segment.
pub(crate) struct Run<'a> {
    column: &'a Column,
    base: DocId,
    members: &'a [GroupedDoc],
}

impl Columns {
    /// Calls `visit(segment, run)` until it has seen all members.
    pub(crate) fn for_runs(
        &self,
        mut members: &[GroupedDoc],
        mut visit: impl FnMut(usize, Run) -> Result<()>,
    ) -> Result<()> {
        let extents = self.layout().segments();
        while let Some(first) = members.first() {
            let segment = extents.partition_point(|extent| extent.base + extent.len <= first.doc);
            let (base, docs) = (extents[segment].base, extents[segment].len);
            let len =
                members.iter().take_while(|member| member.doc.wrapping_sub(base) < docs).count();
            let run = members.split_off(..len).unwrap_or_default();
            visit(segment, Run { column: self.column(segment), base, members: run })?;
        }
        Ok(())
    }
}

impl Run<'_> {
    /// Calls `visit(slot, group)` for each value. A document without one has the missing slot.
    #[inline(always)]
    pub fn for_each(&self, visit: impl FnMut(Slot, u32) -> Result<()>) -> Result<()> {
        by_width!(&self.column.slots, slots => self.read(slots, visit))
    }

    #[inline(always)]
    fn read<W: Width>(
        &self,
        slots: &[W],
        mut visit: impl FnMut(Slot, u32) -> Result<()>,
    ) -> Result<()> {
        let doc = |member: &GroupedDoc| (member.doc - self.base) as usize;
        let ahead = |at: usize| self.members.get(at + DOCS_AHEAD).map_or(0, doc);
        let mut members = self.members.iter().enumerate();
        match &self.column.places {
            Places::Single => members.try_for_each(|(at, member)| {
                prefetch(slots, ahead(at));
                visit(slots[doc(member)].slot(), member.group)
            }),
            Places::Multiple(starts) => {
                let starts = &**starts;
                members.try_for_each(|(at, member)| {
                    prefetch(starts, ahead(at));
                    let own =
                        &slots[starts[doc(member)] as usize..starts[doc(member) + 1] as usize];
                    own.iter().try_for_each(|slot| visit(slot.slot(), member.group))
                })
            }
            Places::Sparse(holders) => members.try_for_each(|(_, member)| {
                let first = holders.partition_point(|&holder| (holder as usize) < doc(member));
                match holders[first..]
                    .iter()
                    .take_while(|&&holder| holder as usize == doc(member))
                    .count()
                {
                    0 => visit(MISSING, member.group),
                    len => slots[first..][..len]
                        .iter()
                        .try_for_each(|slot| visit(slot.slot(), member.group)),
                }
            }),
        }
    }
}
