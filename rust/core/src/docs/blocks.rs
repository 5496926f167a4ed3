use std::sync::Arc;

use parking_lot::Mutex;

use super::parents::{Parents, next_id};
use super::set::within;
use super::{DocSet, Layout, Members, SegmentDocs, bits};
use crate::count::choice;
use crate::memory::Buffer;
use crate::simd::prefetch;
use crate::{DocId, Result, Scope, ensure};

/// Ties children to parents: a parent's children are the documents between it and the parent
/// before it in the segment. Documents after a segment's last parent belong to nobody.
pub struct Blocks {
    id: u64,
    /// For each segment, a number that only equal parents there can share.
    segment_ids: Vec<u64>,
    layout: Arc<Layout>,
    parents: Buffer<u64>,
    children: DocSet,
}

impl Blocks {
    /// `parents` must include deleted ones, or their children would pass to the next parent.
    pub fn new(scope: &Scope, parents: &DocSet) -> Result<Self> {
        let ids = scope.layout().segments().iter().map(|_| next_id()).collect();
        Self::of_bits(scope, parents.to_bits(scope)?.into_kept(), ids)
    }

    /// Takes the parents of each segment, which outlast a commit with all that was counted by them.
    pub fn of_segments(scope: &Scope, segments: &[Arc<Parents>]) -> Result<Self> {
        let extents = scope.layout().segments();
        ensure!(
            extents.iter().map(|extent| extent.len).eq(segments.iter().map(|own| own.docs)),
            "the parents do not fit the segments"
        );
        let mut parents = Buffer::kept(scope.budget(), scope.layout().words())?;
        for (extent, own) in extents.iter().zip(segments) {
            parents[extent.words()].copy_from_slice(&own.words);
        }
        Self::of_bits(scope, parents, segments.iter().map(|own| own.id).collect())
    }

    fn of_bits(scope: &Scope, parents: Buffer<u64>, segment_ids: Vec<u64>) -> Result<Self> {
        let mut children = Buffer::<u64>::kept(scope.budget(), parents.len())?;
        for segment in scope.layout().segments() {
            let (children, parents) = (&mut children[segment.words()], &parents[segment.words()]);
            children.iter_mut().zip(parents).for_each(|(child, parent)| *child = !parent);
            bits::keep_first(children, bits::previous(parents, segment.len).unwrap_or(0));
        }
        Ok(Self {
            id: next_id(),
            segment_ids,
            layout: Arc::clone(scope.layout()),
            parents,
            children: DocSet::of_bits(scope, children),
        })
    }

    /// Never shared by two values of this type.
    pub(crate) fn id(&self) -> u64 {
        self.id
    }

    pub(crate) fn id_in(&self, segment: usize) -> u64 {
        self.segment_ids[segment]
    }

