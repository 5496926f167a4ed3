//! Walks the winning buckets from the root down, writing the result and noting what is unknown.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::contest::{Contest, Standing};
use super::level::{Candidate, Coverage, Level};
use crate::facet::reply::{Bucket, Contents, Figures, write_bucket};
use crate::facet::{Ask, Listing, Question, Shape};
use crate::memory::Buffer;
use crate::wire::{Reader, Writer};
use crate::{Error, Result, Scope};

/// One shard's version of a bucket.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub shard: u32,
    pub bucket: Bucket<'a>,
}

/// What to ask of a bucket, by shard.
type Asks<'a> = BTreeMap<u32, Ask<'a>>;

pub struct Merger<'a, 'q> {
    scope: &'a Scope,
    shape: &'a Shape<'a>,
    question: &'q Question<'a>,
    shards: usize,
    buckets: Cell<usize>,
}

impl<'a, 'q> Merger<'a, 'q> {
    pub fn new(
        scope: &'a Scope,
        shape: &'a Shape<'a>,
        question: &'q Question<'a>,
        shards: usize,
    ) -> Self {
        Self { scope, shape, question, shards, buckets: Cell::new(0) }
    }

    /// Writes a bucket, which is right only if nothing is left to ask.
    ///
    /// `unknown` are the shards that may have documents in it but have not said so; any other shard
    /// without a report has none. Details are fetched only for a bucket that is sure to be `shown`.
    pub fn resolve(
        &self,
        reports: &[Report<'a>],
        unknown: &[u32],
        depth: usize,
        shown: bool,
        out: &mut Writer,
    ) -> Result<Asks<'a>> {
        let listing = self.question.listing(self.shape, depth);
        let mut asks: Asks =
            unknown.iter().map(|&shard| (shard, Ask { listing, ..Ask::default() })).collect();
        let mut figures = Figures { count: 0, weight: self.shape.weighted.then_some(0.0) };
        by_shard(reports).for_each(|same| figures.add(same[0].bucket.figures));
        let details = if shown && self.shape.has_details_at(depth) {
            self.details(reports, &mut asks)?
        } else {
            None
        };
        let Some(listing) = listing else {
            write_bucket(
                out,
                figures,
                Contents { details: details.as_deref(), ..Contents::default() },
                |_| Ok(()),
            )?;
            return Ok(asks);
        };

        let level = Level::gather(self.scope, reports, self.shards, self.shape.weighted)?;
        let Some(coverage) = self
            .coverage(&level, reports, depth, listing, &mut asks)
            .filter(|_| unknown.is_empty())
        else {
            return Ok(asks);
        };
        let settings = self.shape.level(depth);
        let standing = match settings.listed {
            Some(_) => Standing::default(),
            None => Contest { level: settings, coverage: &coverage, candidates: &level.candidates }
                .standing(self.scope)?,
        };
        let is_settled = standing.doubts.is_empty() && standing.wider.is_empty();
        let winners = self.winners(&level, &standing, depth)?;
        let contents =
            Contents { details: details.as_deref(), listed: None, children: winners.len() };
        let mut doubts: BTreeMap<_, _> = standing
            .doubts
            .into_iter()
            .map(|(place, shards)| (level.candidates[place].key, shards))
            .collect();
        write_bucket(out, figures, contents, |out| {
            for (key, winner) in winners {
                out.optional_bytes(key)?;
                let (reports, unknown) = (
                    winner.map_or(&[][..], |winner| &winner.reports),
                    doubts.remove(&key).unwrap_or_default(),
                );
                for (shard, ask) in
                    self.resolve(reports, &unknown, depth + 1, shown && is_settled, out)?
                {
                    asks.entry(shard).or_default().named.push((key, ask));
                }
            }
            Ok(())
        })?;
        for (key, shards) in doubts {
            shards
                .into_iter()
                .for_each(|shard| asks.entry(shard).or_default().named.push((key, Ask::default())));
        }
        for (shard, window) in standing.wider {
            asks.entry(shard).or_default().listing = Some(Listing { window, deep: 0 });
        }
        asks.values_mut().for_each(|ask| ask.named.sort_unstable_by_key(|named| named.0));
        Ok(asks)
    }

    /// None, with the asks to mend it, unless every shard that matters has listed.
    fn coverage(
        &self,
        level: &Level<'a>,
        reports: &[Report],
        depth: usize,
        listing: Listing,
        asks: &mut Asks,
    ) -> Option<Vec<Coverage<'a>>> {
        let mut coverage = level.coverage.clone();
        let mut has_documents = vec![depth == 0; self.shards];
        reports.iter().for_each(|report| {
            has_documents[report.shard as usize] |= report.bucket.figures.count > 0
        });
        // Values with no count are found in every shard's dictionary, documents or not.
        let wants_zeros = self.shape.level(depth).window.min_count == 0;
        for (shard, covered) in
            coverage.iter_mut().enumerate().filter(|(_, covered)| covered.is_none())
        {
            if has_documents[shard] || wants_zeros {
                asks.entry(shard as u32).or_default().listing = Some(listing);
            } else {
                *covered = Some(Coverage::EMPTY);
            }
        }
        coverage.into_iter().collect()
    }

    fn winners<'l>(
        &self,
        level: &'l Level<'a>,
        standing: &Standing,
        depth: usize,
    ) -> Result<Vec<Winner<'a, 'l>>> {
        let settings = self.shape.level(depth);
        let chosen = standing
            .leaders
            .iter()
            .skip(settings.window.offset)
            .map(|&place| &level.candidates[place]);
        let mut winners: Vec<Winner> = chosen.map(|winner| (winner.key, Some(winner))).collect();
        winners.extend(settings.listed.iter().flatten().map(|&key| (Some(key), level.find(key))));
        winners.extend(
            (settings.missing && settings.listed.is_none())
                .then_some((None, level.missing.as_ref())),
        );
        self.buckets.set(self.buckets.get() + winners.len());
        if self.buckets.get() > self.shape.max_buckets {
            Err(Error::TooManyBuckets)
        } else {
            Ok(winners)
        }
    }

    /// None, with the asks to mend it, unless every shard with documents has sent its details.
    #[inline(never)]
    fn details(&self, reports: &[Report<'a>], asks: &mut Asks) -> Result<Option<Buffer<u8>>> {
        let mut inputs = Vec::new();
        for same in by_shard(reports).filter(|same| same[0].bucket.figures.count > 0) {
            let mut sent = same.iter().filter_map(|report| {
                report.bucket.open().map(|(contents, _)| contents.details).transpose()
            });
            match sent.next().transpose()? {
                Some(details) => inputs.push(Reader::new(details)),
                None => asks.entry(same[0].shard).or_default().details = true,
            }
        }
        if !asks.is_empty() {
            return Ok(None);
        }
        let mut out = Writer::new(self.scope.budget());
        self.shape
            .details
            .iter()
            .try_for_each(|detail| detail.merge(self.scope.budget(), &mut inputs, &mut out))?;
        Ok(Some(out.finish()))
    }
}

/// A key, and what the shards have said of it, which may be nothing.
type Winner<'a, 'l> = (Option<&'a [u8]>, Option<&'l Candidate<'a>>);

fn by_shard<'r, 'a>(reports: &'r [Report<'a>]) -> impl Iterator<Item = &'r [Report<'a>]> {
    reports.chunk_by(|a, b| a.shard == b.shard)
}
