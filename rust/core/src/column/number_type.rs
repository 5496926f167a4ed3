use super::number_of;
use crate::simd::tables::announce;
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

    /// Shows the value of each of some slots, of which none is the missing one.
    #[inline(always)]
    pub fn for_each(self, keys: &[[u8; 8]], slots: &[Slot], mut visit: impl FnMut(usize, f64)) {
        announce(keys, slots.iter().map(|&slot| slot as usize - 1));
        let keys = slots.iter().map(|&slot| keys[slot as usize - 1]).enumerate();
        match self {
            Self::Integer => keys.for_each(|(at, key)| visit(at, number_of(key) as f64)),
            Self::Float => keys.for_each(|(at, key)| {
                visit(at, f32::from_bits(Self::Float.bits(key) as u32).into())
            }),
            Self::Double => {
                keys.for_each(|(at, key)| visit(at, f64::from_bits(Self::Double.bits(key) as u64)))
            }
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
