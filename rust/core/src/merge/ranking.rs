//! Orders complete buckets by one of their records, or once more by their figures.

use super::asks::Asks;
use super::contest::Standing;
use super::level::Level;
use super::node::Merger;
use crate::Result;
use crate::facet::{self, NodeId, Order};
use crate::memory::Buffer;
use crate::record::{Figure, SortKey};
use crate::wire::{Reader, Writer, malformed};

impl<'a> Merger<'a> {
    /// Makes a level's last choices among its leaders, and leaves in `standing` those that are shown.
    /// Returns false, and records what to ask the shards, while some details are unknown.
    #[inline(never)]
    pub(super) fn choose(
        &self,
        (settings, node): (&facet::Level, NodeId),
        level: &Level,
        standing: &mut Standing,
        asks: &mut Asks<'a>,
    ) -> Result<bool> {
        let is_settled = standing.doubts.is_empty() && standing.wider.is_empty();
        let mut choices = vec![(
            matches!(settings.order, Order::Record(..)).then_some(settings.order),
            settings.page,
        )];
        choices.extend(settings.resort.map(|(order, page)| (Some(order), page)));
        for (order, page) in choices {
            match order {
                Some(_) if !is_settled => standing.leaders.clear(),
                Some(order) => {
                    let Some(sorted) =
                        self.sorted((settings, node), level, &standing.leaders, order, asks)?
                    else {
                        return Ok(false);
                    };
                    standing.leaders = sorted;
                }
                None => {}
            }

            standing.leaders.truncate(page.end());
            standing.leaders.drain(..page.offset.min(standing.leaders.len()));
        }
        Ok(true)
    }

    /// Ties go by ascending key.
    fn sorted(
        &self,
        (settings, node): (&facet::Level, NodeId),
        level: &Level,
        places: &[usize],
        order: Order,
        asks: &mut Asks<'a>,
    ) -> Result<Option<Vec<usize>>> {
        let mut places = places.to_vec();
        places.sort_unstable();
        let Order::Record(record, Figure { number, descending }) = order else {
            let rank = |&place: &usize| order.rank(level.candidates[place].figures);
            places.sort_by_key(|place| (std::cmp::Reverse(rank(place)), order.tie(*place as u32)));
            return Ok(Some(places));
        };
        let budget = self.scope.budget();
        let (mut records, mut starts, mut is_known) =
            (Writer::new(budget), Buffer::new(budget), true);
        for &place in &places {
            self.scope.check()?;
            let (candidate, mut inner) = (&level.candidates[place], Asks::new(budget));
            let known = self.with_all_holders(level.known(candidate));
            starts.push(records.written() as u64)?;
            match self.details(known, node + 1, Some(record), &mut inner)? {
                Some(own) => records.raw(&own)?,
                None => {
                    if !candidate.is_nominated {
                        self.proof.ask(settings.exactness, candidate.reply_bytes());
                    }
                    asks.nest(candidate.key, inner)?;
                    is_known = false;
                }
            }
        }
        if !is_known {
            return Ok(None);
        }
        let (records, kind) = (
            records.finish(),
            self.shape.nodes[node + 1].records.get(record).ok_or_else(malformed)?,
        );
        let _memory = budget.reserve(places.len() * 2 * size_of::<(SortKey, usize)>())?;

        let key = |(start, place): (u64, usize)| {
            Ok((kind.sort_key(Reader::new(&records[start as usize..]), number)?, place))
        };
        let mut keyed = starts.iter().copied().zip(places).map(key).collect::<Result<Vec<_>>>()?;
        keyed.sort_by(|a, b| if descending { b.0.cmp(&a.0) } else { a.0.cmp(&b.0) });
        Ok(Some(keyed.into_iter().map(|(_, place)| place).collect()))
    }
}
