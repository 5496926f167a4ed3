//! Reads what a facet is counted on, as `lapidary.lucene.engine.Sources` writes it.

use std::any::Any;
use std::ops::Bound;
use std::sync::Arc;

use lapidary_core::Scope;
use lapidary_core::column::FieldView;
use lapidary_core::count::{Ranges, Unit};
use lapidary_core::docs::{Blocks, DocSet};
use lapidary_core::facet::{Cutter, Sources};
use lapidary_core::wire::Reader;

use crate::boundary::Result;
use crate::handles;

/// Keeps the objects alive while the core borrows them.
pub struct HeldSources<'a> {
    docs: Arc<DocSet>,
    blocks: Option<Arc<Blocks>>,
    cutter: HeldCutter<'a>,
}

impl<'a> HeldSources<'a> {
    pub fn read(input: &mut Reader<'a>) -> Result<Self> {
        Ok(Self {
            docs: object(input)?,
            blocks: handles::optional(input.number()? as i64)?,
            cutter: HeldCutter::read(input)?,
        })
    }

    pub fn borrow(&self, scope: &Scope) -> Result<Sources<'_>> {
        let unit = self.blocks.as_deref().map_or(Unit::Documents, Unit::Blocks);
        Ok(Sources { docs: &self.docs, unit, cutter: self.cutter.borrow(scope)? })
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
