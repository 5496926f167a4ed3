use crate::column::Column;
use crate::docs::Piece;
use crate::memory::Buffer;
use crate::search::{bisect, gallop};
use crate::simd::Cpu;
use crate::simd::tables::add_ones;
use crate::{Result, Scope, Slot};

/// A table of this many entries stays in the first-level cache.
const TABLE_ENTRIES: usize = 4096;

/// Up to so many places, comparing a vector of slots with each end beats looking each slot up.
const MOST_COMPARED: usize = 24;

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
        // Numbers lie side by side, while a dictionary's keys each take three waits for memory.
        let numbers = column.numbers();
        let lies_before = |slot: usize, cut: usize| {
            let (end, is_after) = cuts[cut];
            match (numbers, <[u8; 8]>::try_from(end)) {
                (Some(all), Ok(end)) => {
                    (u64::from_be_bytes(all[slot - 1]), false) < (u64::from_be_bytes(end), is_after)
                }
                _ => (keys.key(slot as Slot), false) < (end, is_after),
            }
        };
        while start < slots {
            cut = gallop(cut..cuts.len(), |cut| !lies_before(start, cut));
            start = bisect(start..slots, |slot| cut == cuts.len() || lies_before(slot, cut));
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

    /// Cuts a piece without blocks into parts, each beside the place of all its values if the
    /// column's zones show one.
    pub fn by_zones<'p>(
        &self,
        column: &Column,
        piece: &Piece<'p>,
    ) -> impl Iterator<Item = (Piece<'p>, Option<usize>)> {
        let zoned =
            column.zones.iter().flat_map(|zones| zones.stretches(piece.span(), self.places()));
        let whole = column.zones.is_none().then(|| (piece.clone(), None));
        zoned.map(|(docs, place)| (piece.within(docs), place)).chain(whole)
    }

    /// How many of the column's documents lie in no zone that shows their place.
    pub fn unsettled(&self, column: &Column) -> usize {
        let zoned =
            column.zones.iter().flat_map(|zones| zones.stretches(0..column.docs(), self.places()));
        let settled: usize = zoned.filter_map(|(docs, place)| place.map(|_| docs.len())).sum();
        column.docs() as usize - settled
    }

    /// Adds one to the place of each of some slots, which it may overwrite.
    pub fn count(&self, cpu: Cpu, slots: &mut [Slot], counts: &mut [u32]) {
        if self.ends.len() > MOST_COMPARED {
            let place = self.places();
            slots.iter_mut().for_each(|slot| *slot = place(*slot) as u32);
            return add_ones(counts, slots);
        }
        cpu.run_wide(
            #[inline(always)]
            || {
                let mut before = 0;
                for (count, &end) in counts.iter_mut().zip(self.ends.iter()) {
                    let below: u32 = slots.iter().map(|&slot| u32::from(slot < end)).sum();
                    *count += below - std::mem::replace(&mut before, below);
                }
            },
        );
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
