//! Arithmetic on the columns of a document, with the types and the rounding of Lucene's functions.
//!
//! ```text
//! function = number (operation [columns:object number-type as-float:flag | constant:f64])*
//! ```
//!
//! As in Lucene, a document always has a value, and whether that exists is a second matter.

use std::sync::Arc;

use crate::column::{Column, Columns, FULL, Lifetime, NumberBuilder};
use crate::docs::DocSet;

use crate::memory::Buffer;
use crate::select::sortable;
use crate::tags::{NumberType, Operation};
use crate::wire::{Reader, malformed};
use crate::{DocId, MISSING, Objects, Result, Scope, ensure};

enum Step<'a> {
    /// With the flag, its consumer reads floats, and a long is rounded to one at once.
    Field(&'a Columns, NumberType, bool),
    Constant(f64),
    Apply(Operation),
}

pub struct Function<'a> {
    steps: Vec<Step<'a>>,
    /// The most operands that wait at a time.
    depth: usize,
}

/// The operands of one batch of documents, [`FULL`] places each.
pub struct Stack {
    values: Buffer<[f64; FULL]>,
    exist: Buffer<[u8; FULL]>,
}

impl Operation {
    fn operands(self) -> usize {
        use Operation::*;
        match self {
            Field | Constant | Nothing => 0,
            Absolute | SquareRoot | Floor | Ceiling | RoundToEven | ExistsUnlessZero => 1,
            Add | Subtract | Multiply | Divide | Remainder | Greatest | Least | Default => 2,
        }
    }
}

impl<'a> Function<'a> {
    pub fn read(scope: &Scope, input: &mut Reader, objects: &'a Objects) -> Result<Self> {
        let (mut waiting, mut depth) = (0, 0);
        let steps = input.list(|input| {
            let operation: Operation = input.tag()?;
            ensure!(operation.operands() <= waiting, "{}", malformed());
            waiting = waiting + 1 - operation.operands();
            depth = depth.max(waiting);
            Ok(match operation {
                Operation::Field => {
                    let columns = Columns::read(scope, input, objects)?;
                    let has_numbers = columns.iter().all(|column| column.numbers().is_some());
                    ensure!(
                        has_numbers && columns.is_single_valued(),
                        "a function needs fields with one number for each document"
                    );
                    Step::Field(columns, input.tag()?, input.flag()?)
                }
                Operation::Constant => Step::Constant(input.float()?),
                _ => Step::Apply(operation),
            })
        })?;
        ensure!(waiting == 1, "{}", malformed());
        Ok(Self { steps, depth })
    }

    pub fn stack(&self, scope: &Scope) -> Result<Stack> {
        let budget = scope.budget();
        Ok(Stack {
            values: Buffer::dirty(budget, self.depth)?,
            exist: Buffer::dirty(budget, self.depth)?,
        })
    }

    /// The values of up to [`FULL`] documents that never descend, and 1 for each that exists.
    pub fn evaluate<'s>(
        &self,
        scope: &Scope,
        stack: &'s mut Stack,
        segment: usize,
        docs: &[DocId],
    ) -> Result<(&'s [f64], &'s [u8])> {
        let (len, mut top) = (docs.len(), 0);
        for step in &self.steps {
            let operands = if let Step::Apply(operation) = step { operation.operands() } else { 0 };
            top = top + 1 - operands;
            let (values, later) = stack.values.split_at_mut(top);
            let (exist, later_exist) = stack.exist.split_at_mut(top);
            let (values, exist) = (&mut values[top - 1][..len], &mut exist[top - 1][..len]);
            match *step {
                Step::Field(columns, kind, as_float) => {
                    read(columns.column(segment), (kind, as_float), docs, values, exist)?
                }
                Step::Constant(constant) => {
                    values.fill(constant);
                    exist.fill(1);
                }
                Step::Apply(operation) => scope.cpu().run(
                    #[inline(always)]
                    || match operands {
                        2 => combine(operation, (values, exist), (&later[0], &later_exist[0])),
                        _ => change(operation, values, exist),
                    },
                ),
            }
        }
        Ok((&stack.values[0][..len], &stack.exist[0][..len]))
    }

    /// The values of some documents in their order, whether they exist or not.
    pub fn values(&self, scope: &Scope, docs: &DocSet) -> Result<Buffer<f64>> {
        let mut all = Buffer::with_capacity(scope.budget(), docs.len())?;
        let segments = 0..scope.layout().segments().len();
        segments.into_iter().try_for_each(|segment| {
            self.for_segment(scope, docs, segment, |_, values, _| all.extend_from_slice(values))
        })?;
        Ok(all)
    }

    /// A column for each segment, with the doubles that exist. The two zeros are one value.
    pub fn columns(&self, scope: &Scope, docs: &DocSet) -> Result<Vec<Arc<Column>>> {
        let extents = scope.layout().segments();
        let column = |segment: usize| {
            let mut builder = NumberBuilder::new(scope.budget(), extents[segment].len, false)?;
            self.for_segment(scope, docs, segment, |docs, values, exist| {
                let (mut holders, mut numbers, mut len) = ([0; FULL], [0; FULL], 0);
                for ((&doc, &value), &exists) in docs.iter().zip(values).zip(exist) {
                    (holders[len], numbers[len]) = (doc, sortable_number(value + 0.0));
                    len += usize::from(exists);
                }
                builder.add_values(&holders[..len], &numbers[..len])
            })?;
            builder.finish(Lifetime::OneRequest).map(Arc::new)
        };
        (0..extents.len()).map(column).collect()
    }

    fn for_segment(
        &self,
        scope: &Scope,
        docs: &DocSet,
        segment: usize,
        mut visit: impl FnMut(&[DocId], &[f64], &[u8]) -> Result<()>,
    ) -> Result<()> {
        scope.layout().expect_same(docs.layout())?;
        let mut stack = self.stack(scope)?;
        let pieces = docs.pieces(None, |_| 1 << 18);
        pieces.iter().filter(|piece| piece.segment == segment).try_for_each(|piece| {
            scope.check()?;
            piece.for_batches(scope.cpu(), &mut |docs| {
                let (values, exist) = self.evaluate(scope, &mut stack, segment, docs)?;
                visit(docs, values, exist)
            })
        })
    }
}

