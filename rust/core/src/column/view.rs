use std::sync::Arc;

use parking_lot::Mutex;

use super::merge::{Source, merge};
use super::segment::Keys;
use super::{Column, Dictionary};
use crate::count::{CacheOwner, Counts};
use crate::docs::Layout;
use crate::memory::Buffer;
use crate::select::{ByCount, Candidates, Ranked};
use crate::{Result, Scope, Slot, ensure};

/// A few fewer than the planes of a segment hold, since each segment ranks values a little
/// differently.
const LEADERS: usize = 57;

/// One field of one index reader: a column per segment, and one sorted dictionary over them all.
pub struct FieldView {
    layout: Arc<Layout>,
    columns: Vec<Arc<Column>>,
    /// For each column, the dictionary's slot for each of its own.
    to_view: Vec<Arc<Buffer<Slot>>>,
    dictionary: Arc<Dictionary>,
    totals: Arc<Counts>,
    /// The slots with the greatest totals, greatest first.
    leaders: Vec<Slot>,
    /// The counts of all blocks, for the last `Blocks::id` that needed them.
    pub(crate) block_totals: Mutex<Option<(u64, Arc<Counts>)>>,
    pub(crate) cache_owner: CacheOwner,
}

impl FieldView {
    /// Joins one column per segment. Columns that were in a view before share its dictionary, so
    /// after a commit only that and the new segments' dictionaries are merged.
    pub fn new(scope: &Scope, columns: Vec<Arc<Column>>) -> Result<Self> {
        let lens = scope.layout().segments().iter().map(|segment| segment.len);
        ensure!(
            lens.eq(columns.iter().map(|column| column.docs)),
            "the columns do not fit the segments"
        );

        let mut keys: Vec<Keys> = columns.iter().map(|column| column.keys.lock().clone()).collect();
        let mut sources = Source::group(scope, &keys)?;
        let dictionary = merge(scope, &mut sources)?;
        for source in sources.iter().filter(|source| !Arc::ptr_eq(&source.dictionary, &dictionary))
        {
            for &index in &source.columns {
                let mut slots = Buffer::kept(scope.budget(), keys[index].slots.len())?;
                let merged = &*source.merged_slots;
                let old = keys[index].slots.iter();
                slots.iter_mut().zip(old).for_each(|(slot, &old)| *slot = merged[old as usize]);
                keys[index] = Keys { dictionary: Arc::clone(&dictionary), slots: Arc::new(slots) };
                *columns[index].keys.lock() = keys[index].clone();
            }
        }

        let to_view: Vec<_> = keys.into_iter().map(|keys| keys.slots).collect();
        let mut totals = Buffer::<u32>::kept(scope.budget(), dictionary.slots().end as usize)?;
        for (column, slots) in columns.iter().zip(&to_view) {
            let totals = &mut *totals;
            slots
                .iter()
                .zip(&*column.totals)
                .for_each(|(&slot, docs)| totals[slot as usize] += docs);
        }
        let totals = Arc::new(Counts::Dense(totals));
        let all = Candidates { counts: &totals, slots: dictionary.slots(), min_count: 1 };
        let leaders = all.best(scope, &ByCount, LEADERS)?.iter().map(Ranked::slot).collect();
        let layout = Arc::clone(scope.layout());
        Ok(Self {
            layout,
            columns,
            to_view,
            dictionary,
            totals,
            leaders,
            block_totals: Mutex::new(None),
            cache_owner: CacheOwner::new(),
        })
    }

    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    pub(crate) fn column(&self, segment: usize) -> &Column {
        &self.columns[segment]
    }

    pub(crate) fn to_view(&self, segment: usize) -> &[Slot] {
        &self.to_view[segment]
    }

    /// The documents of each slot, deleted ones included.
    pub(crate) fn totals(&self) -> &Arc<Counts> {
        &self.totals
    }

    pub(crate) fn leaders(&self) -> &[Slot] {
        &self.leaders
    }

    /// The number of slots, the missing one included.
    pub(crate) fn slot_count(&self) -> usize {
        self.dictionary.slots().end as usize
    }

    pub(crate) fn is_single_valued(&self) -> bool {
        self.columns.iter().all(|column| column.is_single_valued())
    }

    /// About how many slots this many documents have.
    pub(crate) fn expected_values(&self, docs: usize) -> usize {
        let stored: u64 = self.columns.iter().map(|column| column.values() as u64).sum();
        (docs as f64 * stored as f64 / self.layout.docs().max(1) as f64) as usize
    }
}
