//! Which documents? A facet within a bucket starts from that bucket's, or from others that are
//! narrowed to the buckets around it.

use std::ops::Deref;
use std::sync::Arc;

use parking_lot::Mutex;

use super::NodeId;
use super::cutter::Cutter;
use crate::docs::{Blocks, DocSet};
use crate::wire::Reader;
use crate::{Objects, Result, Scope, Slot};

/// How a branch's documents differ from those of the bucket that it is in. The parts apply in turn.
pub struct Domain<'a> {
    /// Other documents, within so many of the nearest enclosing buckets.
    start: Option<(&'a DocSet, usize)>,
    /// To the children if true, and else to the parents.
    join: Option<(&'a Blocks, bool)>,
    filter: Option<&'a DocSet>,
    /// Makes the branch a bucket, as a query facet is.
    pub condition: Option<&'a DocSet>,
}

/// One bucket.
#[derive(Clone, Copy)]
pub struct Site<'s> {
    pub node: NodeId,
    pub docs: &'s DocSet,
    pub around: Around<'s>,
}

/// A doc set of the plan's, or one that was made from those.
#[derive(Clone)]
pub enum Held<'a> {
    Given(&'a DocSet),
    Made(Arc<DocSet>),
}

impl Deref for Held<'_> {
    type Target = DocSet;

    fn deref(&self) -> &DocSet {
        match self {
            Self::Given(docs) => docs,
            Self::Made(docs) => docs,
        }
    }
}

impl From<DocSet> for Held<'_> {
    fn from(docs: DocSet) -> Self {
        Self::Made(Arc::new(docs))
    }
}

impl<'a> Domain<'a> {
    pub fn read(input: &mut Reader, objects: &'a Objects) -> Result<Self> {
        Ok(Self {
            start: objects.optional(input)?.zip(Some(input.size()?)),
            join: objects.optional(input)?.zip(Some(input.flag()?)),
            filter: objects.optional(input)?,
            condition: objects.optional(input)?,
        })
    }

    pub fn changes_nothing(&self) -> bool {
        self.start.is_none()
            && self.join.is_none()
            && self.filter.is_none()
            && self.condition.is_none()
    }

    pub fn is_narrowed(&self) -> bool {
        self.start.is_some_and(|(_, enclosing)| enclosing > 0)
    }

    #[inline(never)]
    pub fn docs<'s>(
        &'s self,
        scope: &Scope,
        outer: &'s DocSet,
        around: Around,
    ) -> Result<Held<'s>> {
        let mut docs = match self.start {
            Some((start, enclosing)) => narrow(scope, around, start, enclosing)?,
            None => Held::Given(outer),
        };
        docs = match self.join {
            Some((blocks, true)) => blocks.children_of(scope, &docs, blocks.children())?.into(),
            Some((blocks, false)) => blocks.owners_of(scope, &docs)?.into(),
            None => docs,
        };
        for filter in [self.filter, self.condition].into_iter().flatten() {
            if !std::ptr::eq(filter, &*docs) {
                docs = docs.and(scope, filter)?.into();
            }
        }
        scope.layout().expect_same(docs.layout()).map(|()| docs)
    }
}

/// The nearest enclosing bucket, if there is one.
pub type Around<'a> = Option<&'a Enclosing<'a>>;

pub fn depth(around: Around) -> usize {
    outward(around).count()
}

fn outward(around: Around<'_>) -> impl Iterator<Item = &Enclosing<'_>> {
    std::iter::successors(around, |bucket| bucket.around)
}

pub struct Enclosing<'a> {
    pub around: Around<'a>,
    pub siblings: &'a Siblings<'a>,
    /// Its part of what the siblings divide. None for a key that this index does not have.
    pub part: Option<usize>,
}

/// The buckets under one bucket. Any doc set is divided between all of them at once, when the first
/// of them needs it.
pub struct Siblings<'a> {
    divider: Divider<'a>,
    /// By the address of the whole, which is the plan's or is kept by the siblings further out.
    parts: Mutex<Vec<(usize, Vec<Arc<DocSet>>)>>,
}

pub enum Divider<'a> {
    Condition(&'a DocSet),
    Slots(&'a Cutter<'a>, &'a [Slot]),
}

impl<'a> Siblings<'a> {
    pub fn new(divider: Divider<'a>) -> Self {
        Self { divider, parts: Mutex::default() }
    }

    fn part(&self, scope: &Scope, whole: &DocSet, part: usize) -> Result<Arc<DocSet>> {
        let address = std::ptr::from_ref(whole).addr();
        if let Some((_, parts)) = self.parts.lock().iter().find(|known| known.0 == address) {
            return Ok(Arc::clone(&parts[part]));
        }
        let parts = match self.divider {
            Divider::Condition(condition) => vec![whole.and(scope, condition)?],
            Divider::Slots(cutter, slots) => cutter.split(scope, whole, slots)?,
        };
        let parts: Vec<_> = parts.into_iter().map(Arc::new).collect();
        let own = Arc::clone(&parts[part]);
        self.parts.lock().push((address, parts));
        Ok(own)
    }
}

/// Those of some documents that lie in so many of the nearest enclosing buckets.
pub fn narrow<'a>(
    scope: &Scope,
    around: Around,
    docs: &'a DocSet,
    enclosing: usize,
) -> Result<Held<'a>> {
    let buckets: Vec<_> = outward(around).take(enclosing).collect();
    if buckets.iter().any(|bucket| bucket.part.is_none()) {
        return Ok(DocSet::empty(scope).into());
    }
    buckets.iter().rev().try_fold(Held::Given(docs), |docs, bucket| {
        bucket.siblings.part(scope, &docs, bucket.part.unwrap_or_default()).map(Held::Made)
    })
}
