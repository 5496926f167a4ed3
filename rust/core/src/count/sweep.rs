//! Counts several doc sets in one pass over a field, after sparing each as much of it as it can.

use std::sync::Arc;

use super::Caching;
use super::cache::Probe;
use super::leaders::Leaders;
use super::scan::{self, Job};
use super::{Counts, Unit, choice, complement, few};
use crate::column::FieldView;
use crate::docs::DocSet;
use crate::{Kernel, Result, Scope, Slot};

/// One thing to count for each value.
#[derive(Clone, Copy)]
pub struct Tally<'a> {
    pub docs: &'a DocSet,
    pub unit: Unit<'a>,
    /// Only counts of documents are cached.
    pub caching: Caching,
}

impl Tally<'_> {
    pub fn count(self, scope: &Scope, view: &FieldView, wanted: Wanted) -> Result<Arc<Counts>> {
        Ok(sweep(scope, view, &[self], wanted)?.remove(0))
    }

    fn repeats(&self, other: &Self) -> bool {
        self.unit.same_as(other.unit) && self.docs.same_as(other.docs)
    }
}

/// The counts that have to be right.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    All,
    /// Those of the `keep` values that are highest in one tally. Every other value's count in that
    /// tally is lower than theirs.
    Top {
        tally: usize,
        keep: usize,
    },
    Slots(&'a [Slot]),
}

/// Returns each tally's counts. Equal tallies are counted once.
pub fn sweep(
    scope: &Scope,
    view: &FieldView,
    tallies: &[Tally],
    wanted: Wanted,
) -> Result<Vec<Arc<Counts>>> {
    let mut distinct: Vec<Tally> = Vec::new();
    let mut places = Vec::with_capacity(tallies.len());
    for tally in tallies {
        tally.unit.expect_layout(scope, view, tally.docs)?;
        let place =
            distinct.iter().position(|known| known.repeats(tally)).unwrap_or(distinct.len());
        match distinct.get_mut(place) {
            Some(known) => known.caching = known.caching.and(tally.caching),
            None => distinct.push(*tally),
        }
        places.push(place);
    }
    let leaders = match wanted {
        Wanted::All => None,
        _ if distinct.iter().all(|tally| choice::sorts(view, tally.docs, tally.unit)) => None,
        _ if distinct.iter().any(|tally| matches!(tally.unit, Unit::Keys(_))) => None,
        Wanted::Top { tally, keep } => {
            Leaders::for_top(scope, view, tallies[tally].docs, tallies[tally].unit, keep)?
        }
        Wanted::Slots(slots) => Leaders::of(view, slots),
    };
    let mut counts = sweep_distinct(scope, view, &distinct, leaders.as_ref())?;
    if let (Wanted::Top { tally, keep }, Some(leaders)) = (wanted, leaders)
        && !leaders.prove_top(&counts[places[tally]], keep)
    {
        counts = sweep_distinct(scope, view, &distinct, None)?;
    }
    Ok(places.into_iter().map(|place| Arc::clone(&counts[place])).collect())
}

enum Step<'a> {
    Done(Arc<Counts>),
    Scan(Box<Pending<'a>>),
}

struct Pending<'a> {
    tally: Tally<'a>,
    /// The documents outside the tally's, when those are the ones to scan.
    lacking: Option<DocSet>,
    probe: Option<Probe<'a>>,
    /// Whether the result goes into the cache, and so has to be complete.
    admitted: bool,
}

fn sweep_distinct(
    scope: &Scope,
    view: &FieldView,
    tallies: &[Tally],
    leaders: Option<&Leaders>,
) -> Result<Vec<Arc<Counts>>> {
    let steps =
        tallies.iter().map(|&tally| plan(scope, view, tally)).collect::<Result<Vec<_>>>()?;
    let jobs = steps.iter().filter_map(|step| match step {
        Step::Done(_) => None,
        Step::Scan(pending) => Some(pending.job(scope, view, leaders)),
    });
    let mut scanned = scan::run(scope, view, &jobs.collect::<Result<Vec<_>>>()?)?.into_iter();
    let finish = |step| match step {
        Step::Done(counts) => Ok(counts),
        Step::Scan(pending) => {
            let Pending { lacking, probe, admitted, .. } = *pending;
            let counts = Counts::Dense(scanned.next().expect("a result for each job"));
            let counts =
                if lacking.is_some() { complement::subtract(scope, view, counts)? } else { counts };
            Ok(match probe.filter(|_| admitted) {
                Some(probe) => probe.store_for_view(scope, view, counts),
                None => Arc::new(counts),
            })
        }
    };
    steps.into_iter().map(finish).collect()
}

fn plan<'a>(scope: &Scope, view: &FieldView, tally: Tally<'a>) -> Result<Step<'a>> {
    let Tally { docs, unit, caching } = tally;
    let done = |counts| Ok(Step::Done(Arc::new(counts)));
    if let Unit::Keys(key) = unit {
        return done(key.count(scope, view, docs)?);
    }
    if choice::sorts(view, docs, unit) {
        return done(few::count(scope, view, docs, unit)?);
    }
    let mut pending = Box::new(Pending { tally, lacking: None, probe: None, admitted: false });
    if let Unit::Blocks(blocks) = unit {
        return complement::of_blocks(scope, view, docs, blocks)?
            .map_or(Ok(Step::Scan(pending)), done);
    }
    if docs.len() == scope.layout().docs() {
        scope.note(Kernel::Complement);
        return Ok(Step::Done(Arc::clone(&view.totals(scope)?.counts)));
    }
    let by_complement = choice::complements(scope, docs);
    let scanned = if by_complement { scope.layout().docs() - docs.len() } else { docs.len() };
    if caching == Caching::Always
        || caching == Caching::WhenRepeated && choice::caches_segments(view, scanned)
    {
        let probe = pending.probe.insert(Probe::new(scope, docs, caching, by_complement));
        // Any other set that comes again on the same reader is in a facet whose reply is cached.
        pending.admitted = caching == Caching::Always;
        if let Some(counts) = pending.admitted.then(|| probe.find_for_view(scope, view)).flatten() {
            return Ok(Step::Done(counts));
        }
    }
    if by_complement {
        scope.note(Kernel::Complement);
        pending.lacking = Some(docs.complement(scope)?);
    }
    Ok(Step::Scan(pending))
}

impl Pending<'_> {
    fn job<'a>(
        &'a self,
        scope: &Scope,
        view: &FieldView,
        leaders: Option<&'a Leaders>,
    ) -> Result<Job<'a>> {
        let segments = 0..scope.layout().segments().len();
        let cached = self.probe.as_ref().map(|probe| {
            (probe, segments.map(|segment| probe.find_for_segment(scope, view, segment)).collect())
        });
        let docs = self.lacking.as_ref().unwrap_or(self.tally.docs);
        Ok(Job { docs, unit: self.tally.unit, leaders: leaders.filter(|_| !self.admitted), cached })
    }
}
