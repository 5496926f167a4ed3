use crate::column::{Dictionary, FieldView};
use crate::count::{Counts, Ranges, Unit, count, count_top};
use crate::docs::DocSet;
use crate::{Result, Scope};

/// What makes the buckets of a level.
pub enum Cutter<'a> {
    Values(&'a FieldView),
    Ranges(Box<Ranges<'a>>),
}

impl Cutter<'_> {
    /// The buckets' keys.
    pub(crate) fn keys(&self) -> &Dictionary {
        match self {
            Self::Values(view) => view.dictionary(),
            Self::Ranges(ranges) => ranges.keys(),
        }
    }

    /// With `top`, only that many of the highest counts have to be right.
    pub(crate) fn count(
        &self,
        scope: &Scope,
        docs: &DocSet,
        unit: Unit,
        top: Option<usize>,
    ) -> Result<Counts> {
        match (self, top) {
            (Self::Values(view), Some(keep)) => count_top(scope, view, docs, unit, keep),
            (Self::Values(view), None) => count(scope, view, docs, unit),
            (Self::Ranges(ranges), _) => ranges.count(scope, docs, unit),
        }
    }
}
