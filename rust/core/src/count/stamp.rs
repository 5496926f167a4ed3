//! The stamp kernel: counts each owner once per bucket, for any number of buckets.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::memory::{Budget, Buffer};
use crate::{Result, Slot};

/// A bucket's count, beside the last owner counted. Owners never descend, so that is all that
/// has to be remembered.
///
/// The low half is the count. The high half is the last owner plus one, so that zeroed memory has
/// seen nobody. One word means one load and one store per value.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Stamp(u64);

impl Stamp {
    /// Counts the owner unless it is counted already, and tells whether it did.
    #[inline(always)]
    pub fn mark(&mut self, owner: u32) -> bool {
        let seen = u64::from(owner + 1) << 32;
        let new = self.0 < seen;
        self.0 = seen | u64::from(self.count() + u32::from(new));
        new
    }

    pub fn count(self) -> u32 {
        self.0 as u32
    }
}

/// Stamps for pieces that meet few of a column's values. Each piece numbers its owners above all
/// earlier ones, so the table need not be cleared in between.
pub struct LastOwners {
    marks: Buffer<u32>,
    highest: u32,
}

impl LastOwners {
    pub fn new(budget: &Arc<Budget>) -> Self {
        Self { marks: Buffer::new(budget), highest: 0 }
    }

    /// Returns a test of whether an owner, of at most `last_owner`, is new to a slot.
    pub fn for_piece(
        &mut self,
        slots: usize,
        last_owner: u32,
    ) -> Result<impl FnMut(Slot, u32) -> bool + use<'_>> {
        if self.marks.len() < slots || self.highest.checked_add(last_owner + 1).is_none() {
            self.marks.reset(slots.max(self.marks.len()))?;
            self.highest = 0;
        }
        let (first, marks) = (self.highest + 1, &mut *self.marks);
        self.highest = first + last_owner;
        Ok(move |slot: Slot, owner: u32| {
            std::mem::replace(&mut marks[slot as usize], first + owner) < first + owner
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_piece_starts_afresh_also_when_the_numbers_run_out() {
        let mut owners = LastOwners::new(&Budget::new(1 << 10));
        let last = 1 << 30;
        for slots in [2, 2, 5, 2, 2, 2, 2, 2, 2] {
            let mut is_new = owners.for_piece(slots, last).unwrap();
            let seen = [(1, 0), (1, 0), (0, 0), (1, last), (1, last)];
            assert_eq!(
                seen.map(|(slot, owner)| is_new(slot, owner)),
                [true, false, true, true, false]
            );
        }
    }
}
