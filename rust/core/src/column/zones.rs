//! The least and the greatest slot in each stretch of a single-valued column of numbers. Where
//! values follow the order of indexing, as times and serial numbers do, most stretches lie within
//! one range, and are counted without being read.

use std::ops::Range;
use std::sync::Arc;

use super::slots::{Slots, Width, by_width};
use crate::memory::{Budget, Buffer};
use crate::{DocId, Result, Slot};

const DOCS: DocId = 2048;

pub struct Zones(Buffer<[Slot; 2]>);

impl Zones {
    pub(super) fn build(budget: &Arc<Budget>, column: &Slots) -> Result<Self> {
        let mut ends = Buffer::kept(budget, column.len().div_ceil(DOCS as usize))?;
        by_width!(column, column => {
            for (ends, zone) in ends.iter_mut().zip(column.chunks(DOCS as usize)) {
                let widen = |[least, most]: [Slot; 2], slot: Slot| [least.min(slot), most.max(slot)];
                *ends = zone.iter().map(|slot| slot.slot()).fold([Slot::MAX, 0], widen);
            }
        });
        Ok(Self(ends))
    }

    /// Cuts some documents into stretches, each beside the place that all its slots have, if they
    /// have one. `place` must not descend with the slot.
    pub fn stretches(
        &self,
        mut docs: Range<DocId>,
        place: impl Fn(Slot) -> usize + Copy,
    ) -> impl Iterator<Item = (Range<DocId>, Option<usize>)> {
        let common = move |doc: DocId| {
            let [least, most] = self.0[(doc / DOCS) as usize].map(place);
            (least == most).then_some(least)
        };
        std::iter::from_fn(move || {
            let (start, place) = (docs.start, (!docs.is_empty()).then(|| common(docs.start))?);
            let mut later = ((start / DOCS + 1) * DOCS..docs.end).step_by(DOCS as usize);
            docs.start = later.find(|&doc| common(doc) != place).unwrap_or(docs.end);
            Some((start..docs.start, place))
        })
    }
}
