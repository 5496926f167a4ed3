//! How many? Turns a doc set and a field into a count per value, by the cheapest exact way.

mod bitwise;
mod complement;
mod counts;
mod few;
mod leaders;
mod ranges;
mod scan;
mod stamp;

pub use counts::Counts;
pub use ranges::{KeyRange, Ranges};

use self::leaders::Leaders;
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
    count_some(scope, view, docs, unit, None)
}

/// Like [`count`], but only the `keep` values with the highest counts are sure to be right. Every
/// other value's count is lower than theirs, and the missing count means nothing.
pub fn count_top(
    scope: &Scope,
    view: &FieldView,
    docs: &DocSet,
    unit: Unit,
    keep: usize,
) -> Result<Counts> {
    unit.expect_layout(scope, view, docs)?;
    if let Some(leaders) = Leaders::choose(view, docs, unit, keep) {
        let counts = count_some(scope, view, docs, unit, Some(&leaders))?;
        if leaders.prove(&counts) || !leaders.were_used() {
            return Ok(counts);
        }
    }
    count_some(scope, view, docs, unit, None)
}

fn count_some(
    scope: &Scope,
    view: &FieldView,
    docs: &DocSet,
    unit: Unit,
    leaders: Option<&Leaders>,
) -> Result<Counts> {
    let by_complement = match unit {
        Unit::Documents => complement::of_documents(scope, view, docs, leaders)?,
        Unit::Blocks(blocks) => complement::of_blocks(scope, view, docs, blocks)?,
    };
    by_complement.map_or_else(|| visit(scope, view, docs, unit, leaders), Ok)
}

/// Counts by looking at every document of `docs`.
fn visit(
    scope: &Scope,
    view: &FieldView,
    docs: &DocSet,
    unit: Unit,
    leaders: Option<&Leaders>,
) -> Result<Counts> {
    if few::suits(view, docs) {
        few::count(scope, view, docs, unit)
    } else {
        scan::count(scope, view, docs, unit, leaders).map(Counts::Dense)
    }
}
