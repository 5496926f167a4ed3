//! Single bits of a bit set, lowest bit first as in Lucene.

use crate::DocId;

#[inline(always)]
pub fn get(words: &[u64], doc: DocId) -> bool {
    (words[doc as usize / 64] >> (doc % 64)) & 1 == 1
}

#[inline(always)]
pub fn set(words: &mut [u64], doc: DocId) {
    words[doc as usize / 64] |= 1 << (doc % 64);
}

/// The 64 bits from `doc` on.
#[inline(always)]
pub fn word_from(words: &[u64], doc: DocId) -> u64 {
    let index = doc as usize / 64;
    let following = words.get(index + 1).map_or(0, |&word| u128::from(word) << 64);
    ((following | u128::from(words[index])) >> (doc % 64)) as u64
}

/// The first set bit at or after `doc`.
#[inline(always)]
pub fn next(words: &[u64], doc: DocId) -> Option<DocId> {
    let mut index = doc as usize / 64;
    let mut word = words.get(index)? & (u64::MAX << (doc % 64));
    while word == 0 {
        index += 1;
        word = *words.get(index)?;
    }
    Some(index as DocId * 64 + word.trailing_zeros())
}

/// Clears the bits from `len` on.
pub fn keep_first(words: &mut [u64], len: DocId) {
    if let Some((last, beyond)) = words[len as usize / 64..].split_first_mut() {
        *last &= (1 << (len % 64)) - 1;
        beyond.fill(0);
    }
}

/// The last set bit before `doc`.
#[inline(always)]
pub fn previous(words: &[u64], doc: DocId) -> Option<DocId> {
    let mut index = doc as usize / 64;
    let mut word = words.get(index).map_or(0, |word| word & ((1 << (doc % 64)) - 1));
    while word == 0 {
        index = index.checked_sub(1)?;
        word = words[index];
    }
    Some(index as DocId * 64 + word.ilog2())
}

/// The set bits in ascending order.
pub fn ones(words: &[u64]) -> impl Iterator<Item = DocId> {
    words.iter().zip((0..).step_by(64)).flat_map(|(&word, first): (_, DocId)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| first + rest.trailing_zeros())
    })
}
