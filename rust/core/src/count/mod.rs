//! How many? Turns doc sets and a field into a count per value, by the cheapest exact way.

mod assign;
mod bitwise;
mod cache;
mod cells;
pub(crate) mod choice;
mod complement;
mod counter;
mod counts;
mod few;
mod joint;
mod keys;
mod leaders;
mod ranges;
mod scan;
mod sets;
mod split;
mod stamp;
mod sweep;

use std::sync::Arc;

pub(crate) use assign::{Assignments, Router};
pub(crate) use cache::CacheOwner;
pub use cache::CountCache;
pub(crate) use counter::add_mapped;
pub use counts::Counts;
pub(crate) use joint::Joint;
pub use keys::Key;
pub(crate) use keys::{Groups, KeyId};
pub use ranges::{KeyRange, Ranges};
pub(crate) use scan::{add_up, cut};
pub use split::split;
pub(crate) use split::split_by;
pub(crate) use stamp::Stamp;
pub use sweep::{Tally, Wanted, sweep};

pub use crate::tags::{Caching, Keyless};

use crate::column::{Columns, FieldView};
use crate::docs::{Blocks, DocSet};
use crate::{Result, Scope};

/// What is counted.
#[derive(Clone, Copy)]
pub enum Unit<'a> {
    Documents,
    /// Blocks with at least one of the documents. A parent belongs to its own block.
    Blocks(&'a Blocks),
    /// The distinct values of a field.
    Keys(Key<'a>),
}

impl<'a> Unit<'a> {
    pub(crate) fn blocks(self) -> Option<&'a Blocks> {
        match self {
            Self::Documents | Self::Keys(_) => None,
            Self::Blocks(blocks) => Some(blocks),
        }
    }

    /// How many there are among some documents.
    pub(crate) fn count(self, scope: &Scope, docs: &DocSet) -> Result<usize> {
        Ok(match self {
            Self::Documents => docs.len(),
            Self::Blocks(blocks) => blocks.owners_of(scope, docs)?.len(),
            Self::Keys(key) => key.groups(scope, docs)?.count(),
        })
    }

    fn same_as(self, other: Unit) -> bool {
        match (self, other) {
            (Self::Documents, Unit::Documents) => true,
            (Self::Blocks(own), Unit::Blocks(other)) => own.id() == other.id(),
            (Self::Keys(own), Unit::Keys(other)) => {
                own.id() == other.id()
                    && own.elevated.map(std::ptr::from_ref)
                        == other.elevated.map(std::ptr::from_ref)
            }
            _ => false,
        }
    }

    pub(crate) fn expect_layout(self, scope: &Scope, view: &Columns, docs: &DocSet) -> Result<()> {
        scope.layout().expect_same(view.layout())?;
        scope.layout().expect_same(docs.layout())?;
        self.blocks().map_or(Ok(()), |blocks| blocks.expect_layout(scope, docs))
    }
}

/// Counts, for each slot of the view, the units of `docs` that have it.
pub fn count(scope: &Scope, view: &FieldView, docs: &DocSet, unit: Unit) -> Result<Arc<Counts>> {
    Tally { docs, unit, caching: Caching::Never }.count(scope, view, Wanted::All)
}
