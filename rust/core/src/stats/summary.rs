use crate::column::Columns;
use crate::count::{Unit, cut};
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::wire::{Reader, Writer};
use crate::{Error, MISSING, Result, Scope, Slot};

/// What a column's integers stand for.
#[derive(Clone, Copy, Debug)]
pub enum NumberType {
    Integer,
    Float,
    Double,
}

impl NumberType {
    /// Gives the values of some slots, of which none is the missing one.
    fn fetch(self, keys: &[[u8; 8]], slots: &[Slot], values: &mut [f64]) {
        let mut fetch = |constant: Self| {
            for (value, &slot) in values.iter_mut().zip(slots) {
                *value = constant.decode(keys[slot as usize - 1]);
            }
        };
        // Each call has a constant type, which keeps the choice out of the loop.
        match self {
            Self::Integer => fetch(Self::Integer),
            Self::Float => fetch(Self::Float),
            Self::Double => fetch(Self::Double),
        }
    }

    #[inline(always)]
    fn decode(self, key: [u8; 8]) -> f64 {
        let sortable = i64::from_be_bytes(key) ^ i64::MIN;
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
    pub columns: &'a Columns,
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

    /// Gives what adding each of some values, at least one, in turn would.
    fn add_all(&mut self, values: &[f64]) {
        if self.count == 0 {
            (self.min, self.max) = (values[0], values[0]);
        }
        let Self { mut min, mut max, mut sum, mut sum_of_squares, .. } = *self;
        for &value in values {
            min = if value < min { value } else { min };
            max = if max < value { value } else { max };
            sum += value;
            sum_of_squares += value * value;
        }
        let count = self.count + values.len() as u64;
        *self = Self { count, min, max, sum, sum_of_squares, ..*self };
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
    /// Also returns every value, in no particular order. The sums are taken on one thread and in
    /// Solr's order, so that they round as Solr's do.
    pub fn summarize(&self, scope: &Scope, docs: &DocSet) -> Result<(Summary, Buffer<f64>)> {
        let (mut values, missing) = self.values_of(scope, docs)?;
        let mut summary = Summary { missing, ..Summary::default() };
        if self.sums_by_value {
            values.sort_unstable_by(f64::total_cmp);
            values.chunk_by(|a, b| a == b).for_each(|same| summary.add(same[0], same.len() as u64));
        } else {
            for values in values.chunks(1 << 16) {
                scope.check()?;
                summary.add_all(values);
            }
        }
        Ok((summary, values))
    }

    fn values_of(&self, scope: &Scope, docs: &DocSet) -> Result<(Buffer<f64>, u64)> {
        Unit::Documents.expect_layout(scope, self.columns, docs)?;
        let (mut values, mut missing) = (Buffer::new(scope.budget()), 0);
        values.reserve(self.columns.expected_values(docs.len()))?;
        for piece in cut(scope, self.columns, docs, Unit::Documents).0 {
            scope.check()?;
            let column = self.columns.column(piece.segment);
            let no_numbers = || Error::Invalid("statistics need a field of numbers".into());
            let keys = column.numbers().ok_or_else(no_numbers)?;
            column.scan_batches(scope.cpu(), &piece, &mut |slots, _| {
                let mut len = 0;
                for index in 0..slots.len() {
                    slots[len] = slots[index];
                    len += usize::from(slots[index] != MISSING);
                }
                missing += (slots.len() - len) as u64;
                self.number_type.fetch(keys, &slots[..len], values.append_dirty(len)?);
                Ok(())
            })?;
        }
        Ok((values, missing))
    }
}
