use std::ops::Range;

use fastrand::Rng;
use proptest::prelude::*;

/// How many children a parent has.
#[derive(Clone, Copy, Debug)]
pub enum Family {
    /// From none to this many.
    UpTo(u32),
    Exactly(u32),
    /// A few, but now and then more than a word or a tile holds.
    Mixed,
}

impl Family {
    pub fn any() -> impl Strategy<Value = Self> {
        use Family::*;
        let all = [UpTo(1), UpTo(8), UpTo(8), UpTo(60), UpTo(200), Exactly(63), Exactly(64), Mixed];
        prop::sample::select(all.to_vec())
    }

    fn children(self, rng: &mut Rng) -> u32 {
        match self {
            Self::UpTo(most) => rng.u32(..=most),
            Self::Exactly(children) => children,
            Self::Mixed => match rng.u32(..1000) {
                0 => rng.u32(7_680..17_000),
                1..5 => rng.u32(60..300),
                _ => rng.u32(..6),
            },
        }
    }
}

/// Segments and blocks. Documents are numbered as the host does, from 0 and without gaps.
pub struct Index {
    pub segment_lens: Vec<u32>,
    /// Each document's parent: itself for a parent, and none after a segment's last parent.
    pub owners: Vec<Option<u32>>,
}

impl Index {
    /// No segments, empty ones, and sizes on both sides of a word and of a tile.
    pub fn any_segment_lens() -> impl Strategy<Value = Vec<u32>> {
        let edges = prop::sample::select(vec![0, 1, 63, 64, 65, 128, 7_679, 7_680, 7_681]);
        prop::collection::vec(prop_oneof![edges, 0..600u32, 0..20_000u32], 0..4)
    }

    pub fn random(rng: &mut Rng, segment_lens: &[u32], family: Family) -> Self {
        let mut owners = Vec::new();
        for &len in segment_lens {
            let end = owners.len() as u32 + len;
            let ends_with_orphans = rng.bool();
            while owners.len() < end as usize {
                let parent = owners.len() as u32 + family.children(rng);
                let last = parent.min(end - 1);
                let owner = (parent == last || !ends_with_orphans).then_some(last);
                owners.resize(last as usize + 1, owner);
            }
        }
        Self { segment_lens: segment_lens.to_vec(), owners }
    }

    pub fn docs(&self) -> Range<u32> {
        0..self.owners.len() as u32
    }

    pub fn segments(&self) -> impl Iterator<Item = Range<usize>> {
        self.segment_lens.iter().scan(0, |end, &len| {
            *end += len as usize;
            Some(*end - len as usize..*end)
        })
    }

    pub fn owner(&self, doc: u32) -> Option<u32> {
        self.owners[doc as usize]
    }

    /// None for parents and orphans.
    pub fn parent_of(&self, doc: u32) -> Option<u32> {
        self.owner(doc).filter(|&owner| owner != doc)
    }

    pub fn parents(&self) -> Vec<u32> {
        self.docs().filter(|&doc| self.owner(doc) == Some(doc)).collect()
    }

    pub fn children(&self) -> Vec<u32> {
        self.docs().filter(|&doc| self.parent_of(doc).is_some()).collect()
    }

    /// Sets from none and one document to all, of children alone and of any documents.
    pub fn doc_sets(&self, rng: &mut Rng) -> Vec<Vec<u32>> {
        let (children, all) = (self.children(), self.docs().collect::<Vec<_>>());
        let mut sets = vec![vec![], rng.choice(all.iter().copied()).into_iter().collect()];
        let plans =
            [(&children, &[0.01, 0.15, 0.7, 0.999, 1.0][..]), (&all, &[0.03, 0.45, 0.9, 1.0])];
        for (pool, shares) in plans {
            for &share in shares {
                sets.push(pool.iter().copied().filter(|_| rng.f64() < share).collect());
            }
        }
        let run = rng.usize(..=children.len());
        sets.push(children[run..][..rng.usize(..=children.len() - run)].to_vec());
        sets
    }
}
