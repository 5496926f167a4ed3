//! The bitwise kernel: counts a frequent value in 64 documents at a time, whatever their density.

use crate::Slot;
use crate::column::Planes;
use crate::simd::{Cpu, QUAD, TILE_WORDS, Tile};

/// Costs in processor cycles per word of 64 documents, as measured on x86-64.
struct Costs {
    load_tile: f32,
    quad: f32,
    /// Listing a word's documents and fetching their part of the column.
    visit_word: f32,
    visit_doc: f32,
}

/// How many quads of the most frequent values are cheaper to count bitwise than to visit.
pub fn best_quads(cpu: Cpu, planes: &Planes, docs_per_word: f32, blocks: bool) -> usize {
    let quad = match (cpu, blocks) {
        (Cpu::Portable, true) => 20.0,
        (Cpu::Portable, false) => 12.0,
        #[cfg(target_arch = "x86_64")]
        (Cpu::Avx2(_), _) => {
            if blocks {
                4.0
            } else {
                2.5
            }
        }
    };
    let costs =
        Costs { load_tile: 8.0, quad, visit_word: 14.0, visit_doc: if blocks { 5.0 } else { 3.5 } };
    let visiting = |share: f32| {
        let docs = share * docs_per_word;
        costs.visit_word * docs.min(1.0) + costs.visit_doc * docs
    };
    let mut best = (0, visiting(1.0));
    for (&share_left, quads) in planes.shares_left().iter().zip(1..) {
        let cost = costs.load_tile + costs.quad * quads as f32 + visiting(share_left);
        if cost < best.1 {
            best = (quads, cost);
        }
    }
    best.0
}

/// Counts the values of the first `quads` quads, and clears their documents in `docs`, whose
/// first word is word `first_word` of the segment.
///
/// With `parents`, the same words of the parent bits, it counts blocks. Then no document may be a
/// parent, and each one's parent must lie within the words.
#[inline(never)]
pub fn count(
    cpu: Cpu,
    planes: &Planes,
    quads: usize,
    first_word: usize,
    docs: &mut [u64],
    parents: Option<&[u64]>,
    add: &mut dyn FnMut(Slot, u32),
) {
    let mut counts = [[0; QUAD]; 16];
    let mut carries = [[false; QUAD]; 16];
    let mut tile = Tile::new();
    cpu.run(
        #[inline(always)]
        || {
            for (index, docs) in docs.chunks_mut(TILE_WORDS).enumerate() {
                let words = index * TILE_WORDS..index * TILE_WORDS + docs.len();
                tile.load(docs, planes.tile(first_word + words.start..first_word + words.end));
                if let Some(parents) = parents {
                    tile.load_parents(&parents[words]);
                }
                for (quad, carries) in carries[..quads].iter_mut().enumerate() {
                    let is_last = quad + 1 == quads;
                    if is_last
                        && *carries == [false; QUAD]
                        && tile.rest.iter().all(|&word| word == 0)
                    {
                        break;
                    }
                    let found = match parents {
                        Some(_) => cpu.count_quad::<true>(&mut tile, quad, carries),
                        None => cpu.count_quad::<false>(&mut tile, quad, carries),
                    };
                    counts[quad].iter_mut().zip(found).for_each(|(count, found)| *count += found);
                }
                docs.copy_from_slice(&tile.rest[..docs.len()]);
            }
        },
    );
    for (&slot, &count) in planes.slots().iter().zip(counts[..quads].as_flattened()) {
        add(slot, count);
    }
}
