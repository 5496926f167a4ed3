use crate::column::{FULL, FieldView, Span};
use crate::count::{Counts, choice};
use crate::docs::ones;
use crate::memory::Buffer;
use crate::simd::tables::{prefetch_entry, translate};
use crate::{MISSING, Result, Scope, Slot};

/// The slots that each row has.
pub enum Marks {
    /// So many words for each row.
    Bits(Buffer<u64>, usize),
    /// A row in the high half and a slot in the low one, as they came.
    Pairs(Buffer<u64>),
    /// Each row's slots in turn, and where they end.
    Lists(Buffer<Slot>, Buffer<u64>),
}

impl Marks {
    pub fn new(scope: &Scope, view: &FieldView, rows: usize, docs: usize) -> Result<Self> {
        let words = view.slot_count().div_ceil(64);
        Ok(if choice::marks_distinct(view, docs, rows.saturating_mul(words)) {
            Self::Bits(Buffer::zeroed(scope.budget(), rows * words)?, words)
        } else {
            Self::Pairs(Buffer::with_capacity(scope.budget(), view.expected_values(docs))?)
        })
    }

    /// Row 0 has these slots.
    pub fn of_one(scope: &Scope, mut slots: impl Iterator<Item = Slot>) -> Result<Self> {
        let mut all = Buffer::new(scope.budget());
        slots.try_for_each(|slot| all.push(slot))?;
        Self::listing(all)
    }

    /// Row 0 has those of the keys that have a count.
    pub fn counted(scope: &Scope, counts: &Counts, keys: &Span) -> Result<Self> {
        let mut all = Buffer::new(scope.budget());
        keys.runs().try_for_each(|(_, slots)| {
            counts.for_each_at_least(slots, 1, |slot, _| all.push(slot))
        })?;
        Self::listing(all)
    }

    fn listing(slots: Buffer<Slot>) -> Result<Self> {
        let ends = Buffer::copy_of(slots.budget(), &[slots.len() as u64])?;
        Ok(Self::Lists(slots, ends))
    }

    pub fn is_open(&self) -> bool {
        !matches!(self, Self::Lists(..))
    }

    /// Takes up to [`FULL`] slots of a column, with their slots in the view.
    pub fn add(&mut self, rows: &[u32], slots: &[Slot], to_view: &[Slot]) -> Result<()> {
        let mut in_view = [MISSING; FULL];
        in_view[..slots.len()].copy_from_slice(slots);
        translate(to_view, &mut in_view[..slots.len()]);
        let pairs = rows.iter().map(|&row| row as usize).zip(in_view.iter().copied());
        match self {
            Self::Bits(bits, words) => {
                let (bits, words) = (&mut **bits, *words);
                prefetch_entry(
                    bits,
                    pairs.clone().map(|(row, slot)| row * words + slot as usize / 64),
                );
                pairs.for_each(|(row, slot)| {
                    bits[row * words + slot as usize / 64] |= 1 << (slot % 64)
                });
            }
            Self::Pairs(all) => {
                let added = all.append_dirty(rows.len())?.iter_mut().zip(pairs);
                added
                    .for_each(|(pair, (row, slot))| *pair = ((row as u64) << 32) | u64::from(slot));
            }
            Self::Lists(..) => {}
        }
        Ok(())
    }

    /// Follows the last slot, and drops the missing one.
    pub fn close(&mut self) -> Result<()> {
        match self {
            Self::Bits(bits, words) => {
                bits.iter_mut().step_by(*words).for_each(|first| *first &= !(1 << MISSING))
            }
            Self::Pairs(pairs) => {
                pairs.sort_unstable();
                pairs.dedup();
                let (mut slots, mut ends) =
                    (Buffer::new(pairs.budget()), Buffer::new(pairs.budget()));
                for &pair in pairs.iter().filter(|&&pair| pair as Slot != MISSING) {
                    while ends.len() < (pair >> 32) as usize {
                        ends.push(slots.len() as u64)?;
                    }
                    slots.push(pair as Slot)?;
                }
                ends.push(slots.len() as u64)?;
                *self = Self::Lists(slots, ends);
            }
            Self::Lists(..) => {}
        }
        Ok(())
    }

    pub fn len(&self, row: usize) -> usize {
        let (words, listed) = self.of(row);
        listed.len() + words.iter().map(|word| word.count_ones() as usize).sum::<usize>()
    }

    pub fn slots(&self, row: usize) -> impl Iterator<Item = Slot> {
        let (words, listed) = self.of(row);
        ones(words).chain(listed.iter().copied())
    }

    /// One of the two is empty.
    fn of(&self, row: usize) -> (&[u64], &[Slot]) {
        match self {
            Self::Bits(bits, words) => (&bits[row * words..][..*words], &[]),
            Self::Lists(slots, ends) if row < ends.len() => {
                let start = row.checked_sub(1).map_or(0, |before| ends[before]);
                (&[], &slots[start as usize..ends[row] as usize])
            }
            _ => (&[], &[]),
        }
    }
}
