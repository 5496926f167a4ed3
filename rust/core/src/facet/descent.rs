//! Answers a question about a facet from the root down: chooses the buckets under a bucket, divides
//! its documents between them, and goes on under each.
//!
//! What is large on the stack is kept out of line, so that the recursion itself stays small.

use super::accumulators::Accumulators;
use super::context::Descent;
use super::cutter::Cutter;
use super::domain::{Divider, Enclosing, Held, Siblings, Site, depth};
use super::reply::{Contents, Figures, Listed, write_bucket};
use super::selection::{Child, Selection};
use super::walk::Filter;
use super::{Ask, NodeId};
use crate::count::{Caching, Tally, Unit, choice};
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::record::Rows;
use crate::wire::Writer;
use crate::{Result, Scope, Slot};

/// The documents of the children that need their own.
struct Parts {
    /// Ascending.
    slots: Buffer<Slot>,
    /// One for each slot, or none at all.
    sets: Vec<DocSet>,
    empty: DocSet,
}

impl Descent<'_> {
    pub fn answer(&self, docs: &DocSet, filter: Filter) -> Result<Buffer<u8>> {
        Writer::measured(self.walk.scope.budget(), |out| {
            out.flag(false)?;
            self.write_branch(
                out,
                Site { node: 0, docs, around: None },
                &self.walk.question.root,
                filter,
            )
        })
    }

    /// Writes the root or a branch. `outer` has its node, and the documents of the bucket around it.
    fn write_branch(&self, out: &mut Writer, outer: Site, ask: &Ask, filter: Filter) -> Result<()> {
        let (scope, step) = (self.walk.scope, &self.steps[outer.node]);
        let docs = step.domain.docs(scope, outer.docs, outer.around)?;
        let (site, condition) = (Site { docs: &docs, ..outer }, step.domain.condition);
        self.walk.spend(condition.iter().len(), 0)?;
        let count = if condition.is_some() { self.unit.count(scope, &docs)? } else { docs.len() };
        let tally = Tally { docs: &docs, unit: self.unit, caching: step.caching };
        let details = self.details(site.node, ask, || {
            Accumulators::of_one(
                self.walk,
                &step.recorders,
                site,
                condition.unwrap_or(&docs),
                tally,
            )
        })?;
        let siblings = condition.map(|condition| Siblings::new(Divider::Condition(condition)));
        let bucket = siblings.as_ref().map(|siblings| Enclosing {
            around: site.around,
            siblings,
            part: Some(0),
        });
        let inside = Site { around: bucket.as_ref().or(site.around), ..site };
        self.write(out, inside, count as u32, details.as_deref(), ask, filter)
    }

    fn details(
        &self,
        node: NodeId,
        ask: &Ask,
        write: impl FnOnce() -> Result<Buffer<u8>>,
    ) -> Result<Option<Buffer<u8>>> {
        if !ask.details {
            return Ok(None);
        }
        self.walk.spend(
            self.walk.shape.nodes[node].records.iter().map(|record| record.buckets()).sum(),
            0,
        )?;
        write().map(Some)
    }

    fn write(
        &self,
        out: &mut Writer,
        site: Site,
        count: u32,
        details: Option<&[u8]>,
        ask: &Ask,
        filter: Filter,
    ) -> Result<()> {
        let (figures, node) =
            (Figures { count: count.into(), weight: None }, &self.walk.shape.nodes[site.node]);
        let stops = node.stops_if_empty && count == 0 && self.walk.question.exact_values.is_none();
        if stops || !ask.goes_deeper() {
            write_bucket(out, figures, Contents { details, ..Contents::default() }, |_| Ok(()))
        } else if node.branches.is_empty() {
            self.write_cut(out, site, (figures, details), ask, filter)
        } else {
            self.write_branches(out, site, (figures, details), ask, filter)
        }
    }

    #[inline(never)]
    fn write_branches(
        &self,
        out: &mut Writer,
        site: Site,
        (figures, details): (Figures, Option<&[u8]>),
        ask: &Ask,
        filter: Filter,
    ) -> Result<()> {
        let (walk, branches) = (self.walk, &self.walk.shape.nodes[site.node].branches);
        let listed = ask.listing.map(|_| Listed { len: branches.len(), cut: false, min_count: 0 });
        let children = listed.map_or(0, |listed| listed.len) + ask.named.len();
        let shared = share(walk.scope, site.docs, children)?;
        write_bucket(out, figures, Contents { details, listed, children }, |out| {
            if let Some(listing) = &ask.listing {
                for (&node, index) in branches.iter().zip(0u32..) {
                    out.optional_bytes(Some(&index.to_be_bytes()))?;
                    self.write_branch(
                        out,
                        Site { node, docs: &shared, ..site },
                        &walk.ask_of_listed(listing, 0, node),
                        filter,
                    )?;
                }
            }
            ask.named.iter().try_for_each(|(key, ask)| {
                out.optional_bytes(*key)?;
                self.write_branch(
                    out,
                    Site { node: walk.shape.below(site.node, *key)?, docs: &shared, ..site },
                    ask,
                    filter,
                )
            })
        })
    }

    #[inline(never)]
    fn write_cut(
        &self,
        out: &mut Writer,
        site: Site,
        (figures, details): (Figures, Option<&[u8]>),
        ask: &Ask,
        filter: Filter,
    ) -> Result<()> {
        let (scope, cutter) = (self.walk.scope, self.cutter(site.node)?);
        let mut selection = self.select(site, ask, filter, &mut |tallies, wanted| {
            cutter.count(scope, tallies, wanted)
        })?;
        let contents = selection.contents(details);
        if ask.named.is_empty() && !self.walk.is_frugal && self.suits_joint(site, &selection) {
            let write_empty = |out: &mut Writer, site: Site, child: &Child| {
                self.write(out, site, child.count, None, &child.ask, filter)
            };
            let written = self.answer_jointly(site, selection, filter, &write_empty)?;
            return write_bucket(out, figures, contents, |out| out.raw(&written));
        }
        let parts = self.divide(site, cutter, &mut selection)?;
        let siblings = Siblings::new(Divider::Slots(cutter, &parts.slots));
        let write_child = |out: &mut Writer, child: &Child, filter: Filter| {
            let part = child.slot.and_then(|slot| parts.slots.binary_search(&slot).ok());
            let docs = part.and_then(|part| parts.sets.get(part)).unwrap_or(&parts.empty);
            let own = Tally { docs, unit: self.unit, caching: Caching::Never };
            let details = self.details(site.node + 1, &child.ask, || {
                selection.accumulators.write(child.slot, own)
            })?;
            let bucket = Enclosing { around: site.around, siblings: &siblings, part };
            out.optional_bytes(child.key)?;
            self.write(
                out,
                Site { node: site.node + 1, docs, around: Some(&bucket) },
                child.count,
                details.as_deref(),
                &child.ask,
                filter,
            )
        };
        let large = choice::shares(scope, parts.sets.iter().map(DocSet::len).sum())
            && selection.children.len() <= 4096
            && choice::forks(depth(site.around), selection.children.len());
        write_bucket(out, figures, contents, |out| {
            selection.write_leaves(cutter, out)?;
            if filter.is_some() || self.narrows || self.walk.is_frugal || !large {
                return selection
                    .children
                    .iter()
                    .try_for_each(|child| write_child(out, child, filter));
            }
            write_side_by_side(scope, out, &selection.children, &|out, child| {
                write_child(out, child, None)
            })
        })
    }

    /// Gives each child its documents if any is divided further. Otherwise none needs them, and the
    /// records of all are taken in one pass.
    #[inline(never)]
    fn divide(&self, site: Site, cutter: &Cutter, selection: &mut Selection) -> Result<Parts> {
        let scope = self.walk.scope;
        let mut slots = Buffer::new(scope.budget());
        let asked = || selection.children.iter().filter(|child| !child.ask.is_empty());
        asked().filter_map(|child| child.slot).try_for_each(|slot| slots.push(slot))?;
        slots.sort_unstable();
        slots.dedup();
        let has_docs = asked().any(|child| child.count > 0);
        // Documents are shown to recorders in their own order, in which keys cannot be told apart. And
        // a bucket without keys may still have documents.
        let by_keys = matches!(self.unit, Unit::Keys(_));
        let goes_deeper =
            asked().any(|child| by_keys || child.count > 0 && child.ask.goes_deeper());
        let sets = if goes_deeper { cutter.split(scope, site.docs, &slots)? } else { Vec::new() };
        let unopened = selection.accumulators.unopened();
        if has_docs && !goes_deeper && !unopened.is_empty() {
            let rows = Rows::Some(Buffer::copy_of(scope.budget(), &slots)?);
            selection.accumulators.open(&unopened, rows, (cutter, site.docs), false)?;
        }
        Ok(Parts { slots, sets, empty: DocSet::empty(scope) })
    }
}

#[inline(never)]
fn write_side_by_side(
    scope: &Scope,
    out: &mut Writer,
    children: &[Child],
    write: &(dyn Fn(&mut Writer, &Child) -> Result<()> + Sync),
) -> Result<()> {
    let written = scope.workers().map(children.len(), true, |index| {
        let mut own = Writer::new(scope.budget());
        write(&mut own, &children[index]).map(|()| own.finish())
    })?;
    written.iter().try_for_each(|bytes| out.raw(bytes))
}

/// A domain in the form in which so many nodes best read it.
#[inline(never)]
pub fn share<'d>(scope: &Scope, docs: &'d DocSet, readers: usize) -> Result<Held<'d>> {
    if choice::lists_once(scope, docs, readers) {
        Ok(DocSet::of_list(scope, docs.to_list(scope)?).into())
    } else {
        Ok(Held::Given(docs))
    }
}
