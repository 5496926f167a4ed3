//! Numbers the keys of several ascending lists in their common order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use parking_lot::Mutex;

use super::KeyList;
use crate::count::choice;
use crate::search::{bisect, gallop};
use crate::{MISSING, Result, Scope, Slot};

pub(super) const RUNS_BETWEEN_CHECKS: usize = 1 << 14;
/// The ranges of keys that threads share.
const RANGES: usize = 8;

/// Ascending keys to be merged.
pub(super) struct Source<'a> {
    pub keys: &'a KeyList,
    /// Gets the merged slot of each slot. Keys that no column uses any longer come as [`MISSING`],
    /// and stay so.
    pub merged_slots: &'a mut [Slot],
}

/// The keys of one source that lie in one range.
struct Part<'a> {
    keys: &'a KeyList,
    first: usize,
    slots: &'a mut [Slot],
}

impl<'a> Part<'a> {
    fn key(&self, at: usize) -> Comparable<'a> {
        let (key, start) = self.keys.key_and_start((self.first + at) as Slot);
        Comparable { start, rest: key.get(16..), len: key.len() }
    }

    fn next_used(&self, from: usize) -> Option<(Comparable<'a>, usize)> {
        let at = from + self.slots[from..].iter().position(|&slot| slot != MISSING)?;
        Some((self.key(at), at))
    }
}

/// Sorts as its key does. A short one is compared without a call.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Comparable<'a> {
    start: u128,
    rest: Option<&'a [u8]>,
    len: usize,
}

/// Numbers the keys in use in ascending order, and returns how many there are.
pub(super) fn number(scope: &Scope, sources: &mut [Source]) -> Result<Slot> {
    let Some(longest) =
        sources.iter().map(|source| source.keys).max_by_key(|keys| keys.slots().len())
    else {
        return Ok(0);
    };
    let large = choice::shares(scope, longest.slots().len()) && longest.slots().len() >= RANGES;
    let mut ranges: Vec<Vec<Part>> =
        (0..if large { RANGES } else { 1 }).map(|_| Vec::new()).collect();
    for Source { keys, merged_slots } in sources {
        let mut rest = &mut merged_slots[1..];
        for (index, parts) in ranges.iter_mut().enumerate().rev() {
            let start = || longest.key((1 + index * longest.slots().len() / RANGES) as Slot);
            let first =
                bisect(1..1 + rest.len(), |slot| index > 0 && keys.key(slot as Slot) < start());
            let slots = rest.split_off_mut(first - 1..).unwrap_or_default();
            parts.push(Part { keys, first, slots });
        }
    }
    let ranges: Vec<_> = ranges.into_iter().map(Mutex::new).collect();
    let lens = scope
        .workers()
        .map(ranges.len(), large, |index| number_range(scope, &mut ranges[index].lock()))?;
    Ok(ranges.into_iter().zip(lens).fold(0, |before, (parts, len)| {
        for part in parts.into_inner() {
            part.slots
                .iter_mut()
                .for_each(|slot| *slot += if *slot == MISSING { 0 } else { before });
        }
        before + len
    }))
}

fn number_range(scope: &Scope, parts: &mut [Part]) -> Result<Slot> {
    let mut heads: BinaryHeap<_> = (parts.iter().enumerate())
        .filter_map(|(input, part)| part.next_used(0).map(|head| Reverse((head, input))))
        .collect();
    let (mut least, mut last_key, mut last_slot, mut runs) = (heads.pop(), None, MISSING, 0);
    while let Some(Reverse(((key, at), input))) = least {
        if runs % RUNS_BETWEEN_CHECKS == 0 {
            scope.check()?;
        }
        runs += 1;
        let part = &mut parts[input];
        last_slot += Slot::from(last_key.replace(key) != Some(key));
        part.slots[at] = last_slot;
        // No other input has the keys that lie below the least of their heads.
        let bound = heads.peek().map(|Reverse(((bound, _), _))| *bound);
        let is_below = |key| bound.is_none_or(|bound| key < bound);
        let mut next = part.next_used(at + 1);
        if let Some((_, start)) = next.filter(|next| is_below(next.0)) {
            let end = gallop(start..part.slots.len(), |at| is_below(part.key(at)));
            for used in part.slots[start..end].iter_mut().filter(|used| **used != MISSING) {
                last_slot += 1;
                *used = last_slot;
            }
            next = part.next_used(end);
        }
        least = match next.map(|next| Reverse((next, input))) {
            Some(next) => heads.peek_mut().map(|mut head| std::mem::replace(&mut *head, next)),
            None => heads.pop(),
        };
    }
    Ok(last_slot)
}
