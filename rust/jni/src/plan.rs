//! Reads what a facet is counted on, as `lapidary.lucene.engine.Sources` writes it.

use std::any::Any;
use std::ops::Bound;
use std::sync::Arc;

use lapidary_core::Scope;
use lapidary_core::column::FieldView;
use lapidary_core::count::{Caching, Ranges, Tally, Unit};
use lapidary_core::docs::{Blocks, DocSet};
use lapidary_core::facet::{Cutter, Sources};
use lapidary_core::wire::{Reader, malformed};

use crate::boundary::Result;
use crate::handles;

/// Keeps the objects alive while the core borrows them.
pub struct HeldSources<'a> {
    tally: HeldTally,
    cutter: HeldCutter<'a>,
}

impl<'a> HeldSources<'a> {
    pub fn read(input: &mut Reader<'a>) -> Result<Self> {
        Ok(Self { tally: HeldTally::read(input)?, cutter: HeldCutter::read(input)? })
    }

    pub fn borrow(&self, scope: &Scope) -> Result<Sources<'_>> {
        Ok(Sources { tally: self.tally.borrow(), cutter: self.cutter.borrow(scope)? })
    }
}

pub struct HeldTally {
    docs: Arc<DocSet>,
    blocks: Option<Arc<Blocks>>,
    caching: Caching,
}

impl HeldTally {
    pub fn read(input: &mut Reader) -> Result<Self> {
        let (docs, blocks) = (object(input)?, handles::optional(input.number()? as i64)?);
        let caching = [Caching::Never, Caching::WhenRepeated, Caching::Always].get(input.size()?);
        Ok(Self { docs, blocks, caching: *caching.ok_or_else(malformed)? })
    }

    pub fn borrow(&self) -> Tally<'_> {
        let unit = self.blocks.as_deref().map_or(Unit::Documents, Unit::Blocks);
        Tally { docs: &self.docs, unit, caching: self.caching }
    }
}

struct HeldCutter<'a> {
    view: Arc<FieldView>,
    /// The encoded ranges, if the buckets are ranges.
    ranges: Option<&'a [u8]>,
}

impl<'a> HeldCutter<'a> {
    fn read(input: &mut Reader<'a>) -> Result<Self> {
        Ok(Self { view: object(input)?, ranges: input.flag()?.then(|| input.bytes()).transpose()? })
    }

    fn borrow(&self, scope: &Scope) -> Result<Cutter<'_>> {
        let Some(mut input) = self.ranges.map(Reader::new) else {
            return Ok(Cutter::Values(&self.view));
        };
        let ranges = (0..input.size()?).map(|_| Ok((bound(&mut input)?, bound(&mut input)?)));
        Ok(Cutter::Ranges(Box::new(Ranges::new(scope, &self.view, ranges)?)))
    }
}

fn bound<'a>(input: &mut Reader<'a>) -> lapidary_core::Result<Bound<&'a [u8]>> {
    Ok(match input.number()? {
        0 => Bound::Unbounded,
        1 => Bound::Excluded(input.bytes()?),
        _ => Bound::Included(input.bytes()?),
    })
}

fn object<T: Any + Send + Sync>(input: &mut Reader) -> Result<Arc<T>> {
    handles::get(input.number()? as i64)
}
