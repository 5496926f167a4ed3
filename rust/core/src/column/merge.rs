//! Joins sorted dictionaries. Keys are compared only where two of them interleave, so a large one
//! that gains a few keys is copied in long runs, and one that gains none is kept as it is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::Dictionary;
use super::segment::Keys;
use crate::memory::Buffer;
use crate::search::gallop;
use crate::{MISSING, Result, Scope, Slot};

const RUNS_BETWEEN_CHECKS: usize = 1 << 14;

/// A dictionary to be merged, with the columns that use it.
pub(super) struct Source {
    pub dictionary: Arc<Dictionary>,
    pub columns: Vec<usize>,
    /// The merged slot of each slot. Keys that no column uses any longer stay [`MISSING`].
    pub merged_slots: Buffer<Slot>,
}

impl Source {
    pub fn group(scope: &Scope, keys: &[Keys]) -> Result<Vec<Self>> {
        let mut sources: Vec<Self> = Vec::new();
        for (index, Keys { dictionary, slots }) in keys.iter().enumerate() {
            let known =
                sources.iter().position(|source| Arc::ptr_eq(&source.dictionary, dictionary));
            let at = known.unwrap_or(sources.len());
            if known.is_none() {
                let merged_slots = Buffer::zeroed(scope.budget(), dictionary.slots().end as usize)?;
                sources.push(Self {
                    dictionary: Arc::clone(dictionary),
                    columns: vec![],
                    merged_slots,
                });
            }
            sources[at].columns.push(index);
            let used = &mut *sources[at].merged_slots;
            slots.iter().for_each(|&slot| used[slot as usize] = slot);
        }
        Ok(sources)
    }
}

/// Returns the dictionary of all keys in use, and fills in each source's merged slots.
pub(super) fn merge(scope: &Scope, sources: &mut [Source]) -> Result<Arc<Dictionary>> {
    let keys = number(scope, sources)?;
    let is_whole = |source: &&Source| source.merged_slots.iter().copied().eq(MISSING..=keys);
    if let Some(unchanged) = sources.iter().find(is_whole) {
        return Ok(Arc::clone(&unchanged.dictionary));
    }
    let parts: Vec<_> =
        sources.iter().map(|source| (&*source.dictionary, &*source.merged_slots)).collect();
    Dictionary::assemble(scope, keys, &parts).map(Arc::new)
}

/// Numbers the keys in use in ascending order, and returns how many there are.
fn number(scope: &Scope, sources: &mut [Source]) -> Result<Slot> {
    let mut inputs: Vec<_> =
        sources.iter_mut().map(|source| (&*source.dictionary, &mut *source.merged_slots)).collect();
    let next_used =
        |used: &[Slot], from: usize| used[from..].iter().copied().find(|&slot| slot != MISSING);
    let mut heads: BinaryHeap<_> = (inputs.iter().enumerate())
        .filter_map(|(input, (keys, used))| {
            next_used(used, 0).map(|slot| Reverse((keys.key(slot), input, slot)))
        })
        .collect();
    let (mut least, mut last_key, mut last_slot, mut runs) = (heads.pop(), None, MISSING, 0);
    while let Some(Reverse((key, input, slot))) = least {
        runs += 1;
        if runs % RUNS_BETWEEN_CHECKS == 0 {
            scope.check()?;
        }
        let (keys, slots) = &mut inputs[input];
        last_slot += Slot::from(last_key.replace(key) != Some(key));
        slots[slot as usize] = last_slot;
        // No other input has the keys that lie below the least of their heads.
        let later = slot as usize + 1..slots.len();
        let end = heads.peek().map_or(later.end, |Reverse((bound, ..))| {
            gallop(later.clone(), |slot| keys.key(slot as Slot) < *bound)
        });
        for used in slots[later.start..end].iter_mut().filter(|used| **used != MISSING) {
            last_slot += 1;
            *used = last_slot;
        }
        least = match next_used(slots, end).map(|next| Reverse((keys.key(next), input, next))) {
            Some(next) => heads.peek_mut().map(|mut head| std::mem::replace(&mut *head, next)),
            None => heads.pop(),
        };
    }
    Ok(last_slot)
}
