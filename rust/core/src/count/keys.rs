//! Counts a key's documents as one. The documents are put in the order of their keys first, so that
//! stamps serve as they do for blocks, wherever in the index a key's documents lie.

use std::sync::Arc;

use super::stamp::Stamp;
use super::{Counts, add_up, choice, few};
use crate::column::{Columns, FieldView, GroupedDoc, Run};
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::simd::tables::{prefetch_entry, translate};
use crate::tags::Keyless;
use crate::wire::Reader;
use crate::{Kernel, MISSING, Objects, Result, Scope, ensure};

/// A single-valued field whose distinct values are counted in place of documents.
#[derive(Clone, Copy)]
pub struct Key<'a> {
    pub view: &'a FieldView,
    pub keyless: Keyless,
    /// Documents that each count for themselves, with a key or without, and that stand for the
    /// other documents of their key. So a collapse treats those that are elevated.
    pub elevated: Option<&'a DocSet>,
}

/// Equal for keys that group any documents alike, apart from the elevated ones.
pub(crate) type KeyId = (u64, Keyless);

impl<'a> Key<'a> {
    pub(crate) fn read(scope: &Scope, input: &mut Reader, objects: &'a Objects) -> Result<Self> {
        let view = FieldView::read(scope, input, objects)?;
        let keyless = input.tag()?;
        Ok(Self { view, keyless, elevated: objects.optional(input)? })
    }

    pub(crate) fn id(self) -> KeyId {
        (self.view.cache_owner.id(), self.keyless)
    }

    pub(crate) fn groups(self, scope: &Scope, docs: &DocSet) -> Result<Units> {
        let elevated = self.elevated.map(|all| docs.and(scope, all)).transpose()?;
        let by_document_and_key = |docs: DocSet| {
            Ok([Groups::of_documents(scope, &docs)?, Groups::new(scope, self, &docs)?])
        };
        let elevated =
            elevated.filter(|docs| !docs.is_empty()).map(by_document_and_key).transpose()?;
        Ok(Units { keys: self.remembered(scope, docs)?, elevated })
    }

    /// The set remembers its groups, since all facets of a page tend to have one domain and one key.
    fn remembered(self, scope: &Scope, docs: &DocSet) -> Result<Arc<Groups>> {
        let mut known = docs.groups.lock();
        if let Some((_, groups)) = known.as_ref().filter(|known| known.0 == self.id()) {
            return Ok(Arc::clone(groups));
        }
        let groups = Arc::new(Groups::new(scope, self, docs)?);
        *known = Some((self.id(), Arc::clone(&groups)));
        Ok(groups)
    }

    /// For each slot of a field, the keys that have it.
    pub(super) fn count(self, scope: &Scope, view: &FieldView, docs: &DocSet) -> Result<Counts> {
        let groups = self.groups(scope, docs)?;
        if groups.elevated.is_none() && choice::sorts(view, docs, super::Unit::Keys(self)) {
            let mut pairs = Buffer::new(scope.budget());
            view.for_runs(&groups.keys.members, |segment, run| {
                let to_view = view.to_view(segment);
                run.for_each(|slot, group| pairs.push(few::pair(to_view[slot as usize], group)))
            })?;
            return few::count_pairs(scope, pairs);
        }
        let counts = groups.stamp(scope, view, view.slot_count(), |stamps, segment, run| {
            let to_view = view.to_view(segment);
            run.for_each(|slot, group| {
                stamps[to_view[slot as usize] as usize].mark(group);
                Ok(())
            })
        });
        counts.map(Counts::Dense)
    }
}

/// What counts once among some documents: each key, and in place of the keys that elevated documents
/// have, each of those documents.
pub(crate) struct Units {
    keys: Arc<Groups>,
    /// The elevated documents alone, and by their keys.
    elevated: Option<[Groups; 2]>,
}

impl Units {
    pub fn count(&self) -> usize {
        self.keys.count()
            + self.elevated.as_ref().map_or(0, |[docs, keys]| docs.count() - keys.count())
    }

    /// The units in each of so many buckets, which `mark` finds for the values of a field.
    pub fn stamp(
        &self,
        scope: &Scope,
        field: &Columns,
        buckets: usize,
        mark: impl Fn(&mut [Stamp], usize, Run) -> Result<()> + Sync,
    ) -> Result<Buffer<u32>> {
        let stamp = |groups: &Groups| groups.stamp(scope, field, buckets, &mark);
        let mut counts = stamp(&self.keys)?;
        if let Some([docs, keys]) = &self.elevated {
            let (docs, keys) = (stamp(docs)?, stamp(keys)?);
            counts
                .iter_mut()
                .zip(docs.iter().zip(&*keys))
                .for_each(|(count, (docs, keys))| *count += docs - keys);
        }
        Ok(counts)
    }
}

/// Some documents, with those of each key together.
pub struct Groups {
    /// The groups are numbered from 1, and never descend.
    members: Buffer<GroupedDoc>,
}

impl Groups {
    fn of_documents(scope: &Scope, docs: &DocSet) -> Result<Self> {
        let mut members = Buffer::new(scope.budget());
        docs.to_list(scope)?
            .iter()
            .zip(1..)
            .try_for_each(|(&doc, group)| members.push(GroupedDoc { doc, group }))?;
        Ok(Self { members })
    }

