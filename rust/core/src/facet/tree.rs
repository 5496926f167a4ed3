//! Answers a question about a tree: counts all nodes once, and walks those that win.

use super::reply::{Contents, Figures, SOUGHT, write_bucket};
use super::walk::{BUCKET_BYTES, Filter, Judge, Walk};

use super::{Ask, Listing, Order};
use crate::count::Tally;
use crate::memory::Buffer;
use crate::select::{Ranked, TopK};
use crate::stream::Stream;
use crate::tree::{Node, NodeCounts, Taxonomy, TreeView, Weights};
use crate::wire::{Reader, Writer, malformed};
use crate::{Objects, Result, ensure};

pub struct Tree<'a> {
    view: &'a TreeView,
    /// Given where the nodes are counted already.
    stream: Option<&'a Stream>,
    /// The path to start from.
    root: &'a [u8],
    weights: Option<&'a Weights>,
    /// What the counts are multiplied by, where they are reported as estimates.
    scale: Option<f64>,
}

impl<'a> Tree<'a> {
    pub fn read(input: &mut Reader<'a>, objects: &'a Objects) -> Result<Self> {
        let stream: Option<&Stream> = objects.read_if(input)?;
        Ok(Self {
            view: match stream {
                Some(stream) => stream.tree().ok_or_else(malformed)?,
                None => objects.read(input)?,
            },
            stream,
            root: input.bytes()?,
            weights: objects.optional(input)?,
            scale: input.flag()?.then(|| input.float()).transpose()?,
        })
    }

    /// The shape is a chain with a node for each depth.
    pub(super) fn answer(&self, walk: &Walk, tally: Tally, filter: Filter) -> Result<Buffer<u8>> {
        let Walk { scope, shape, question, .. } = *walk;
        let is_chain =
            shape.nodes.iter().all(|node| node.branches.is_empty() && node.records.is_empty());
        ensure!(
            is_chain && shape.weighted == self.weights.is_some(),
            "the shape does not fit the tree"
        );
        let found = match self.stream {
            Some(_) if shape.weighted => return Err(malformed()),
            Some(stream) => NodeCounts { counts: stream.totals(scope)?, weights: None },
            None => self.view.count(scope, tally, self.weights)?,
        };
        let root = self.view.find(self.root)?;
        let taxonomy = self.view.taxonomy();
        let mut nodes = Nodes { walk, tree: self, taxonomy: &taxonomy, found, sought: None };
        nodes.sought = filter.map(|filter| nodes.seek(filter)).transpose()?;
        Writer::measured(scope.budget(), |out| {
            out.flag(self.scale.is_some())?;
            nodes.write(out, root, 0, &question.root)
        })
    }
}

struct Nodes<'a> {
    walk: &'a Walk<'a>,
    tree: &'a Tree<'a>,
    taxonomy: &'a Taxonomy,
    found: NodeCounts,
    /// Where labels are filtered, 1 for each node that passes or has a descendant that does.
    sought: Option<Buffer<u8>>,
}

