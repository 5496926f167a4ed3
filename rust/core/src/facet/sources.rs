//! What a facet is counted on.
//!
//! ```text
//! sources = docs:object (0 | blocks:object | key:object keyless elevated:object) (1 caching tree | 0 step*)
//! step    = domain [cutter] caching input*
//! ```
//!
//! There is a step for each node of the shape, with a cutter if the node's buckets are values or
//! ranges, and an input for each of its records.

use super::cutter::Cutter;
use super::domain::Domain;
use super::tree::Tree;
use super::{Node, Shape};
use crate::column::FieldView;
use crate::count::{Caching, Key, Unit};
use crate::docs::DocSet;
use crate::record::Recorder;
use crate::wire::Reader;
use crate::{Objects, Result, Scope, ensure};

/// One node's part of the sources.
pub struct Step<'a> {
    /// Used by the root and by branches.
    pub domain: Domain<'a>,
    pub cutter: Option<Cutter<'a>>,
    /// How the counts of one of its buckets may be cached.
    pub caching: Caching,
    pub recorders: Vec<Box<dyn Recorder + 'a>>,
}

pub enum Body<'a> {
    Steps(Vec<Step<'a>>),
    Tree(Caching, Tree<'a>),
}

/// The documents that a facet starts from, and what it counts.
pub fn read_root<'a>(
    scope: &Scope,
    input: &mut Reader,
    objects: &'a Objects,
) -> Result<(&'a DocSet, Unit<'a>)> {
    let docs: &DocSet = objects.read(input)?;
    scope.layout().expect_same(docs.layout())?;
    let unit = if objects.is_next::<FieldView>(*input) {
        Unit::Keys(Key::read(scope, input, objects)?)
    } else {
        objects.optional(input)?.map_or(Unit::Documents, Unit::Blocks)
    };
    unit.blocks().map_or(Ok(()), |blocks| blocks.expect_layout(scope, docs))?;
    Ok((docs, unit))
}

impl<'a> Body<'a> {
    pub fn is_tree(mut unread: Reader) -> Result<bool> {
        unread.flag()
    }

    pub fn read(
        scope: &Scope,
        shape: &'a Shape,
        input: &mut Reader<'a>,
        objects: &'a Objects,
    ) -> Result<Self> {
        if input.flag()? {
            return Ok(Self::Tree(input.tag()?, Tree::read(input, objects)?));
        }
        ensure!(!shape.weighted, "only a tree has weights");
        let mut step = |node: &'a Node| {
            let is_cut = node.level.is_some() && node.branches.is_empty();
            Ok(Step {
                domain: Domain::read(input, objects)?,
                cutter: is_cut.then(|| Cutter::read(scope, input, objects)).transpose()?,
                caching: input.tag()?,
                recorders: node
                    .records
                    .iter()
                    .map(|record| record.bind(scope, input, objects))
                    .collect::<Result<_>>()?,
            })
        };
        shape.nodes.iter().map(&mut step).collect::<Result<_>>().map(Self::Steps)
    }
}
