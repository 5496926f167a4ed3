use super::figures::Summary;
use crate::column::{Columns, FULL};
use crate::count::choice;
use crate::function::{Function, Stack};
use crate::memory::Buffer;
use crate::record::percentiles::{Sketch, Values, percentiles};
use crate::record::{Batch, Opening, Recorder, Row, Table};
use crate::select::Rank;
use crate::simd::tables::{prefetch_all, prefetch_entry};
use crate::tags::{BOUNDS, BY_VALUE, COUNTS, NumberType, SQUARES, SUMS};
use crate::wire::{Reader, Writer};
use crate::{MISSING, Objects, Result, Scope, Slot, ensure};

enum Source<'a> {
    Field(&'a Columns, NumberType),
    Function(Function<'a>),
}

pub struct Measure<'a> {
    source: Source<'a>,
    /// The figures that the host reads, as bits. The others may stay 0.
    wanted: u64,
    percentiles: &'a [f64],
}

impl<'a> Measure<'a> {
    pub fn read(
        scope: &Scope,
        input: &mut Reader,
        objects: &'a Objects,
        percentiles: &'a [f64],
    ) -> Result<Self> {
        let source = match input.flag()? {
            true => Source::Function(Function::read(scope, input, objects)?),
            false => Source::Field(Columns::read(scope, input, objects)?, input.tag()?),
        };
        let measure = Self { source, wanted: input.number()?, percentiles };
        let has_numbers =
            |columns: &Columns| columns.iter().all(|column| column.numbers().is_some());
        ensure!(
            !measure.reads_numbers() || measure.columns().is_none_or(has_numbers),
            "statistics need a field of numbers"
        );
        Ok(measure)
    }

    fn columns(&self) -> Option<&'a Columns> {
        if let Source::Field(columns, _) = self.source { Some(columns) } else { None }
    }

    fn reads_numbers(&self) -> bool {
        self.wanted > COUNTS || !self.percentiles.is_empty()
    }

    fn keeps_values(&self) -> bool {
        self.wanted & BY_VALUE != 0 || !self.percentiles.is_empty()
    }
}

impl Recorder for Measure<'_> {
    fn open<'t>(&'t self, opening: Opening<'t>) -> Result<Box<dyn Table + 't>> {
        let (budget, rows) = (opening.scope.budget(), opening.rows);
        let wanted = if self.keeps_values() { u64::MAX } else { self.wanted };
        let len = |figures| if wanted & figures == 0 || opening.only.is_some() { 0 } else { rows };
        let expected = self.columns().map_or(opening.docs, |all| all.expected_values(opening.docs));
        let kept = if self.keeps_values() { expected } else { 0 };
        Ok(Box::new(Figures {
            measure: self,
            scope: opening.scope,
            exact_values: opening.exact_values,
            only: opening.only.map(|_| Summary::default()),
            counts: Buffer::zeroed(budget, len(COUNTS | BOUNDS))?,
            bounds: Buffer::zeroed(budget, len(BOUNDS))?,
            sums: Buffer::zeroed(budget, len(SUMS))?,
            squares: Buffer::zeroed(budget, len(SQUARES))?,
            values: Values::new(budget, if opening.only.is_some() { 1 } else { rows }, kept)?,
            fetches_all_keys: self
                .columns()
                .is_some_and(|all| choice::fetches_whole_tables(expected, all)),
            stack: None,
            segment: None,
            percentiles: Buffer::new(budget),
        }))
    }
}

/// A column for each wanted figure, so that a table of many rows costs only what is asked.
struct Figures<'t> {
    measure: &'t Measure<'t>,
    scope: &'t Scope,
    exact_values: Option<usize>,
    /// In place of the columns where there is one bucket, whose figures stay in registers.
    only: Option<Summary>,
    /// Of values, and of documents without one.
    counts: Buffer<[u64; 2]>,
    bounds: Buffer<[f64; 2]>,
    sums: Buffer<f64>,
    squares: Buffer<f64>,
    values: Values,
    fetches_all_keys: bool,
    /// That of a function, from its first batch on.
    stack: Option<Stack>,
    /// That of the last batch.
    segment: Option<usize>,
    /// Those of each row in turn.
    percentiles: Buffer<f64>,
}

