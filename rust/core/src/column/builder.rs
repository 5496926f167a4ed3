use std::sync::Arc;

use parking_lot::Mutex;

use super::multiple::STRIDE;
use super::segment::{Keys, Places};
use super::slots::{Slots, Width, by_width};
use super::{Column, Dictionary, KeyList, Planes, Zones};
use crate::count::CacheOwner;
use crate::memory::{Budget, Buffer};
use crate::{DocId, MISSING, Result, Slot, ensure};

/// How long a column is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    /// Too short for bit planes to earn what they cost.
    OneRequest,
    Segment,
}

/// Builds a [`Column`] from a segment's values, which arrive in document order.
///
/// It starts sparse, and gives every document a place once that is the better form.
///
/// All input is checked here, so kernels can trust a column. A call that fails changes nothing.
pub struct ColumnBuilder {
    docs: u32,
    multi_valued: bool,
    slots: Slots,
    places: Places,
    totals: Buffer<u32>,
    terms: KeyList,
    /// The last document and value added.
    last: Option<(DocId, i64)>,
    /// `None` if a document may not have a value twice, and else whether one has.
    repeats: Option<bool>,
}

impl ColumnBuilder {
    /// Starts a column whose values are ordinals of `terms` sorted terms.
    pub fn for_terms(
        budget: &Arc<Budget>,
        docs: u32,
        multi_valued: bool,
        terms: u32,
    ) -> Result<Self> {
        ensure!(
            docs.max(terms) <= i32::MAX as u32,
            "{docs} documents or {terms} terms are too many"
        );
        Ok(Self {
            docs,
            multi_valued,
            slots: Slots::new(budget, terms, 0)?,
            places: Places::Sparse(Buffer::new(budget)),
            totals: Buffer::kept(budget, terms as usize + 1)?,
            terms: KeyList::new(budget),
            last: None,
            repeats: None,
        })
    }

    /// Whether a column lists its documents. Beyond these shares a place for every document costs
    /// little more, and is faster.
    pub fn is_sparse(docs: u32, values: usize, multi_valued: bool) -> bool {
        values <= docs as usize / if multi_valued { 4 } else { 16 }
    }

    /// What a column would hold, without its keys and the optional bit planes.
    pub fn expected_bytes(docs: u32, values: usize, terms: u32, multi_valued: bool) -> usize {
        let (places, slots) = match Self::is_sparse(docs, values, multi_valued) {
            true => (values, values),
            false => (if multi_valued { docs as usize } else { 0 }, values.max(docs as usize)),
        };
        // Each term has a total, and a slot in the dictionary.
        (places + 2 * terms as usize) * size_of::<u32>() + slots * Slots::width(terms)
    }

    /// Makes it a column of numbers. Statistics count a repeated one each time, so it keeps repeats.
    pub(super) fn take_numbers(&mut self) {
        self.repeats = Some(false);
    }

    /// Starts a column that gets its terms and no values, for a [`crate::stream::Stream`]. Each
    /// term has a total of 1, which stands for the documents that have it in the index.
    pub fn for_terms_only(budget: &Arc<Budget>, docs: u32, terms: u32) -> Result<Self> {
        let mut builder = Self::for_terms(budget, docs, false, terms)?;
        builder.totals.fill(1);
        Ok(builder)
    }

    /// Adds the next terms in ascending order. Term `i` ends at `bytes[ends[i]]`.
    pub fn add_terms(&mut self, bytes: &[u8], ends: &[u32]) -> Result<()> {
        ensure!(
            ends.is_sorted() && ends.last().is_none_or(|&end| end as usize <= bytes.len()),
            "the ends of the terms do not ascend within their bytes"
        );
        let starts = std::iter::once(&0).chain(ends);
        let mut terms = starts.zip(ends).map(|(&start, &end)| &bytes[start as usize..end as usize]);
        let ascending = terms.clone().is_sorted_by(|a, b| a < b)
            && terms.next().is_none_or(|first| self.terms.last() < Some(first));
        ensure!(ascending, "the terms are not in ascending order");
        self.terms.extend(bytes, ends, self.totals.len().saturating_sub(1))
    }

    /// Adds `values[i]` to `docs[i]`. Documents ascend, and so do the values of each.
    pub fn add_values(&mut self, docs: &[DocId], values: &[i64]) -> Result<()> {
        self.check(docs, values)?;
        let Some((&last_doc, &last_value)) = docs.last().zip(values.last()) else { return Ok(()) };
        self.reserve(last_doc + 1, values.len())?;
        let slots = values.iter().map(|&ordinal| ordinal as Slot + 1);
        let totals = &mut *self.totals;
        if self.repeats.is_some() && self.multi_valued {
            let mut previous = self.last;
            for pair in docs.iter().copied().zip(values.iter().copied()) {
                if previous.replace(pair) == Some(pair) {
                    self.repeats = Some(true);
                } else {
                    totals[pair.1 as usize + 1] += 1;
                }
            }
        } else {
            slots.clone().for_each(|slot| totals[slot as usize] += 1);
        }
        store(&mut self.slots, &mut self.places, docs, slots)?;
        self.last = Some((last_doc, last_value));
        Ok(())
    }

