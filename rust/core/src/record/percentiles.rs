//! Percentile `p` of `n` sorted values lies at rank `p / 100 * (n - 1)`, interpolated linearly.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::memory::{Budget, Buffer};
use crate::select::sortable;
use crate::simd::tables::add_ones;
use crate::wire::{Reader, Writer};
use crate::{Result, Scope};

const MOST_BINS: usize = 2048;

/// The values of each of some rows.
pub struct Values {
    all: Buffer<f64>,
    /// The row of each value, until they are grouped. One row needs none.
    rows: Buffer<u32>,
    /// Where each row's values end, once they are grouped.
    ends: Buffer<u64>,
    row_count: usize,
}

impl Values {
    pub fn new(budget: &Arc<Budget>, row_count: usize, expected: usize) -> Result<Self> {
        let rows = Buffer::with_capacity(budget, if row_count > 1 { expected } else { 0 })?;
        Ok(Self {
            all: Buffer::with_capacity(budget, expected)?,
            rows,
            ends: Buffer::new(budget),
            row_count,
        })
    }

    pub fn add(&mut self, rows: &[u32], values: &[f64]) -> Result<()> {
        self.rows.extend_from_slice(if self.row_count > 1 { rows } else { &[] })?;
        self.all.extend_from_slice(values)
    }

    /// Follows the last value, and returns the number of rows.
    pub fn group(&mut self) -> Result<usize> {
        if self.row_count == 1 {
            return self.ends.push(self.all.len() as u64).map(|()| 1);
        }
        self.ends.reset(self.row_count)?;
        let (mut grouped, next) =
            (Buffer::dirty(self.all.budget(), self.all.len())?, &mut *self.ends);
        self.rows.iter().for_each(|&row| next[row as usize] += 1);
        next.iter_mut().fold(0, |start, entry| start + std::mem::replace(entry, start));
        let places = &mut *grouped;
        for (&row, &value) in self.rows.iter().zip(&*self.all) {
            places[next[row as usize] as usize] = value;
            next[row as usize] += 1;
        }
        self.all = grouped;
        Ok(self.row_count)
    }

    pub fn of(&self, row: usize) -> &[f64] {
        &self.all[self.span(row)]
    }

    pub fn of_mut(&mut self, row: usize) -> &mut [f64] {
        let span = self.span(row);
        &mut self.all[span]
    }

    fn span(&self, row: usize) -> Range<usize> {
        row.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[row] as usize
    }
}

/// The two whole ranks around a percentile of `len` values, which is at least 1.
fn ranks_around(percentile: f64, len: u64) -> ([u64; 2], f64) {
    let rank = percentile / 100.0 * (len - 1) as f64;
    ([rank.floor(), rank.ceil()].map(|rank| (rank as u64).min(len - 1)), rank.fract())
}

fn interpolate([below, above]: [f64; 2], fraction: f64) -> f64 {
    // Equal ends may be infinite, and their difference no number.
    if below == above { below } else { below + fraction * (above - below) }
}

/// Exact percentiles of some values, of which there is at least one.
pub fn percentiles(scope: &Scope, values: &mut [f64], wanted: &[f64]) -> Result<Vec<f64>> {
    let around: Vec<_> =
        wanted.iter().map(|&percentile| ranks_around(percentile, values.len() as u64)).collect();
    let mut ranks: Vec<usize> =
        around.iter().flat_map(|(ranks, _)| ranks.map(|rank| rank as usize)).collect();
    ranks.sort_unstable();
    ranks.dedup();
    let found = values_at(scope, values, &ranks)?;
    let value = |rank| found[ranks.partition_point(|&other| other < rank as usize)];
    Ok(around
        .into_iter()
        .map(|(ranks, fraction)| interpolate(ranks.map(value), fraction))
        .collect())
}

