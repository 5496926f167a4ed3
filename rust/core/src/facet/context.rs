//! What stays the same under all buckets of one facet.

use super::NodeId;
use super::cutter::Cutter;
use super::sources::Step;
use super::walk::Walk;
use crate::Result;
use crate::count::Unit;
use crate::record::Counted;
use crate::wire::malformed;

pub struct Descent<'a> {
    pub walk: &'a Walk<'a>,
    pub steps: &'a [Step<'a>],
    pub unit: Unit<'a>,
    /// Whether any node narrows other documents to the buckets around it. Siblings share that work,
    /// and so take turns.
    pub narrows: bool,
}

impl<'a> Descent<'a> {
    pub fn new(walk: &'a Walk<'a>, steps: &'a [Step<'a>], unit: Unit<'a>) -> Self {
        let is_narrowed =
            |counted: &Counted| matches!(counted, Counted::Apart { enclosing: 1.., .. });
        let narrows = steps.iter().any(|step| {
            step.domain.is_narrowed()
                || step
                    .recorders
                    .iter()
                    .any(|recorder| recorder.tallies(None).iter().any(is_narrowed))
        });
        Self { walk, steps, unit, narrows }
    }

    pub(super) fn cutter(&self, node: NodeId) -> Result<&'a Cutter<'a>> {
        self.steps[node].cutter.as_ref().ok_or_else(malformed)
    }
}
