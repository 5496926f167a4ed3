use crate::count::Counts;
use crate::memory::Buffer;
use crate::{Result, Scope, Slot};

/// The buckets that tables have a row for. One more row, the last, stays empty and stands for all
/// other buckets.
pub enum Rows {
    /// Each of so many slots is its own row.
    All(usize),
    /// These slots, ascending.
    Some(Buffer<Slot>),
}

#[derive(Clone, Copy)]
pub struct Row {
    pub index: usize,
    /// None for a key that this index does not have.
    pub slot: Option<Slot>,
}

impl Row {
    pub fn count_in(self, counts: &Counts) -> u32 {
        self.slot.map_or(0, |slot| counts.get(slot))
    }
}

impl Rows {
    /// At least the buckets that have a count.
    pub fn counted(scope: &Scope, counts: &Counts) -> Result<Self> {
        match counts {
            Counts::Dense(all) => Ok(Self::All(all.len())),
            Counts::Sparse(entries) => Self::of_slots(scope, entries.iter().map(|entry| entry[0])),
        }
    }

    pub fn of_slots(scope: &Scope, mut slots: impl Iterator<Item = Slot>) -> Result<Self> {
        let mut sorted = Buffer::new(scope.budget());
        slots.try_for_each(|slot| sorted.push(slot))?;
        sorted.sort_unstable();
        sorted.dedup();
        Ok(Self::Some(sorted))
    }

    /// The index of the empty row.
    pub fn none(&self) -> usize {
        match self {
            Self::All(len) => *len,
            Self::Some(slots) => slots.len(),
        }
    }

    #[inline]
    pub fn of(&self, slot: Option<Slot>) -> Row {
        let index = slot.and_then(|slot| match self {
            Self::All(_) => Some(slot as usize),
            Self::Some(slots) => slots.binary_search(&slot).ok(),
        });
        Row { index: index.unwrap_or_else(|| self.none()), slot }
    }
}