/// The values at some distinct, ascending ranks. A histogram of their top bits finds the few
/// stretches that have to be looked at.
fn values_at(scope: &Scope, values: &mut [f64], ranks: &[usize]) -> Result<Vec<f64>> {
    if values.len() < 256 {
        place_ranks(scope, values, 0, ranks)?;
        return Ok(ranks.iter().map(|&rank| values[rank]).collect());
    }
    // The bins span a sample. The first and the last also take whatever lies beyond it.
    let len = (values.len() / 2).min(MOST_BINS);
    let sample = || values.iter().step_by(values.len() / 32).map(|&value| sortable(value));
    let (least, most) = (sample().min().unwrap_or(0), sample().max().unwrap_or(0));
    let shift = ((most - least) / len as u64 + 1).next_power_of_two().ilog2();
    let mut bins = Buffer::<u16>::dirty(scope.budget(), values.len())?;
    let pairs = bins.iter_mut().zip(&*values);
    scope.cpu().run_wide(
        #[inline(always)]
        || {
            for (bin, &value) in pairs {
                *bin = (sortable(value).saturating_sub(least) >> shift).min(len as u64 - 1) as u16;
            }
        },
    );
    let mut sizes = vec![0u32; len];
    add_ones(&mut sizes, &bins);

    let (mut kept_bins, mut kept_ranks) = (Vec::new(), Vec::new());
    let (mut end, mut left_out) = (0, 0);
    for (size, bin) in sizes.into_iter().zip(0u16..) {
        end += size as usize;
        let inside = ranks[kept_ranks.len()..].iter().take_while(|&&rank| rank < end);
        let before = kept_ranks.len();
        kept_ranks.extend(inside.map(|rank| rank - left_out));
        if kept_ranks.len() > before {
            kept_bins.push(bin);
        } else {
            left_out += size as usize;
        }
    }
    let mut kept = Buffer::dirty(scope.budget(), end - left_out)?;
    scope.cpu().run_wide(
        #[inline(always)]
        || keep(values, &bins, &kept_bins, &mut kept),
    );
    place_ranks(scope, &mut kept, 0, &kept_ranks)?;
    Ok(kept_ranks.iter().map(|&rank| kept[rank]).collect())
}

/// Fills `kept` with the values that lie in some bins.
#[inline(always)]
fn keep(values: &[f64], bins: &[u16], kept_bins: &[u16], kept: &mut [f64]) {
    const CHUNK: usize = 32;
    /// Comparing a chunk with so many bins costs as much as looking up each of its own.
    const MOST_COMPARED: usize = 8;
    let mut is_kept = [false; MOST_BINS];
    kept_bins.iter().for_each(|&bin| is_kept[usize::from(bin)] = true);
    let ((chunks, rest), mut len) = (bins.as_chunks::<CHUNK>(), 0);
    let last = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(u16::MAX));
    for (bins, values) in chunks.iter().chain([&last]).zip(values.chunks(CHUNK)) {
        // Without branches, so that the compiler vectorises it.
        let mut places = 0u32;
        if kept_bins.len() <= MOST_COMPARED {
            for &wanted in kept_bins {
                for (at, &bin) in bins.iter().enumerate() {
                    places |= u32::from(bin == wanted) << at;
                }
            }
        } else {
            for (at, &bin) in bins.iter().enumerate() {
                places |= u32::from(is_kept.get(usize::from(bin)) == Some(&true)) << at;
            }
        }
        while places != 0 {
            kept[len] = values[places.trailing_zeros() as usize];
            (len, places) = (len + 1, places & (places - 1));
        }
    }
}

