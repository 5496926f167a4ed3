use std::sync::Arc;

use super::for_each_label;
use crate::memory::{Budget, Buffer, IdTable};
use crate::{Result, ensure};

/// A node's ordinal. It is above its parent's, and never changes.
pub type Node = u32;

pub const ROOT: Node = 0;

/// No node has the root as a child or a sibling, so it can end those lists.
const END: Node = ROOT;

/// Every path that has been added, as a tree. It only grows, so ordinals hold across segments and
/// commits, and readers of an older state simply ignore the later nodes.
pub struct Taxonomy {
    labels: Labels,
    /// Children are linked in the order of their labels' bytes.
    first_child: Buffer<Node>,
    next_sibling: Buffer<Node>,
    by_label: IdTable,
}

struct Labels {
    parents: Buffer<Node>,
    bytes: Buffer<u8>,
    ends: Buffer<u32>,
}

impl Labels {
    fn of(&self, node: Node) -> (Node, &[u8]) {
        let start = if node == ROOT { 0 } else { self.ends[node as usize - 1] };
        (
            self.parents[node as usize],
            &self.bytes[start as usize..self.ends[node as usize] as usize],
        )
    }
}

impl Taxonomy {
    pub fn new(budget: &Arc<Budget>) -> Result<Self> {
        let root = || Buffer::copy_of(budget, &[0]);
        let labels = Labels { parents: root()?, bytes: Buffer::new(budget), ends: root()? };
        Ok(Self {
            labels,
            first_child: root()?,
            next_sibling: root()?,
            by_label: IdTable::new(budget)?,
        })
    }

    /// Each node's parent. The root is its own.
    pub fn parents(&self) -> &[Node] {
        &self.labels.parents
    }

    pub fn label(&self, node: Node) -> &[u8] {
        self.labels.of(node).1
    }

    pub fn child(&self, parent: Node, label: &[u8]) -> Option<Node> {
        self.by_label.find((parent, label), |node| self.labels.of(node))
    }

    /// In the order of their labels. Nodes that were added since the last [`Self::link`] are absent.
    pub fn children(&self, parent: Node) -> impl Iterator<Item = Node> {
        let present = |node: &Node| *node != END;
        let first = self.first_child.get(parent as usize).copied().filter(present);
        std::iter::successors(first, move |&node| {
            Some(self.next_sibling[node as usize]).filter(present)
        })
    }

    pub fn find(&self, path: &[u8], separator: &[u8]) -> Result<Option<Node>> {
        let mut node = Some(ROOT);
        for_each_label(path, separator, |label| {
            node = node.and_then(|parent| self.child(parent, label));
            Ok(())
        })?;
        Ok(node)
    }

    /// Returns the node of a path's first `levels`, adding whatever is new of them.
    pub fn add(&mut self, path: &[u8], separator: &[u8], levels: usize) -> Result<Node> {
        let (mut node, mut depth) = (ROOT, 0);
        for_each_label(path, separator, |label| {
            depth += 1;
            if depth <= levels {
                node = self.child(node, label).map_or_else(|| self.add_child(node, label), Ok)?;
            }
            Ok(())
        })?;
        Ok(node)
    }

    fn add_child(&mut self, parent: Node, label: &[u8]) -> Result<Node> {
        let (node, labels) = (self.labels.parents.len() as Node, &mut self.labels);
        let end = labels.bytes.len() + label.len();
        ensure!(end < u32::MAX as usize, "a tree's labels exceed 4 GB");
        self.by_label.reserve(1, |node| labels.of(node))?;
        labels.parents.reserve(1)?;
        labels.ends.reserve(1)?;
        labels.bytes.extend_from_slice(label)?;
        labels.parents.push(parent)?;
        labels.ends.push(end as u32)?;
        self.by_label.insert(node, |node| labels.of(node));
        Ok(node)
    }

    /// Sorts the nodes that were added into their parents' lists of children, all or none.
    pub fn link(&mut self) -> Result<()> {
        let labels = &self.labels;
        let linked = self.first_child.len();
        let mut added =
            Buffer::<Node>::dirty(labels.parents.budget(), labels.parents.len() - linked)?;
        added.iter_mut().zip(linked as Node..).for_each(|(entry, node)| *entry = node);
        added.sort_unstable_by_key(|&node| labels.of(node));
        self.next_sibling.reserve(added.len())?;
        self.first_child.append_dirty(added.len())?.fill(END);
        self.next_sibling.append_dirty(added.len())?;

        let (first_child, next_sibling) = (&mut *self.first_child, &mut *self.next_sibling);
        for siblings in added.chunk_by(|&a, &b| labels.of(a).0 == labels.of(b).0) {
            let parent = labels.of(siblings[0]).0 as usize;
            let (mut before, mut after) = (END, first_child[parent]);
            for &node in siblings {
                while after != END && labels.of(after) < labels.of(node) {
                    (before, after) = (after, next_sibling[after as usize]);
                }
                next_sibling[node as usize] = after;
                *if before == END {
                    &mut first_child[parent]
                } else {
                    &mut next_sibling[before as usize]
                } = node;
                before = node;
            }
        }
        Ok(())
    }
}