impl Figures<'_> {
    #[inline(always)]
    fn summary(&self, row: usize) -> Summary {
        let [count, missing] = self.counts.get(row).copied().unwrap_or_default();
        let [min, max] = self.bounds.get(row).copied().unwrap_or_default();
        let [sum, sum_of_squares] =
            [&self.sums, &self.squares].map(|all| all.get(row).copied().unwrap_or_default());
        self.only.unwrap_or(Summary { count, missing, min, max, sum, sum_of_squares })
    }

    fn add_missing<'r>(&mut self, missing: impl Iterator<Item = &'r u32>) {
        match &mut self.only {
            Some(only) => only.missing += missing.count() as u64,
            None if self.counts.is_empty() => {}
            None => missing.for_each(|&row| self.counts[row as usize][1] += 1),
        }
    }

    /// Takes up to [`FULL`] slots, of which none is the missing one.
    fn add_present(&mut self, keys: &[[u8; 8]], rows: &[u32], slots: &[Slot]) -> Result<()> {
        let (measure, values) = (self.measure, &mut [0.0; FULL][..slots.len()]);
        if !self.fetches_all_keys {
            prefetch_entry(keys, slots.iter().map(|&slot| slot as usize - 1));
        }
        self.prefetch_rows(rows);
        if let (Source::Field(_, kind), true) = (&measure.source, measure.reads_numbers()) {
            kind.decode(self.scope.cpu(), keys, slots, values);
        }
        self.add_numbers(rows, values)
    }

    fn prefetch_rows(&self, rows: &[u32]) {
        if self.only.is_none() && !self.measure.keeps_values() {
            prefetch_entry(&self.sums, rows.iter().map(|&row| row as usize));
            prefetch_entry(&self.counts, rows.iter().map(|&row| row as usize));
        }
    }

    fn add_function(&mut self, function: &Function, batch: &Batch) -> Result<()> {
        let mut stack = self.stack.take().map_or_else(|| function.stack(self.scope), Ok)?;
        for (docs, rows) in batch.docs.chunks(FULL).zip(batch.rows.chunks(FULL)) {
            self.prefetch_rows(rows);
            let (values, exist) = function.evaluate(self.scope, &mut stack, batch.segment, docs)?;
            if !exist.contains(&0) {
                self.add_numbers(rows, values)?;
                continue;
            }
            self.add_missing(rows.iter().zip(exist).filter(|pair| *pair.1 == 0).map(|pair| pair.0));
            let (mut kept_rows, mut kept_values, mut len) = ([0; FULL], [0.0; FULL], 0);
            for ((&row, &value), &exists) in rows.iter().zip(values).zip(exist) {
                (kept_rows[len], kept_values[len]) = (row, value);
                len += usize::from(exists);
            }
            self.add_numbers(&kept_rows[..len], &kept_values[..len])?;
        }
        self.stack = Some(stack);
        Ok(())
    }

    fn add_numbers(&mut self, rows: &[u32], values: &[f64]) -> Result<()> {
        let measure = self.measure;
        match &mut self.only {
            Some(only) => only.add_all(values),
            // Once the values are grouped, each row's figures stay in registers too.
            None if measure.keeps_values() => {}
            None => self.add_values(rows, values),
        }
        if measure.keeps_values() { self.values.add(rows, values) } else { Ok(()) }
    }

    fn add_values(&mut self, rows: &[u32], values: &[f64]) {
        let pairs = || rows.iter().map(|&row| row as usize).zip(values.iter().copied());
        let (counts, bounds) = (&mut *self.counts, &mut *self.bounds);
        if !bounds.is_empty() {
            for (row, value) in pairs() {
                let [min, max] = if counts[row][0] == 0 { [value; 2] } else { bounds[row] };
                bounds[row] =
                    [if value < min { value } else { min }, if max < value { value } else { max }];
                counts[row][0] += 1;
            }
        } else if !counts.is_empty() {
            pairs().for_each(|(row, _)| counts[row][0] += 1);
        }
        let (sums, squares) = (&mut *self.sums, &mut *self.squares);
        if !sums.is_empty() {
            pairs().for_each(|(row, value)| sums[row] += value);
        }
        if !squares.is_empty() {
            pairs().for_each(|(row, value)| squares[row] += value * value);
        }
    }

    /// The order also decides which of two zeros is an extreme.
    fn sum_by_value(&mut self, row: usize) {
        let (values, mut sum, mut squares) = (self.values.of(row), 0.0, 0.0);
        let min = values.first().copied().unwrap_or_default();
        let mut max = min;
        for same in values.chunk_by(|a, b| a == b) {
            sum += same[0] * same.len() as f64;
            squares += same[0] * same[0] * same.len() as f64;
            max = if max < same[0] { same[0] } else { max };
        }
        match &mut self.only {
            Some(only) => *only = Summary { min, max, sum, sum_of_squares: squares, ..*only },
            None => {
                (self.bounds[row], self.sums[row], self.squares[row]) = ([min, max], sum, squares)
            }
        }
    }
}

