//! All the facets of a request, answered in one call.
//!
//! ```text
//! plan  = is-frugal:flag number facet*
//! facet = shape:bytes sources:bytes asker [question:bytes]
//! ```

use std::cell::{Cell, RefCell};
use std::sync::atomic::AtomicUsize;
use std::time::{Duration, Instant};

use hashbrown::HashMap;

use super::context::Descent;
use super::descent::share;
use super::domain::Held;

use super::reply::Extent;
use super::sources::{Body, read_root};
use super::walk::{Filter, KeyFilter, Walk};
use super::{Question, Shape};
use crate::count::{Tally, Unit, choice};
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::tags::Asker;
use crate::wire::Reader;
use crate::{Objects, Result, Scope, Trace};

struct Facet<'a> {
    shape: Shape<'a>,
    question: Question<'a>,
    docs: &'a DocSet,
    unit: Unit<'a>,
    /// The rest of the sources. They are read when the facet's turn comes, since that takes memory.
    body: Reader<'a>,
}

pub struct Plan<'a> {
    /// See [`Walk::is_frugal`].
    is_frugal: bool,
    facets: Vec<Facet<'a>>,
    objects: &'a Objects,
}

/// One facet may fail, as for want of memory, and leave the others whole.
pub struct Outcome {
    pub reply: Result<Buffer<u8>>,
    /// Of a reply to a merger, which the host passes on unread.
    pub extent: Extent,
    pub trace: Trace,
    pub time: Duration,
}

impl<'a> Facet<'a> {
    fn read(scope: &Scope, input: &mut Reader<'a>, objects: &'a Objects) -> Result<Self> {
        let (mut shape, mut body) =
            (Shape::read(&mut Reader::new(input.bytes()?))?, Reader::new(input.bytes()?));
        let asker = input.tag()?;
        let mut question = match asker {
            Asker::Host => Question::whole(&shape),
            _ => Question::read(scope.budget(), &mut Reader::new(input.bytes()?))?,
        };
        let (docs, unit) = read_root(scope, &mut body, objects)?;
        match asker {
            Asker::Host | Asker::Refinement => question.exact_values = None,
            Asker::Merger => {}
            Asker::Window => {
                shape.expect_plain_orders()?;
                question.widen(&mut shape, Body::is_tree(body)?);
            }
        }
        Ok(Self { shape, question, docs, unit, body })
    }

    fn is_filtered(&self) -> bool {
        self.shape.nodes.iter().any(|node| node.level.as_ref().is_some_and(|level| level.filtered))
    }
}

impl<'a> Plan<'a> {
    pub fn read(scope: &Scope, input: &mut Reader<'a>, objects: &'a Objects) -> Result<Self> {
        Ok(Self {
            is_frugal: input.flag()?,
            facets: input.list(|input| Facet::read(scope, input, objects))?,
            objects,
        })
    }

    /// Returns an outcome for each facet. It fails as a whole only if the filter does.
    pub fn answer(&self, scope: &Scope, filter: &mut KeyFilter) -> Result<Vec<Outcome>> {
        let (domains, buckets) = (self.domains(scope), AtomicUsize::new(0));
        let answer = |index: usize, filter: Filter| {
            let (facet, scope, start) = (&self.facets[index], scope.fork(), Instant::now());
            let walk = Walk {
                scope: &scope,
                shape: &facet.shape,
                question: &facet.question,
                buckets: &buckets,
                label_bytes: AtomicUsize::new(0),
                is_frugal: self.is_frugal,
            };
            let reply = self.reply(facet, &walk, &domains[index], filter);
            let extent = reply
                .as_deref()
                .ok()
                .filter(|_| facet.question.exact_values.is_some())
                .and_then(|reply| Extent::of(reply, facet.shape.weighted).ok())
                .unwrap_or_default();
            Outcome { reply, extent, trace: scope.take_trace(), time: start.elapsed() }
        };
        let (filtered, free): (Vec<_>, Vec<_>) =
            (0..self.facets.len()).partition(|&index| self.facets[index].is_filtered());
        let sizes: Vec<_> = free.iter().map(|&index| self.facets[index].docs.len()).collect();
        let any_in_order = free.iter().any(|&index| self.facets[index].shape.has_records(0));
        let spreads = choice::spreads_facets(scope, &sizes, any_in_order);
        let mut outcomes = scope
            .workers()
            .map(free.len(), spreads, |at| Ok((free[at], answer(free[at], None))))?;
        let has_failed = Cell::new(false);
        let mut watched = |facet, node, keys: &[&[u8]]| {
            filter(facet, node, keys).inspect_err(|_| has_failed.set(true))
        };
        let filter = RefCell::new(&mut watched as &mut KeyFilter);
        for index in filtered {
            match answer(index, Some((&filter, index))) {
                Outcome { reply: Err(error), .. } if has_failed.get() => return Err(error),
                outcome => outcomes.push((index, outcome)),
            }
        }
        outcomes.sort_by_key(|&(index, _)| index);
        Ok(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
    }

    /// Each facet's documents, decoded once for all that have the same. That only adds speed, and
    /// so is left out when memory is short.
    fn domains(&self, scope: &Scope) -> Vec<Held<'a>> {
        let (mut readers, mut shared) = (HashMap::new(), HashMap::new());
        let address = |facet: &Facet| std::ptr::from_ref(facet.docs);
        self.facets.iter().for_each(|facet| *readers.entry(address(facet)).or_default() += 1);
        let domain = |facet: &Facet<'a>| {
            let decode = || {
                share(scope, facet.docs, readers[&address(facet)])
                    .unwrap_or(Held::Given(facet.docs))
            };
            shared.entry(address(facet)).or_insert_with(decode).clone()
        };
        self.facets.iter().map(domain).collect()
    }

    fn reply(
        &self,
        facet: &Facet,
        walk: &Walk,
        docs: &DocSet,
        filter: Filter,
    ) -> Result<Buffer<u8>> {
        walk.scope.check()?;
        match Body::read(walk.scope, &facet.shape, &mut { facet.body }, self.objects)? {
            Body::Steps(steps) => Descent::new(walk, &steps, facet.unit).answer(docs, filter),
            Body::Tree(caching, tree) => {
                tree.answer(walk, Tally { docs, unit: facet.unit, caching }, filter)
            }
        }
    }
}