    /// Finds the parents of a segment's documents, numbered within it.
    pub(crate) fn owners_in(&self, segment: usize) -> Owners<'_> {
        Owners::new(&self.parents[self.layout.segments()[segment].words()])
    }

    pub(crate) fn parent_bits(&self) -> &[u64] {
        &self.parents
    }

    pub fn parents(&self, scope: &Scope) -> Result<DocSet> {
        self.layout.expect_same(scope.layout())?;
        Ok(DocSet::of_bits(scope, Buffer::copy_of(scope.budget(), &self.parents)?))
    }

    /// Every document that has a parent, deleted or not.
    pub fn children(&self) -> &DocSet {
        &self.children
    }

    /// Whether all of `docs` have a parent.
    pub fn are_children(&self, scope: &Scope, docs: &DocSet) -> Result<bool> {
        self.expect_layout(scope, docs)?;
        self.children.with_bits(scope, |children| {
            Ok(match docs.members() {
                Members::Bits(docs) => scope.cpu().run(
                    #[inline(always)]
                    || {
                        docs.iter()
                            .zip(children)
                            .fold(0, |all, (docs, children)| all | (docs & !children))
                            == 0
                    },
                ),
                Members::List(docs) => {
                    docs.iter().fold(true, |all, &doc| all & bits::get(children, doc))
                }
            })
        })
    }

    /// Whether any of `docs` lies after its segment's last parent.
    pub fn has_orphans_in(&self, docs: &DocSet) -> bool {
        self.layout.segments().iter().enumerate().any(|(index, segment)| {
            let first = bits::previous(&self.parents[segment.words()], segment.len)
                .map_or(0, |last| last + 1);
            match docs.of_segment(index) {
                SegmentDocs::Bits(words) => bits::next(words, first).is_some(),
                SegmentDocs::List { docs, base } => {
                    docs.last().is_some_and(|last| last - base >= first)
                }
            }
        })
    }

    /// The parents with a child in `docs`.
    pub fn parents_of(&self, scope: &Scope, docs: &DocSet) -> Result<DocSet> {
        self.join::<false>(scope, docs)
    }

    /// The parents that are in `docs` or have a child there.
    pub fn owners_of(&self, scope: &Scope, docs: &DocSet) -> Result<DocSet> {
        self.join::<true>(scope, docs)
    }

    fn join<const WITH_PARENTS: bool>(&self, scope: &Scope, docs: &DocSet) -> Result<DocSet> {
        self.expect_layout(scope, docs)?;
        match docs.members() {
            Members::List(docs) => {
                let mut found = Buffer::with_capacity(scope.budget(), docs.len())?;
                self.for_each_child::<WITH_PARENTS>(docs, |_, parent| {
                    if found.last() == Some(&parent) { Ok(()) } else { found.push(parent) }
                })?;
                Ok(DocSet::of_list(scope, found))
            }
            Members::Bits(docs) => {
                let mut found = Buffer::dirty(scope.budget(), docs.len())?;
                for words in self.layout.segments().iter().map(|segment| segment.words()) {
                    let (docs, parents) = (&docs[words.clone()], &self.parents[words.clone()]);
                    scope.cpu().run_wide(
                        #[inline(always)]
                        || join::<WITH_PARENTS>(docs, parents, &mut found[words]),
                    );
                }
                Ok(DocSet::of_bits(scope, found))
            }
        }
    }

    /// The documents of `among` whose parent is in `hits`. Hits that are no parents are ignored.
    pub fn children_of(&self, scope: &Scope, hits: &DocSet, among: &DocSet) -> Result<DocSet> {
        self.expect_layout(scope, hits)?;
        self.expect_layout(scope, among)?;
        let few_hits = hits.len() * 8 < among.len().min(self.parents.len());
        match (hits.members(), among.members()) {
            (Members::List(hits), _) if few_hits => self.list_children(scope, hits, among),
            (_, Members::List(among)) => {
                let mut found = Buffer::dirty(scope.budget(), among.len())?;
                let (out, mut len, mut hits) = (&mut *found, 0, hits.cursor());
                self.for_each_child::<false>(among, |child, parent| {
                    out[len] = child;
                    len += usize::from(hits.contains(parent));
                    Ok(())
                })?;
                found.truncate(len);
                Ok(DocSet::of_list(scope, found))
            }
            (_, Members::Bits(among)) => hits.with_bits(scope, |hits| {
                let mut found = Buffer::dirty(scope.budget(), among.len())?;
                let mut rest = &mut *found;
                let parts: Vec<_> = (self.layout.segments().iter())
                    .map(|segment| Mutex::new(rest.split_off_mut(..segment.words().len())))
                    .collect();
                let expand_segment = |(): &mut (), segment: usize| {
                    let words = self.layout.segments()[segment].words();
                    let [hits, parents, among] =
                        [hits, &self.parents, among].map(|all| &all[words.clone()]);
                    if let Some(found) = parts[segment].lock().take() {
                        scope.cpu().run_wide(
                            #[inline(always)]
                            || expand(hits, parents, among, found),
                        );
                    }
                    Ok(())
                };
                let large = choice::shares(scope, among.len());
                scope.workers().fold(parts.len(), large, || Ok(()), expand_segment)?;
                drop(parts);
                Ok(DocSet::of_bits(scope, found))
            }),
        }
    }

    fn list_children(&self, scope: &Scope, hits: &[DocId], among: &DocSet) -> Result<DocSet> {
        const AHEAD: usize = 16;
        let (mut found, mut cursor) = (Buffer::new(scope.budget()), among.cursor());
        let words = if let Members::Bits(words) = among.members() { &**words } else { &[] };
        for segment in self.layout.segments() {
            let (parents, hits) = (&self.parents[segment.words()], within(hits, segment));
            for (index, &hit) in hits.iter().enumerate() {
                if let Some(&later) = hits.get(index + AHEAD) {
                    prefetch(&self.parents, later as usize / 64);
                    prefetch(words, later as usize / 64);
                }
                if bits::get(parents, hit - segment.base) {
                    let before = bits::previous(parents, hit - segment.base);
                    let children = segment.base + before.map_or(0, |before| before + 1)..hit;
                    let (start, len) = (found.len(), children.len());
                    let len = cursor.list(children, found.append_dirty(len)?);
                    found.truncate(start + len);
                }
            }
        }
        Ok(DocSet::of_list(scope, found))
    }

    /// Calls `visit(child, parent)` for those of `docs` that are children, or else parents too.
    #[inline(always)]
    fn for_each_child<const WITH_PARENTS: bool>(
        &self,
        docs: &[DocId],
        mut visit: impl FnMut(DocId, DocId) -> Result<()>,
    ) -> Result<()> {
        for segment in self.layout.segments() {
            let mut owners = Owners::new(&self.parents[..segment.words().end]);
            for &doc in within(docs, segment) {
                let Some(parent) = owners.of(doc) else { break };
                if WITH_PARENTS || parent != doc {
                    visit(doc, parent)?;
                }
            }
        }
        Ok(())
    }

    pub(crate) fn expect_layout(&self, scope: &Scope, docs: &DocSet) -> Result<()> {
        self.layout.expect_same(scope.layout())?;
        self.layout.expect_same(docs.layout())
    }
}

