//! One level of a JSON terms facet: several tallies of one field, and the buckets that win by any
//! of them. The host nests levels, since their domains are its queries.

use std::sync::Arc;

use crate::column::FieldView;
use crate::count::{Counts, Tally, Wanted, sweep};
use crate::memory::Buffer;
use crate::relatedness::{ByRelatedness, Relatedness};
use crate::select::{ByCount, ByIndex, ByIndexDescending, ByRank, Candidates, Ranked, Ranking};
use crate::wire::{Reader, Writer, malformed};
use crate::{MISSING, Result, Scope, Slot, ensure};

/// Tallies are named by their index. The first is the domain's documents.
#[derive(Clone, Copy, Debug)]
pub enum TermsOrder {
    Key,
    Tally(usize),
    Relatedness { foreground: usize, background: usize, least_count: u32 },
}

pub struct Terms<'a> {
    pub order: TermsOrder,
    pub descending: bool,
    pub keep: usize,
    pub min_count: u32,
    pub prefix: &'a [u8],
    /// Whether the missing bucket and the summary are wanted.
    pub whole: bool,
    /// Exactly these buckets, rather than a choice by the settings above.
    pub listed: Option<Vec<&'a [u8]>>,
}

impl<'a> Terms<'a> {
    pub fn read(input: &mut Reader<'a>) -> Result<Self> {
        let order = match input.number()? {
            0 => TermsOrder::Key,
            1 => TermsOrder::Tally(input.size()?),
            2 => TermsOrder::Relatedness {
                foreground: input.size()?,
                background: input.size()?,
                least_count: input.count()?,
            },
            _ => return Err(malformed()),
        };
        Ok(Self {
            order,
            descending: input.flag()?,
            keep: input.size()?,
            min_count: input.count()?,
            prefix: input.bytes()?,
            whole: input.flag()?,
            listed: input.flag()?.then(|| input.list(Reader::bytes)).transpose()?,
        })
    }

    /// The reply is the number of buckets, and each one's key and tallies. With `whole` it goes on
    /// with the missing bucket's tallies, and of the keys with the prefix: their number, the
    /// number of those in the domain, and the sum of their counts.
    pub fn answer(&self, scope: &Scope, view: &FieldView, tallies: &[Tally]) -> Result<Buffer<u8>> {
        let greatest_tally = match self.order {
            TermsOrder::Key => 0,
            TermsOrder::Tally(tally) => tally,
            TermsOrder::Relatedness { foreground, background, .. } => foreground.max(background),
        };
        ensure!(greatest_tally < tallies.len(), "there is no tally {greatest_tally}");
        let keys = view.dictionary();
        let listed: Vec<Slot> =
            self.listed.iter().flatten().filter_map(|key| keys.find(key)).collect();
        let counts = sweep(scope, view, tallies, self.wanted(&listed))?;

        let mut reply = Writer::new(scope.budget());
        let write_tallies = |reply: &mut Writer, slot: Option<Slot>| {
            counts
                .iter()
                .try_for_each(|counts| reply.number(slot.map_or(0, |slot| counts.get(slot)).into()))
        };
        if let Some(listed) = &self.listed {
            reply.number(listed.len() as u64)?;
            for key in listed {
                reply.bytes(key)?;
                write_tallies(&mut reply, keys.find(key))?;
            }
        } else {
            let best = self.best(scope, view, tallies, &counts)?;
            reply.number(best.len() as u64)?;
            for slot in best.iter().map(|entry| entry.item) {
                reply.bytes(keys.key(slot))?;
                write_tallies(&mut reply, Some(slot))?;
            }
        }
        if self.whole {
            write_tallies(&mut reply, Some(MISSING))?;
            let slots = keys.with_prefix(self.prefix);
            let (present, sum) = counts[0].summarize(&slots);
            let all = view
                .presence(scope)?
                .map_or_else(|| slots.slots().count() as u64, |totals| totals.summarize(&slots).0);
            [all, present, sum].into_iter().try_for_each(|figure| reply.number(figure))?;
        }
        Ok(reply.finish())
    }

    fn wanted<'s>(&self, listed: &'s [Slot]) -> Wanted<'s> {
        match self.order {
            _ if self.whole => Wanted::All,
            _ if self.listed.is_some() => Wanted::Slots(listed),
            // A value that is high in any tally of the domain is in the domain at least once.
            TermsOrder::Tally(tally)
                if self.descending
                    && self.prefix.is_empty()
                    && (tally == 0 || self.min_count <= 1) =>
            {
                Wanted::Top { tally, keep: self.keep }
            }
            _ => Wanted::All,
        }
    }

    fn best(
        &self,
        scope: &Scope,
        view: &FieldView,
        tallies: &[Tally],
        counts: &[Arc<Counts>],
    ) -> Result<Buffer<Ranked>> {
        let slots = view.dictionary().with_prefix(self.prefix);
        let presence = if self.min_count == 0 { view.presence(scope)? } else { None };
        let all =
            Candidates { counts: &counts[0], keys: slots, min_count: self.min_count, presence };
        let flip = |bits: u64| if self.descending { bits } else { !bits };
        match (self.order, self.descending) {
            (TermsOrder::Key, false) => all.best(scope, &ByIndex, self.keep),
            (TermsOrder::Key, true) => all.best(scope, &ByIndexDescending, self.keep),
            (TermsOrder::Tally(0), true) => all.best(scope, &ByCount, self.keep),
            (TermsOrder::Tally(tally), _) => all.best(
                scope,
                &ByRank(|slot| [flip(counts[tally].get(slot).into()), 0]),
                self.keep,
            ),
            (TermsOrder::Relatedness { foreground, background, least_count }, _) => {
                let [foreground_size, background_size] =
                    [foreground, background].map(|tally| tallies[tally].docs.len() as u32);
                let measure = Relatedness { foreground_size, background_size, least_count };
                let ranking = ByRelatedness::new(measure, &counts[foreground], &counts[background]);
                match self.descending {
                    true => all.best(scope, &ranking, self.keep),
                    false => {
                        all.best(scope, &ByRank(|slot| ranking.rank(slot, 0).map(flip)), self.keep)
                    }
                }
            }
        }
    }
}
