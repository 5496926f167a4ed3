use std::ops::Range;

/// The first of `places` that is not `before`, at a cost that grows with its distance from the
/// start and not with their number.
#[inline(always)]
pub fn gallop(places: Range<usize>, before: impl Fn(usize) -> bool) -> usize {
    let (mut start, mut reach) = (places.start, 0);
    while start + reach < places.end && before(start + reach) {
        (start, reach) = (start + reach + 1, 2 * reach + 1);
    }
    bisect(start..places.end.min(start + reach), before)
}

/// The first of `places` that is not `before`.
#[inline(always)]
pub fn bisect(places: Range<usize>, before: impl Fn(usize) -> bool) -> usize {
    let Range { mut start, mut end } = places;
    while start < end {
        let middle = start + (end - start) / 2;
        if before(middle) { start = middle + 1 } else { end = middle }
    }
    start
}