/// Puts the values of some ascending ranks where sorting would. `values` starts at rank `first`.
fn place_ranks(scope: &Scope, values: &mut [f64], first: usize, ranks: &[usize]) -> Result<()> {
    let middle = ranks.len() / 2;
    let Some(&rank) = ranks.get(middle) else { return Ok(()) };
    scope.check()?;
    let (below, _, above) =
        values.select_nth_unstable_by_key(rank - first, |&value| sortable(value));
    place_ranks(scope, below, first, &ranks[..middle])?;
    place_ranks(scope, above, rank + 1, &ranks[middle + 1..])
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Point {
    value: f64,
    weight: u64,
}

/// Values with weights, from which percentiles can be read after merging any number of shards.
///
/// A shard with too many distinct values sends the middle one of each run of its sorted values. A
/// run is at most 0.8% of the values before it and 0.2% of all, so a rank is off by at most half of
/// that, and merging adds these errors just as it adds the ranks. The sketch crates promise less: a
/// t-digest has no bound, and DDSketch bounds the value and not the rank.
pub struct Sketch {
    points: Buffer<Point>,
}

impl Sketch {
    pub fn new(budget: &Arc<Budget>) -> Self {
        Self { points: Buffer::new(budget) }
    }

    /// Writes the sketch of some ascending values, which is exact up to `exact_values` distinct ones.
    pub fn write(values: &[f64], exact_values: usize, out: &mut Writer) -> Result<()> {
        let distinct = values.chunk_by(|a, b| a.total_cmp(b).is_eq());
        let mut write = |run: &[f64]| {
            out.number(run.len() as u64)?;
            out.float(run[run.len() / 2])
        };
        if distinct.clone().nth(exact_values).is_none() {
            distinct.into_iter().try_for_each(write)?;
        } else {
            let mut start = 0;
            while start < values.len() {
                // The greatest value gets a run of its own, as the least does.
                let len =
                    (start / 125).min(values.len() / 500).min(values.len() - 1 - start).max(1);
                write(&values[start..start + len])?;
                start += len;
            }
        }
        out.number(0)
    }

    /// Merges in what [`Self::write`] wrote.
    pub fn add(&mut self, input: &mut Reader) -> Result<()> {
        loop {
            match input.number()? {
                0 => return Ok(()),
                weight => self.points.push(Point { value: input.float()?, weight })?,
            }
        }
    }

    /// Writes all that was added as one sketch, and loses nothing.
    pub fn write_merged(mut self, out: &mut Writer) -> Result<()> {
        self.points.sort_unstable_by(|a, b| a.value.total_cmp(&b.value));
        for same in self.points.chunk_by(|a, b| a.value.total_cmp(&b.value).is_eq()) {
            out.number(same.iter().map(|point| point.weight).fold(0, u64::saturating_add))?;
            out.float(same[0].value)?;
        }
        out.number(0)
    }

    /// Empty for no values.
    pub fn percentiles(mut self, wanted: &[f64]) -> Vec<f64> {
        let points = &mut *self.points;
        points.sort_unstable_by(|a, b| a.value.total_cmp(&b.value));
        let len = points.iter_mut().fold(0u64, |before, point| {
            point.weight = before.saturating_add(point.weight);
            point.weight
        });
        let value = |rank| points[points.partition_point(|point| point.weight <= rank)].value;
        let around =
            wanted.iter().filter(|_| len > 0).map(|&percentile| ranks_around(percentile, len));
        around.map(|(ranks, fraction)| interpolate(ranks.map(value), fraction)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::docs::Layout;
    use crate::{Engine, Settings};

    #[test]
    fn the_values_at_few_ranks_and_at_many_are_those_of_a_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (vectors, len, step) in [(true, 5_003, 1_700), (true, 5_003, 43), (false, 288, 9)] {
            let engine = Engine::new(Settings { vectors, ..Settings::new(1 << 24, 1) }).unwrap();
            let scope = Scope::new(engine, Layout::new(0, &[]).unwrap(), None);
            let mut values: Vec<_> = (0..len).map(|_| f64::from(rng.i32(-90..900)) / 8.0).collect();
            let ranks: Vec<_> = (0..len).step_by(step).chain([len - 1]).collect();
            let found = values_at(&scope, &mut values, &ranks).unwrap();
            values.sort_by(f64::total_cmp);
            assert_eq!(found, ranks.iter().map(|&rank| values[rank]).collect::<Vec<_>>());
        }
    }
}
