use std::sync::Arc;

use super::{MAX_DEPTH, Node, NodeId, Order, Page, Shape};
use crate::memory::{Budget, Reservation};
use crate::wire::{Reader, Writer, malformed};
use crate::{Result, ensure};

/// Asks for the best buckets under one bucket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Listing {
    pub page: Page,
    /// How many of them come with their details, and with the question's usual listing under them.
    pub deep: usize,
    /// A list of up to so many is sent whole, past the page's limit, which spares a merger further
    /// rounds. The lists under its buckets share that number again.
    pub short: usize,
}

/// What is wanted of one bucket besides its count.
#[derive(Clone, Debug, Default)]
pub struct Ask<'a> {
    /// Its records.
    pub details: bool,
    pub listing: Option<Listing>,
    /// Buckets under it by key, in ascending order. No key stands for the missing bucket.
    pub named: Vec<(Option<&'a [u8]>, Ask<'a>)>,
}

/// What one index is asked about a facet: all of it on a single core, and on a shard whatever the
/// coordinator does not know yet.
pub struct Question<'a> {
    /// The usual listing of each node. The last one also serves those after it.
    pub listings: Vec<Listing>,
    /// Whether listed buckets come with their details.
    pub details: bool,
    /// Where a merger asks: up to how many distinct values percentiles have to stay exact.
    pub exact_values: Option<usize>,
    /// Whether sets of distinct values are wanted whole, where their record would send a sample.
    pub whole_sets: bool,
    /// How many shards a merger asks. It is 0 where none does.
    pub shards: usize,
    pub root: Ask<'a>,
    /// Whether other windows of the same index will add to the reply.
    pub is_of_window: bool,
    /// For the named buckets, of which a merger may send millions.
    _memory: Option<Reservation>,
}

impl<'a> Question<'a> {
    pub fn whole(shape: &Shape) -> Self {
        let usual = |node: &Node| Listing {
            page: node.level.as_ref().map_or(Page::NONE, |level| level.page),
            deep: usize::MAX,
            short: 0,
        };
        let listings: Vec<_> = shape.nodes.iter().map(usual).collect();
        let listing = shape.nodes[0].level.as_ref().map(|_| listings[0]);
        let root = Ask { details: shape.has_records(0), listing, named: Vec::new() };
        Self {
            listings,
            details: true,
            exact_values: None,
            whole_sets: false,
            shards: 0,
            root,
            is_of_window: false,
            _memory: None,
        }
    }

    pub fn read(budget: &Arc<Budget>, input: &mut Reader<'a>) -> Result<Self> {
        let (listings, mut memory) = (input.list(Listing::read)?, budget.reserve(0)?);
        ensure!(!listings.is_empty(), "{}", malformed());
        Ok(Self {
            listings,
            details: input.flag()?,
            exact_values: Some(input.size()?),
            whole_sets: input.flag()?,
            shards: input.size()?,
            root: Ask::read(input, 0, &mut memory)?,
            is_of_window: false,
            _memory: Some(memory),
        })
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.number(self.listings.len() as u64)?;
        self.listings.iter().try_for_each(|listing| listing.write(out))?;
        out.flag(self.details)?;
        out.number(self.exact_values.unwrap_or(usize::MAX) as u64)?;
        out.flag(self.whole_sets)?;
        out.number(self.shards as u64)?;
        self.root.write(out)
    }

    /// Turns a merger's question into the one for a window. Only a tree is listed to its full depth,
    /// since its nodes are in memory anyway, while a pivot's buckets multiply.
    pub(super) fn widen(&mut self, shape: &mut Shape, is_tree: bool) {
        fn widen_listing(listing: &mut Listing, is_tree: bool) {
            let min_count = listing.page.min_count.min(1);
            let deep = if is_tree && listing.deep > 0 { usize::MAX } else { 0 };
            *listing =
                Listing { page: Page { offset: 0, limit: usize::MAX, min_count }, deep, short: 0 };
        }
        fn widen_ask(ask: &mut Ask, is_tree: bool) {
            ask.listing.iter_mut().for_each(|listing| widen_listing(listing, is_tree));
            ask.named.iter_mut().for_each(|(_, ask)| widen_ask(ask, is_tree));
        }
        (shape.max_buckets, shape.max_label_bytes) = (usize::MAX, usize::MAX);
        let levels = shape.nodes.iter_mut().flat_map(|node| &mut node.level);
        levels.for_each(|level| level.order = Order::Index);
        self.listings.iter_mut().for_each(|listing| widen_listing(listing, is_tree));
        widen_ask(&mut self.root, is_tree);
        (self.details, self.whole_sets, self.is_of_window) = (false, true, true);
    }

    /// The usual listing under a bucket of this node.
    pub fn listing(&self, shape: &Shape, node: NodeId) -> Option<Listing> {
        shape.nodes[node].level.as_ref().map(|_| self.listings[node.min(self.listings.len() - 1)])
    }
}

impl<'a> Ask<'a> {
    pub fn is_empty(&self) -> bool {
        !self.details && !self.goes_deeper()
    }

    pub fn goes_deeper(&self) -> bool {
        self.listing.is_some() || !self.named.is_empty()
    }

    fn read(input: &mut Reader<'a>, depth: usize, memory: &mut Reservation) -> Result<Self> {
        ensure!(depth <= MAX_DEPTH, "{}", malformed());
        let (details, listing) =
            (input.flag()?, input.flag()?.then(|| Listing::read(input)).transpose()?);
        let len = input.list_len()?;
        memory.grow(len.saturating_mul(size_of::<(Option<&[u8]>, Self)>()))?;
        let mut named = Vec::with_capacity(len);
        for _ in 0..len {
            named.push((input.optional_bytes()?, Self::read(input, depth + 1, memory)?));
        }
        ensure!(named.is_sorted_by(|a, b| a.0 < b.0), "{}", malformed());
        Ok(Self { details, listing, named })
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.flag(self.details)?;
        out.flag(self.listing.is_some())?;
        self.listing.iter().try_for_each(|listing| listing.write(out))?;
        out.number(self.named.len() as u64)?;
        self.named.iter().try_for_each(|(key, ask)| {
            out.optional_bytes(*key)?;
            ask.write(out)
        })
    }
}

impl Listing {
    fn read(input: &mut Reader) -> Result<Self> {
        Ok(Self { page: Page::read(input)?, deep: input.size()?, short: input.size()? })
    }

    pub(crate) fn write(&self, out: &mut Writer) -> Result<()> {
        let Page { offset, limit, min_count } = self.page;
        [offset as u64, limit as u64, min_count, self.deep as u64, self.short as u64]
            .into_iter()
            .try_for_each(|number| out.number(number))
    }
}
