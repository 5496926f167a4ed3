//! Decides which children of a bucket win, or what has to be known before that can be decided.

use super::level::{Candidate, Coverage};
use crate::facet::{Level, Order, Window};
use crate::select::{Ranked, TopK};
use crate::{Result, Scope};

#[derive(Default)]
pub struct Standing {
    /// The candidates that lead, best first, those before the offset included.
    pub leaders: Vec<usize>,
    /// Candidates that could change the result, each with the shards that may hold more of it.
    pub doubts: Vec<(usize, Vec<u32>)>,
    /// Shards that have to list more, because a value that nobody has listed could win.
    pub wider: Vec<(u32, Window)>,
}

pub struct Contest<'a> {
    pub level: &'a Level<'a>,
    pub coverage: &'a [Coverage<'a>],
    /// In the order of their keys.
    pub candidates: &'a [Candidate<'a>],
}

impl Contest<'_> {
    pub fn standing(&self, scope: &Scope) -> Result<Standing> {
        match self.level.order {
            _ if self.level.window.end() == 0 => Ok(Standing::default()),
            Order::Count | Order::Weight => self.by_score(scope),
            Order::Index | Order::Presence => Ok(self.by_key()),
        }
    }

    /// The most that a shard may count of a value that it has not reported.
    fn most_count(&self, shard: &Coverage, key: Option<&[u8]>) -> u64 {
        match self.level.order {
            _ if !shard.listed.cut => shard.below_least(),
            Order::Count => shard.last.count,
            Order::Index if key.is_some_and(|key| key <= shard.last_key) => shard.below_least(),
            _ => u32::MAX.into(),
        }
    }

    /// The most that a shard may add to the count or weight of a value that it has not reported.
    fn most_score(&self, shard: &Coverage) -> f64 {
        match self.level.order {
            Order::Weight => {
                shard.last.weight.filter(|_| shard.listed.cut).map_or(0.0, |last| last.max(0.0))
            }
            _ => self.most_count(shard, None) as f64,
        }
    }

    fn score(&self, candidate: &Candidate) -> f64 {
        match self.level.order {
            Order::Weight => candidate.figures.weight.unwrap_or_default(),
            _ => candidate.figures.count as f64,
        }
    }

    /// The shards that may hold more of a candidate.
    fn unknown(&self, candidate: &Candidate) -> Vec<u32> {
        let open = self
            .coverage
            .iter()
            .zip(0..)
            .filter(|(shard, _)| self.most_count(shard, candidate.key) > 0);
        open.map(|(_, shard)| shard).filter(|&shard| !candidate.is_reported_by(shard)).collect()
    }

    fn by_score(&self, scope: &Scope) -> Result<Standing> {
        let (keep, min_count) = (self.level.window.end(), self.level.window.min_count);
        let most_count = |shard: &Coverage| u128::from(self.most_count(shard, None));
        let all_counts: u128 = self.coverage.iter().map(most_count).sum();
        let all_scores: f64 = self.coverage.iter().map(|shard| self.most_score(shard)).sum();
        let may_qualify = |candidate: &Candidate| {
            let ruled_out: u128 =
                candidate.reporters().map(|shard| most_count(&self.coverage[shard])).sum();
            u128::from(candidate.figures.count) + all_counts - ruled_out >= min_count.into()
        };
        let mut top = TopK::new(scope.budget(), keep);
        for (candidate, place) in
            self.candidates.iter().zip(0..).filter(|(candidate, _)| may_qualify(candidate))
        {
            let entry = Ranked::new(self.level.order.rank(candidate.figures), place, 0);
            if top.may_win(&entry) {
                top.push(entry)?;
            }
        }
        let leaders: Vec<usize> = top.finish().iter().map(|entry| entry.slot() as usize).collect();
        let bar = leaders
            .last()
            .filter(|_| leaders.len() == keep)
            .map(|&last| self.score(&self.candidates[last]));

        let mut doubts = Vec::new();
        for (place, candidate) in self
            .candidates
            .iter()
            .enumerate()
            .filter(|(_, candidate)| all_counts > 0 && may_qualify(candidate))
        {
            let ruled_out: f64 =
                candidate.reporters().map(|shard| self.most_score(&self.coverage[shard])).sum();
            // Written so that a weight that is no number stays in doubt.
            let is_out = bar.is_some_and(|bar| {
                self.score(candidate) + (all_scores - ruled_out).max(0.0) < bar
                    && ruled_out.is_finite()
            });
            doubts.extend(
                Some(place)
                    .filter(|_| !is_out)
                    .map(|place| (place, self.unknown(candidate)))
                    .filter(|doubt| !doubt.1.is_empty()),
            );
        }
        let proven =
            all_counts < min_count.max(1).into() || bar.is_some_and(|bar| all_scores < bar);
        let wider = match self.level.order {
            _ if proven || !self.level.exact || !doubts.is_empty() => Vec::new(),
            Order::Count => {
                self.down_to_threshold(bar.map_or(0, |bar| bar as u64).max(min_count).max(1))
            }
            _ => self.further(|_| true),
        };
        Ok(Standing { leaders, doubts, wider })
    }

    /// Asks for all values above the highest threshold at which the rest cannot add up to `bar`.
    fn down_to_threshold(&self, bar: u64) -> Vec<(u32, Window)> {
        let bounds: Vec<u64> =
            self.coverage.iter().map(|shard| self.most_count(shard, None)).collect();
        let suffices = |threshold: u64| {
            bounds.iter().map(|&bound| u128::from(bound.min(threshold - 1))).sum::<u128>()
                < bar.into()
        };
        let (mut threshold, mut too_high) = (1, bar.saturating_add(1));
        while too_high - threshold > 1 {
            let middle = threshold + (too_high - threshold) / 2;
            if suffices(middle) { threshold = middle } else { too_high = middle }
        }
        let window = Window { offset: 0, limit: usize::MAX, min_count: threshold };
        bounds
            .iter()
            .zip(0..)
            .filter(|(bound, _)| **bound >= threshold)
            .map(|(_, shard)| (shard, window))
            .collect()
    }

    /// Asks those of the cut listings that are `too_short` for four times as many values.
    fn further(&self, too_short: impl Fn(&Coverage) -> bool) -> Vec<(u32, Window)> {
        let short =
            self.coverage.iter().zip(0..).filter(|(shard, _)| shard.listed.cut && too_short(shard));
        let window = |shard: &Coverage| Window {
            offset: 0,
            limit: shard.listed.len.max(4).saturating_mul(4),
            min_count: shard.listed.min_count,
        };
        short.map(|(coverage, shard)| (shard, window(coverage))).collect()
    }

    fn by_key(&self) -> Standing {
        let (keep, min_count) = (self.level.window.end(), self.level.window.min_count);
        // Past the end of the shortest listing there may be values that nobody has listed.
        let horizon =
            self.coverage.iter().filter(|shard| shard.listed.cut).map(|shard| shard.last_key).min();
        let is_visible = |candidate: &&Candidate| {
            !self.level.exact || horizon.is_none_or(|horizon| candidate.key <= Some(horizon))
        };
        let mut standing = Standing::default();
        for (place, candidate) in self.candidates.iter().take_while(is_visible).enumerate() {
            let unknown = self.unknown(candidate);
            let more = unknown
                .iter()
                .map(|&shard| self.most_count(&self.coverage[shard as usize], candidate.key));
            if !unknown.is_empty()
                && more.fold(candidate.figures.count, u64::saturating_add) >= min_count
            {
                standing.doubts.push((place, unknown));
            }
            if candidate.figures.count >= min_count {
                standing.leaders.push(place);
                if standing.leaders.len() == keep {
                    return standing;
                }
            }
        }
        if self.level.exact && standing.doubts.is_empty() {
            let shortest = self
                .coverage
                .iter()
                .filter(|shard| shard.listed.cut)
                .map(|shard| shard.listed.len)
                .min();
            standing.wider = self.further(|shard| {
                Some(shard.last_key) == horizon || Some(shard.listed.len) == shortest
            });
        }
        standing
    }
}
