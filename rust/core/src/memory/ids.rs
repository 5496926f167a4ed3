use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::{Budget, Reservation};
use crate::Result;

/// Finds an item's number by its key, for items that their owner stores by number. The owner
/// lends its `key_of` to each call, so no key is held twice.
pub struct IdTable {
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
    reservation: Reservation,
}

impl IdTable {
    pub fn new(budget: &Arc<Budget>) -> Result<Self> {
        Ok(Self {
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            reservation: budget.reserve(0)?,
        })
    }

    #[inline]
    pub fn find<K: Hash + Eq>(&self, key: K, key_of: impl Fn(u32) -> K) -> Option<u32> {
        self.table.find(self.hasher.hash_one(&key), |&id| key_of(id) == key).copied()
    }

    /// Makes room for `more` insertions.
    pub fn reserve<K: Hash>(&mut self, more: usize, key_of: impl Fn(u32) -> K) -> Result<()> {
        let wanted = self.table.len() + more;
        if wanted <= self.table.capacity() {
            return Ok(());
        }
        // Five bytes a bucket, at most seven eighths full, beside the old table while it grows.
        let larger = (wanted.max(16) * 8 / 7 + 1).next_power_of_two() * 5 + 64;
        self.reservation.resize(self.table.allocation_size() + larger)?;
        let grown = self.table.try_reserve(more, |&id| self.hasher.hash_one(key_of(id)));
        self.reservation.resize(self.table.allocation_size())?;
        grown.map_err(|_| self.reservation.refusal(larger))
    }

    /// Adds an item that is not in the table, into room that was reserved.
    pub fn insert<K: Hash>(&mut self, id: u32, key_of: impl Fn(u32) -> K) {
        debug_assert!(self.table.len() < self.table.capacity());
        let hash = |&id: &u32| self.hasher.hash_one(key_of(id));
        self.table.insert_unique(hash(&id), id, hash);
    }
}
