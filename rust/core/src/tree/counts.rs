use super::{Node, ROOT, TreeView};
use crate::count::{Key, Stamp, Tally, Unit, Wanted, add_up, cut};
use crate::docs::{DocSet, Piece};
use crate::memory::Buffer;
use crate::{DocId, Kernel, MISSING, Result, Scope, Slot, ensure};

/// A number for each of some documents. Any other document weighs nothing.
pub struct Weights {
    docs: Buffer<DocId>,
    values: Buffer<f64>,
}

impl Weights {
    /// `values` follows the order of the documents.
    pub fn new(scope: &Scope, docs: &DocSet, values: Buffer<f64>) -> Result<Self> {
        ensure!(
            docs.len() == values.len(),
            "{} documents have {} weights",
            docs.len(),
            values.len()
        );
        Ok(Self { docs: docs.to_list(scope)?, values })
    }
}

/// By node. The root has the units with any path.
pub struct NodeCounts {
    pub counts: Buffer<u32>,
    /// The sum of the weights of each node's units: of its documents, or of their parents.
    pub weights: Option<Buffer<f64>>,
}

impl TreeView {
    pub fn count(
        &self,
        scope: &Scope,
        tally: Tally,
        weights: Option<&Weights>,
    ) -> Result<NodeCounts> {
        tally.unit.expect_layout(scope, &self.field, tally.docs)?;
        let counts = match (weights, tally.unit) {
            (_, Unit::Keys(key)) => self.count_keys(scope, key, tally.docs)?,
            (Some(weights), _) => return self.weigh(scope, tally, weights),
            (None, Unit::Documents) => self.roll_up(scope, tally)?,
            (None, Unit::Blocks(_)) => self.stamp(scope, tally)?,
        };
        // A key has no weight of its own, so its documents' are added.
        let of_documents =
            |weights| self.weigh(scope, Tally { unit: Unit::Documents, ..tally }, weights);
        Ok(NodeCounts {
            counts,
            weights: weights.map(of_documents).transpose()?.and_then(|all| all.weights),
        })
    }

    fn count_keys(&self, scope: &Scope, key: Key, docs: &DocSet) -> Result<Buffer<u32>> {
        let taxonomy = self.taxonomy();
        let parents = taxonomy.parents();
        key.groups(scope, docs)?.stamp(
            scope,
            &self.field,
            self.node_count(),
            |stamps, segment, run| {
                let (nodes, mut steps) = (&*self.segments[segment].nodes, 0);
                run.for_each(|slot, group| {
                    climb(
                        scope,
                        (parents, stamps),
                        nodes[slot as usize],
                        group,
                        &mut steps,
                        |_, _| {},
                    )
                })
            },
        )
    }

    /// Counts the field as a flat one, with all that speeds that up, and sums from the leaves.
    fn roll_up(&self, scope: &Scope, tally: Tally) -> Result<Buffer<u32>> {
        let values = tally.count(scope, &self.field, Wanted::All)?;
        let mut buffer = Buffer::<u32>::zeroed(scope.budget(), self.node_count())?;
        let (counts, nodes) = (&mut *buffer, &*self.nodes);
        for (segment, tree) in self.segments.iter().enumerate() {
            tree.subtract_overlaps(tally.docs.of_segment(segment), counts);
        }
        let with_path =
            (tally.docs.len() as u32 - values.get(MISSING)).wrapping_add(counts[ROOT as usize]);
        values.for_each_at_least(self.field.dictionary().slots(), 1, |slot, count| {
            let total = &mut counts[nodes[slot as usize] as usize];
            *total = total.wrapping_add(count);
            Ok(())
        })?;
        for (node, &parent) in
            self.taxonomy().parents()[..counts.len()].iter().enumerate().skip(1).rev()
        {
            if counts[node] != 0 {
                counts[parent as usize] = counts[parent as usize].wrapping_add(counts[node]);
            }
        }
        counts[ROOT as usize] = with_path;
        Ok(buffer)
    }

