//! The records of the buckets under one bucket, or of one bucket alone.

use std::sync::Arc;

use super::cutter::{Cutter, assign_all};

use super::domain::{Held, Site, narrow};
use super::walk::Walk;
use crate::count::{Caching, Counts, Tally, Unit};
use crate::docs::DocSet;
use crate::memory::Buffer;
use crate::record::{Breadth, Counted, Opening, Recorder, Row, Rows, Table};
use crate::wire::Writer;
use crate::{Kernel, Result, Slot};

/// All that the recorders want counted, in their order.
pub struct RecorderTallies<'a> {
    /// Each with the index of its recorder.
    sets: Vec<(usize, Held<'a>, Unit<'a>, Caching)>,
}

impl<'a> RecorderTallies<'a> {
    pub fn new(
        walk: &Walk,
        recorders: &'a [Box<dyn Recorder + 'a>],
        site: Site<'a>,
        unit: Unit<'a>,
        breadth: impl Fn(usize) -> Option<Breadth>,
    ) -> Result<Self> {
        let mut sets = Vec::new();
        for (index, recorder) in recorders.iter().enumerate() {
            for counted in recorder.tallies(breadth(index)) {
                sets.push(match counted {
                    Counted::Units(own) => (index, Held::Given(site.docs), own, Caching::Never),
                    Counted::Subset(set) => {
                        (index, site.docs.and(walk.scope, set)?.into(), unit, Caching::Never)
                    }
                    Counted::Apart { docs, enclosing, caching } => (
                        index,
                        narrow(walk.scope, site.around, docs, enclosing)?,
                        Unit::Documents,
                        caching,
                    ),
                });
            }
        }
        Ok(Self { sets })
    }

    pub fn tallies(&self) -> impl Iterator<Item = Tally<'_>> {
        self.sets.iter().map(|(_, docs, unit, caching)| Tally {
            docs,
            unit: *unit,
            caching: *caching,
        })
    }

    /// The place of a recorder's first tally.
    pub fn first_of(&self, recorder: usize) -> Option<usize> {
        self.sets.iter().position(|set| set.0 == recorder)
    }

    /// Sorts the counts of [`Self::tallies`] by recorder, each beside its number of documents.
    pub fn sort(
        &self,
        recorders: usize,
        counts: impl Iterator<Item = Arc<Counts>>,
    ) -> Vec<Tallied> {
        let mut sorted = vec![Vec::new(); recorders];
        self.sets
            .iter()
            .zip(counts)
            .for_each(|(set, counts)| sorted[set.0].push((counts, set.1.len())));
        sorted
    }
}

type Tallied = Vec<(Arc<Counts>, usize)>;

pub struct Opened<'a> {
    pub table: Box<dyn Table + 'a>,
    pub rows: Arc<Rows>,
    pub is_ranked: bool,
}

pub struct Accumulators<'a> {
    walk: &'a Walk<'a>,
    recorders: &'a [Box<dyn Recorder + 'a>],
    unit: Unit<'a>,
    tallied: Vec<Tallied>,
    /// For each recorder, its table for all the buckets, once that is open.
    tables: Vec<Option<Opened<'a>>>,
}

