//! Reads a column that lists the document of each value, and stores nothing for the others.

use super::slots::{FULL, Flush, Width};
use crate::docs::Piece;
use crate::search::gallop;
use crate::{DocId, MISSING, Result, Slot};

/// Hands over the slots of many documents at once, each beside its owner.
#[inline(never)]
pub(super) fn gather<W: Width>(
    column: &[W],
    holders: &[DocId],
    piece: &Piece,
    flush: &mut Flush<W>,
) -> Result<()> {
    let (mut slots, mut owners, mut len) = ([W::zeroed(); FULL], [0; FULL], 0);
    let mut add = |slot, owner| -> Result<()> {
        if len >= FULL {
            flush(&slots, &owners)?;
            len = 0;
        }
        (slots[len], owners[len]) = (slot, owner);
        len += 1;
        Ok(())
    };
    let mut at = 0;
    piece.for_each(
        None::<&[W]>,
        #[inline(always)]
        |doc, owner| {
            at = seek(holders, at, doc);
            if holders.get(at) != Some(&doc) {
                return add(W::narrow(MISSING), owner);
            }
            while holders.get(at) == Some(&doc) {
                add(column[at], owner)?;
                at += 1;
            }
            Ok(())
        },
    )?;
    flush(&slots[..len], &owners[..len])
}

/// The first slot of each of some ascending documents.
pub(super) fn first_slots<'a, W: Width>(
    column: &'a [W],
    holders: &'a [DocId],
    docs: &'a [DocId],
) -> impl Iterator<Item = Slot> + 'a {
    let mut at = 0;
    docs.iter().map(move |&doc| {
        at = seek(holders, at, doc);
        if holders.get(at) == Some(&doc) { column[at].slot() } else { MISSING }
    })
}

#[inline(always)]
fn seek(holders: &[DocId], from: usize, doc: DocId) -> usize {
    gallop(from..holders.len(), |at| holders[at] < doc)
}
