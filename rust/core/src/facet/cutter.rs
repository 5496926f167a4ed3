use std::sync::Arc;

use crate::column::{Dictionary, FieldView};
use crate::count::{Counts, Ranges, Tally, Wanted};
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

    pub(crate) fn count(&self, scope: &Scope, tally: Tally, wanted: Wanted) -> Result<Arc<Counts>> {
        match self {
            Self::Values(view) => tally.count(scope, view, wanted),
            Self::Ranges(ranges) => ranges.count(scope, tally.docs, tally.unit).map(Arc::new),
        }
    }
}