    fn stamp(&self, scope: &Scope, tally: Tally) -> Result<Buffer<u32>> {
        let taxonomy = self.taxonomy();
        let (pieces, large) = cut(scope, &self.field, tally.docs, tally.unit);
        let new_table = || Buffer::<u32>::zeroed(scope.budget(), self.node_count());
        let count_piece = |counts: &mut Buffer<u32>, index: usize| {
            self.add_piece(scope, taxonomy.parents(), &pieces[index], counts, |_, _| {})
        };
        Ok(add_up(scope.workers().fold(pieces.len(), large, new_table, count_piece)?))
    }

    /// On one thread and in document order, so that the sums round the same way each time.
    fn weigh(&self, scope: &Scope, tally: Tally, weights: &Weights) -> Result<NodeCounts> {
        let taxonomy = self.taxonomy();
        // The owners of a list's documents are documents themselves, and so can be looked up.
        let docs = DocSet::of_list(scope, tally.docs.to_list(scope)?);
        let mut counts = Buffer::zeroed(scope.budget(), self.node_count())?;
        let mut sums = Buffer::<f64>::zeroed(scope.budget(), self.node_count())?;
        let (totals, weighed, values, mut at) = (&mut *sums, &*weights.docs, &*weights.values, 0);
        for piece in cut(scope, &self.field, &docs, tally.unit).0 {
            self.add_piece(scope, taxonomy.parents(), &piece, &mut counts, |node, owner| {
                let doc = piece.base + owner;
                at += weighed[at..].iter().take_while(|&&earlier| earlier < doc).count();
                if weighed.get(at) == Some(&doc) {
                    totals[node as usize] += values[at];
                }
            })?;
        }
        Ok(NodeCounts { counts, weights: Some(sums) })
    }

    /// Stamps the nodes of some slots of a segment, each with the owner beside it.
    pub(crate) fn stamp_values(
        &self,
        scope: &Scope,
        segment: usize,
        stamps: &mut [Stamp],
        mut values: impl Iterator<Item = (Slot, u32)>,
    ) -> Result<()> {
        let (taxonomy, nodes, mut steps) = (self.taxonomy(), &*self.segments[segment].nodes, 0);
        let parents = taxonomy.parents();
        values.try_for_each(|(slot, owner)| {
            climb(scope, (parents, stamps), nodes[slot as usize], owner, &mut steps, |_, _| {})
        })
    }

    /// Calls `entered(node, owner)` for each node that an owner is counted in.
    fn add_piece(
        &self,
        scope: &Scope,
        parents: &[Node],
        piece: &Piece,
        counts: &mut [u32],
        mut entered: impl FnMut(Node, u32),
    ) -> Result<()> {
        scope.check()?;
        scope.note(Kernel::Stamp);
        let mut buffer = Buffer::<Stamp>::zeroed(scope.budget(), self.node_count())?;
        let (stamps, nodes, mut steps) = (&mut *buffer, &*self.segments[piece.segment].nodes, 0);
        self.field.column(piece.segment).scan(scope.cpu(), piece, |slot, owner| {
            climb(scope, (parents, stamps), nodes[slot as usize], owner, &mut steps, &mut entered)
        })?;
        counts.iter_mut().zip(&*buffer).for_each(|(count, stamp)| *count += stamp.count());
        Ok(())
    }
}

/// Walks up from a value's node until it meets one that has the owner already. `steps` are those
/// since the last check of the clock.
#[inline(always)]
fn climb(
    scope: &Scope,
    (parents, stamps): (&[Node], &mut [Stamp]),
    mut node: Node,
    owner: u32,
    steps: &mut u32,
    mut entered: impl FnMut(Node, u32),
) -> Result<()> {
    /// Taken even past a node that has the owner, since where a walk ends cannot be guessed.
    const BLIND_STEPS: usize = 3;
    if node != ROOT {
        let mut step = || {
            let is_new = stamps[node as usize].mark(owner);
            if is_new {
                entered(node, owner);
            }
            node = parents[node as usize];
            is_new & (node != ROOT)
        };
        let mut goes_on = (0..BLIND_STEPS).fold(false, |_, _| step());
        while goes_on {
            (goes_on, *steps) = (step(), *steps + 1);
        }
        if stamps[ROOT as usize].mark(owner) {
            entered(ROOT, owner);
        }
    }
    if *steps < 1 << 20 { Ok(()) } else { scope.check().map(|()| *steps = 0) }
}