impl<'a> Accumulators<'a> {
    pub fn new(
        walk: &'a Walk<'a>,
        recorders: &'a [Box<dyn Recorder + 'a>],
        unit: Unit<'a>,
        tallied: Vec<Tallied>,
    ) -> Self {
        Self { walk, recorders, unit, tallied, tables: recorders.iter().map(|_| None).collect() }
    }

    /// For a bucket that has no siblings. Tallies are counted among `members`.
    #[inline(never)]
    pub fn of_one(
        walk: &'a Walk<'a>,
        recorders: &'a [Box<dyn Recorder + 'a>],
        site: Site<'a>,
        members: &DocSet,
        tally: Tally,
    ) -> Result<Buffer<u8>> {
        let (scope, unit) = (walk.scope, tally.unit);
        let extra = RecorderTallies::new(walk, recorders, site, unit, |_| None)?;
        let count = |one: Tally| {
            let is_within = std::ptr::eq(one.docs, site.docs);
            let inside = if is_within {
                Held::Given(one.docs)
            } else {
                one.docs.and(scope, members)?.into()
            };
            let count = one.unit.count(scope, &inside)? as u32;
            Ok(Arc::new(Counts::Dense(Buffer::copy_of(scope.budget(), &[count])?)))
        };
        let counts = extra.tallies().map(count).collect::<Result<Vec<_>>>()?;
        let accumulators = Accumulators::new(
            walk,
            recorders,
            unit,
            extra.sort(recorders.len(), counts.into_iter()),
        );
        accumulators.write(Some(0), tally)
    }

    pub fn opened(&self, recorder: usize) -> Option<&Opened<'a>> {
        self.tables[recorder].as_ref()
    }

    /// The recorders that have no table yet and need to see documents.
    pub fn unopened(&self) -> Vec<usize> {
        let needs_table =
            |&index: &usize| self.tables[index].is_none() && self.tallied[index].is_empty();
        (0..self.recorders.len()).filter(needs_table).collect()
    }

    /// Opens the tables of some recorders, and fills them all in one pass over the documents.
    #[inline(never)]
    pub fn open(
        &mut self,
        which: &[usize],
        rows: Rows,
        (cutter, docs): (&Cutter, &DocSet),
        is_ranked: bool,
    ) -> Result<()> {
        let open = |&index: &usize| self.table(index, rows.none() + 1, docs.len(), None);
        let mut tables = which.iter().map(open).collect::<Result<Vec<_>>>()?;
        self.fill(&mut tables, is_ranked, |visit| {
            cutter.assign(self.walk.scope, docs, &rows, visit)
        })?;
        let rows = Arc::new(rows);
        for (&index, table) in which.iter().zip(tables) {
            self.tables[index] = Some(Opened { table, rows: Arc::clone(&rows), is_ranked });
        }
        Ok(())
    }

    /// Writes a bucket's records. Those that have no table yet get one for `own`, its documents.
    #[inline(never)]
    pub fn write(&self, slot: Option<Slot>, own: Tally) -> Result<Buffer<u8>> {
        let scope = self.walk.scope;
        let unopened = (0..self.recorders.len()).filter(|&index| self.tables[index].is_none());
        let open = |index| self.table(index, 1, own.docs.len(), Some(own));
        let mut tables = unopened.map(open).collect::<Result<Vec<_>>>()?;
        self.fill(&mut tables, false, |visit| assign_all(scope, own.docs, visit))?;
        let (mut out, mut tables) = (Writer::new(scope.budget()), tables.iter());
        for shared in &self.tables {
            match shared {
                Some(Opened { table, rows, .. }) => table.write(rows.of(slot), &mut out)?,
                None => tables
                    .next()
                    .expect("a table was opened")
                    .write(Row { index: 0, slot }, &mut out)?,
            }
        }
        Ok(out.finish())
    }

    fn table<'t>(
        &self,
        recorder: usize,
        rows: usize,
        docs: usize,
        only: Option<Tally<'t>>,
    ) -> Result<Box<dyn Table + 't>>
    where
        'a: 't,
    {
        let (scope, exact_values) = (self.walk.scope, self.walk.question.exact_values);
        let tallied = self.tallied[recorder].clone();
        self.recorders[recorder].open(Opening {
            scope,
            rows,
            docs,
            unit: self.unit,
            tallied,
            only,
            exact_values,
            whole_sets: self.walk.question.whole_sets,
        })
    }

    fn fill(
        &self,
        tables: &mut [Box<dyn Table + '_>],
        is_ranked: bool,
        pass: impl FnOnce(&mut super::cutter::Visit) -> Result<()>,
    ) -> Result<()> {
        let mut visitors: Vec<_> =
            tables.iter_mut().filter(|table| table.wants_batches()).collect();
        if !visitors.is_empty() {
            self.walk.scope.note(Kernel::Record);
            pass(&mut |batch| visitors.iter_mut().try_for_each(|table| table.add(batch)))?;
        }
        tables.iter_mut().try_for_each(|table| table.finish(is_ranked))
    }
}
