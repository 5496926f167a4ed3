use crate::column::Column;
use crate::memory::Buffer;
use crate::search::gallop;
use crate::{Result, Scope, Slot};

/// A table of this many entries stays in the first-level cache.
const TABLE_ENTRIES: usize = 4096;

/// The cells that some cuts make of one column's slots. Only those with a slot get a place here.
pub struct Cells {
    /// The cell at each place.
    cells: Buffer<u32>,
    /// The slot after the last of each place.
    ends: Buffer<Slot>,
    /// The place of every slot that is a multiple of `1 << shift`.
    table: Buffer<u32>,
    shift: u32,
}

impl Cells {
    /// Cell 0 has the missing slot, and cell `i + 1` ends at cut `i`. A cut is a key, and whether it
    /// lies after that key.
    pub fn new(scope: &Scope, column: &Column, cuts: &[(&[u8], bool)]) -> Result<Self> {
        scope.check()?;
        let (budget, keys, slots) = (scope.budget(), column.keys(), column.slot_count());
        let (mut cells, mut ends) =
            (Buffer::copy_of(budget, &[0])?, Buffer::copy_of(budget, &[1])?);
        let (mut start, mut cut) = (1, 0);
        while start < slots {
            let lies_before = |slot: usize, cut: usize| (keys.key(slot as Slot), false) < cuts[cut];
            cut = gallop(cut..cuts.len(), |cut| !lies_before(start, cut));
            start = gallop(start..slots, |slot| cut == cuts.len() || lies_before(slot, cut));
            cells.push(cut as u32 + 1)?;
            ends.push(start as Slot)?;
        }
        let shift = slots.div_ceil(TABLE_ENTRIES.max(ends.len())).next_power_of_two().ilog2();
        let (mut table, mut place) = (Buffer::dirty(budget, ((slots - 1) >> shift) + 1)?, 0);
        for (entry, slot) in table.iter_mut().zip((0..).step_by(1 << shift)) {
            place += ends[place..].iter().take_while(|&&end| end <= slot).count();
            *entry = place as u32;
        }
        Ok(Self { cells, ends, table, shift })
    }

    pub fn all(&self) -> &[u32] {
        &self.cells
    }

    /// The place of every slot, where the column has few.
    pub fn by_slot(&self) -> Option<&[u32]> {
        (self.shift == 0).then_some(&self.table)
    }

    /// The place of all of some slots, if they have the same, as neighbours do in a field of times.
    pub fn common_place(&self, slots: &[Slot]) -> Option<usize> {
        let place = self.places()(*slots.first()?);
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        let is_inside = |slot: &Slot| slot.wrapping_sub(start) < self.ends[place] - start;
        (slots.last().is_some_and(is_inside)
            && slots.iter().fold(true, |all, slot| all & is_inside(slot)))
        .then_some(place)
    }

    /// Gives the place of a slot.
    #[inline(always)]
    pub fn places(&self) -> impl Fn(Slot) -> usize + Copy {
        let (table, ends, shift) = (&*self.table, &*self.ends, self.shift);
        move |slot| {
            let near = table[(slot >> shift) as usize] as usize;
            if slot < ends[near] { near } else { gallop(near..ends.len(), |at| ends[at] <= slot) }
        }
    }
}
