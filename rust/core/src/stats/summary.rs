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
    fn fetch(self, keys: &[[u8; 8]], slots: &[Slot], values: &mut [f64]) {
        for (value, &slot) in values.iter_mut().zip(slots) {
            *value = self.decode(keys[slot as usize - 1]);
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
            for slots in slots.chunks(1 << 16) {
                scope.check()?;
                summary = self.add_each(summary, slots);
            }
        }
        Ok((summary, slots))
    }

    /// Fetches a batch of values before adding any, so that the waits for memory overlap.
    #[inline(never)]
    fn add_each(&self, mut summary: Summary, slots: &[Slot]) -> Summary {
        let keys = self.view.dictionary().as_numbers().unwrap_or_default();
        let mut fetched = [0.0; 256];
        for slots in slots.chunks(fetched.len()) {
            let values = &mut fetched[..slots.len()];
            // Each call has a constant type, which keeps the choice out of the loop.
            match self.number_type {
                NumberType::Integer => NumberType::Integer.fetch(keys, slots, values),
                NumberType::Float => NumberType::Float.fetch(keys, slots, values),
                NumberType::Double => NumberType::Double.fetch(keys, slots, values),
            }
            summary.add_all(values);
        }
        summary
    }

    /// Gives the value of a slot other than the missing one.
    pub fn values(&self) -> impl Fn(Slot) -> f64 {
        let (keys, number_type) =
            (self.view.dictionary().as_numbers().unwrap_or_default(), self.number_type);
        move |slot| number_type.decode(keys[slot as usize - 1])
    }

    fn slots_of(&self, scope: &Scope, docs: &DocSet) -> Result<(Buffer<Slot>, u64)> {
        Unit::Documents.expect_layout(scope, self.view, docs)?;
        let (pieces, large) = cut(scope, self.view, docs, Unit::Documents);
        let found = scope.engine.workers.map(pieces.len(), large, |index| {
            scope.check()?;
            let piece = &pieces[index];
            let (column, to_view) =
                (self.view.column(piece.segment), self.view.to_view(piece.segment));
            let mut slots = Buffer::with_capacity(
                scope.budget(),
                column.expected_values(piece.approximate_len(scope.cpu())),
            )?;
            column.scan_batches(scope.cpu(), piece, &mut |own, _| {
                slots
                    .append_dirty(own.len())?
                    .iter_mut()
                    .zip(&*own)
                    .for_each(|(slot, &own)| *slot = to_view[own as usize]);
                Ok(())
            })?;
            Ok(slots)
        })?;
        let len = found.iter().map(|slots| slots.len()).sum();
        let mut slots = Buffer::with_capacity(scope.budget(), len)?;
        for found in &found {
            if found.contains(&MISSING) {
                found
                    .iter()
                    .filter(|&&slot| slot != MISSING)
                    .try_for_each(|&slot| slots.push(slot))?;
            } else {
                slots.extend_from_slice(found)?;
            }
        }
        let missing = (len - slots.len()) as u64;
        Ok((slots, missing))
    }
}
