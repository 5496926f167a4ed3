//! Every count of a field in a facet's one bucket, for a host that chooses among values itself.
//!
//! The record is a length in bytes, and then little-endian 32-bit counts: those of no value and of
//! the keys in order, or else those of the numbers from 0 to below a limit.

use std::sync::Arc;

use super::{Lacking, Opening, Record, Recorder, Row, Table};
use crate::column::{FieldView, number_of};
use crate::count::{Counts, Wanted};
use crate::memory::{Budget, Buffer};
use crate::wire::{Reader, Writer, malformed};
use crate::{Error, MISSING, Objects, Result, Scope};

#[derive(Debug)]
struct Settings {
    limit: Option<usize>,
}

pub fn read(input: &mut Reader) -> Result<Box<dyn Record>> {
    Ok(Box::new(Settings { limit: input.flag()?.then(|| input.size()).transpose()? }))
}

impl Record for Settings {
    fn bind<'a>(
        &'a self,
        scope: &Scope,
        input: &mut Reader<'a>,
        objects: &'a Objects,
    ) -> Result<Box<dyn Recorder + 'a>> {
        Ok(Box::new(AllCounts { view: FieldView::read(scope, input, objects)?, limit: self.limit }))
    }

    fn merge(&self, _: &Arc<Budget>, _: &mut [Reader], _: bool, _: &mut Writer) -> Result<Lacking> {
        Err(malformed())
    }
}

struct AllCounts<'a> {
    view: &'a FieldView,
    limit: Option<usize>,
}

impl Recorder for AllCounts<'_> {
    fn open<'t>(&'t self, opening: Opening<'t>) -> Result<Box<dyn Table + 't>> {
        let scope = opening.scope;
        let counts = opening.only.ok_or_else(malformed)?.count(scope, self.view, Wanted::All)?;
        Ok(Box::new(Packed(match self.limit {
            None => self.by_key(scope, &counts)?,
            Some(limit) => self.by_number(scope, &counts, limit)?,
        })))
    }
}

impl AllCounts<'_> {
    fn by_key(&self, scope: &Scope, counts: &Counts) -> Result<Buffer<u32>> {
        let presence = self.view.presence(scope)?;
        let mut packed = Buffer::with_capacity(scope.budget(), self.view.slot_count())?;
        packed.push(counts.get(MISSING))?;
        for (_, slots) in self.view.dictionary().with_prefix(&[]).runs() {
            match (counts, presence) {
                (Counts::Dense(all), None) => {
                    packed.extend_from_slice(&all[slots.start as usize..slots.end as usize])?
                }
                _ => slots
                    .filter(|&slot| presence.is_none_or(|totals| totals.get(slot) > 0))
                    .try_for_each(|slot| packed.push(counts.get(slot)))?,
            }
        }
        Ok(packed)
    }

    fn by_number(&self, scope: &Scope, counts: &Counts, limit: usize) -> Result<Buffer<u32>> {
        let (mut packed, keys) = (Buffer::zeroed(scope.budget(), limit)?, self.view.dictionary());
        let cells = &mut *packed;
        counts.for_each_at_least(keys.slots(), 1, |slot, count| {
            let number = keys.key(slot).try_into().ok().map(number_of);
            let cell = number.and_then(|number| cells.get_mut(usize::try_from(number).ok()?));
            *cell.ok_or_else(|| {
                Error::Invalid(format!("a value is no number from 0 to below {limit}"))
            })? = count;
            Ok(())
        })?;
        Ok(packed)
    }
}

struct Packed(Buffer<u32>);

impl Table for Packed {
    fn write(&self, _: Row, out: &mut Writer) -> Result<()> {
        const { assert!(cfg!(target_endian = "little")) };
        out.bytes(bytemuck::cast_slice(&self.0))
    }
}
