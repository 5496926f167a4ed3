//! Many accesses to one table. After a search it is in no cache, and a plain loop waits for only a
//! few of its misses at a time.

use super::{Scatter, prefetch};

const LINE: usize = 64;

/// A table up to this size has few lines to miss.
const SMALL: usize = 16 << 10;

/// A table up to this size soon lies in the second-level cache, beside the others in use.
pub const CACHED_BYTES: usize = 256 << 10;

/// Starts to fetch some entries.
#[inline(always)]
pub fn prefetch_entry<T>(table: &[T], places: impl IntoIterator<Item = usize>) {
    if size_of_val(table) > CACHED_BYTES {
        let scatter = Scatter::detect();
        places.into_iter().for_each(|place| scatter.prefetch(table, place));
    } else {
        prefetch_near(table, places);
    }
}

#[inline(always)]
fn prefetch_near<T>(table: &[T], places: impl IntoIterator<Item = usize>) {
    if size_of_val(table) > SMALL {
        places.into_iter().for_each(|place| prefetch(table, place));
    }
}

#[inline(always)]
pub fn prefetch_all<T>(table: &[T]) {
    prefetch_near(table, (0..table.len()).step_by(LINE / size_of::<T>()));
}

/// Like [`prefetch_entry`], for ascending places. Where they are dense, it fetches what follows them instead, for
/// the next call.
#[inline(always)]
pub fn prefetch_ascending<T>(table: &[T], places: &[u32]) {
    if are_scattered::<T>(places) {
        prefetch_entry(table, places.iter().map(|&place| place as usize));
    } else if let Some((&first, &last)) = places.first().zip(places.last()) {
        let (last, span) = (last as usize, (last - first) as usize);
        prefetch_near(table, (last..=last + span).step_by(LINE / size_of::<T>()));
    }
}

/// Whether some ascending places have more lines between them than there are places.
#[inline(always)]
fn are_scattered<T>(places: &[u32]) -> bool {
    let span = places.first().zip(places.last()).map_or(0, |(first, last)| last - first);
    span as usize > LINE / size_of::<T>() * places.len()
}

/// Reads the entries at some ascending places, and fetches those of the `next` call meanwhile. Memory
/// then has work while the caller uses these.
#[inline(always)]
pub fn read_ascending<T: Copy + Into<u32>>(
    table: &[T],
    places: &[u32],
    next: &[u32],
    out: &mut [u32],
) {
    let (read, mut paired) = (|place: u32| table[place as usize].into(), 0);
    if are_scattered::<T>(next) && size_of_val(table) > SMALL {
        let scatter = Scatter::detect();
        paired = places.len().min(next.len());
        for ((entry, &place), &later) in out.iter_mut().zip(places).zip(next) {
            scatter.prefetch(table, later as usize);
            *entry = read(place);
        }
        next[paired..].iter().for_each(|&later| scatter.prefetch(table, later as usize));
    } else if !are_scattered::<T>(places) {
        prefetch_ascending(table, places);
    }
    replace_beside(&mut out[paired..], &places[paired..], |_, place| read(place));
}

/// Replaces each place by the entry there.
#[inline(always)]
pub fn translate(table: &[u32], places: &mut [u32]) {
    prefetch_entry(table, places.iter().map(|&place| place as usize));
    replace(places, |place| table[place as usize]);
}

/// Replaces each item by what `read` finds for it. Eight are read ahead of their stores, which is
/// up to twice as fast as a plain loop.
#[inline(always)]
pub fn replace(items: &mut [u32], read: impl Fn(u32) -> u32) {
    let (eights, rest) = items.as_chunks_mut::<8>();
    for eight in eights {
        let mut found = *eight;
        found.iter_mut().for_each(|item| *item = read(*item));
        *eight = found;
    }
    rest.iter_mut().for_each(|item| *item = read(*item));
}

/// Like [`replace`], for items that each have a place beside them.
#[inline(always)]
pub fn replace_beside<T: Copy>(items: &mut [T], places: &[u32], read: impl Fn(T, u32) -> T) {
    let (eights, rest) = items[..places.len()].as_chunks_mut::<8>();
    let (places, last_places) = places.as_chunks::<8>();
    for (eight, places) in eights.iter_mut().zip(places) {
        let mut found = *eight;
        found.iter_mut().zip(places).for_each(|(item, &place)| *item = read(*item, place));
        *eight = found;
    }
    rest.iter_mut().zip(last_places).for_each(|(item, &place)| *item = read(*item, place));
}

/// Reads eight places ahead of their stores, which is a quarter faster than a plain loop.
#[inline(never)]
pub fn add_ones<P: Copy + Into<u32>>(table: &mut [u32], places: &[P]) {
    let (eights, rest) = places.as_chunks::<8>();
    for &eight in eights {
        eight.into_iter().for_each(|place| table[place.into() as usize] += 1);
    }
    rest.iter().for_each(|&place| table[place.into() as usize] += 1);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_comes_next_does_not_change_what_is_read() {
        for len in [SMALL / 4, 4 * CACHED_BYTES] {
            let entry = |place: u32| (place * 7) as u16;
            let table: Vec<u16> = (0..len as u32).map(entry).collect();
            let every = |step, count| (0..len as u32).rev().step_by(step).take(count).rev();
            let batches: Vec<Vec<u32>> = [(1, 0), (1, 1), (1, 100), (3, 64), (99, 7), (99, 40)]
                .map(|(step, count)| every(step, count).collect())
                .into();
            for places in &batches {
                let expected: Vec<u32> = places.iter().map(|&place| entry(place).into()).collect();
                for next in &batches {
                    let mut out = vec![u32::MAX; places.len()];
                    read_ascending(&table, places, next, &mut out);
                    assert_eq!(out, expected, "{places:?} before {next:?}");
                }
            }
        }
    }
}
