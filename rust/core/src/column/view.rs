use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::Arc;

use parking_lot::Mutex;

use super::segment::Keys;
use super::{Column, Dictionary};
use crate::count::{CacheOwner, Counts};
use crate::docs::Layout;
use crate::memory::Buffer;
use crate::select::{ByCount, Candidates, Ranked};
use crate::{MISSING, Result, Scope, Slot, ensure};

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
        let merged = merge(scope, &mut sources)?;
        let unchanged = sources.iter().find(|source| source.is_all_of(&merged));
        let dictionary = match unchanged {
            Some(source) => Arc::clone(&source.dictionary),
            None => Arc::new(merged.into_kept()),
        };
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
        let leaders =
            all.best(scope, &ByCount, LEADERS, |_| Ok(true))?.iter().map(Ranked::slot).collect();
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
        let stored: u64 = self.columns.iter().map(|column| column.slots.len() as u64).sum();
        (docs as f64 * stored as f64 / self.layout.docs().max(1) as f64) as usize
    }
}

/// A dictionary to be merged, with the columns that use it.
struct Source {
    dictionary: Arc<Dictionary>,
    columns: Vec<usize>,
    /// The merged slot of each slot. Keys that no column uses any longer stay [`MISSING`].
    merged_slots: Buffer<Slot>,
}

impl Source {
    fn group(scope: &Scope, keys: &[Keys]) -> Result<Vec<Self>> {
        let mut sources: Vec<Self> = Vec::new();
        for (index, Keys { dictionary, slots }) in keys.iter().enumerate() {
            let known =
                sources.iter().position(|source| Arc::ptr_eq(&source.dictionary, dictionary));
            let at = known.unwrap_or(sources.len());
            if known.is_none() {
                let merged_slots = Buffer::zeroed(scope.budget(), dictionary.slots().end as usize)?;
                sources.push(Self {
                    dictionary: Arc::clone(dictionary),
                    columns: vec![],
                    merged_slots,
                });
            }
            sources[at].columns.push(index);
            let used = &mut *sources[at].merged_slots;
            slots.iter().for_each(|&slot| used[slot as usize] = slot);
        }
        Ok(sources)
    }

    fn is_all_of(&self, merged: &Dictionary) -> bool {
        self.merged_slots.iter().copied().eq(MISSING..merged.slots().end)
    }
}

fn merge(scope: &Scope, sources: &mut [Source]) -> Result<Dictionary> {
    let mut inputs: Vec<_> =
        sources.iter_mut().map(|source| (&*source.dictionary, &mut *source.merged_slots)).collect();
    let next_used = |used: &[Slot], after: Slot| {
        used[after as usize + 1..].iter().copied().find(|&slot| slot != MISSING)
    };
    let mut heads: BinaryHeap<_> = (inputs.iter().enumerate())
        .filter_map(|(input, (keys, used))| {
            next_used(used, MISSING).map(|slot| Reverse((keys.key(slot), input, slot)))
        })
        .collect();
    let mut merged = Dictionary::new(scope.budget());
    let (mut last_key, mut last_slot) = (None, MISSING);
    while let Some(mut head) = heads.peek_mut() {
        let Reverse((key, input, slot)) = *head;
        if last_key != Some(key) {
            merged.push(key)?;
            (last_key, last_slot) = (Some(key), last_slot + 1);
            if last_slot % (1 << 14) == 0 {
                scope.check()?;
            }
        }
        let (keys, slots) = &mut inputs[input];
        slots[slot as usize] = last_slot;
        match next_used(slots, slot) {
            Some(next) => *head = Reverse((keys.key(next), input, next)),
            None => drop(PeekMut::pop(head)),
        }
    }
    Ok(merged)
}