/// As Lucene makes a double sortable. There is one NaN, which is the greatest.
pub(crate) fn sortable_number(value: f64) -> i64 {
    sortable(if value.is_nan() { f64::NAN.abs() } else { value }) as i64 ^ i64::MIN
}

fn read(
    column: &Column,
    (kind, as_float): (NumberType, bool),
    docs: &[DocId],
    values: &mut [f64],
    exist: &mut [u8],
) -> Result<()> {
    let (keys, mut done) = (column.numbers().unwrap_or_default(), 0);
    column.look_up(docs, docs, &mut |_, slots| {
        let places = values[done..].iter_mut().zip(&mut exist[done..]);
        for ((value, exists), &slot) in places.zip(slots) {
            let bits = keys.get(slot.wrapping_sub(1) as usize).map_or(0, |&key| kind.bits(key));
            *exists = u8::from(slot != MISSING);
            *value = match kind {
                NumberType::Integer if as_float => (bits as f32).into(),
                NumberType::Integer => bits as f64,
                NumberType::Float => f32::from_bits(bits as u32).into(),
                NumberType::Double => f64::from_bits(bits as u64),
            };
        }
        done += slots.len();
        Ok(())
    })
}

#[inline(always)]
fn change(operation: Operation, values: &mut [f64], exist: &mut [u8]) {
    let mut map = |map: fn(f64) -> f64| values.iter_mut().for_each(|value| *value = map(*value));
    match operation {
        Operation::Nothing => {
            values.fill(0.0);
            return exist.fill(0);
        }
        Operation::ExistsUnlessZero => {
            let pairs = exist.iter_mut().zip(values);
            return pairs.for_each(|(exists, value)| *exists |= u8::from(*value != 0.0));
        }
        Operation::Absolute => map(|value| (value as f32).abs().into()),
        Operation::SquareRoot => map(f64::sqrt),
        Operation::Floor => map(f64::floor),
        Operation::Ceiling => map(f64::ceil),
        _ => map(f64::round_ties_even),
    }
    exist.fill(1);
}

#[inline(always)]
fn combine(operation: Operation, left: (&mut [f64], &mut [u8]), right: (&[f64], &[u8])) {
    match operation {
        Operation::Add => of_both(left, right, in_floats(|a, b| a + b)),
        Operation::Subtract => of_both(left, right, in_floats(|a, b| a - b)),
        Operation::Multiply => of_both(left, right, in_floats(|a, b| a * b)),
        Operation::Divide => of_both(left, right, in_floats(|a, b| a / b)),
        Operation::Remainder => of_both(left, right, |a, b| a % b),
        Operation::Default => of_either(left, right, |a, b| a.or(b)),
        _ => of_either(left, right, |a, b| {
            let floats = a.into_iter().chain(b).map(|value| value as f32);
            // As in Java, NaN wins and the two zeros differ.
            let best = floats.reduce(|a, b| {
                let is_better = a.total_cmp(&b).is_gt() == (operation == Operation::Greatest);
                if a.is_nan() || is_better && !b.is_nan() { a } else { b }
            });
            Some(best.map_or(0.0, f64::from))
        }),
    }
}

#[inline(always)]
fn in_floats(apply: impl Fn(f32, f32) -> f32) -> impl Fn(f64, f64) -> f64 {
    move |a, b| apply(a as f32, b as f32).into()
}

#[inline(always)]
fn of_both(
    (values, exist): (&mut [f64], &mut [u8]),
    (others, others_exist): (&[f64], &[u8]),
    apply: impl Fn(f64, f64) -> f64,
) {
    values.iter_mut().zip(others).for_each(|(value, &other)| *value = apply(*value, other));
    exist.iter_mut().zip(others_exist).for_each(|(exists, other)| *exists &= other);
}

/// `apply` is given the operands that exist. Without a result, the value is the second one's.
#[inline(always)]
fn of_either(
    (values, exist): (&mut [f64], &mut [u8]),
    (others, others_exist): (&[f64], &[u8]),
    apply: impl Fn(Option<f64>, Option<f64>) -> Option<f64>,
) {
    let others = others.iter().zip(others_exist);
    for ((value, exists), (&other, &other_exists)) in values.iter_mut().zip(exist).zip(others) {
        let found = apply((*exists != 0).then_some(*value), (other_exists != 0).then_some(other));
        (*value, *exists) = (found.unwrap_or(other), *exists | other_exists);
    }
}
