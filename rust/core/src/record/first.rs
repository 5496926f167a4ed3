//! The first document of a bucket, which decides its place in some of Solr's hash tables.
//!
//! The record is that document's number plus one, or 0 for none. Indexes share no numbers, so
//! records cannot be merged.

use std::sync::Arc;

use super::{Batch, Lacking, Opening, Record, Recorder, Row, Table};
use crate::memory::{Budget, Buffer};
use crate::wire::{Reader, Writer, malformed};
use crate::{DocId, Objects, Result, Scope};

#[derive(Debug)]
struct Settings;

pub fn read(_: &mut Reader) -> Result<Box<dyn Record>> {
    Ok(Box::new(Settings))
}

impl Record for Settings {
    fn bind<'a>(
        &'a self,
        _: &Scope,
        _: &mut Reader<'a>,
        _: &'a Objects,
    ) -> Result<Box<dyn Recorder + 'a>> {
        Ok(Box::new(Settings))
    }

    fn merge(&self, _: &Arc<Budget>, _: &mut [Reader], _: bool, _: &mut Writer) -> Result<Lacking> {
        Err(malformed())
    }
}

impl Recorder for Settings {
    fn open<'t>(&'t self, opening: Opening<'t>) -> Result<Box<dyn Table + 't>> {
        let firsts = Buffer::zeroed(opening.scope.budget(), opening.rows)?;
        Ok(Box::new(Firsts { scope: opening.scope, firsts }))
    }
}

struct Firsts<'t> {
    scope: &'t Scope,
    firsts: Buffer<DocId>,
}

impl Table for Firsts<'_> {
    fn wants_batches(&self) -> bool {
        true
    }

    fn add(&mut self, batch: &Batch) -> Result<()> {
        let (base, firsts) =
            (self.scope.layout().segments()[batch.segment].base, &mut *self.firsts);
        for (&row, &doc) in batch.rows.iter().zip(batch.docs) {
            if firsts[row as usize] == 0 {
                firsts[row as usize] = base + doc + 1;
            }
        }
        Ok(())
    }

    fn write(&self, row: Row, out: &mut Writer) -> Result<()> {
        out.number(self.firsts[row.index].into())
    }
}
