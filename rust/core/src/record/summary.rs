//! How many values a bucket has, and their sums, extremes and percentiles.
//!
//! The record is a [`Summary`]. If percentiles are wanted, they follow where there are any values,
//! or on the way to a merger a [`Sketch`] does. Sums are taken on one thread and in Solr's order,
//! so that they round as Solr's do.

mod figures;
mod table;

use std::sync::Arc;

use self::figures::Summary;
use self::table::Measure;
use super::percentiles::Sketch;
use super::{Lacking, Record, Recorder, SortKey};
use crate::memory::Budget;
use crate::wire::{Reader, Writer, malformed};
use crate::{Objects, Result, Scope, ensure};

#[derive(Debug)]
struct Settings {
    percentiles: Vec<f64>,
}

pub fn read(input: &mut Reader) -> Result<Box<dyn Record>> {
    Ok(Box::new(Settings { percentiles: input.list(Reader::float)? }))
}

impl Record for Settings {
    fn bind<'a>(
        &'a self,
        scope: &Scope,
        input: &mut Reader<'a>,
        objects: &'a Objects,
    ) -> Result<Box<dyn Recorder + 'a>> {
        Ok(Box::new(Measure::read(scope, input, objects, &self.percentiles)?))
    }

    fn merge(
        &self,
        budget: &Arc<Budget>,
        parts: &mut [Reader],
        is_final: bool,
        out: &mut Writer,
    ) -> Result<Lacking> {
        let (mut summary, mut sketch) = (Summary::default(), Sketch::new(budget));
        let has_sketch = !self.percentiles.is_empty();
        for part in parts {
            summary.merge(&Summary::read(part)?);
            if has_sketch {
                sketch.add(part)?;
            }
        }
        summary.write(out)?;
        if has_sketch && !is_final {
            return sketch.write_merged(out).map(|()| 0);
        }
        let values = sketch.percentiles(&self.percentiles);
        ensure!(
            values.len() == if summary.count == 0 { 0 } else { self.percentiles.len() },
            "{}",
            malformed()
        );
        values.into_iter().try_for_each(|value| out.float(value)).map(|()| 0)
    }

    fn summand(&self, mut record: Reader, figure: usize) -> Result<Option<f64>> {
        Ok(Summary::read(&mut record)?.summand(figure))
    }

    fn sort_key<'r>(&self, mut record: Reader<'r>, figure: usize) -> Result<SortKey<'r>> {
        let summary = Summary::read(&mut record)?;
        let has_percentile = summary.count > 0 && !self.percentiles.is_empty();
        let first = if has_percentile { record.float()? } else { f64::NEG_INFINITY };
        Ok((summary.rank(figure, || Some(first)), &[]))
    }
}
