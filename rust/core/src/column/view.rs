use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::merge::{Joined, join_columns};
use super::{Column, Columns, Dictionary};
use crate::count::{CacheOwner, Counts, add_mapped};
use crate::memory::Buffer;
use crate::search::bisect;
use crate::select::{ByCount, Candidates};
use crate::wire::Reader;
use crate::{MISSING, Objects, Result, Scope, Slot};

/// A few fewer than the planes of a segment hold, since each segment ranks values a little
/// differently.
const LEADERS: usize = 57;

/// The columns of one index reader under one dictionary.
pub struct FieldView {
    columns: Columns,
    /// For each column, the dictionary's slot for each of its own.
    to_view: Vec<Arc<Buffer<Slot>>>,
    dictionary: Arc<Dictionary>,
    /// False where the dictionary may have keys that only other readers' segments have.
    has_all_keys: bool,
    totals: OnceLock<Totals>,
    /// The counts of all blocks, for the last `Blocks::id` that needed them.
    pub(crate) block_totals: Mutex<Option<(u64, Arc<Counts>)>>,
    pub(crate) cache_owner: CacheOwner,
}

pub(crate) struct Totals {
    /// The documents of each slot, deleted ones included.
    pub counts: Arc<Counts>,
    /// The slots with the greatest counts, greatest first.
    pub leaders: Vec<Slot>,
}

impl FieldView {
    pub fn new(scope: &Scope, columns: Vec<Arc<Column>>) -> Result<Self> {
        let columns = Columns::new(scope, columns)?;
        let Joined { keys, dictionary, has_all_keys } = join_columns(scope, &columns.all)?;
        Ok(Self {
            columns,
            to_view: keys.into_iter().map(|keys| keys.slots).collect(),
            dictionary,
            has_all_keys,
            totals: OnceLock::new(),
            block_totals: Mutex::new(None),
            cache_owner: CacheOwner::new(),
        })
    }

    /// Reads a number, and returns its view.
    pub(crate) fn read<'a>(
        scope: &Scope,
        input: &mut Reader,
        objects: &'a Objects,
    ) -> Result<&'a Self> {
        let view: &Self = objects.read(input)?;
        scope.layout().expect_same(view.layout()).map(|()| view)
    }

    /// It may have keys that no document of this reader has: see [`Self::presence`].
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    /// Counts that are 0 just for the keys that this reader lacks. None if it has them all.
    pub fn presence(&self, scope: &Scope) -> Result<Option<&Counts>> {
        if self.has_all_keys { Ok(None) } else { Ok(Some(&self.totals(scope)?.counts)) }
    }

    pub(crate) fn to_view(&self, segment: usize) -> &[Slot] {
        &self.to_view[segment]
    }

    /// A column's own slot for one of the view's, if it has the key.
    pub(crate) fn own_slot(&self, segment: usize, slot: Slot) -> Option<Slot> {
        if slot == MISSING {
            return Some(MISSING);
        }
        let (to_view, key) = (self.to_view(segment), self.dictionary.key(slot));
        let own = bisect(1..to_view.len(), |own| self.dictionary.key(to_view[own]) < key);
        (to_view.get(own) == Some(&slot)).then_some(own as Slot)
    }

    /// They are added up when first needed, which spares a commit that for requests of few hits.
    pub(crate) fn totals(&self, scope: &Scope) -> Result<&Totals> {
        if let Some(totals) = self.totals.get() {
            return Ok(totals);
        }
        let mut counts = Buffer::<u32>::kept(scope.budget(), self.slot_count())?;
        for (column, slots) in self.columns.iter().zip(&self.to_view) {
            add_mapped(&mut counts, slots, column.totals.iter().copied());
        }
        let counts = Arc::new(Counts::Dense(counts));
        let all = Candidates::new(&counts, self.dictionary.with_prefix(&[]), 1);
        let leaders = all.best(scope, &ByCount, LEADERS)?.iter().map(|best| best.item).collect();
        Ok(self.totals.get_or_init(|| Totals { counts, leaders }))
    }

    /// The number of slots, the missing one included.
    pub(crate) fn slot_count(&self) -> usize {
        self.dictionary.slots().end as usize
    }
}

impl Deref for FieldView {
    type Target = Columns;

    fn deref(&self) -> &Columns {
        &self.columns
    }
}