/// Finds the parents of ascending documents, walking each long block only once.
pub(crate) struct Owners<'a> {
    parents: &'a [u64],
    far_parent: DocId,
}

impl<'a> Owners<'a> {
    pub fn new(parents: &'a [u64]) -> Self {
        Self { parents, far_parent: 0 }
    }

    /// The first parent at or after `doc`.
    #[inline(always)]
    pub fn of(&mut self, doc: DocId) -> Option<DocId> {
        let near = bits::word_from(self.parents, doc);
        if near != 0 {
            return Some(doc + near.trailing_zeros());
        }
        if self.far_parent <= doc {
            self.far_parent = bits::next(self.parents, doc).unwrap_or(DocId::MAX);
        }
        (self.far_parent != DocId::MAX).then_some(self.far_parent)
    }
}

/// The blocks that have any of `docs`. Both start at the same word.
#[inline(always)]
pub fn count_owners(docs: impl Iterator<Item = u64>, parents: &[u64]) -> u32 {
    joined::<true>(docs, parents).map(u64::count_ones).sum()
}

/// Where a word has a parent, what it carries over does not depend on the words before it. Then the
/// compiler can vectorise [`joined`].
#[inline(always)]
fn join<const WITH_PARENTS: bool>(docs: &[u64], parents: &[u64], found: &mut [u64]) {
    let (docs, found) = (&docs[..parents.len()], &mut found[..parents.len()]);
    let passed_on = &parents[..parents.len().saturating_sub(1)];
    if passed_on.iter().fold(false, |any, &word| any | (word == 0)) {
        let words = joined::<WITH_PARENTS>(docs.iter().copied(), parents);
        return found.iter_mut().zip(words).for_each(|(found, word)| *found = word);
    }
    found
        .iter_mut()
        .zip(joined::<WITH_PARENTS>(docs.iter().copied(), parents))
        .take(1)
        .for_each(|(found, word)| *found = word);
    for at in 1..parents.len() {
        // Children and parents share no bit, so the greater word has the higher top bit.
        let carry = u64::from(docs[at - 1] & !parents[at - 1] > parents[at - 1]);
        let sum = (docs[at] & !parents[at]).wrapping_add(!parents[at]).wrapping_add(carry);
        found[at] = (sum | if WITH_PARENTS { docs[at] } else { 0 }) & parents[at];
    }
}

/// Adding a child's bit to the run of non-parents around it carries up into its parent.
#[inline(always)]
fn joined<const WITH_PARENTS: bool>(
    docs: impl Iterator<Item = u64>,
    parents: &[u64],
) -> impl Iterator<Item = u64> {
    let mut carry = false;
    docs.zip(parents).map(move |(docs, &parents)| {
        let (sum, overflow) = (docs & !parents).overflowing_add(!parents);
        let (sum, passed_through) = sum.overflowing_add(carry.into());
        carry = overflow | passed_through;
        (sum | if WITH_PARENTS { docs } else { 0 }) & parents
    })
}

/// The mirror of [`join`]. No instruction carries downwards, so each hit is smeared down through
/// the non-parents below it in six doubling steps, which the compiler vectorises.
#[inline(always)]
fn expand(hits: &[u64], parents: &[u64], among: &[u64], found: &mut [u64]) {
    const CHUNK: usize = 512;
    let mut block_above_is_hit = false;
    let inputs = hits.chunks(CHUNK).zip(parents.chunks(CHUNK)).zip(among.chunks(CHUNK));
    for (found, ((hits, parents), among)) in found.chunks_mut(CHUNK).zip(inputs).rev() {
        for ((seed, &hits), &parents) in found.iter_mut().zip(hits).zip(parents).rev() {
            *seed = u64::from(block_above_is_hit) << 63;
            if parents != 0 {
                block_above_is_hit = (hits >> parents.trailing_zeros()) & 1 == 1;
            }
        }
        for (((word, &hits), &parents), &among) in
            found.iter_mut().zip(hits).zip(parents).zip(among)
        {
            let mut open = !parents;
            let mut reached = (*word | ((hits & parents) >> 1)) & open;
            for step in [1, 2, 4, 8, 16, 32] {
                reached |= open & (reached >> step);
                open &= open >> step;
            }
            *word = reached & among;
        }
    }
}
