//! The number of blocks that a bucket's documents lie in, whatever the facet's own unit.

use std::sync::Arc;

use super::{Breadth, Counted, Lacking, Opening, Record, Recorder, Row, SortKey, Table, sum};
use crate::count::{Counts, Unit};
use crate::docs::Blocks;
use crate::memory::Budget;
use crate::select::Rank;
use crate::wire::{Reader, Writer};
use crate::{Objects, Result, Scope};

#[derive(Debug)]
struct Settings;

pub fn read(_: &mut Reader) -> Result<Box<dyn Record>> {
    Ok(Box::new(Settings))
}

impl Record for Settings {
    fn bind<'a>(
        &'a self,
        _: &Scope,
        input: &mut Reader<'a>,
        objects: &'a Objects,
    ) -> Result<Box<dyn Recorder + 'a>> {
        Ok(Box::new(objects.read::<Blocks>(input)?))
    }

    fn merge(
        &self,
        _: &Arc<Budget>,
        parts: &mut [Reader],
        _: bool,
        out: &mut Writer,
    ) -> Result<Lacking> {
        out.number(sum(parts)?).map(|()| 0)
    }

    fn summand(&self, mut record: Reader, _: usize) -> Result<Option<f64>> {
        Ok(Some(record.number()? as f64))
    }

    fn sort_key<'r>(&self, mut record: Reader<'r>, _: usize) -> Result<SortKey<'r>> {
        Ok(([record.number()?, 0], &[]))
    }
}

impl Recorder for &Blocks {
    fn tallies(&self, _: Option<Breadth>) -> Vec<Counted<'_>> {
        vec![Counted::Units(Unit::Blocks(self))]
    }

    fn ranks_by_count(&self) -> bool {
        true
    }

    fn open<'t>(&'t self, opening: Opening<'t>) -> Result<Box<dyn Table + 't>> {
        Ok(Box::new(Arc::clone(&opening.tallied[0].0)))
    }
}

impl Table for Arc<Counts> {
    fn rank(&self, row: Row, _: usize) -> Rank {
        [row.count_in(self).into(), 0]
    }

    fn write(&self, row: Row, out: &mut Writer) -> Result<()> {
        out.number(row.count_in(self).into())
    }
}
