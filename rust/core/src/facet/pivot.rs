//! Answers a question about a pivot: counts a level, picks its winners, splits the documents
//! between them, and goes on under each.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

use super::reply::{Contents, Figures, Listed, write_bucket};
use super::walk::Walk;
use super::{Ask, Cutter, Detail, Level, Listing, Order, Question, Shape};
use crate::count::{Caching, Counts, Joint, Tally, Wanted};
use crate::docs::DocSet;
use crate::memory::{Buffer, Reservation};
use crate::select::{ByCount, ByIndex, ByPresence, Candidates, Ranked, Ranking};
use crate::wire::{Writer, malformed};
use crate::{MISSING, Result, Scope, Slot, ensure};

/// Decides, for some keys of a level, which may be shown. Patterns and case folding are the
/// host's, so that they mean exactly what they mean there. It runs on the request's thread only.
pub type KeyFilter<'a> = dyn FnMut(usize, &[&[u8]]) -> Result<Vec<bool>> + 'a;

pub(super) type Filter<'a, 'f> = Option<&'a RefCell<&'a mut KeyFilter<'f>>>;

pub struct Pivot<'a> {
    pub tally: Tally<'a>,
    /// One for each level.
    pub cutters: Vec<Cutter<'a>>,
    /// One for each of the shape's.
    pub details: Vec<Detail<'a>>,
}

impl Pivot<'_> {
    pub fn answer(
        &self,
        scope: &Scope,
        shape: &Shape,
        question: &Question,
        filter: &mut KeyFilter,
    ) -> Result<Buffer<u8>> {
        let fits = shape.depth == self.cutters.len()
            && shape.levels.len() == shape.depth
            && shape.details.len() == self.details.len()
            && !shape.weighted;
        ensure!(fits, "the shape and the sources disagree about levels");
        let filter = RefCell::new(filter);
        let filter = shape.levels.iter().any(|level| level.filtered).then_some(&filter);
        let levels = Levels { walk: Walk::new(scope, shape, question), pivot: self };
        let mut out = Writer::new(scope.budget());
        out.flag(false)?;
        levels.write(&mut out, 0, self.tally.docs, 0, &question.root, filter)?;
        Ok(out.finish())
    }
}

pub(super) struct Child<'a> {
    pub key: Option<&'a [u8]>,
    /// None for a key that this index does not have.
    slot: Option<Slot>,
    pub count: u32,
    pub ask: Cow<'a, Ask<'a>>,
}

impl Child<'_> {
    /// The child's slot, if something is asked of its documents.
    pub fn entry(&self) -> Option<Slot> {
        self.slot.filter(|_| self.count > 0 && !self.ask.is_empty())
    }
}

pub(super) struct Children<'a> {
    pub all: Vec<Child<'a>>,
    listed: Option<Listed>,
    _memory: Reservation,
}

impl Children<'_> {
    pub fn contents<'d>(&self, details: Option<&'d [u8]>) -> Contents<'d> {
        Contents { details, listed: self.listed, children: self.all.len() }
    }
}

pub(super) struct Levels<'a> {
    pub walk: Walk<'a>,
    pub pivot: &'a Pivot<'a>,
}

impl<'a> Levels<'a> {
    pub fn write(
        &self,
        out: &mut Writer,
        count: u32,
        docs: &DocSet,
        depth: usize,
        ask: &Ask,
        filter: Filter,
    ) -> Result<()> {
        let figures = Figures { count: count.into(), weight: None };
        let details = ask.details.then(|| self.details(docs)).transpose()?;
        let details = details.as_deref();
        if ask.listing.is_none() && ask.named.is_empty() {
            return write_bucket(out, figures, Contents { details, ..Contents::default() }, |_| {
                Ok(())
            });
        }
        let cutter = self.pivot.cutters.get(depth).ok_or_else(malformed)?;
        let scope = self.walk.scope;
        let caching = if depth == 0 { self.pivot.tally.caching } else { Caching::Never };
        let tally = Tally { docs, caching, ..self.pivot.tally };
        let children =
            self.children(depth, ask, filter, |wanted| cutter.count(scope, tally, wanted))?;
        let contents = children.contents(details);
        if ask.named.is_empty() && self.suit_joint(docs, depth, &children) {
            let written = self.write_jointly(&mut Joint::new(docs), depth, &[children], filter)?;
            return write_bucket(out, figures, contents, |out| out.raw(&written[0]));
        }
        let parts = self.split(cutter, docs, &children.all)?;
        let write_child = |out: &mut Writer, child: &Child, filter: Filter| {
            out.optional_bytes(child.key)?;
            self.write(out, child.count, parts.of(child), depth + 1, &child.ask, filter)
        };
        let engine = &scope.engine;
        let large = parts.docs() >= engine.piece_docs / 4 && children.all.len() <= 4096;
        write_bucket(out, figures, contents, |out| {
            if filter.is_some() || !large {
                return children.all.iter().try_for_each(|child| write_child(out, child, filter));
            }
            let written = engine.workers.map(children.all.len(), true, |index| {
                let mut own = Writer::new(&engine.budget);
                write_child(&mut own, &children.all[index], None).map(|()| own.finish())
            })?;
            written.iter().try_for_each(|bytes| out.raw(bytes))
        })
    }

    #[inline(never)]
    fn details(&self, docs: &DocSet) -> Result<Buffer<u8>> {
        let Walk { scope, shape, question, .. } = self.walk;
        let mut out = Writer::new(scope.budget());
        for (detail, shape) in self.pivot.details.iter().zip(&shape.details) {
            self.walk.spend(if let Detail::Ranges(ranges) = detail {
                ranges.keys().slots().len()
            } else {
                0
            })?;
            detail.write(
                scope,
                shape,
                (docs, self.pivot.tally.unit),
                question.exact_values,
                &mut out,
            )?;
        }
        Ok(out.finish())
    }

