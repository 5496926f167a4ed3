//! The stamp kernel: counts each owner once per bucket, for any number of buckets.

use bytemuck::{Pod, Zeroable};

/// A bucket's count, beside the last owner counted. Owners never descend, so that is all that
/// has to be remembered.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Stamp {
    pub count: u32,
    /// The last owner plus one, so that zeroed memory has seen nobody.
    next_owner: u32,
}

impl Stamp {
    /// Counts the owner unless it is counted already, and tells whether it did.
    #[inline(always)]
    pub fn mark(&mut self, owner: u32) -> bool {
        let new = self.next_owner < owner + 1;
        self.count += u32::from(new);
        self.next_owner = owner + 1;
        new
    }
}
