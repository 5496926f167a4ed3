//! The extremes of a function, as the keys of doubles.

use crate::Result;
use crate::Scope;
use crate::column::{FULL, number_key};
use crate::function::{Function, Stack, sortable_number};
use crate::memory::Buffer;
use crate::record::{Batch, Opening, Recorder, Row, Table};
use crate::select::{Rank, sortable};
use crate::tags::{BY_GREATEST, NONE_IS_HIGHEST};
use crate::wire::Writer;

pub struct Extremes<'a>(pub Function<'a>);

impl Recorder for Extremes<'_> {
    fn open<'t>(&'t self, opening: Opening<'t>) -> Result<Box<dyn Table + 't>> {
        let (scope, function) = (opening.scope, &self.0);
        let mut ends = Buffer::dirty(scope.budget(), opening.rows)?;
        ends.fill([f64::NAN; 2]);
        Ok(Box::new(Ends { scope, function, stack: function.stack(scope)?, ends }))
    }
}

struct Ends<'t> {
    scope: &'t Scope,
    function: &'t Function<'t>,
    stack: Stack,
    /// For each row, the least value and the greatest. NaN stands for none.
    ends: Buffer<[f64; 2]>,
}

impl Table for Ends<'_> {
    fn wants_batches(&self) -> bool {
        true
    }

    fn add(&mut self, batch: &Batch) -> Result<()> {
        for (docs, rows) in batch.docs.chunks(FULL).zip(batch.rows.chunks(FULL)) {
            let (values, exist) =
                self.function.evaluate(self.scope, &mut self.stack, batch.segment, docs)?;
            let present = rows.iter().zip(values).zip(exist).filter(|found| *found.1 != 0);
            for ((&row, &value), _) in present {
                let ([min, max], own) = (&mut self.ends[row as usize], sortable_number(value));
                if min.is_nan() || own < sortable_number(*min) {
                    *min = value;
                }
                // As in Solr, a NaN is the greatest, and so makes it start anew.
                if max.is_nan() || own > sortable_number(*max) {
                    *max = value;
                }
            }
        }
        Ok(())
    }

    fn rank(&self, row: Row, figure: usize) -> Rank {
        match self.ends[row.index][figure & BY_GREATEST] {
            end if end.is_nan() => [if figure & NONE_IS_HIGHEST != 0 { u64::MAX } else { 0 }, 0],
            end => [sortable(end), 0],
        }
    }

    fn write(&self, row: Row, out: &mut Writer) -> Result<()> {
        self.ends[row.index].into_iter().try_for_each(|end| {
            let key = number_key(sortable_number(end));
            out.optional_bytes((!end.is_nan()).then_some(&key[..]))
        })
    }
}