impl Nodes<'_> {
    fn is_listable(&self, node: Node, min_count: u64) -> bool {
        self.tree.view.has(node) && (min_count == 0 || self.found.counts[node as usize] > 0)
    }

    fn is_sought(&self, node: Node) -> Option<bool> {
        self.sought.as_ref().map(|sought| sought[node as usize] == 1)
    }

    fn seek(&self, (filter, facet): Judge) -> Result<Buffer<u8>> {
        const BATCH: usize = 1024;
        let (scope, parents) = (self.walk.scope, self.taxonomy.parents());
        let min_count = self.walk.shape.level(0)?.page.min_count;
        let mut sought = Buffer::<u8>::zeroed(scope.budget(), self.tree.view.node_count())?;
        for first in (1..sought.len()).step_by(BATCH) {
            scope.check()?;
            let nodes = (first..sought.len().min(first + BATCH)).map(|node| node as Node);
            let nodes: Vec<_> = nodes.filter(|&node| self.is_listable(node, min_count)).collect();
            let labels: Vec<_> = nodes.iter().map(|&node| self.taxonomy.label(node)).collect();
            for (&node, passes) in nodes.iter().zip(filter.borrow_mut()(facet, 0, &labels)?) {
                sought[node as usize] = passes.into();
            }
        }
        (1..sought.len()).rev().for_each(|node| sought[parents[node] as usize] |= sought[node]);
        Ok(sought)
    }

    /// No node stands for a path that this index does not have.
    fn figures(&self, node: Option<Node>) -> Figures {
        let count = node.map_or(0, |node| self.found.counts[node as usize]);
        let weight = self
            .found
            .weights
            .as_ref()
            .map(|weights| node.map_or(0.0, |node| weights[node as usize]));
        let scale = self.tree.scale.unwrap_or(1.0);
        Figures {
            count: (f64::from(count) * scale + 0.5) as u64,
            weight: weight.map(|weight| weight * scale),
        }
    }

    fn write(&self, out: &mut Writer, node: Option<Node>, depth: usize, ask: &Ask) -> Result<()> {
        let order = || self.walk.shape.level(depth).map(|level| level.order);
        let asked = ask.listing.map(|listing| self.walk.afford(listing));
        let best = asked.map(|listing| self.best_children(node, order()?, &listing)).transpose()?;
        let label_len = |entry: &Ranked| self.taxonomy.label(entry.item).len();
        let found = asked.zip(best.as_deref()).zip(order().ok()).map(|((listing, best), order)| {
            let all = (best.len() < self.walk.keep(&listing)).then_some(best.len());
            self.walk.shown(&listing, best, (order, all), label_len)
        });
        let (shown, listed, listing) = found
            .map_or((&[][..], None, None), |(shown, listed, listing)| {
                (shown, Some(listed), Some(listing))
            });
        let children = shown.len() + ask.named.len();
        self.walk
            .spend(children, shown.iter().map(|child| label_len(child) + BUCKET_BYTES).sum())?;
        let mut figures = self.figures(node);
        if self.walk.question.is_of_window
            && node.and_then(|node| self.is_sought(node)) == Some(true)
        {
            figures.count += SOUGHT;
        }
        write_bucket(out, figures, Contents { details: None, listed, children }, |out| {
            for ((place, entry), listing) in shown.iter().enumerate().zip(listing.iter().cycle()) {
                out.optional_bytes(Some(self.taxonomy.label(entry.item)))?;
                self.write(
                    out,
                    Some(entry.item),
                    depth + 1,
                    &self.walk.ask_of_listed(listing, place, depth + 1),
                )?;
            }
            ask.named.iter().try_for_each(|(label, ask)| {
                let child =
                    node.zip(*label).and_then(|(node, label)| self.taxonomy.child(node, label));
                out.optional_bytes(*label)?;
                self.write(
                    out,
                    child.filter(|&child| self.tree.view.has(child)),
                    self.walk.shape.below(depth, *label)?,
                    ask,
                )
            })
        })
    }

    /// Ties go by the place among the siblings, and each entry has its node as the item.
    fn best_children(
        &self,
        parent: Option<Node>,
        order: Order,
        listing: &Listing,
    ) -> Result<Buffer<Ranked>> {
        let mut top = TopK::new(self.walk.scope.budget(), self.walk.keep(listing));
        let children = parent.into_iter().flat_map(|parent| self.taxonomy.children(parent));
        let is_candidate = |&child: &Node| {
            self.is_listable(child, listing.page.min_count)
                && (self.walk.question.is_of_window || self.is_sought(child).unwrap_or(true))
        };
        for (child, place) in children.filter(is_candidate).zip(0..) {
            let figures = self.figures(Some(child));
            let entry = Ranked::new(order.rank(figures), order.tie(place), child);
            if figures.count >= listing.page.min_count && top.may_win(&entry) {
                top.push(entry)?;
            }
        }
        Ok(top.finish())
    }
}
