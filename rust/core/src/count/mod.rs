//! How many? Turns a doc set and a field into a count per value, by the cheapest exact way.

mod bitwise;
mod complement;
mod counts;
mod few;
mod scan;
mod stamp;

pub use counts::Counts;

use crate::column::FieldView;
use crate::docs::{Blocks, DocSet};
use crate::{Result, Scope};

/// What is counted.
#[derive(Clone, Copy)]
pub enum Unit<'a> {
    Documents,
    /// Blocks with at least one of the documents. A parent belongs to its own block.
    Blocks(&'a Blocks),
}

impl<'a> Unit<'a> {
    pub(crate) fn blocks(self) -> Option<&'a Blocks> {
        match self {
            Self::Documents => None,
            Self::Blocks(blocks) => Some(blocks),
        }
    }

    pub(crate) fn expect_layout(
        self,
        scope: &Scope,
        view: &FieldView,
        docs: &DocSet,
    ) -> Result<()> {
        scope.layout().expect_same(view.layout())?;
        scope.layout().expect_same(docs.layout())?;
        self.blocks().map_or(Ok(()), |blocks| blocks.expect_layout(scope, docs))
    }
}

/// Counts, for each slot of the view, the units of `docs` that have it.
pub fn count(scope: &Scope, view: &FieldView, docs: &DocSet, unit: Unit) -> Result<Counts> {
    unit.expect_layout(scope, view, docs)?;
    let by_complement = match unit {
        Unit::Documents => complement::of_documents(scope, view, docs)?,
        Unit::Blocks(blocks) => complement::of_blocks(scope, view, docs, blocks)?,
    };
    by_complement.map_or_else(|| visit(scope, view, docs, unit), Ok)
}

/// Counts by looking at every document of `docs`.
fn visit(scope: &Scope, view: &FieldView, docs: &DocSet, unit: Unit) -> Result<Counts> {
    if few::suits(view, docs) {
        few::count(scope, view, docs, unit)
    } else {
        scan::count(scope, view, docs, unit).map(Counts::Dense)
    }
}
