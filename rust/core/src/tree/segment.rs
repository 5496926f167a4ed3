use std::sync::Arc;

use parking_lot::RwLock;

use super::{Node, PathSyntax, ROOT, Taxonomy};
use crate::column::FieldView;
use crate::count::Stamp;
use crate::docs::{Piece, SegmentDocs};
use crate::memory::Buffer;
use crate::search::gallop;
use crate::{DocId, MISSING, Result, Scope};

/// One column read as paths. The column keeps it, so a commit builds it only for new segments.
pub struct SegmentTree {
    pub(super) syntax: PathSyntax,
    pub(super) taxonomy: Arc<RwLock<Taxonomy>>,
    /// The node of each of the column's slots. The root stands for no path.
    pub(super) nodes: Buffer<Node>,
    /// `[document, node]`, ascending by document, wherever a path of the document runs into an
    /// earlier one. Summing a node's values would count the document once too often there and
    /// above. A pair with the root marks a document that has values, but only empty paths.
    overlaps: Buffer<[u32; 2]>,
}

impl SegmentTree {
    pub(super) fn build(
        scope: &Scope,
        view: &FieldView,
        segment: usize,
        syntax: &PathSyntax,
        taxonomy: &Arc<RwLock<Taxonomy>>,
    ) -> Result<Self> {
        let to_view = view.to_view(segment);
        let mut nodes = Buffer::<Node>::kept(scope.budget(), to_view.len())?;
        for (nodes, slots) in nodes[1..].chunks_mut(1024).zip(to_view[1..].chunks(1024)) {
            scope.check()?;
            let mut taxonomy = taxonomy.write();
            for (node, &slot) in nodes.iter_mut().zip(slots) {
                *node = taxonomy.add(
                    syntax.path_of(view.dictionary().key(slot)),
                    &syntax.separator,
                    syntax.levels,
                )?;
            }
        }
        taxonomy.write().link()?;
        let overlaps =
            find_overlaps(scope, view, segment, &nodes, taxonomy.read().parents())?.into_kept();
        Ok(Self { syntax: syntax.clone(), taxonomy: Arc::clone(taxonomy), nodes, overlaps })
    }

    /// Takes one off a node for each overlap of the documents there.
    pub(super) fn subtract_overlaps(&self, docs: SegmentDocs, counts: &mut [u32]) {
        let mut subtract = |node: Node, found: bool| {
            counts[node as usize] = counts[node as usize].wrapping_sub(found.into())
        };
        match docs {
            SegmentDocs::Bits(words) => {
                self.overlaps.iter().for_each(|&[doc, node]| {
                    subtract(node, (words[doc as usize / 64] >> (doc % 64)) & 1 == 1)
                });
            }
            SegmentDocs::List { docs, base } => {
                let mut ahead = &*self.overlaps;
                for doc in docs.iter().map(|doc| doc - base) {
                    ahead = &ahead[gallop(0..ahead.len(), |at| ahead[at][0] < doc)..];
                    ahead
                        .iter()
                        .take_while(|pair| pair[0] == doc)
                        .for_each(|pair| subtract(pair[1], true));
                }
            }
        }
    }
}

fn find_overlaps(
    scope: &Scope,
    view: &FieldView,
    segment: usize,
    nodes: &[Node],
    parents: &[Node],
) -> Result<Buffer<[u32; 2]>> {
    let mut overlaps = Buffer::new(scope.budget());
    let column = view.column(segment);
    if column.is_single_valued() && !nodes[1..].contains(&ROOT) {
        return Ok(overlaps);
    }
    let mut stamps = Buffer::<Stamp>::zeroed(scope.budget(), parents.len())?;
    let stamps = &mut *stamps;
    Piece::for_all_of(scope, segment, column.holders(), |piece| {
        scope.check()?;
        // A document whose paths so far were all empty has the last pair, until a real one comes.
        let mut with_path: Option<DocId> = None;
        column.scan(scope.cpu(), piece, |slot, doc| {
            let is_marked = overlaps.last() == Some(&[doc, ROOT]);
            let mut node = nodes[slot as usize];
            if node == ROOT {
                let is_pathless = slot != MISSING && with_path != Some(doc) && !is_marked;
                return if is_pathless { overlaps.push([doc, ROOT]) } else { Ok(()) };
            }
            with_path = Some(doc);
            overlaps.truncate(overlaps.len() - usize::from(is_marked));
            while node != ROOT && stamps[node as usize].mark(doc) {
                node = parents[node as usize];
            }
            if node == ROOT { Ok(()) } else { overlaps.push([doc, node]) }
        })
    })?;
    Ok(overlaps)
}