    #[inline(never)]
    pub fn children<'c>(
        &'c self,
        depth: usize,
        ask: &'c Ask,
        filter: Filter,
        count: impl FnOnce(Wanted) -> Result<Arc<Counts>>,
    ) -> Result<Children<'c>> {
        let cutter = self.pivot.cutters.get(depth).ok_or_else(malformed)?;
        let (scope, level, keys) = (self.walk.scope, self.walk.shape.level(depth), cutter.keys());
        let slot_of = |key: Option<&[u8]>| key.map_or(Some(MISSING), |key| keys.find(key));
        let fixed = level.listed.as_deref().filter(|_| ask.listing.is_some());
        let by_key = fixed
            .into_iter()
            .flatten()
            .map(|&key| Some(key))
            .chain(ask.named.iter().map(|named| named.0));
        let slots: Vec<Slot> = by_key.filter_map(slot_of).collect();
        let chosen = ask.listing.filter(|_| fixed.is_none());
        let wanted = match chosen {
            None => Wanted::Slots(&slots),
            Some(listing) if slots.is_empty() && level.is_plain_top() => {
                Wanted::Top { tally: 0, keep: self.walk.keep(&listing) }
            }
            Some(_) => Wanted::All,
        };
        let counts = count(wanted)?;
        let best = chosen
            .map(|listing| self.best(cutter, &counts, level, &listing, depth, filter))
            .transpose()?;
        let (shown, listed) = chosen
            .zip(best.as_deref())
            .map(|(listing, best)| self.walk.shown(&listing, best))
            .unzip();
        let listed =
            listed.or(fixed.map(|keys| Listed { len: keys.len(), cut: false, min_count: 0 }));

        let missing = chosen.is_some() && level.missing;
        let len = listed.map_or(0, |listed| listed.len) + usize::from(missing) + ask.named.len();
        self.walk.spend(len)?;
        let _memory = scope.budget().reserve(len * (size_of::<Child>() + size_of::<DocSet>()))?;
        let child = |key, slot: Option<Slot>, ask| Child {
            key,
            slot,
            count: slot.map_or(0, |slot| counts.get(slot)),
            ask,
        };
        let mut all = Vec::with_capacity(len);
        if let Some(listing) = &ask.listing {
            let usual = |place| Cow::Owned(self.walk.ask_of_listed(listing, place, depth));
            let slots = shown.unwrap_or_default().iter().map(|entry| entry.item);
            all.extend(
                slots
                    .zip(0..)
                    .map(|(slot, place)| child(Some(keys.key(slot)), Some(slot), usual(place))),
            );
            all.extend(
                fixed.into_iter().flatten().map(|&key| child(Some(key), keys.find(key), usual(0))),
            );
            all.extend(missing.then(|| child(None, Some(MISSING), usual(0))));
        }
        all.extend(
            ask.named.iter().map(|(key, ask)| child(*key, slot_of(*key), Cow::Borrowed(ask))),
        );
        Ok(Children { all, listed, _memory })
    }

    fn best(
        &self,
        cutter: &Cutter,
        counts: &Counts,
        level: &Level,
        listing: &Listing,
        depth: usize,
        filter: Filter,
    ) -> Result<Buffer<Ranked>> {
        let (scope, keys, keep) = (self.walk.scope, cutter.keys(), self.walk.keep(listing));
        let min_count = listing.window.min_count.try_into().unwrap_or(u32::MAX);
        let presence = if min_count == 0 { cutter.presence(scope)? } else { None };
        let candidates =
            Candidates { counts, keys: keys.with_prefix(level.prefix), min_count, presence };
        let accept = filter.filter(|_| level.filtered).map(|filter| {
            move |entries: &[Ranked]| {
                let asked: Vec<_> = entries.iter().map(|entry| keys.key(entry.item)).collect();
                filter.borrow_mut()(depth, &asked)
            }
        });
        match level.order {
            Order::Count => choose(scope, &candidates, &ByCount, keep, accept),
            Order::Presence => choose(scope, &candidates, &ByPresence, keep, accept),
            Order::Index | Order::Weight => choose(scope, &candidates, &ByIndex, keep, accept),
        }
    }

    #[inline(never)]
    fn split(&self, cutter: &Cutter, docs: &DocSet, children: &[Child]) -> Result<Parts> {
        let scope = self.walk.scope;
        let mut slots = Buffer::new(scope.budget());
        children.iter().filter_map(Child::entry).try_for_each(|slot| slots.push(slot))?;
        slots.sort_unstable();
        slots.dedup();
        let sets = if slots.is_empty() { Vec::new() } else { cutter.split(scope, docs, &slots)? };
        Ok(Parts { slots, sets, empty: DocSet::empty(scope) })
    }
}

fn choose(
    scope: &Scope,
    candidates: &Candidates,
    ranking: &impl Ranking,
    keep: usize,
    accept: Option<impl FnMut(&[Ranked]) -> Result<Vec<bool>>>,
) -> Result<Buffer<Ranked>> {
    match accept {
        Some(accept) => candidates.best_accepted(scope, ranking, keep, accept),
        None => candidates.best(scope, ranking, keep),
    }
}

/// The documents of the children that something is asked of.
struct Parts {
    slots: Buffer<Slot>,
    sets: Vec<DocSet>,
    empty: DocSet,
}

impl Parts {
    fn of(&self, child: &Child) -> &DocSet {
        child
            .slot
            .and_then(|slot| self.slots.binary_search(&slot).ok())
            .map_or(&self.empty, |part| &self.sets[part])
    }

    fn docs(&self) -> usize {
        self.sets.iter().map(DocSet::len).sum()
    }
}
