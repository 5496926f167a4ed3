//! Everything that the shards have said about the children of one bucket.

use hashbrown::HashMap;

use super::node::Report;
use crate::facet::reply::{Bucket, Figures, Listed};
use crate::memory::Reservation;
use crate::{Result, Scope};

/// What a shard's latest listing under the bucket tells about the values that it did not list.
#[derive(Clone, Copy)]
pub struct Coverage<'a> {
    pub listed: Listed,
    pub last_key: &'a [u8],
    pub last: Figures,
}

impl Coverage<'_> {
    /// For a shard that has no documents in the bucket.
    pub const EMPTY: Self = Self {
        listed: Listed { len: 0, cut: false, min_count: 0 },
        last_key: &[],
        last: Figures { count: 0, weight: None },
    };

    /// The highest count of a value that was left out for being below the least count.
    pub fn below_least(&self) -> u64 {
        self.listed.min_count.saturating_sub(1)
    }
}

pub struct Candidate<'a> {
    /// None for the missing bucket.
    pub key: Option<&'a [u8]>,
    /// The sum over the shards that have reported it.
    pub figures: Figures,
    /// In the order of the shards. A shard may report a bucket again, with more under it.
    pub reports: Vec<Report<'a>>,
}

impl Candidate<'_> {
    pub fn is_reported_by(&self, shard: u32) -> bool {
        self.reports.binary_search_by_key(&shard, |report| report.shard).is_ok()
    }

    pub fn reporters(&self) -> impl Iterator<Item = usize> {
        self.reports.chunk_by(|a, b| a.shard == b.shard).map(|same| same[0].shard as usize)
    }
}

pub struct Level<'a> {
    /// For each shard. None where it has not listed yet.
    pub coverage: Vec<Option<Coverage<'a>>>,
    /// In the order of their keys.
    pub candidates: Vec<Candidate<'a>>,
    pub missing: Option<Candidate<'a>>,
    _memory: Reservation,
}

impl<'a> Level<'a> {
    /// Takes the reports of the parent, in the order of the shards.
    pub fn gather(
        scope: &Scope,
        reports: &[Report<'a>],
        shards: usize,
        weighted: bool,
    ) -> Result<Self> {
        let mut memory = scope.budget().reserve(shards * size_of::<Coverage>())?;
        let (mut coverage, mut candidates) = (vec![None; shards], Vec::<Candidate>::new());
        let mut places = HashMap::new();
        for &Report { shard, bucket } in
            reports.iter().filter(|report| report.bucket.has_contents())
        {
            scope.check()?;
            let (contents, mut input) = bucket.open()?;
            // Each child may be a new candidate, in vectors and a table that double as they grow.
            let each = 4 * size_of::<Report>() + 2 * (size_of::<Candidate>() + 32);
            memory.resize(memory.bytes() + contents.children.min(input.remaining()) * each)?;
            let mut covered = contents.listed.map(|listed| Coverage { listed, ..Coverage::EMPTY });
            for index in 0..contents.children {
                let (key, bucket) = (input.optional_bytes()?, Bucket::read(&mut input, weighted)?);
                if let Some(covered) =
                    covered.as_mut().filter(|covered| index + 1 == covered.listed.len)
                {
                    (covered.last_key, covered.last) = (key.unwrap_or_default(), bucket.figures);
                }
                let place = *places.entry(key).or_insert(candidates.len());
                if place == candidates.len() {
                    candidates.push(Candidate {
                        key,
                        figures: Figures::default(),
                        reports: Vec::new(),
                    });
                }
                let candidate = &mut candidates[place];
                if candidate.reports.last().is_none_or(|last| last.shard != shard) {
                    candidate.figures.add(bucket.figures);
                }
                candidate.reports.push(Report { shard, bucket });
            }
            coverage[shard as usize] = covered.or(coverage[shard as usize]);
        }
        candidates.sort_unstable_by_key(|candidate| candidate.key);
        let missing = candidates
            .first()
            .is_some_and(|first| first.key.is_none())
            .then(|| candidates.remove(0));
        Ok(Self { coverage, candidates, missing, _memory: memory })
    }

    pub fn find(&self, key: &[u8]) -> Option<&Candidate<'a>> {
        self.candidates
            .binary_search_by_key(&Some(key), |candidate| candidate.key)
            .ok()
            .map(|at| &self.candidates[at])
    }
}