    /// Gives one value to some ascending documents that have none yet, in a single-valued column.
    /// No call to [`Self::add_values`] can follow.
    pub fn add_holders(&mut self, ordinal: u32, docs: &[DocId]) -> Result<()> {
        let slot = ordinal.saturating_add(1);
        ensure!(!self.multi_valued, "a multi-valued column takes its values by document");
        ensure!((slot as usize) < self.totals.len(), "the ordinal {ordinal} has no term");
        let ascending =
            docs.iter().zip(docs.iter().skip(1)).fold(true, |all, (a, b)| all & (a < b));
        ensure!(
            ascending && docs.last().is_none_or(|&doc| doc < self.docs),
            "documents do not ascend to below {}",
            self.docs
        );
        self.place_every_document()?;
        by_width!(&mut self.slots, column => {
            let column = &mut **column;
            let taken = docs.iter().fold(MISSING, |any, &doc| any | column[doc as usize].slot());
            ensure!(taken == MISSING, "a document has a value already");
            place(column, docs, std::iter::repeat(slot));
        });
        self.totals[slot as usize] += docs.len() as u32;
        self.last = Some((self.docs, 0));
        Ok(())
    }

    fn check(&self, docs: &[DocId], values: &[i64]) -> Result<()> {
        ensure!(
            docs.len() == values.len(),
            "{} documents have {} values",
            docs.len(),
            values.len()
        );
        // Faults show as signs, which every processor's vectors can gather.
        let terms = self.totals.len() as i64 - 1;
        let unknown =
            values.iter().fold(0, |any, &value| any | value | (terms - 1).wrapping_sub(value));
        ensure!(unknown >= 0, "an ordinal is not among the {terms} terms");
        let value_bits = if self.multi_valued { i64::MAX } else { 0 };
        let least_step = i64::from(!self.multi_valued || self.repeats.is_none());
        let rank = |(doc, value): (DocId, i64)| i64::from(doc) << 31 | value & value_bits;
        let lead = |pair, next| rank(next) - rank(pair) - least_step;
        let pairs = || docs.iter().copied().zip(values.iter().copied());
        let later = docs.iter().skip(1).copied().zip(values.iter().skip(1).copied());
        let first = self.last.zip(pairs().next()).map_or(0, |(last, first)| lead(last, first));
        let unordered = pairs().zip(later).fold(first, |any, (pair, next)| any | lead(pair, next));
        ensure!(unordered >= 0, "documents, or the values of one, are not in ascending order");
        let last = docs.last();
        ensure!(last.is_none_or(|&doc| doc < self.docs), "a document is not below {}", self.docs);
        Ok(())
    }

    /// Makes room for `values` more slots, and for the documents below `end` that have none.
    fn reserve(&mut self, end: DocId, values: usize) -> Result<()> {
        if let Places::Sparse(holders) = &mut self.places {
            if Self::is_sparse(self.docs, holders.len() + values, self.multi_valued) {
                holders.reserve(values)?;
                return by_width!(&mut self.slots, column => column.reserve(values));
            }
            self.place_every_document()?;
        }
        let Places::Multiple(starts) = &self.places else { return Ok(()) };
        let more = end as usize - starts.len().min(end as usize) + values + STRIDE;
        ensure!(
            self.slots.len() + more < u32::MAX as usize,
            "a segment's field has too many values"
        );
        let progress = (end as usize, self.docs as usize);
        by_width!(&mut self.slots, column => column.reserve_toward(more, progress, usize::MAX))
    }

    fn place_every_document(&mut self) -> Result<()> {
        let Places::Sparse(holders) = &self.places else { return Ok(()) };
        let (budget, docs) = (self.totals.budget(), self.docs as usize);
        let (len, mut places) = match self.multi_valued {
            true => {
                let mut starts = Buffer::new(budget);
                starts.reserve_last(docs + 1)?;
                (0, Places::Multiple(starts))
            }
            false => (docs, Places::Single),
        };
        let mut slots = Slots::new(budget, self.totals.len() as Slot - 1, len)?;
        by_width!(&self.slots, listed => {
            store(&mut slots, &mut places, holders, listed.iter().map(|slot| slot.slot()))?
        });
        (self.slots, self.places) = (slots, places);
        Ok(())
    }

