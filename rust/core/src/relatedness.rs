//! Solr's `relatedness`: how far a value's share of a foreground departs from its share of a
//! background. The arithmetic follows Solr's operation by operation, so the bits agree.

use std::cell::Cell;

use crate::Slot;
use crate::count::Counts;
use crate::select::{Rank, Ranked, Ranking, sortable, unsortable};

#[derive(Clone, Copy, Debug)]
pub struct Relatedness {
    pub foreground_size: u32,
    pub background_size: u32,
    /// With fewer documents in either set, a value scores minus infinity.
    pub least_count: u32,
}

impl Relatedness {
    pub fn score(&self, foreground: u32, background: u32) -> f64 {
        if foreground.min(background) < self.least_count {
            return f64::NEG_INFINITY;
        }
        let share = f64::from(background) / f64::from(self.background_size);
        let expected = f64::from(self.foreground_size) * share;
        let deviation = (expected * (1.0 - share)).sqrt();
        squash(
            (f64::from(foreground) - expected) / if deviation == 0.0 { 1e-10 } else { deviation },
        )
    }
}

/// Maps a z-score into -1..1, and never descends.
fn squash(z: f64) -> f64 {
    let steps = [(-80.0, 50.0), (-30.0, 30.0), (0.0, 30.0), (30.0, 30.0), (80.0, 50.0)];
    let sum: f64 = steps
        .iter()
        .map(|(offset, scale)| 0.2 * ((z + offset) / (scale + f64::abs(z + offset))))
        .sum();
    java_round(sum * 1e5) as f64 / 1e5
}

/// Ties go up, NaN is 0, and no result is a negative zero.
fn java_round(value: f64) -> i64 {
    let floor = value.floor();
    (floor + f64::from(value - floor >= 0.5)) as i64
}

/// Orders by score, then by the foreground count, then by the background count.
pub struct ByRelatedness<'a> {
    measure: Relatedness,
    foreground: &'a Counts,
    background: &'a Counts,
    /// A z-score below which no value can reach the floor, times its own absolute value.
    bar: Cell<f64>,
    per_background_doc: f64,
}

impl<'a> ByRelatedness<'a> {
    pub fn new(measure: Relatedness, foreground: &'a Counts, background: &'a Counts) -> Self {
        let per_background_doc = 1.0 / f64::from(measure.background_size);
        Self {
            measure,
            foreground,
            background,
            bar: Cell::new(f64::NEG_INFINITY),
            per_background_doc,
        }
    }
}

impl Ranking for ByRelatedness<'_> {
    #[inline]
    fn rank(&self, slot: Slot, _: u32) -> Rank {
        let (foreground, background) = (self.foreground.get(slot), self.background.get(slot));
        [
            sortable(self.measure.score(foreground, background)),
            (u64::from(foreground) << 32) | u64::from(background),
        ]
    }

    /// Compares signed squares, which takes neither a root nor a division.
    #[inline]
    fn is_hopeless(&self, slot: Slot) -> bool {
        let share = f64::from(self.background.get(slot)) * self.per_background_doc;
        let expected = f64::from(self.measure.foreground_size) * share;
        let (excess, variance) =
            (f64::from(self.foreground.get(slot)) - expected, expected * (1.0 - share));
        (excess * excess.abs() < self.bar.get() * variance) & (share > 0.0) & (share < 0.999)
    }

    fn least_count(&self, floor: &Ranked) -> u32 {
        // A step of the rounded score is worth far more than the errors of either calculation.
        let target = unsortable(floor.rank[0]) - 2e-5;
        let (mut below, mut above) = (-1e7, 1e7);
        if squash(below) < target {
            for _ in 0..40 {
                let middle = (below + above) / 2.0;
                *if squash(middle) < target { &mut below } else { &mut above } = middle;
            }
            self.bar.set(below * f64::abs(below));
        }
        0
    }
}
