//! Reads what a facet is counted on, as `lapidary.lucene.engine.Sources` writes it.

use std::any::Any;
use std::ops::Bound;
use std::sync::Arc;

use lapidary_core::Scope;
use lapidary_core::column::{Columns, FieldView};
use lapidary_core::count::{Caching, Ranges, Tally, Unit};
use lapidary_core::docs::{Blocks, DocSet};
use lapidary_core::facet::{Cutter, Detail, Pivot, Tree};
use lapidary_core::stats::{Measure, NumberType};
use lapidary_core::tree::{TreeView, Weights};
use lapidary_core::wire::{Reader, malformed};

use crate::boundary::Result;
use crate::handles;

/// Keeps a pivot's objects alive while the core borrows them.
pub struct HeldPivot<'a> {
    tally: HeldTally,
    cutters: Vec<HeldCutter<'a>>,
    details: Vec<HeldDetail<'a>>,
}

impl<'a> HeldPivot<'a> {
    pub fn read(input: &mut Reader<'a>) -> Result<Self> {
        Ok(Self {
            tally: HeldTally::read(input)?,
            cutters: input.list(HeldCutter::read)?,
            details: input.list(HeldDetail::read)?,
        })
    }

    pub fn borrow(&self, scope: &Scope) -> Result<Pivot<'_>> {
        let cutters =
            self.cutters.iter().map(|cutter| cutter.borrow(scope)).collect::<Result<_>>()?;
        let details =
            self.details.iter().map(|detail| detail.borrow(scope)).collect::<Result<_>>()?;
        Ok(Pivot { tally: self.tally.borrow(), cutters, details })
    }
}

pub struct HeldTree<'a> {
    tally: HeldTally,
    view: Arc<TreeView>,
    root: &'a [u8],
    weights: Option<Arc<Weights>>,
    scale: f64,
}

impl<'a> HeldTree<'a> {
    pub fn read(input: &mut Reader<'a>) -> Result<Self> {
        Ok(Self {
            tally: HeldTally::read(input)?,
            view: object(input)?,
            root: input.bytes()?,
            weights: handles::optional(input.number()? as i64)?,
            scale: input.float()?,
        })
    }

    pub fn borrow(&self) -> Tree<'_> {
        Tree {
            view: &self.view,
            tally: self.tally.borrow(),
            root: self.root,
            weights: self.weights.as_deref(),
            scale: self.scale,
        }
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

enum HeldCutter<'a> {
    Values(Arc<FieldView>),
    Ranges(Arc<Columns>, &'a [u8]),
}

impl<'a> HeldCutter<'a> {
    fn read(input: &mut Reader<'a>) -> Result<Self> {
        Ok(if input.flag()? {
            Self::Ranges(object(input)?, input.bytes()?)
        } else {
            Self::Values(object(input)?)
        })
    }

    fn borrow(&self, scope: &Scope) -> Result<Cutter<'_>> {
        let (columns, mut input) = match self {
            Self::Values(view) => return Ok(Cutter::Values(view)),
            Self::Ranges(columns, ranges) => (columns, Reader::new(ranges)),
        };
        let ranges = (0..input.size()?).map(move |_| Ok((bound(&mut input)?, bound(&mut input)?)));
        Ok(Cutter::Ranges(Box::new(Ranges::new(scope, columns, ranges)?)))
    }
}

enum HeldDetail<'a> {
    Query(Arc<DocSet>),
    Ranges(HeldCutter<'a>),
    Stats(Arc<Columns>, NumberType, bool),
}

impl<'a> HeldDetail<'a> {
    fn read(input: &mut Reader<'a>) -> Result<Self> {
        Ok(match input.number()? {
            0 => Self::Query(object(input)?),
            1 => Self::Ranges(HeldCutter::read(input)?),
            _ => {
                let (view, types) =
                    (object(input)?, [NumberType::Integer, NumberType::Float, NumberType::Double]);
                Self::Stats(view, *types.get(input.size()?).ok_or_else(malformed)?, input.flag()?)
            }
        })
    }

    fn borrow(&self, scope: &Scope) -> Result<Detail<'_>> {
        Ok(match self {
            Self::Query(docs) => Detail::Query(docs),
            Self::Ranges(cutter) => match cutter.borrow(scope)? {
                Cutter::Ranges(ranges) => Detail::Ranges(ranges),
                Cutter::Values(_) => return Err(malformed().into()),
            },
            &Self::Stats(ref view, number_type, sums_by_value) => {
                Detail::Stats(Measure { columns: view, number_type, sums_by_value })
            }
        })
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