    fn new(scope: &Scope, key: Key, docs: &DocSet) -> Result<Self> {
        scope.layout().expect_same(key.view.layout())?;
        scope.layout().expect_same(docs.layout())?;
        ensure!(key.view.is_single_valued(), "a document has several keys");
        let mut members = with_slots(scope, key, docs)?;
        if choice::has_table_pay(members.len(), key.view.slot_count()) {
            return Self::by_first_document(scope, key, members);
        }
        members.sort_unstable_by_key(|member| (member.group, member.doc));
        let (mut last, mut groups) = (None, 0);
        for member in members.iter_mut() {
            let is_alone = member.group == MISSING && key.keyless == Keyless::Apart;
            groups += u32::from(last.replace(member.group) != Some(member.group) || is_alone);
            member.group = groups;
        }
        Ok(Self { members })
    }

    /// Where a key's documents lie together, this order hardly differs from that of the index, and
    /// so the columns are read as streams.
    fn by_first_document(scope: &Scope, key: Key, mut members: Buffer<GroupedDoc>) -> Result<Self> {
        let mut by_slot = Buffer::<u32>::zeroed(scope.budget(), key.view.slot_count())?;
        let (by_slot, mut groups) = (&mut *by_slot, 0);
        for batch in members.chunks_mut(256) {
            prefetch_entry(by_slot, batch.iter().map(|member| member.group as usize));
            for member in batch {
                let is_alone = (member.group == MISSING) & (key.keyless == Keyless::Apart);
                let known = &mut by_slot[member.group as usize];
                let is_new = (*known == 0) | is_alone;
                groups += u32::from(is_new);
                *known = std::hint::select_unpredictable(is_new, groups, *known);
                member.group = *known;
            }
        }
        if members.is_sorted_by_key(|member| member.group) {
            return Ok(Self { members });
        }
        scope.check()?;
        let mut next = Buffer::<u32>::zeroed(scope.budget(), groups as usize + 1)?;
        let mut sorted = Buffer::dirty(scope.budget(), members.len())?;
        let (next, places) = (&mut *next, &mut *sorted);
        members.iter().for_each(|member| next[member.group as usize] += 1);
        next.iter_mut().fold(0, |start, entry| start + std::mem::replace(entry, start));
        for &member in members.iter() {
            let next = &mut next[member.group as usize];
            (places[*next as usize], *next) = (member, *next + 1);
        }
        Ok(Self { members: sorted })
    }

    fn count(&self) -> usize {
        self.members.last().map_or(0, |last| last.group as usize)
    }

    fn stamp(
        &self,
        scope: &Scope,
        field: &Columns,
        buckets: usize,
        mark: &(impl Fn(&mut [Stamp], usize, Run) -> Result<()> + Sync),
    ) -> Result<Buffer<u32>> {
        scope.note(Kernel::Stamp);
        let pieces = self.pieces(scope.engine.piece_docs.div_ceil(2));
        let large = choice::shares(scope, field.expected_values(self.members.len()));
        // A thread takes its pieces in ascending order, so one table serves them all.
        let new_table = || Buffer::<Stamp>::zeroed(scope.budget(), buckets);
        let tables = scope.workers().fold(pieces.len(), large, new_table, |stamps, index| {
            scope.check()?;
            let stamps = &mut **stamps;
            field.for_runs(pieces[index], |segment, run| mark(stamps, segment, run))
        })?;
        let counts_of = |stamps: Buffer<Stamp>| {
            let mut counts = Buffer::dirty(scope.budget(), buckets)?;
            counts.iter_mut().zip(&*stamps).for_each(|(count, stamp)| *count = stamp.count());
            Ok(counts)
        };
        tables.into_iter().map(counts_of).collect::<Result<Vec<_>>>().map(add_up)
    }

    /// No group is split between two.
    fn pieces(&self, len: usize) -> Vec<&[GroupedDoc]> {
        let (mut rest, mut pieces) = (&*self.members, Vec::new());
        while let Some(last) = rest.get(len - 1).or(rest.last()) {
            let end = rest.partition_point(|member| member.group <= last.group);
            pieces.extend(rest.split_off(..end));
        }
        pieces
    }
}

/// The documents that count, in their order, each with its key's slot as the group.
fn with_slots(scope: &Scope, key: Key, docs: &DocSet) -> Result<Buffer<GroupedDoc>> {
    let mut members = Buffer::dirty(scope.budget(), docs.len())?;
    let (all, mut len) = (&mut *members, 0);
    for piece in docs.pieces(None, |_| 1 << 20) {
        scope.check()?;
        key.view.column(piece.segment).scan_batches::<true>(
            scope.cpu(),
            &piece,
            &mut |slots, docs| {
                translate(key.view.to_view(piece.segment), slots);
                let mut filled = len;
                for (&slot, &doc) in slots.iter().zip(docs) {
                    all[filled] = GroupedDoc { doc: piece.base + doc, group: slot };
                    filled += usize::from((slot != MISSING) | (key.keyless != Keyless::Ignored));
                }
                len = filled;
                Ok(())
            },
        )?;
    }
    members.truncate(len);
    Ok(members)
}