impl Table for Figures<'_> {
    fn wants_batches(&self) -> bool {
        true
    }

    fn add(&mut self, batch: &Batch) -> Result<()> {
        let measure = self.measure;
        let column = match &measure.source {
            Source::Field(columns, _) => columns.column(batch.segment),
            Source::Function(function) => return self.add_function(function, batch),
        };
        let keys = column.numbers().filter(|_| measure.reads_numbers()).unwrap_or_default();
        if self.fetches_all_keys && self.segment.replace(batch.segment) != Some(batch.segment) {
            prefetch_all(keys);
        }
        column.look_up(batch.docs, batch.rows, &mut |rows, slots| {
            if slots.iter().fold(true, |all, &slot| all & (slot != MISSING)) {
                return self.add_present(keys, rows, slots);
            }
            self.add_missing(
                rows.iter().zip(slots).filter(|pair| *pair.1 == MISSING).map(|pair| pair.0),
            );
            let (mut kept_rows, mut kept_slots, mut len) = ([0; FULL], [0; FULL], 0);
            for (&row, &slot) in rows.iter().zip(slots) {
                (kept_rows[len], kept_slots[len]) = (row, slot);
                len += usize::from(slot != MISSING);
            }
            self.add_present(keys, &kept_rows[..len], &kept_slots[..len])
        })
    }

    fn finish(&mut self, is_ranked: bool) -> Result<()> {
        let (wanted, by_value) = (self.measure.percentiles, self.measure.wanted & BY_VALUE != 0);
        for row in 0..if self.measure.keeps_values() { self.values.group()? } else { 0 } {
            if self.only.is_none() {
                let mut own = Summary::default();
                own.add_all(self.values.of(row));
                (self.counts[row][0], self.bounds[row]) = (own.count, [own.min, own.max]);
                (self.sums[row], self.squares[row]) = (own.sum, own.sum_of_squares);
            }
            if self.exact_values.is_none() || is_ranked {
                let found = self.percentiles.append_dirty(wanted.len())?;
                match self.values.of_mut(row) {
                    [] => found.fill(f64::NEG_INFINITY),
                    values => found.copy_from_slice(&percentiles(self.scope, values, wanted)?),
                }
            }
            if by_value || self.exact_values.is_some() {
                self.scope.check()?;
                self.values.of_mut(row).sort_unstable_by(f64::total_cmp);
            }
            if by_value {
                self.sum_by_value(row);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn rank(&self, row: Row, figure: usize) -> Rank {
        let first = || self.percentiles.get(row.index * self.measure.percentiles.len()).copied();
        self.summary(row.index).rank(figure, first)
    }

    fn write(&self, row: Row, out: &mut Writer) -> Result<()> {
        let (summary, len) = (self.summary(row.index), self.measure.percentiles.len());
        summary.write(out)?;
        match self.exact_values {
            Some(exact_values) if len > 0 => {
                Sketch::write(self.values.of(row.index), exact_values, out)
            }
            _ if len == 0 || summary.count == 0 => Ok(()),
            _ => self.percentiles[row.index * len..][..len]
                .iter()
                .try_for_each(|&value| out.float(value)),
        }
    }
}
