//! Gives the columns of a field one dictionary, at a cost that follows what has changed.
//!
//! Columns that were in a view before share its dictionary. While few keys are new, they are added
//! to that, and only the new columns are looked at. Else all keys are merged into a new base.

use std::sync::Arc;

use super::numbering::{RUNS_BETWEEN_CHECKS, Source, number};
use super::segment::Keys;
use super::{Column, Dictionary, KeyList};
use crate::memory::Buffer;
use crate::search::gallop;
use crate::{MISSING, Result, Scope, Slot};

/// Added keys are copied at each commit and cut the base into short runs, so they stay few.
const BASE_KEYS_PER_ADDED: usize = 16;

pub(super) struct Joined {
    /// Each column's.
    pub keys: Vec<Keys>,
    pub dictionary: Arc<Dictionary>,
    pub has_all_keys: bool,
}

/// Has some columns hold their keys once, ahead of the view that they will be in.
pub fn share_keys(scope: &Scope, columns: &[Arc<Column>]) -> Result<()> {
    join_columns(scope, columns).map(drop)
}

pub(super) fn join_columns(scope: &Scope, columns: &[Arc<Column>]) -> Result<Joined> {
    let mut keys: Vec<_> = columns.iter().map(|column| column.keys()).collect();
    let (dictionary, has_all_keys) = join(scope, &mut keys)?;
    for (column, keys) in columns.iter().zip(&mut keys) {
        keys.is_joined = true;
        *column.keys.lock() = keys.clone();
    }
    Ok(Joined { keys, dictionary, has_all_keys })
}

/// Points all `keys` at one dictionary. Also tells whether they have each of its keys.
fn join(scope: &Scope, keys: &mut [Keys]) -> Result<(Arc<Dictionary>, bool)> {
    if let [only] = keys {
        let all = only.dictionary.slots().end as usize;
        if 2 * only.slots.len() > all {
            return Ok((Arc::clone(&only.dictionary), only.slots.len() == all));
        }
    }
    match extend(scope, keys)? {
        Some(dictionary) => Ok((dictionary, false)),
        None => Ok((merge(scope, keys)?, true)),
    }
}

/// None where no dictionary serves most of the keys, or too many of its own are out of use.
fn extend(scope: &Scope, keys: &mut [Keys]) -> Result<Option<Arc<Dictionary>>> {
    let served = |dictionary: &Arc<Dictionary>| -> usize {
        let users = keys.iter().filter(|keys| Arc::ptr_eq(&keys.dictionary, dictionary));
        users.map(|keys| keys.slots.len()).sum()
    };
    let shared = keys.iter().filter(|keys| keys.is_joined).map(|keys| &keys.dictionary);
    let Some(old) = shared.max_by_key(|old| served(old)).cloned() else { return Ok(None) };
    let (base, all) = (old.base(), keys.iter().map(|keys| keys.slots.len()).sum::<usize>());
    if all < base.slots().len() / 4 * 3 {
        return Ok(None);
    }
    let room = (base.slots().len() / BASE_KEYS_PER_ADDED).saturating_sub(old.added_len());
    let mut memory = scope.budget().reserve(0)?;
    let (mut found, mut new) = (Vec::new(), Vec::new());
    for (index, own) in keys.iter().enumerate().filter(|own| !Arc::ptr_eq(&own.1.dictionary, &old))
    {
        let (mut slots, mut place) = (Buffer::<Slot>::kept(scope.budget(), own.slots.len())?, 1);
        for (at, slot) in slots.iter_mut().enumerate().skip(1) {
            if at % RUNS_BETWEEN_CHECKS == 0 {
                scope.check()?;
            }
            let (key, end) = (own.key(at as Slot), base.slots().end as usize);
            place = gallop(place..end, |slot| base.key(slot as Slot) < key);
            let is_in_base = place < end && base.key(place as Slot) == key;
            *slot = if is_in_base { place as Slot } else { old.find_added(key).unwrap_or(MISSING) };
            if *slot == MISSING {
                if new.len() >= room {
                    return Ok(None);
                }
                // The vector doubles as it grows.
                memory.grow(3 * size_of::<&[u8]>())?;
                new.push(key);
            }
        }
        found.push((index, slots));
    }
    new.sort_unstable();
    new.dedup();
    let dictionary = if new.is_empty() { old } else { Arc::new(old.with(scope, &new)?) };
    for (index, mut slots) in found {
        for (slot, own) in slots.iter_mut().zip(0..).skip(1).filter(|(slot, _)| **slot == MISSING) {
            *slot = dictionary.find_added(keys[index].key(own)).expect("the key was added");
        }
        keys[index].slots = Arc::new(slots);
    }
    keys.iter_mut().for_each(|keys| keys.dictionary = Arc::clone(&dictionary));
    Ok(Some(dictionary))
}

/// Keys are compared only where two dictionaries interleave, and copied in runs.
fn merge(scope: &Scope, keys: &mut [Keys]) -> Result<Arc<Dictionary>> {
    let mut olds: Vec<Arc<Dictionary>> = Vec::new();
    let mut place_of = |own: &Keys| {
        olds.iter().position(|old| Arc::ptr_eq(old, &own.dictionary)).unwrap_or_else(|| {
            olds.push(Arc::clone(&own.dictionary));
            olds.len() - 1
        })
    };
    let places: Vec<_> = keys.iter().map(&mut place_of).collect();
    let mut new_slots = Vec::new();
    for old in &olds {
        new_slots.push(Buffer::<Slot>::kept(scope.budget(), old.slots().end as usize)?);
    }
    for (own, &place) in keys.iter().zip(&places) {
        let used = &mut *new_slots[place];
        own.slots.iter().for_each(|&slot| used[slot as usize] = slot);
    }

    let mut added = Vec::new();
    for (old, used) in olds.iter().zip(&new_slots) {
        let (keys, slots) = old.sorted_added(scope)?;
        let mut merged = Buffer::copy_of(scope.budget(), &slots)?;
        merged.iter_mut().for_each(|slot| *slot = used[*slot as usize]);
        added.push((keys, slots, merged));
    }
    let mut sources = Vec::new();
    for ((old, used), (keys, _, merged)) in olds.iter().zip(&mut new_slots).zip(&mut added) {
        let in_base = &mut used[..old.base().slots().end as usize];
        sources.push(Source { keys: old.base(), merged_slots: in_base });
        sources.push(Source { keys, merged_slots: merged });
    }
    let len = number(scope, &mut sources)?;
    let parts: Vec<_> = sources.iter().map(|source| (source.keys, &*source.merged_slots)).collect();
    let base = KeyList::assemble(scope, len, &parts)?;
    let dictionary = Arc::new(Dictionary::of(scope.budget(), Arc::new(base)));

    for (new, (_, slots, merged)) in new_slots.iter_mut().zip(added) {
        slots.iter().zip(&*merged).for_each(|(&slot, &merged)| new[slot as usize] = merged);
    }
    let new_slots: Vec<_> = new_slots.into_iter().map(Arc::new).collect();
    for (own, &place) in keys.iter_mut().zip(&places) {
        own.slots = if own.is_joined {
            let (mut slots, new) =
                (Buffer::kept(scope.budget(), own.slots.len())?, &**new_slots[place]);
            slots.iter_mut().zip(&**own.slots).for_each(|(slot, &old)| *slot = new[old as usize]);
            Arc::new(slots)
        } else {
            // The column's slots are still those of its own dictionary.
            Arc::clone(&new_slots[place])
        };
        own.dictionary = Arc::clone(&dictionary);
    }
    Ok(dictionary)
}