    /// Takes the column out of the builder, which is then of no further use.
    pub fn finish(&mut self, lifetime: Lifetime) -> Result<Column> {
        let budget = Arc::clone(self.totals.budget());
        let (given, slot_count) = (self.terms.slots().len(), self.totals.len());
        ensure!(
            given + 1 == slot_count,
            "{given} terms were added where more or fewer were announced"
        );
        let mut own_slots = Buffer::kept(&budget, slot_count)?;
        own_slots.iter_mut().zip(0..).for_each(|(own, slot)| *own = slot);
        self.reserve(self.docs, 0)?;

        let mut slots = std::mem::replace(&mut self.slots, Slots::new(&budget, 0, 0)?);
        let mut totals = std::mem::replace(&mut self.totals, Buffer::new(&budget));
        let (places, missing) =
            seal(&mut slots, std::mem::replace(&mut self.places, Places::Single), self.docs)?;
        totals[MISSING as usize] = missing as u32;
        // Planes and zones only add speed, so a column does without them when memory is short.
        let planes = match &places {
            _ if lifetime == Lifetime::OneRequest => None,
            Places::Single => Planes::build(&budget, &slots, None, &totals).unwrap_or(None),
            Places::Multiple(starts) => {
                Planes::build(&budget, &slots, Some(starts), &totals).unwrap_or(None)
            }
            Places::Sparse(_) => None,
        };
        let has_zones = lifetime == Lifetime::Segment
            && self.repeats.is_some()
            && matches!(places, Places::Single);
        let zones = has_zones.then(|| Zones::build(&budget, &slots).ok()).flatten();
        let terms = Arc::new(std::mem::replace(&mut self.terms, KeyList::new(&budget)).into_kept());
        let dictionary = Arc::new(Dictionary::of(&budget, Arc::clone(&terms)));
        let keys = Keys { dictionary, slots: Arc::new(own_slots), is_joined: false };
        Ok(Column {
            docs: std::mem::take(&mut self.docs),
            slots: slots.into_kept(),
            places,
            totals,
            planes,
            zones,
            repeats: self.repeats == Some(true),
            keys: Mutex::new(keys),
            numbers: self.repeats.map(|_| terms),
            block_totals: Mutex::default(),
            cache_owner: CacheOwner::new(),
            trees: Mutex::default(),
        })
    }
}

fn store(
    column: &mut Slots,
    places: &mut Places,
    docs: &[DocId],
    mut slots: impl Iterator<Item = Slot>,
) -> Result<()> {
    by_width!(column, column => match places {
        Places::Single => place(column, docs, slots),
        Places::Multiple(starts) => append(column, starts, docs, slots)?,
        Places::Sparse(holders) => {
            holders.extend_from_slice(docs)?;
            slots.try_for_each(|slot| column.push(Width::narrow(slot)))?;
        }
    });
    Ok(())
}

fn place<W: Width>(column: &mut [W], docs: &[DocId], slots: impl Iterator<Item = Slot>) {
    docs.iter().zip(slots).for_each(|(&doc, slot)| column[doc as usize] = W::narrow(slot));
}

/// The documents that are skipped get the missing slot.
fn append<W: Width>(
    column: &mut Buffer<W>,
    starts: &mut Buffer<u32>,
    docs: &[DocId],
    slots: impl Iterator<Item = Slot>,
) -> Result<()> {
    let (mut len, mut unstarted) = (column.len(), starts.len());
    let new_docs = docs.last().map_or(0, |&last| last as usize + 1 - unstarted);
    starts.append_dirty(new_docs)?;
    column.append_dirty(new_docs + docs.len())?;
    let (all, starts) = (&mut **column, &mut **starts);
    for (&doc, slot) in docs.iter().zip(slots) {
        let doc = doc as usize;
        while unstarted < doc {
            (starts[unstarted], all[len]) = (len as u32, W::narrow(MISSING));
            (unstarted, len) = (unstarted + 1, len + 1);
        }
        // Without a branch, since whether a document has another value cannot be guessed.
        starts[doc] = std::hint::select_unpredictable(unstarted == doc, len as u32, starts[doc]);
        all[len] = W::narrow(slot);
        (unstarted, len) = (doc + 1, len + 1);
    }
    column.truncate(len);
    Ok(())
}

/// Gives the places their final form, and counts the documents without a value.
fn seal(slots: &mut Slots, places: Places, docs: u32) -> Result<(Places, usize)> {
    let (places, stored) = match places {
        Places::Sparse(holders) => {
            let missing = docs as usize - holders.chunk_by(|a, b| a == b).count();
            return Ok((Places::Sparse(holders.into_kept()), missing));
        }
        Places::Single => (Places::Single, docs as usize),
        Places::Multiple(mut starts) => {
            by_width!(&mut *slots, column => {
                append(column, &mut starts, &[docs], std::iter::once(MISSING))?;
                column.truncate(column.len() - 1);
            });
            let stored = slots.len();
            if stored == docs as usize {
                (Places::Single, stored)
            } else {
                by_width!(&mut *slots, column => {
                    column.extend_from_slice(&[Width::narrow(MISSING); STRIDE])?
                });
                (Places::Multiple(starts.into_kept()), stored)
            }
        }
    };
    let missing = by_width!(&*slots, column => {
        column[..stored].iter().filter(|slot| slot.slot() == MISSING).count()
    });
    Ok((places, missing))
}
