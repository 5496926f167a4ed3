use crate::column::FieldView;
use crate::count::{Unit, cut};
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::wire::{Reader, Writer};
use crate::{MISSING, Result, Scope, Slot, ensure};

/// What a column's integers stand for.
#[derive(Clone, Copy, Debug)]
pub enum NumberType {
    Integer,
    Float,
    Double,
}

impl NumberType {
    #[inline(always)]
    fn decode(self, sortable: i64) -> f64 {
        // Negative floating-point numbers have their other bits flipped, to sort as integers.
        let bits = sortable ^ ((sortable >> 63) & i64::MAX);
        match self {
            Self::Integer => sortable as f64,
            Self::Float => {
                f32::from_bits((bits as u32 & i32::MAX as u32) | (u32::from(sortable < 0) << 31))
                    .into()
            }
            Self::Double => f64::from_bits(bits as u64),
        }
    }
}

/// A numeric field to take statistics of.
#[derive(Clone, Copy)]
pub struct Measure<'a> {
    pub view: &'a FieldView,
    pub number_type: NumberType,
    /// Whether sums run over the distinct values in ascending order rather than over the documents.
    /// Solr does that for some fields, and the order shows in the last digit.
    pub sums_by_value: bool,
}

/// The extremes mean nothing while `count` is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Summary {
    /// Of values, so a document may count several times.
    pub count: u64,
    /// Of documents without a value.
    pub missing: u64,
    pub min: f64,
    pub max: f64,
    pub sum: f64,
    pub sum_of_squares: f64,
}

impl Summary {
    #[inline(always)]
    fn add(&mut self, value: f64, times: u64) {
        let (sum, sum_of_squares) = (value * times as f64, value * value * times as f64);
        self.merge(&Self { count: times, missing: 0, min: value, max: value, sum, sum_of_squares });
    }

    #[inline(always)]
    pub fn merge(&mut self, other: &Self) {
        if other.count > 0 {
            if self.count == 0 {
                (self.min, self.max) = (other.min, other.max);
            }
            self.min = if other.min < self.min { other.min } else { self.min };
            self.max = if self.max < other.max { other.max } else { self.max };
        }
        self.count = self.count.saturating_add(other.count);
        self.missing = self.missing.saturating_add(other.missing);
        self.sum += other.sum;
        self.sum_of_squares += other.sum_of_squares;
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.number(self.count)?;
        out.number(self.missing)?;
        [self.min, self.max, self.sum, self.sum_of_squares]
            .into_iter()
            .try_for_each(|figure| out.float(figure))
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        Ok(Self {
            count: input.number()?,
            missing: input.number()?,
            min: input.float()?,
            max: input.float()?,
            sum: input.float()?,
            sum_of_squares: input.float()?,
        })
    }
}

impl Measure<'_> {
    /// Also returns the slot of every value, in no particular order. The sums are taken on one
    /// thread and in Solr's order, so that they round as Solr's do.
    pub fn summarize(&self, scope: &Scope, docs: &DocSet) -> Result<(Summary, Buffer<Slot>)> {
        ensure!(
            self.view.dictionary().as_numbers().is_some(),
            "statistics need a field of numbers"
        );
        let (mut slots, missing) = self.slots_of(scope, docs)?;
        let (mut summary, value) = (Summary { missing, ..Summary::default() }, self.values());
        if self.sums_by_value {
            slots.sort_unstable();
            slots
                .chunk_by(|a, b| a == b)
                .for_each(|same| summary.add(value(same[0]), same.len() as u64));
        } else {
            slots.iter().for_each(|&slot| summary.add(value(slot), 1));
        }
        Ok((summary, slots))
    }

    /// Gives the value of a slot other than the missing one.
    pub fn values(&self) -> impl Fn(Slot) -> f64 {
        let (keys, number_type) =
            (self.view.dictionary().as_numbers().unwrap_or_default(), self.number_type);
        move |slot| number_type.decode(i64::from_be_bytes(keys[slot as usize - 1]) ^ i64::MIN)
    }

    fn slots_of(&self, scope: &Scope, docs: &DocSet) -> Result<(Buffer<Slot>, u64)> {
        Unit::Documents.expect_layout(scope, self.view, docs)?;
        let mut slots =
            Buffer::with_capacity(scope.budget(), self.view.expected_values(docs.len()) + 1)?;
        let mut missing = 0;
        for piece in cut(scope, self.view, docs, Unit::Documents).0 {
            scope.check()?;
            let (mut pending, mut len, start) = ([MISSING; 256], 0, slots.len());
            self.view.column(piece.segment).scan(scope.cpu(), &piece, |slot, _| {
                if len >= pending.len() {
                    slots.extend_from_slice(&pending)?;
                    len = 0;
                }
                pending[len] = slot;
                len += usize::from(slot != MISSING);
                missing += u64::from(slot == MISSING);
                Ok(())
            })?;
            slots.extend_from_slice(&pending[..len])?;
            let to_view = self.view.to_view(piece.segment);
            slots[start..].iter_mut().for_each(|slot| *slot = to_view[*slot as usize]);
        }
        Ok((slots, missing))
    }
}
