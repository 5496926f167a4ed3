//! Reads the values of documents that another field's scan has come upon.

use super::Column;
use super::segment::Places;
use super::slots::{FULL, Width, by_width};
use crate::search::gallop;
use crate::simd::tables::read_ascending;
use crate::{DocId, MISSING, Result, Slot};

type Visit<'a> = dyn FnMut(&[u32], &[Slot]) -> Result<()> + 'a;

impl Column {
    /// Calls `visit(tags, slots)` with each value of some documents, beside its document's tag. The
    /// documents never descend, and one without a value has the missing slot.
    pub(crate) fn look_up(&self, docs: &[DocId], tags: &[u32], visit: &mut Visit) -> Result<()> {
        by_width!(&self.slots, column => look_up(column, &self.places, docs, tags, visit))
    }
}

fn look_up<W: Width>(
    column: &[W],
    places: &Places,
    docs: &[DocId],
    tags: &[u32],
    visit: &mut Visit,
) -> Result<()> {
    let mut slots = [MISSING; FULL];
    if let Places::Single = places {
        let mut batches = docs.chunks(FULL).zip(tags.chunks(FULL)).peekable();
        read_ascending(column, &[], batches.peek().map_or(&[], |next| next.0), &mut slots);
        while let Some((docs, tags)) = batches.next() {
            read_ascending(column, docs, batches.peek().map_or(&[], |next| next.0), &mut slots);
            visit(tags, &slots[..docs.len()])?;
        }
        return Ok(());
    }
    let (mut found, mut len, mut first) = ([0; FULL], 0, 0);
    let missing = [W::narrow(MISSING)];
    for (&doc, &tag) in docs.iter().zip(tags) {
        let own = match places {
            Places::Single => &column[doc as usize..=doc as usize],
            Places::Multiple(starts) => {
                &column[starts[doc as usize] as usize..starts[doc as usize + 1] as usize]
            }
            Places::Sparse(holders) => {
                first = gallop(first..holders.len(), |at| holders[at] < doc);
                let values = holders[first..].iter().take_while(|&&holder| holder == doc).count();
                if values == 0 { &missing } else { &column[first..first + values] }
            }
        };
        for slot in own {
            if len == FULL {
                visit(&found, &slots)?;
                len = 0;
            }
            (found[len], slots[len]) = (tag, slot.slot());
            len += 1;
        }
    }
    visit(&found[..len], &slots[..len])
}
