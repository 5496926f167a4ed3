//! A bucket's units that match a query, or that lie in each of some ranges: a number for each.

use std::ops::Range;
use std::sync::Arc;

use super::{Batch, Breadth, Counted, Lacking, Opening, Record, Recorder, Row, Table, sum};
use crate::count::{Counts, Ranges, Stamp, Unit};
use crate::docs::DocSet;
use crate::memory::{Budget, Buffer};
use crate::wire::{Reader, Writer, malformed};
use crate::{Objects, Result, Scope, Slot, ensure};

#[derive(Debug)]
struct Settings {
    numbers: usize,
}

pub fn read(input: &mut Reader) -> Result<Box<dyn Record>> {
    Ok(Box::new(Settings { numbers: input.size()? }))
}

impl Record for Settings {
    fn bind<'a>(
        &'a self,
        scope: &Scope,
        input: &mut Reader<'a>,
        objects: &'a Objects,
    ) -> Result<Box<dyn Recorder + 'a>> {
        if !input.flag()? {
            ensure!(self.numbers == 1, "{}", malformed());
            return Ok(Box::new(Query(objects.read(input)?)));
        }
        let ranges = Ranges::read(scope, input, objects)?;
        ensure!(self.numbers == ranges.keys().slots().len(), "{}", malformed());
        Ok(Box::new(ranges))
    }

    fn merge(
        &self,
        _: &Arc<Budget>,
        parts: &mut [Reader],
        _: bool,
        out: &mut Writer,
    ) -> Result<Lacking> {
        (0..self.numbers).try_for_each(|_| out.number(sum(parts)?)).map(|()| 0)
    }

    fn buckets(&self) -> usize {
        if self.numbers > 1 { self.numbers } else { 0 }
    }
}

struct Query<'a>(&'a DocSet);

impl Recorder for Query<'_> {
    fn tallies(&self, _: Option<Breadth>) -> Vec<Counted<'_>> {
        vec![Counted::Subset(self.0)]
    }

    fn open<'t>(&'t self, opening: Opening<'t>) -> Result<Box<dyn Table + 't>> {
        Ok(Box::new(Arc::<Counts>::clone(&opening.tallied[0].0)))
    }
}

impl Recorder for Ranges<'_> {
    fn open<'t>(&'t self, opening: Opening<'t>) -> Result<Box<dyn Table + 't>> {
        if let Unit::Keys(_) = opening.unit {
            let only = opening.only.ok_or_else(malformed)?;
            return Ok(Box::new(OneRow(
                self.count(opening.scope, only.docs, only.unit)?,
                self.keys().slots(),
            )));
        }
        let width = self.keys().slots().end as usize;
        let stamps = Buffer::zeroed(opening.scope.budget(), opening.rows.saturating_mul(width))?;
        Ok(Box::new(Grid { ranges: self, scope: opening.scope, unit: opening.unit, width, stamps }))
    }
}

/// The counts of some slots.
struct OneRow(Counts, Range<Slot>);

impl Table for OneRow {
    fn write(&self, _: Row, out: &mut Writer) -> Result<()> {
        self.1.clone().try_for_each(|slot| out.number(self.0.get(slot).into()))
    }
}

/// A stamp for each range in each row.
struct Grid<'t> {
    ranges: &'t Ranges<'t>,
    scope: &'t Scope,
    unit: Unit<'t>,
    width: usize,
    stamps: Buffer<Stamp>,
}

impl Table for Grid<'_> {
    fn wants_batches(&self) -> bool {
        true
    }

    fn add(&mut self, batch: &Batch) -> Result<()> {
        let (segment, stamps) = (batch.segment, &mut *self.stamps);
        let base = self.scope.layout().segments()[segment].base;
        let mut owners = self.unit.blocks().map(|blocks| blocks.owners_in(segment));
        let places: Vec<u32> = (0..batch.docs.len() as u32).collect();
        self.ranges.columns().column(segment).look_up(batch.docs, &places, &mut |places, slots| {
            for (&place, &slot) in places.iter().zip(slots) {
                let (doc, row) = (batch.docs[place as usize], batch.rows[place as usize] as usize);
                let Some(owner) = owners.as_mut().map_or(Some(doc), |owners| owners.of(doc)) else {
                    break;
                };
                for &range in self.ranges.holding(segment, slot) {
                    stamps[row * self.width + range as usize].mark(base + owner);
                }
            }
            Ok(())
        })
    }

    fn write(&self, row: Row, out: &mut Writer) -> Result<()> {
        let stamps = &self.stamps[row.index * self.width..][1..self.width];
        stamps.iter().try_for_each(|stamp| out.number(stamp.count().into()))
    }
}
