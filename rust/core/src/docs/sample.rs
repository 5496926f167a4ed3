use super::{DocSet, Members};
use crate::memory::Buffer;
use crate::{DocId, Result, Scope};

impl DocSet {
    /// `size` of the documents, or all if there are no more, and the same ones each time.
    ///
    /// One is drawn from each of `size` equal stretches. That is as even as taking every nth, and
    /// does not fall in step with a pattern in the order of indexing.
    pub fn sample(&self, scope: &Scope, size: usize) -> Result<Self> {
        scope.layout().expect_same(self.layout())?;
        let (len, size) = (self.len() as u64, size.min(self.len()) as u64);
        let mut end = 0;
        let ranks = (0..size).map(|stretch| {
            let start = std::mem::replace(&mut end, (stretch + 1) * len / size);
            (start + ((scramble(stretch) * (end - start)) >> 32)) as usize
        });
        let mut chosen = Buffer::<DocId>::dirty(scope.budget(), size as usize)?;
        match self.members() {
            Members::List(docs) => {
                chosen.iter_mut().zip(ranks).for_each(|(doc, rank)| *doc = docs[rank])
            }
            Members::Bits(words) => {
                let (words, mut index, mut before) = (&**words, 0, 0);
                for (doc, rank) in chosen.iter_mut().zip(ranks) {
                    while before + words[index].count_ones() as usize <= rank {
                        (before, index) = (before + words[index].count_ones() as usize, index + 1);
                    }
                    let rest = (before..rank).fold(words[index], |word, _| word & (word - 1));
                    *doc = index as DocId * 64 + rest.trailing_zeros();
                }
            }
        }
        Ok(Self::of_list(scope, chosen))
    }
}

/// A fixed, well-mixed function to 32 bits, which a seeded hasher's output is not promised to stay.
fn scramble(number: u64) -> u64 {
    let mixed = (number + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32
}
