//! Finds the most frequent values of a large doc set without counting the rare ones.
//!
//! No value counts more than its total in the whole index. So if the `k`th best of the field's
//! leading values beats the total of the first value that does not lead, the top `k` is proven.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Counts, Unit};
use crate::Slot;
use crate::column::FieldView;
use crate::docs::DocSet;
use crate::simd::QUAD;

/// Allows for doc sets that do not match the leaders quite in proportion.
const MARGIN: f64 = 0.85;

/// The values that are expected to prove a top `keep`.
pub struct Leaders<'a> {
    keep: usize,
    slots: &'a [Slot],
    /// No other value has more documents.
    bound: u32,
    /// For each segment, the quads of its planes that cover the leaders, if any do.
    quads: Vec<Option<usize>>,
    used: AtomicBool,
}

impl<'a> Leaders<'a> {
    /// `None` where the totals are too flat, or the doc set too small, for a proof to be likely.
    pub fn choose(view: &'a FieldView, docs: &DocSet, unit: Unit, keep: usize) -> Option<Self> {
        let total = |slot: &Slot| view.totals().get(*slot);
        let all = unit.blocks().map_or(view.layout().docs(), |blocks| blocks.children().len());
        let share = (docs.len() as f64 / all as f64).min(1.0);
        let expected = MARGIN * share * f64::from(total(view.leaders().get(keep.checked_sub(1)?)?));
        let len = view.leaders().iter().position(|slot| f64::from(total(slot)) < expected)?;
        let slots = &view.leaders()[..len];
        let quads = (0..view.layout().segments().len()).map(|segment| {
            let (coded, to_view) = (view.column(segment).planes()?.slots(), view.to_view(segment));
            slots.iter().try_fold(0, |quads: usize, &leader| {
                match coded.iter().position(|&slot| to_view[slot as usize] == leader) {
                    Some(code) => Some(quads.max(code / QUAD + 1)),
                    None => to_view.binary_search(&leader).is_err().then_some(quads),
                }
            })
        });
        Some(Self {
            keep,
            slots,
            bound: total(&view.leaders()[len]),
            quads: quads.collect(),
            used: AtomicBool::new(false),
        })
    }

    pub fn quads(&self, segment: usize) -> Option<usize> {
        self.quads[segment]
    }

    /// Records that some piece skipped the other values.
    pub fn mark_used(&self) {
        self.used.store(true, Relaxed);
    }

    pub fn were_used(&self) -> bool {
        self.used.load(Relaxed)
    }

    pub fn prove(&self, counts: &Counts) -> bool {
        self.slots.iter().filter(|&&slot| counts.get(slot) > self.bound).count() >= self.keep
    }
}
