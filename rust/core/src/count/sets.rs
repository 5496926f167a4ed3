//! The bitwise kernel on a multi-valued column, where each frequent value has a bit set.

use std::ops::Range;

use crate::docs::count_owners;
use crate::simd::{Cpu, Scatter};

/// So many words of one set are counted while as many of the next are fetched.
const RUN: usize = 128;
const WORDS_PER_LINE: usize = 8;

/// For each set, how many of `docs` it has if `documents` are wanted, and in how many blocks if there
/// are `parents`. All are the same words of a segment. No document may be a parent.
pub fn count<'a>(
    cpu: Cpu,
    sets: impl Iterator<Item = &'a [u64]>,
    docs: &[u64],
    parents: Option<&[u64]>,
    documents: bool,
) -> impl Iterator<Item = (u32, u32)> {
    let parent_in_every_word = parents.is_some_and(|parents| !parents.contains(&0));
    let (mut sets, scatter) = (sets.peekable(), Scatter::detect());
    std::iter::from_fn(move || {
        let (set, next) = (sets.next()?, sets.peek().copied());
        let (mut in_documents, mut in_blocks) = (0, 0);
        cpu.run_wide(
            #[inline(always)]
            || {
                for start in (0..docs.len()).step_by(RUN) {
                    let run = start..docs.len().min(start + RUN);
                    if let Some(next) = next {
                        run.clone()
                            .step_by(WORDS_PER_LINE)
                            .for_each(|at| scatter.prefetch(next, at));
                    }
                    if documents {
                        in_documents += count_ones(both(docs, set, run.clone()));
                    }
                    if let Some(parents) = parents.filter(|_| parent_in_every_word) {
                        in_blocks += count_short_blocks(docs, set, parents, run);
                    }
                }
                if let Some(parents) = parents.filter(|_| !parent_in_every_word) {
                    in_blocks = count_owners(both(docs, set, 0..docs.len()), parents);
                }
            },
        );
        Some((in_documents, in_blocks))
    })
}

/// The blocks that end in a run of words. What a word with a parent carries over does not depend on
/// the words before it, so the compiler can vectorise this.
#[inline(always)]
fn count_short_blocks(docs: &[u64], set: &[u64], parents: &[u64], run: Range<usize>) -> u32 {
    let first = if run.start == 0 { count_owners(both(docs, set, 0..1), parents) } else { 0 };
    let words = |run: Range<usize>| both(docs, set, run.clone()).zip(&parents[run]);
    let start = run.start.max(1);
    let owners = words(start - 1..run.end - 1).zip(words(start..run.end)).map(
        |((found_before, &parents_before), (found, &parents))| {
            // Children and parents share no bit, so the greater word has the higher top bit.
            let carry = u64::from(found_before > parents_before);
            found.wrapping_add(!parents).wrapping_add(carry) & parents
        },
    );
    first + count_ones(owners)
}

#[inline(always)]
fn both(docs: &[u64], set: &[u64], run: Range<usize>) -> impl Iterator<Item = u64> {
    docs[run.clone()].iter().zip(&set[run]).map(|(docs, set)| docs & set)
}

#[inline(always)]
fn count_ones(words: impl Iterator<Item = u64>) -> u32 {
    let mut sum = 0;
    for word in words {
        sum += u64::from(word.count_ones());
    }
    sum as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_model(docs: &[u64], set: &[u64], parents: &[u64]) -> (u32, u32) {
        let (mut documents, mut blocks, mut block_has_one) = (0, 0, false);
        for doc in 0..64 * docs.len() {
            let is_in = |words: &[u64]| words[doc / 64] >> (doc % 64) & 1 == 1;
            if is_in(parents) {
                blocks += u32::from(std::mem::take(&mut block_has_one));
            } else if is_in(docs) && is_in(set) {
                (documents, block_has_one) = (documents + 1, true);
            }
        }
        (documents, blocks)
    }

    #[test]
    fn blocks_are_counted_across_words_and_runs() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut sparse = |len| -> Vec<u64> {
            let mut word = || random.u64(..);
            (0..len).map(|_| word() & word() & word() & word()).collect()
        };
        for len in [1, 2, RUN - 1, RUN, RUN + 1, 9 * RUN + 5] {
            // Some sparse words are empty, so without this bit some blocks span a whole word.
            for in_every_word in [0, 1 << 20] {
                let parents: Vec<_> = sparse(len).iter().map(|word| word | in_every_word).collect();
                let docs: Vec<_> =
                    sparse(len).iter().zip(&parents).map(|(a, b)| !(a | b)).collect();
                let sets: Vec<_> = (0..5).map(|_| sparse(len)).collect();
                let expected: Vec<_> =
                    sets.iter().map(|set| by_model(&docs, set, &parents)).collect();
                for cpu in [Cpu::Portable, Cpu::detect()] {
                    let found =
                        count(cpu, sets.iter().map(Vec::as_slice), &docs, Some(&parents), true);
                    assert_eq!(found.collect::<Vec<_>>(), expected, "{len} words");
                }
            }
        }
    }
}
