use std::collections::BTreeMap;

use fastrand::Rng;
use proptest::prelude::*;

use super::Index;

/// A value's term. Terms sort as their values do.
pub fn key(value: u32) -> [u8; 4] {
    value.to_be_bytes()
}

/// How a field's values are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Values {
    pub distinct: u32,
    pub skewed: bool,
    /// The share of the documents without a value.
    pub missing: f64,
    /// The most draws for one document.
    pub per_doc: u32,
    pub on_parents: bool,
}

impl Values {
    pub fn flat(distinct: u32) -> Self {
        Self { distinct, skewed: false, missing: 0.0, per_doc: 1, on_parents: true }
    }

    pub fn any() -> impl Strategy<Value = Self> {
        let distinct = prop_oneof![3 => 1..=70u32, 1 => 200..5_000u32];
        let missing = prop::sample::select(vec![0.0, 0.0, 0.1, 0.1, 0.9, 0.96, 0.995, 1.0]);
        let per_doc = prop::sample::select(vec![1, 1, 1, 3, 12]);
        (distinct, any::<bool>(), missing, per_doc, any::<bool>()).prop_map(
            |(distinct, skewed, missing, per_doc, on_parents)| Self {
                distinct,
                skewed,
                missing,
                per_doc,
                on_parents,
            },
        )
    }

    fn draw(&self, rng: &mut Rng) -> Vec<u32> {
        let draws = if rng.f64() < self.missing { 0 } else { rng.u32(1..=self.per_doc) };
        let power = if self.skewed { 8 } else { 1 };
        // The shift keeps the order of frequency apart from the order of keys.
        let value = |share: f64| {
            ((share * f64::from(self.distinct)) as u32 + self.distinct / 2) % self.distinct
        };
        let mut values: Vec<_> = (0..draws).map(|_| value(rng.f64().powi(power))).collect();
        values.sort_unstable();
        values.dedup();
        values
    }
}

/// Each document's values, ascending.
pub struct Field(pub Vec<Vec<u32>>);

impl Field {
    pub fn random(rng: &mut Rng, index: &Index, values: Values) -> Self {
        let has_values = |doc| values.on_parents || index.owner(doc) != Some(doc);
        Self(
            index
                .docs()
                .map(|doc| if has_values(doc) { values.draw(rng) } else { vec![] })
                .collect(),
        )
    }

    /// For each value, the distinct owners of those `docs` that have it. `None` is "no value".
    pub fn count(
        &self,
        docs: &[u32],
        owner: impl Fn(u32) -> Option<u32>,
    ) -> BTreeMap<Option<u32>, u32> {
        let mut pairs = Vec::new();
        for &doc in docs {
            let (Some(owner), values) = (owner(doc), &self.0[doc as usize]) else { continue };
            pairs.extend(values.iter().map(|&value| (Some(value), owner)));
            pairs.extend(values.is_empty().then_some((None, owner)));
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.len() as u32)).collect()
    }
}
