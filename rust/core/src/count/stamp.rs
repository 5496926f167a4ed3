//! The stamp kernel: counts each owner once per bucket, for any number of buckets.

use bytemuck::{Pod, Zeroable};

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
