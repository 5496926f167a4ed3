use std::sync::Arc;

use crate::docs::BATCH;
use crate::memory::{Budget, Buffer};
use crate::{Result, Slot};

/// The most values that are handed over at once, but for a stride.
pub(crate) const FULL: usize = BATCH;

pub(super) type Flush<'a, W> = dyn FnMut(&[W], &[u32]) -> Result<()> + 'a;

/// Slots stored in the fewest whole bytes that hold the greatest.
pub enum Slots {
    Narrow(Buffer<u8>),
    Medium(Buffer<u16>),
    Wide(Buffer<u32>),
}

/// Expands `$body` once per width, so that the width is chosen outside its loops.
macro_rules! by_width {
    ($slots:expr, $buffer:ident => $body:expr) => {
        match $slots {
            $crate::column::slots::Slots::Narrow($buffer) => $body,
            $crate::column::slots::Slots::Medium($buffer) => $body,
            $crate::column::slots::Slots::Wide($buffer) => $body,
        }
    };
}
pub(super) use by_width;

/// The type of a stored slot.
pub trait Width: bytemuck::Pod + Into<Slot> {
    fn narrow(slot: Slot) -> Self;
    fn slot(self) -> Slot;
}

macro_rules! widths {
    ($($width:ty),+) => {$(
        impl Width for $width {
            #[inline(always)]
            fn narrow(slot: Slot) -> Self {
                slot as Self
            }

            #[inline(always)]
            fn slot(self) -> Slot {
                self.into()
            }
        }
    )+};
}
widths!(u8, u16, u32);

impl Slots {
    /// `len` slots, all missing.
    pub fn new(budget: &Arc<Budget>, greatest: Slot, len: usize) -> Result<Self> {
        Ok(match Self::width(greatest) {
            1 => Self::Narrow(Buffer::kept(budget, len)?),
            2 => Self::Medium(Buffer::kept(budget, len)?),
            _ => Self::Wide(Buffer::kept(budget, len)?),
        })
    }

    pub fn width(greatest: Slot) -> usize {
        match greatest {
            0..=0xff => 1,
            0x100..=0xffff => 2,
            _ => 4,
        }
    }

    pub fn len(&self) -> usize {
        by_width!(self, slots => slots.len())
    }

    pub fn into_kept(self) -> Self {
        match self {
            Self::Narrow(slots) => Self::Narrow(slots.into_kept()),
            Self::Medium(slots) => Self::Medium(slots.into_kept()),
            Self::Wide(slots) => Self::Wide(slots.into_kept()),
        }
    }
}
