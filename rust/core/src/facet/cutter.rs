use std::sync::Arc;

use crate::column::{Dictionary, FieldView};
use crate::count::{Counts, Ranges, Tally, Wanted, split};
use crate::docs::DocSet;
use crate::{Result, Scope, Slot};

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

    /// See [`FieldView::presence`].
    pub(crate) fn presence(&self, scope: &Scope) -> Result<Option<&Counts>> {
        match self {
            Self::Values(view) => view.presence(scope),
            Self::Ranges(_) => Ok(None),
        }
    }

    pub(crate) fn count(&self, scope: &Scope, tally: Tally, wanted: Wanted) -> Result<Arc<Counts>> {
        match self {
            Self::Values(view) => tally.count(scope, view, wanted),
            Self::Ranges(ranges) => ranges.count(scope, tally.docs, tally.unit).map(Arc::new),
        }
    }

    /// For each of some distinct slots, the documents of `docs` in its bucket.
    pub(crate) fn split(
        &self,
        scope: &Scope,
        docs: &DocSet,
        slots: &[Slot],
    ) -> Result<Vec<DocSet>> {
        match self {
            Self::Values(view) => split(scope, view, docs, slots),
            Self::Ranges(ranges) => ranges.split(scope, docs, slots),
        }
    }
}
