//! Finds the most frequent values of a large doc set without counting the rare ones.
//!
//! No value counts more than its total in the whole index. So if the `k`th best of the field's
//! leading values beats the total of the first value that does not lead, the top `k` is proven.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Counts, Unit, choice};
use crate::column::{FieldView, Totals};
use crate::docs::DocSet;
use crate::simd::QUAD;
use crate::{Result, Scope, Slot};

/// Values that are counted while the others are skipped.
pub struct Leaders<'a> {
    slots: &'a [Slot],
    /// For each segment, the quads of its planes that cover the leaders, if any do.
    quads: Vec<Option<usize>>,
    used: AtomicBool,
    /// The greatest total of any other value.
    bound: u32,
}

impl<'a> Leaders<'a> {
    /// The values that are expected to prove a top `keep`. `None` where the totals are too flat, or
    /// the doc set too small, for a proof to be likely.
    pub fn for_top(
        scope: &Scope,
        view: &'a FieldView,
        docs: &DocSet,
        unit: Unit,
        keep: usize,
    ) -> Result<Option<Self>> {
        let Totals { counts, leaders } = view.totals(scope)?;
        let Some(&last) = keep.checked_sub(1).and_then(|last| leaders.get(last)) else {
            return Ok(None);
        };
        let all = unit.blocks().map_or(view.layout().docs(), |blocks| blocks.children().len());
        let expected = choice::expected_count(counts.get(last), docs.len(), all);
        let len = leaders.iter().position(|&slot| f64::from(counts.get(slot)) < expected);
        Ok(len.and_then(|len| {
            Some(Self { bound: counts.get(leaders[len]), ..Self::of(view, &leaders[..len])? })
        }))
    }

    /// `None` for more values than planes can hold.
    pub fn of(view: &FieldView, slots: &'a [Slot]) -> Option<Self> {
        let quads = (0..view.layout().segments().len()).map(|segment| {
            let (coded, to_view) = (view.column(segment).planes()?.slots(), view.to_view(segment));
            slots.iter().try_fold(0, |quads: usize, &leader| {
                match coded.iter().position(|&slot| to_view[slot as usize] == leader) {
                    Some(code) => Some(quads.max(code / QUAD + 1)),
                    None => view.own_slot(segment, leader).is_none().then_some(quads),
                }
            })
        });
        (slots.len() <= 64).then(|| Self {
            slots,
            quads: quads.collect(),
            used: AtomicBool::new(false),
            bound: u32::MAX,
        })
    }

    pub fn quads(&self, segment: usize) -> Option<usize> {
        self.quads[segment]
    }

    /// Records that some piece skipped the other values.
    pub fn mark_used(&self) {
        self.used.store(true, Relaxed);
    }

    /// Whether the counts, which [`Self::for_top`] chose these leaders for, give the true top `keep`.
    pub fn prove_top(&self, counts: &Counts, keep: usize) -> bool {
        !self.used.load(Relaxed)
            || self.slots.iter().filter(|&&slot| counts.get(slot) > self.bound).count() >= keep
    }
}
