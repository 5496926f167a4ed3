//! Bounds a level that descends by a figure which adds up over the shards, such as a sum.
//!
//! A value that a shard has not listed has no more there than the shard's last. So most values are
//! seen to lose without being asked for, as in the order of counts.

use super::contest::{Contest, Standing};
use super::level::{Candidate, Level};
use super::node::Merger;
use crate::facet::{self, NodeId, Order};
use crate::record::{Figure, Record};
use crate::wire::{Reader, Writer};
use crate::{Result, Scope};

/// The shards' sums may be added in another order than here.
const ROUNDING: f64 = 1e-9;

/// The figure that a level goes by, in the records of its buckets.
struct Summand<'a> {
    scope: &'a Scope,
    /// The records up to the one with the figure.
    records: &'a [Box<dyn Record>],
    figure: usize,
}

/// What the reports of a candidate say of its figure.
#[derive(Clone, Copy)]
struct Span {
    least: f64,
    most: f64,
}

impl Summand<'_> {
    /// The figure of some shards' details together, and whether it is exact. None if it does not add up.
    fn of(&self, details: &[&[u8]]) -> Result<Option<(f64, bool)>> {
        let mut parts: Vec<_> = details.iter().map(|own| Reader::new(own)).collect();
        let mut found = None;
        for (index, record) in self.records.iter().enumerate() {
            let mut out = Writer::new(self.scope.budget());
            let lacking = record.merge(self.scope.budget(), &mut parts, true, &mut out)?;
            if index + 1 == self.records.len() {
                let figure = record.summand(Reader::new(&out.finish()), self.figure)?;
                found = figure.map(|figure| (figure, lacking == 0));
            }
        }
        Ok(found)
    }

    fn on_shard(&self, level: &Level, candidate: &Candidate, shard: usize) -> Result<Option<f64>> {
        let Some(details) = level.known(candidate).details_of(shard)? else { return Ok(None) };
        Ok(self.of(&[details])?.map(|(figure, _)| figure))
    }

    fn span(&self, level: &Level, candidate: &Candidate) -> Result<Option<Span>> {
        let (known, mut details) = (level.known(candidate), Vec::new());
        let mut span = Span { least: f64::NEG_INFINITY, most: 0.0 };
        for shard in known.holders.iter() {
            let Some(own) = known.details_of(shard)? else { return Ok(None) };
            let Some((figure, _)) = self.of(&[own])? else { return Ok(None) };
            span = Span { least: span.least.max(figure), most: span.most + generous(figure) };
            details.push(own);
        }
        // Only sets are inexact, and a union is no smaller than its largest part.
        Ok(self
            .of(&details)?
            .map(|(least, is_exact)| if is_exact { Span { least, ..span } } else { span }))
    }
}

fn generous(figure: f64) -> f64 {
    figure + ROUNDING * figure.abs()
}

impl Merger<'_> {
    /// The values that can still win, as doubts or else as leaders that are yet to be ranked. None
    /// where the bounds decide nothing.
    #[inline(never)]
    pub(super) fn by_bounds(
        &self,
        (settings, node): (&facet::Level, NodeId),
        level: &Level,
        contest: &Contest,
    ) -> Result<Option<Standing>> {
        let Order::Record(record, Figure { number, descending: true }) = settings.order else {
            return Ok(None);
        };
        let Some(records) = self.shape.nodes[node + 1].records.get(..=record) else {
            return Ok(None);
        };
        let summand = Summand { scope: self.scope, records, figure: number };

        // The most that each shard has of a value that it has not listed, and may not have at all.
        let mut unlisted = vec![0.0; level.coverage.len()];
        let cut = level.coverage.iter().zip(0..).filter_map(|(coverage, shard)| {
            coverage.filter(|coverage| coverage.listed.cut).map(|coverage| (coverage, shard))
        });
        if cut.clone().next().is_none() || settings.page.end() == 0 {
            return Ok(None);
        }
        for (coverage, shard) in cut {
            let Some(last) = level.find(Some(coverage.last_key)) else { return Ok(None) };
            match summand.on_shard(level, last, shard)? {
                Some(figure) if !figure.is_nan() => unlisted[shard] = generous(figure).max(0.0),
                _ => return Ok(None),
            }
        }

        let _memory =
            self.scope.budget().reserve(level.candidates.len() * 4 * size_of::<Span>())?;
        let (mut most, mut settled) = (Vec::new(), Vec::new());
        for candidate in &level.candidates {
            self.scope.check()?;
            let Some(span) = summand.span(level, candidate)? else { return Ok(None) };
            let mut unknown = contest.unknown(candidate).peekable();
            let is_complete = unknown.peek().is_none();
            let may_qualify = !is_complete || candidate.figures.count >= settings.page.min_count;
            if is_complete && may_qualify {
                settled.push(span.least);
            }
            let bound = span.most + unknown.map(|shard| unlisted[shard]).sum::<f64>();
            most.push(may_qualify.then_some((bound, is_complete)));
        }
        settled.sort_unstable_by(|a, b| b.total_cmp(a));
        let bar = settled.get(settings.page.end() - 1).copied().unwrap_or(f64::NEG_INFINITY);

        // What is no number compares as false, and so does not lose.
        let loses = |bound: f64| bound < bar;
        let contenders = |complete: bool| -> Vec<usize> {
            let contends = |&place: &usize| {
                most[place]
                    .is_some_and(|(bound, is_complete)| is_complete == complete && !loses(bound))
            };
            (0..most.len()).filter(contends).collect()
        };
        let doubts = contenders(false);
        Ok(if !doubts.is_empty() {
            Some(Standing { doubts, ..Standing::default() })
        } else if loses(unlisted.iter().sum()) || !self.proof.covers(settings.exactness) {
            Some(Standing { leaders: contenders(true), ..Standing::default() })
        } else {
            None
        })
    }
}
