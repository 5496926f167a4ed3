use super::number_of;
use crate::wire::Reader;
use crate::{Result, Slot};

/// What a column's integers stand for.
#[derive(Clone, Copy, Debug)]
pub enum NumberType {
    Integer,
    Float,
    Double,
}

impl NumberType {
    pub fn read(input: &mut Reader) -> Result<Self> {
        input.choice(&[Self::Integer, Self::Float, Self::Double])
    }

    /// Gives the values of some slots, of which none is the missing one.
    pub fn fetch(self, keys: &[[u8; 8]], slots: &[Slot], values: &mut [f64]) {
        let pairs =
            values.iter_mut().zip(slots).map(|(value, &slot)| (value, keys[slot as usize - 1]));
        match self {
            Self::Integer => pairs.for_each(|(value, key)| *value = number_of(key) as f64),
            Self::Float => pairs.for_each(|(value, key)| {
                *value = f32::from_bits(Self::Float.bits(key) as u32).into()
            }),
            Self::Double => pairs
                .for_each(|(value, key)| *value = f64::from_bits(Self::Double.bits(key) as u64)),
        }
    }

    /// A number's own bits, with the sign extended. To sort as integers, negative floating-point
    /// numbers have their other bits flipped in their keys.
    #[inline(always)]
    pub fn bits(self, key: [u8; 8]) -> i64 {
        let sortable = number_of(key);
        let flipped = match self {
            Self::Integer => 0,
            Self::Float => i32::MAX.into(),
            Self::Double => i64::MAX,
        };
        sortable ^ ((sortable >> 63) & flipped)
    }
}
