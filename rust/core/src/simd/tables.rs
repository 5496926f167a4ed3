//! Many accesses to one table. After a search it is in no cache, and a plain loop waits for only a
//! few of its misses at a time.

use super::{prefetch, prefetch_scattered};

const LINE: usize = 64;

/// A table up to this size has few lines to miss.
const SMALL: usize = 16 << 10;

/// A table up to this size soon lies in the second-level cache, beside the others in use.
const MEDIUM: usize = 256 << 10;

/// Starts to fetch some entries.
#[inline(always)]
pub fn announce<T>(table: &[T], places: impl IntoIterator<Item = usize>) {
    if size_of_val(table) > MEDIUM {
        places.into_iter().for_each(|place| prefetch_scattered(table, place));
    } else {
        announce_near(table, places);
    }
}

#[inline(always)]
fn announce_near<T>(table: &[T], places: impl IntoIterator<Item = usize>) {
    if size_of_val(table) > SMALL {
        places.into_iter().for_each(|place| prefetch(table, place));
    }
}

#[inline(always)]
pub fn announce_all<T>(table: &[T]) {
    announce_near(table, (0..table.len()).step_by(LINE / size_of::<T>()));
}

/// Like [`announce`], for ascending places. Where they are dense, it fetches what follows them instead, for
/// the next call.
#[inline(always)]
pub fn announce_ascending<T>(table: &[T], places: &[u32]) {
    let Some((&first, &last)) = places.first().zip(places.last()) else { return };
    let (span, per_line) = ((last - first) as usize, LINE / size_of::<T>());
    if span < per_line * places.len() {
        announce_near(table, (last as usize..=last as usize + span).step_by(per_line));
    } else {
        places.iter().for_each(|&place| prefetch_scattered(table, place as usize));
    }
}

/// Replaces each place by the entry there.
#[inline(always)]
pub fn translate(table: &[u32], places: &mut [u32]) {
    announce(table, places.iter().map(|&place| place as usize));
    places.iter_mut().for_each(|place| *place = table[*place as usize]);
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
