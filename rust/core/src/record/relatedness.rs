//! Solr's `relatedness`: how far a value's share of a foreground departs from its share of a
//! background. The arithmetic follows Solr's operation by operation, so the bits agree.
//!
//! The record is the bucket's count and the whole size of the foreground, the same of the
//! background, and a score for each of two figures. Solr turns the least popularity into a count
//! by multiplying when it sweeps and by dividing when it does not.

use std::cell::Cell;
use std::sync::Arc;

use super::{
    Breadth, Counted, Figure, Lacking, Opening, Record, Recorder, Row, Rows, SortKey, Table, sum,
};
use crate::count::{Caching, Counts};
use crate::docs::DocSet;
use crate::memory::{Budget, Buffer};
use crate::select::{ByRank, Candidates, Rank, Ranked, Ranking, sortable, unsortable};
use crate::tags::RelatednessScore;
use crate::wire::{Reader, Writer};
use crate::{Objects, Result, Scope, Slot};

#[derive(Clone, Copy, Debug)]
struct Settings {
    min_popularity: f64,
}

pub(super) fn read(input: &mut Reader) -> Result<Box<dyn Record>> {
    Ok(Box::new(Settings { min_popularity: input.float()? }))
}

impl Settings {
    /// For each figure.
    fn measures(self, foreground_size: u32, background_size: u32) -> [Relatedness; 2] {
        let least = (self.min_popularity * f64::from(background_size)).ceil() as u32;
        let reaches =
            |count: u32| f64::from(count) / f64::from(background_size) >= self.min_popularity;
        let divided = match least {
            0 | u32::MAX => least,
            _ if reaches(least - 1) => least - 1,
            _ => least + u32::from(!reaches(least)),
        };
        [least, divided].map(|least_count| Relatedness {
            foreground_size,
            background_size,
            least_count,
        })
    }

    fn write(self, figures: [u64; 4], out: &mut Writer) -> Result<()> {
        figures.into_iter().try_for_each(|figure| out.number(figure))?;
        let [fore, fore_size, back, back_size] =
            figures.map(|figure| figure.min(u32::MAX.into()) as u32);
        let measures = self.measures(fore_size, back_size);
        measures.iter().try_for_each(|measure| out.float(measure.score(fore, back)))
    }
}

impl Record for Settings {
    fn bind<'a>(
        &'a self,
        _: &Scope,
        input: &mut Reader<'a>,
        objects: &'a Objects,
    ) -> Result<Box<dyn Recorder + 'a>> {
        let mut set = || Ok::<_, crate::Error>((objects.read(input)?, input.size()?, input.tag()?));
        Ok(Box::new(Sets { settings: *self, sets: [set()?, set()?] }))
    }

    fn merge(
        &self,
        _: &Arc<Budget>,
        parts: &mut [Reader],
        _: bool,
        out: &mut Writer,
    ) -> Result<Lacking> {
        let figures = [sum(parts)?, sum(parts)?, sum(parts)?, sum(parts)?];
        parts.iter_mut().try_for_each(|part| part.float().and(part.float()).map(drop))?;
        self.write(figures, out).map(|()| 0)
    }

    fn sort_key<'r>(&self, mut record: Reader<'r>, figure: usize) -> Result<SortKey<'r>> {
        let [foreground, _, background, _] =
            [record.count()?, record.count()?, record.count()?, record.count()?];
        let scores = [record.float()?, record.float()?];
        Ok((
            rank(
                scores[usize::from(figure != RelatednessScore::Swept as usize)],
                foreground,
                background,
            ),
            &[],
        ))
    }
}

struct Sets<'a> {
    settings: Settings,
    /// The foreground and the background, as the fields of [`Counted::Apart`].
    sets: [(&'a DocSet, usize, Caching); 2],
}

impl Recorder for Sets<'_> {
    fn tallies(&self, _: Option<Breadth>) -> Vec<Counted<'_>> {
        self.sets
            .map(|(docs, enclosing, caching)| Counted::Apart { docs, enclosing, caching })
            .into()
    }

    fn open<'t>(&'t self, opening: Opening<'t>) -> Result<Box<dyn Table + 't>> {
        let [(foreground, fore_size), (background, back_size)] =
            [0, 1].map(|set| opening.tallied[set].clone());
        let measures = self.settings.measures(fore_size as u32, back_size as u32);
        Ok(Box::new(Tallied { settings: self.settings, measures, foreground, background }))
    }
}

struct Tallied {
    settings: Settings,
    measures: [Relatedness; 2],
    foreground: Arc<Counts>,
    background: Arc<Counts>,
}

impl Tallied {
    fn ranking(&self, figure: usize) -> ByRelatedness<'_> {
        ByRelatedness::new(
            self.measures[usize::from(figure != RelatednessScore::Swept as usize)],
            &self.foreground,
            &self.background,
        )
    }
}

impl Table for Tallied {
    fn rank(&self, row: Row, figure: usize) -> Rank {
        row.slot.map_or([0, 0], |slot| self.ranking(figure).rank(slot, 0))
    }

    fn best(
        &self,
        scope: &Scope,
        all: &Candidates,
        _: &Rows,
        figure: Figure,
        keep: usize,
    ) -> Result<Buffer<Ranked>> {
        let ranking = self.ranking(figure.number);
        if figure.descending {
            all.best(scope, &ranking, keep)
        } else {
            all.best(scope, &ByRank(|slot| figure.direct(ranking.rank(slot, 0))), keep)
        }
    }

    fn write(&self, row: Row, out: &mut Writer) -> Result<()> {
        let Relatedness { foreground_size, background_size, .. } = self.measures[0];
        let [fore, back] = [&self.foreground, &self.background].map(|counts| row.count_in(counts));
        self.settings.write([fore, foreground_size, back, background_size].map(u64::from), out)
    }
}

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

/// By score, then by the foreground count, then by the background count.
#[inline]
fn rank(score: f64, foreground: u32, background: u32) -> Rank {
    [sortable(score), (u64::from(foreground) << 32) | u64::from(background)]
}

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

    /// Compares signed squares, which takes neither a root nor a division.
    #[inline(always)]
    fn is_below_bar(&self, foreground: u32, background: u32) -> bool {
        let share = f64::from(background) * self.per_background_doc;
        let expected = f64::from(self.measure.foreground_size) * share;
        let (excess, variance) = (f64::from(foreground) - expected, expected * (1.0 - share));
        (excess * excess.abs() < self.bar.get() * variance) & (share > 0.0) & (share < 0.999)
    }
}

impl Ranking for ByRelatedness<'_> {
    #[inline]
    fn rank(&self, slot: Slot, _: u32) -> Rank {
        let (foreground, background) = (self.foreground.get(slot), self.background.get(slot));
        rank(self.measure.score(foreground, background), foreground, background)
    }

    #[inline]
    fn is_hopeless(&self, slot: Slot) -> bool {
        self.is_below_bar(self.foreground.get(slot), self.background.get(slot))
    }

    fn hopeful(&self, scope: &Scope, first: Slot) -> u32 {
        let Some((fore, back)) = self.foreground.chunk(first).zip(self.background.chunk(first))
        else {
            return u32::MAX;
        };
        scope.cpu().run_wide(
            #[inline(always)]
            || {
                let mut hopeful = 0;
                for at in 0..fore.len() {
                    hopeful |= u32::from(!self.is_below_bar(fore[at], back[at])) << at;
                }
                hopeful
            },
        )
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
