use crate::wire::{Reader, malformed};
use crate::{Result, ensure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Descending count, then ascending key.
    Count,
    /// Ascending key.
    Index,
    /// Those with any count first, then ascending key.
    Presence,
}

/// Which of the ordered buckets are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub offset: usize,
    pub limit: usize,
    pub min_count: u64,
}

impl Window {
    pub fn end(&self) -> usize {
        if self.limit == 0 { 0 } else { self.offset.saturating_add(self.limit) }
    }
}

/// How the buckets of one level are chosen.
#[derive(Clone, Debug)]
pub struct Level<'a> {
    pub order: Order,
    pub window: Window,
    pub missing: bool,
    pub prefix: &'a [u8],
    /// Whether keys must pass the host's [`super::KeyFilter`].
    pub filtered: bool,
    /// Exactly these buckets in this order, rather than a choice by the settings above.
    pub listed: Option<Vec<&'a [u8]>>,
}

/// A facet's settings, apart from any index.
#[derive(Clone, Debug)]
pub struct Shape<'a> {
    pub levels: Vec<Level<'a>>,
}

impl<'a> Shape<'a> {
    pub fn read(input: &mut Reader<'a>) -> Result<Self> {
        let levels = input.list(Level::read)?;
        ensure!(levels.len() == 1, "a facet has one level");
        Ok(Self { levels })
    }
}

impl<'a> Level<'a> {
    fn read(input: &mut Reader<'a>) -> Result<Self> {
        Ok(Self {
            order: *[Order::Count, Order::Index, Order::Presence]
                .get(input.size()?)
                .ok_or_else(malformed)?,
            window: Window {
                offset: input.size()?,
                limit: input.size()?,
                min_count: input.number()?,
            },
            missing: input.flag()?,
            prefix: input.bytes()?,
            filtered: input.flag()?,
            listed: if input.flag()? { Some(input.list(Reader::bytes)?) } else { None },
        })
    }
}
