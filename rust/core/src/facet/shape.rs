use super::DetailShape;
use super::reply::{Bucket, Figures};
use crate::select::{Rank, sortable};
use crate::wire::{Reader, malformed};
use crate::{Result, ensure};

/// Levels are walked by recursion, on a request thread whose stack may be as small as 256 KB.
pub const MAX_DEPTH: usize = 101;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Descending count, then ascending key.
    Count,
    /// Ascending key.
    Index,
    /// Those with any count first, then ascending key.
    Presence,
    /// Descending weight, then ascending key.
    Weight,
}

impl Order {
    pub fn rank(self, figures: Figures) -> Rank {
        match self {
            Self::Count => [figures.count, 0],
            Self::Index => [0, 0],
            Self::Presence => [(figures.count > 0).into(), 0],
            // Adding zero makes the two zeros tie.
            Self::Weight => [sortable(figures.weight.unwrap_or_default() + 0.0), 0],
        }
    }
}

/// Which of the ordered buckets are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub offset: usize,
    pub limit: usize,
    pub min_count: u64,
}

impl Window {
    pub(super) fn read(input: &mut Reader) -> Result<Self> {
        Ok(Self { offset: input.size()?, limit: input.size()?, min_count: input.number()? })
    }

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
    /// Across shards: whether the result has to be that of a single core.
    pub exact: bool,
    /// Across shards: a shard is first asked for the limit times this ratio, plus this count.
    pub overrequest_ratio: f64,
    pub overrequest_count: f64,
}

/// A facet's settings, apart from any index.
#[derive(Clone, Debug)]
pub struct Shape<'a> {
    /// The last one also serves a tree's deeper levels.
    pub levels: Vec<Level<'a>>,
    /// The levels below the root.
    pub depth: usize,
    pub weighted: bool,
    pub max_buckets: usize,
    /// Of each bucket below the root, or of the root where there are no levels.
    pub details: Vec<DetailShape>,
}

impl<'a> Shape<'a> {
    pub fn read(input: &mut Reader<'a>) -> Result<Self> {
        let (levels, depth) = (input.list(Level::read)?, input.size()?);
        ensure!(
            depth <= MAX_DEPTH && (depth == 0 || !levels.is_empty()),
            "a facet has up to {MAX_DEPTH} levels"
        );
        Ok(Self {
            levels,
            depth,
            weighted: input.flag()?,
            max_buckets: input.size()?,
            details: input.list(DetailShape::read)?,
        })
    }

    pub fn has_details_at(&self, depth: usize) -> bool {
        !self.details.is_empty() && (depth > 0 || self.depth == 0)
    }

    /// Refuses a bucket that lies, or lists others, below the last level. Whatever follows a reply
    /// down rather than the shape calls this, and so bounds its recursion.
    pub(super) fn expect_fit(&self, bucket: &Bucket, depth: usize) -> Result<()> {
        ensure!(depth + usize::from(bucket.has_listing()) <= self.depth, "{}", malformed());
        Ok(())
    }

    /// The level of the buckets under one at this depth, where the root's is 0.
    pub fn level(&self, depth: usize) -> &Level<'a> {
        &self.levels[depth.min(self.levels.len() - 1)]
    }
}

impl<'a> Level<'a> {
    /// Whether the level shows the highest counts of all values, and nothing else.
    pub(super) fn is_plain_top(&self) -> bool {
        self.order == Order::Count && self.prefix.is_empty() && !self.filtered && !self.missing
    }

    fn read(input: &mut Reader<'a>) -> Result<Self> {
        Ok(Self {
            order: *[Order::Count, Order::Index, Order::Presence, Order::Weight]
                .get(input.size()?)
                .ok_or_else(malformed)?,
            window: Window::read(input)?,
            missing: input.flag()?,
            prefix: input.bytes()?,
            filtered: input.flag()?,
            listed: if input.flag()? { Some(input.list(Reader::bytes)?) } else { None },
            exact: input.flag()?,
            overrequest_ratio: input.float()?,
            overrequest_count: input.float()?,
        })
    }
}
