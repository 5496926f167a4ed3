//! What a pivot's bucket holds besides its count: the counts of queries and ranges, and statistics.
//!
//! The details of a bucket are written one after the other. A query is a number, and ranges are a
//! number each. Statistics are a summary, followed by the percentiles if there are any values, or
//! on the way to a merger by a sketch.

use std::sync::Arc;

use crate::count::{Ranges, Unit};
use crate::docs::DocSet;
use crate::memory::{Budget, Buffer};
use crate::stats::{Measure, Sketch, Summary, percentiles};
use crate::wire::{Reader, Writer, malformed};
use crate::{Result, Scope, ensure};

/// A detail's settings, apart from any index.
#[derive(Clone, Debug)]
pub enum DetailShape {
    /// This many counts: one for a query, and one for each range.
    Counts(usize),
    Stats {
        percentiles: Vec<f64>,
    },
}

impl DetailShape {
    pub(super) fn read(input: &mut Reader) -> Result<Self> {
        Ok(if input.flag()? {
            Self::Stats { percentiles: input.list(Reader::float)? }
        } else {
            Self::Counts(input.size()?)
        })
    }

    /// Like [`Self::merge`], but the result can be merged in turn.
    pub(super) fn add(
        &self,
        budget: &Arc<Budget>,
        parts: &mut [Reader],
        out: &mut Writer,
    ) -> Result<()> {
        match self {
            Self::Stats { percentiles } if !percentiles.is_empty() => {
                let (summary, sketch) = read_stats(budget, parts, true)?;
                summary.write(out)?;
                sketch.write_merged(out)
            }
            _ => self.merge(budget, parts, out),
        }
    }

    /// Writes the final form of one detail, from the next one in each shard's details.
    pub(crate) fn merge(
        &self,
        budget: &Arc<Budget>,
        shards: &mut [Reader],
        out: &mut Writer,
    ) -> Result<()> {
        match self {
            Self::Counts(len) => {
                let mut sums = Buffer::<u64>::zeroed(budget, *len)?;
                for input in shards {
                    sums.iter_mut().try_for_each(|sum| {
                        input.number().map(|count| *sum = sum.saturating_add(count))
                    })?;
                }
                sums.iter().try_for_each(|&sum| out.number(sum))
            }
            Self::Stats { percentiles } => {
                let (summary, sketch) = read_stats(budget, shards, !percentiles.is_empty())?;
                let values = sketch.percentiles(percentiles);
                ensure!(
                    values.len() == if summary.count == 0 { 0 } else { percentiles.len() },
                    "{}",
                    malformed()
                );
                summary.write(out)?;
                values.into_iter().try_for_each(|value| out.float(value))
            }
        }
    }
}

fn read_stats(
    budget: &Arc<Budget>,
    parts: &mut [Reader],
    has_sketch: bool,
) -> Result<(Summary, Sketch)> {
    let (mut summary, mut sketch) = (Summary::default(), Sketch::new(budget));
    for input in parts {
        summary.merge(&Summary::read(input)?);
        if has_sketch {
            sketch.add(input)?;
        }
    }
    Ok((summary, sketch))
}

/// What a detail is computed from.
pub enum Detail<'a> {
    Query(&'a DocSet),
    Ranges(Box<Ranges<'a>>),
    Stats(Measure<'a>),
}

impl Detail<'_> {
    /// Statistics are always of the documents, while counts are of the unit. With `exact_values`
    /// the result is for a merger.
    pub(super) fn write(
        &self,
        scope: &Scope,
        shape: &DetailShape,
        (docs, unit): (&DocSet, Unit),
        exact_values: Option<usize>,
        out: &mut Writer,
    ) -> Result<()> {
        match (self, shape) {
            (Self::Query(matches), DetailShape::Counts(1)) => {
                let found = docs.and(scope, matches)?;
                let owners =
                    unit.blocks().map(|blocks| blocks.owners_of(scope, &found)).transpose()?;
                out.number(owners.as_ref().unwrap_or(&found).len() as u64)
            }
            (Self::Ranges(ranges), &DetailShape::Counts(len))
                if ranges.keys().slots().len() == len =>
            {
                let counts = ranges.count(scope, docs, unit)?;
                ranges.keys().slots().try_for_each(|slot| out.number(counts.get(slot).into()))
            }
            (Self::Stats(measure), DetailShape::Stats { percentiles: wanted }) => {
                let (summary, mut values) = measure.summarize(scope, docs)?;
                summary.write(out)?;
                match exact_values {
                    _ if wanted.is_empty() => Ok(()),
                    Some(exact_values) => Sketch::write(&mut values, exact_values, out),
                    None if values.is_empty() => Ok(()),
                    None => percentiles(scope, &mut values, wanted)?
                        .into_iter()
                        .try_for_each(|value| out.float(value)),
                }
            }
            _ => Err(malformed()),
        }
    }
}
