use std::sync::Arc;

use super::Column;
use crate::docs::Layout;
use crate::wire::Reader;
use crate::{Objects, Result, Scope, Slot, ensure};

/// One field of one index reader, a column per segment. Statistics and ranges need no more.
pub struct Columns {
    layout: Arc<Layout>,
    pub(super) all: Vec<Arc<Column>>,
    /// How many slots all documents have together.
    values: u64,
}

impl Columns {
    pub fn new(scope: &Scope, all: Vec<Arc<Column>>) -> Result<Self> {
        let lens = scope.layout().segments().iter().map(|segment| segment.len);
        ensure!(
            lens.eq(all.iter().map(|column| column.docs)),
            "the columns do not fit the segments"
        );
        let values = all.iter().map(|column| column.values() as u64).sum();
        Ok(Self { layout: Arc::clone(scope.layout()), all, values })
    }

    /// The greatest key of any column, or none.
    pub fn greatest_key(&self) -> Option<Vec<u8>> {
        let with_keys = self.iter().filter(|column| column.slot_count() > 1);
        with_keys.map(|column| column.keys().key(column.slot_count() as Slot - 1).to_vec()).max()
    }

    /// Reads a number, and returns its columns.
    pub(crate) fn read<'a>(
        scope: &Scope,
        input: &mut Reader,
        objects: &'a Objects,
    ) -> Result<&'a Self> {
        let columns: &Self = objects.read(input)?;
        scope.layout().expect_same(&columns.layout).map(|()| columns)
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    pub(crate) fn column(&self, segment: usize) -> &Column {
        &self.all[segment]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Column> {
        self.all.iter().map(|column| &**column)
    }

    pub(crate) fn is_single_valued(&self) -> bool {
        self.iter().all(Column::is_single_valued)
    }

    /// About how many slots this many documents have.
    pub(crate) fn expected_values(&self, docs: usize) -> usize {
        (docs as f64 * self.values as f64 / self.layout.docs().max(1) as f64) as usize
    }
}
