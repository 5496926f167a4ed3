//! A bucket's least and greatest key, of any type and without a dictionary.
//!
//! The record is the two as optional bytes.

mod function;

use std::sync::Arc;

use super::{Batch, Lacking, Opening, Record, Recorder, Row, SortKey, Table};
use crate::column::{Columns, Keys};
use crate::function::Function;
use crate::memory::{Budget, Buffer};
use crate::select::Rank;
use crate::tags::{BY_GREATEST, NONE_IS_HIGHEST};
use crate::wire::{Reader, Writer};
use crate::{MISSING, Objects, Result, Scope, Slot};

#[derive(Debug)]
struct Settings;

pub fn read(_: &mut Reader) -> Result<Box<dyn Record>> {
    Ok(Box::new(Settings))
}

impl Record for Settings {
    fn bind<'a>(
        &'a self,
        scope: &Scope,
        input: &mut Reader<'a>,
        objects: &'a Objects,
    ) -> Result<Box<dyn Recorder + 'a>> {
        Ok(match input.flag()? {
            true => Box::new(function::Extremes(Function::read(scope, input, objects)?)),
            false => Box::new(Field(Columns::read(scope, input, objects)?)),
        })
    }

    fn merge(
        &self,
        _: &Arc<Budget>,
        parts: &mut [Reader],
        _: bool,
        out: &mut Writer,
    ) -> Result<Lacking> {
        let mut next = || parts.iter_mut().map(Reader::optional_bytes).collect::<Result<Vec<_>>>();
        out.optional_bytes(next()?.into_iter().flatten().min())?;
        out.optional_bytes(next()?.into_iter().flatten().max()).map(|()| 0)
    }

    fn sort_key<'r>(&self, mut record: Reader<'r>, figure: usize) -> Result<SortKey<'r>> {
        let ends = [record.optional_bytes()?, record.optional_bytes()?];
        Ok(ends[figure & BY_GREATEST]
            .map_or(([if figure & NONE_IS_HIGHEST != 0 { u64::MAX } else { 0 }, 0], &[]), |key| {
                ([1, 0], key)
            }))
    }
}

struct Field<'a>(&'a Columns);

impl Recorder for Field<'_> {
    fn open<'t>(&'t self, opening: Opening<'t>) -> Result<Box<dyn Table + 't>> {
        let budget = opening.scope.budget();
        Ok(Box::new(Extremes {
            columns: self.0,
            keys: self.0.iter().map(|column| column.keys()).collect(),
            segment: 0,
            in_segment: Buffer::zeroed(budget, opening.rows)?,
            touched: Buffer::new(budget),
            so_far: Buffer::zeroed(budget, opening.rows)?,
            ranks: Buffer::new(budget),
        }))
    }
}

/// Within a segment, slots are in the order of their keys. Keys are compared only between segments.
struct Extremes<'t> {
    columns: &'t Columns,
    keys: Vec<Keys>,
    segment: usize,
    /// For each row, the negated least slot and the greatest. Both only grow, from 0 for none.
    in_segment: Buffer<[Slot; 2]>,
    /// The rows that have a value in this segment.
    touched: Buffer<u32>,
    /// For each row and each end, a segment and a slot in it.
    so_far: Buffer<[[u32; 2]; 2]>,
    /// For each row and each end, its place among the rows, from 1.
    ranks: Buffer<[u32; 2]>,
}

fn key(keys: &[Keys], [segment, slot]: [u32; 2]) -> Option<&[u8]> {
    (slot != MISSING).then(|| keys[segment as usize].key(slot))
}

impl Extremes<'_> {
    fn end_segment(&mut self) {
        for &row in self.touched.iter() {
            let [least, greatest] = std::mem::take(&mut self.in_segment[row as usize]);
            let found = [least.wrapping_neg(), greatest].map(|slot| [self.segment as u32, slot]);
            let ([min, max], key) =
                (&mut self.so_far[row as usize], |place| key(&self.keys, place));
            if key(*min).is_none() || key(found[0]) < key(*min) {
                *min = found[0];
            }
            if key(found[1]) > key(*max) {
                *max = found[1];
            }
        }
        self.touched.truncate(0);
    }
}

impl Table for Extremes<'_> {
    fn wants_batches(&self) -> bool {
        true
    }

    fn add(&mut self, batch: &Batch) -> Result<()> {
        if batch.segment != self.segment {
            self.end_segment();
            self.segment = batch.segment;
        }
        let (in_segment, touched) = (&mut *self.in_segment, &mut self.touched);
        self.columns.column(batch.segment).look_up(batch.docs, batch.rows, &mut |rows, slots| {
            for (&row, &slot) in rows.iter().zip(slots) {
                let [least, greatest] = &mut in_segment[row as usize];
                if slot.wrapping_neg() > *least || slot > *greatest {
                    if *greatest == MISSING {
                        touched.push(row)?;
                    }
                    (*least, *greatest) = (slot.wrapping_neg().max(*least), slot.max(*greatest));
                }
            }
            Ok(())
        })
    }

    fn finish(&mut self, is_ranked: bool) -> Result<()> {
        self.end_segment();
        if !is_ranked {
            return Ok(());
        }
        self.ranks.reset(self.so_far.len())?;
        let with_value = (0..self.so_far.len()).filter(|&row| self.so_far[row][0][1] != MISSING);
        with_value.into_iter().try_for_each(|row| self.touched.push(row as u32))?;
        for end in 0..2 {
            let key = |row: &u32| key(&self.keys, self.so_far[*row as usize][end]);
            self.touched.sort_unstable_by_key(key);
            for (same, rank) in self.touched.chunk_by(|a, b| key(a) == key(b)).zip(1..) {
                same.iter().for_each(|&row| self.ranks[row as usize][end] = rank);
            }
        }
        Ok(())
    }

    fn rank(&self, row: Row, figure: usize) -> Rank {
        let rank = self.ranks[row.index][figure & BY_GREATEST];
        [if rank == 0 && figure & NONE_IS_HIGHEST != 0 { u64::MAX } else { rank.into() }, 0]
    }

    fn write(&self, row: Row, out: &mut Writer) -> Result<()> {
        self.so_far[row.index]
            .into_iter()
            .try_for_each(|end| out.optional_bytes(key(&self.keys, end)))
    }
}
