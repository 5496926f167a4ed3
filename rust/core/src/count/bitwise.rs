//! The bitwise kernel: counts a frequent value in 64 documents at a time, whatever their density.

use super::sets;
use crate::column::Planes;
use crate::simd::{Cpu, QUAD, TILE_WORDS, Tile};

pub struct Found {
    documents: [[u32; QUAD]; 16],
    blocks: [[u32; QUAD]; 16],
}

impl Found {
    /// Each code's documents and blocks, which are 0 where they were not counted.
    pub fn by_code(&self) -> impl Iterator<Item = (u32, u32)> {
        self.documents
            .as_flattened()
            .iter()
            .copied()
            .zip(self.blocks.as_flattened().iter().copied())
    }
}

/// Counts the values of the first `quads` quads, and clears their documents in `docs`, whose
/// first word is word `first_word` of the segment. A multi-valued column has all of them cleared.
///
/// With `parents`, the same words of the parent bits, it counts blocks, besides or instead of
/// `documents`. Then no document may be a
/// parent, and each one's parent must lie within the words.
#[inline(never)]
pub fn count(
    cpu: Cpu,
    planes: &Planes,
    quads: usize,
    first_word: usize,
    docs: &mut [u64],
    parents: Option<&[u64]>,
    documents: bool,
) -> Found {
    let mut found = Found { documents: [[0; QUAD]; 16], blocks: [[0; QUAD]; 16] };
    if !planes.are_coded() {
        let words = first_word..first_word + docs.len();
        let sets = planes.sets(&words).take(quads * QUAD);
        for (code, counts) in sets::count(cpu, sets, docs, parents, documents).enumerate() {
            (found.documents.as_flattened_mut()[code], found.blocks.as_flattened_mut()[code]) =
                counts;
        }
        docs.fill(0);
        return found;
    }
    let mut carries = [[false; QUAD]; 16];
    let mut tile = Tile::new();
    cpu.run_wide(
        #[inline(always)]
        || {
            for (index, docs) in docs.chunks_mut(TILE_WORDS).enumerate() {
                let start = index * TILE_WORDS;
                let words = first_word + start..first_word + start + docs.len();
                if let Some(parents) = parents {
                    tile.load_parents(&parents[start..start + docs.len()]);
                }
                tile.load(docs, planes.words(0, &words));
                for (quad, carries) in carries[..quads].iter_mut().enumerate() {
                    let current: [&[u64]; QUAD] = planes.words(quad * QUAD, &words);
                    if quad + 1 == quads
                        && *carries == [false; QUAD]
                        && tile.rest == [0; TILE_WORDS]
                    {
                        break;
                    }
                    let add = |sums: &mut [u32; QUAD], counts| {
                        sums.iter_mut().zip(counts).for_each(|(sum, count): (_, u32)| *sum += count)
                    };
                    if parents.is_some() {
                        add(
                            &mut found.blocks[quad],
                            cpu.count_quad::<true>(&mut tile, quad, carries, current),
                        );
                    }
                    if documents {
                        add(
                            &mut found.documents[quad],
                            cpu.count_quad::<false>(&mut tile, quad, carries, current),
                        );
                    }
                }
                docs.copy_from_slice(&tile.rest[..docs.len()]);
            }
        },
    );
    found
}
