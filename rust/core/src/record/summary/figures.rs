use crate::Result;
use crate::select::{Rank, sortable};
use crate::tags::{SummaryFigure, Tag};
use crate::wire::{Reader, Writer};

/// The extremes mean nothing while `count` is 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// Of values, so a document may count several times.
    pub count: u64,
    /// Of documents without a value.
    pub missing: u64,
    pub min: f64,
    pub max: f64,
    pub sum: f64,
    pub sum_of_squares: f64,
}

impl Summary {
    /// Adds each value in turn.
    pub fn add_all(&mut self, values: &[f64]) {
        if let Some(&first) = values.first().filter(|_| self.count == 0) {
            (self.min, self.max) = (first, first);
        }
        let Self { mut min, mut max, mut sum, mut sum_of_squares, .. } = *self;
        for &value in values {
            min = if value < min { value } else { min };
            max = if max < value { value } else { max };
            sum += value;
            sum_of_squares += value * value;
        }
        *self = Self {
            count: self.count + values.len() as u64,
            min,
            max,
            sum,
            sum_of_squares,
            ..*self
        };
    }

    pub fn merge(&mut self, other: &Self) {
        if other.count > 0 {
            if self.count == 0 {
                (self.min, self.max) = (other.min, other.max);
            }
            self.min = if other.min < self.min { other.min } else { self.min };
            self.max = if self.max < other.max { other.max } else { self.max };
        }
        self.count = self.count.saturating_add(other.count);
        self.missing = self.missing.saturating_add(other.missing);
        self.sum += other.sum;
        self.sum_of_squares += other.sum_of_squares;
    }

    #[inline(always)]
    pub fn rank(&self, figure: usize, first_percentile: impl FnOnce() -> Option<f64>) -> Rank {
        let figure = self.figure(figure).or_else(first_percentile).unwrap_or_default();
        // As in Java, whatever is no number is the greatest.
        [if figure.is_nan() { u64::MAX } else { sortable(figure) }, 0]
    }

    /// As Solr computes it. None for a figure that the summary does not hold.
    #[inline(always)]
    fn figure(&self, number: usize) -> Option<f64> {
        let count = self.count as f64;
        let variance = || {
            let spread = count * self.sum_of_squares - self.sum * self.sum;
            if self.count <= 1 { 0.0 } else { spread / (count * (count - 1.0)) }
        };
        Some(match SummaryFigure::ALL.get(number)? {
            SummaryFigure::Count => count,
            SummaryFigure::Missing => self.missing as f64,
            SummaryFigure::Sum => self.sum,
            SummaryFigure::SumOfSquares => self.sum_of_squares,
            SummaryFigure::Mean if self.count == 0 => 0.0,
            SummaryFigure::Mean => self.sum / count,
            SummaryFigure::Variance => variance(),
            SummaryFigure::Deviation => variance().sqrt(),
            SummaryFigure::FirstPercentile => return None,
        })
    }

    /// A figure that adds up over shards.
    pub fn summand(&self, number: usize) -> Option<f64> {
        use SummaryFigure::*;
        let adds_up =
            matches!(SummaryFigure::ALL.get(number)?, Count | Missing | Sum | SumOfSquares);
        self.figure(number).filter(|_| adds_up)
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.number(self.count)?;
        out.number(self.missing)?;
        [self.min, self.max, self.sum, self.sum_of_squares]
            .into_iter()
            .try_for_each(|figure| out.float(figure))
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        Ok(Self {
            count: input.number()?,
            missing: input.number()?,
            min: input.float()?,
            max: input.float()?,
            sum: input.float()?,
            sum_of_squares: input.float()?,
        })
    }
}
