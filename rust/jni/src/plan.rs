//! Reads the handles that a facet is counted on, as `lapidary.lucene.engine.Sources` writes them.

use std::any::Any;
use std::sync::Arc;

use lapidary_core::column::FieldView;
use lapidary_core::count::Unit;
use lapidary_core::docs::{Blocks, DocSet};
use lapidary_core::facet::Sources;
use lapidary_core::wire::Reader;

use crate::boundary::Result;
use crate::handles;

/// Keeps the objects alive while the core borrows them.
pub struct HeldSources {
    docs: Arc<DocSet>,
    blocks: Option<Arc<Blocks>>,
    view: Arc<FieldView>,
}

impl HeldSources {
    pub fn read(input: &mut Reader) -> Result<Self> {
        Ok(Self {
            docs: object(input)?,
            blocks: handles::optional(input.number()? as i64)?,
            view: object(input)?,
        })
    }

    pub fn borrow(&self) -> Sources<'_> {
        let unit = self.blocks.as_deref().map_or(Unit::Documents, Unit::Blocks);
        Sources { docs: &self.docs, unit, view: &self.view }
    }
}

fn object<T: Any + Send + Sync>(input: &mut Reader) -> Result<Arc<T>> {
    handles::get(input.number()? as i64)
}
