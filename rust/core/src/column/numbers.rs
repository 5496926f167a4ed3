use std::sync::Arc;

use super::{Column, ColumnBuilder, Lifetime};
use crate::memory::{Budget, Buffer, IdTable};
use crate::{DocId, Result, ensure};

/// A table of more values than this no longer fits the processor's cache.
const CACHED_VALUES: usize = 1 << 17;

/// A number's key: bytes that sort as the number does.
pub fn number_key(number: i64) -> [u8; 8] {
    (number ^ i64::MIN).to_be_bytes()
}

#[inline(always)]
pub(crate) fn number_of(key: [u8; 8]) -> i64 {
    i64::from_be_bytes(key) ^ i64::MIN
}

/// Builds a [`Column`] of numbers, whose distinct values are known only at the end. The host maps
/// floating-point values to integers that sort alike.
///
/// A call that fails changes nothing.
pub struct NumberBuilder {
    docs: u32,
    multi_valued: bool,
    /// In order of first appearance. Where hardly any value repeats, looking each one up costs more
    /// than it saves, and some are here twice.
    distinct: Buffer<i64>,
    ids: IdTable,
    /// Each value's document, and its index in `distinct`.
    added: Buffer<[u32; 2]>,
}

impl NumberBuilder {
    pub fn new(budget: &Arc<Budget>, docs: u32, multi_valued: bool) -> Result<Self> {
        Ok(Self {
            docs,
            multi_valued,
            distinct: Buffer::new(budget),
            ids: IdTable::new(budget)?,
            added: Buffer::new(budget),
        })
    }

    /// Adds `values[i]` to `docs[i]`. Documents ascend, and the values of one never descend.
    pub fn add_values(&mut self, docs: &[DocId], values: &[i64]) -> Result<()> {
        ensure!(
            docs.len() == values.len(),
            "{} documents have {} values",
            docs.len(),
            values.len()
        );
        self.distinct.reserve(values.len())?;
        if self.distinct.len() > CACHED_VALUES.max(self.added.len() / 4 * 3) {
            let ids = self.distinct.len() as u32..;
            let added = self.added.append_dirty(values.len())?;
            added
                .iter_mut()
                .zip(docs.iter().zip(ids))
                .for_each(|(added, (&doc, id))| *added = [doc, id]);
            return self.distinct.extend_from_slice(values);
        }
        self.ids.reserve(values.len(), |id| self.distinct[id as usize])?;
        let added = self.added.append_dirty(values.len())?;
        for ((added, &doc), &value) in added.iter_mut().zip(docs).zip(values) {
            let known = self.ids.find(value, |id| self.distinct[id as usize]);
            let id = known.unwrap_or(self.distinct.len() as u32);
            if known.is_none() {
                self.distinct.push(value)?;
                self.ids.insert(id, |id| self.distinct[id as usize]);
            }
            *added = [doc, id];
        }
        Ok(())
    }

    pub fn finish(&self, lifetime: Lifetime) -> Result<Column> {
        const BLOCK: usize = 512;
        let budget = self.distinct.budget();
        let mut sorted = Buffer::<[i64; 2]>::dirty(budget, self.distinct.len())?;
        for ((entry, &value), id) in sorted.iter_mut().zip(&*self.distinct).zip(0..) {
            *entry = [value, id];
        }
        sorted.sort_unstable_by_key(|entry| entry[0]);
        let mut ordinals = Buffer::<u32>::dirty(budget, sorted.len())?;
        let ordinals = &mut *ordinals;
        for (same, ordinal) in sorted.chunk_by(|a, b| a[0] == b[0]).zip(0..) {
            same.iter().for_each(|entry| ordinals[entry[1] as usize] = ordinal);
        }
        sorted.iter_mut().for_each(|entry| entry[1] = 0);
        sorted.dedup();

        let mut builder =
            ColumnBuilder::for_terms(budget, self.docs, self.multi_valued, sorted.len() as u32)?;
        builder.take_numbers();
        let ends: [u32; BLOCK] = std::array::from_fn(|index| 8 * (index as u32 + 1));
        for block in sorted.chunks(BLOCK) {
            let keys: Vec<_> = block.iter().map(|entry| number_key(entry[0])).collect();
            builder.add_terms(keys.as_flattened(), &ends[..block.len()])?;
        }
        drop(sorted);
        for block in self.added.chunks(BLOCK) {
            let (docs, values): (Vec<_>, Vec<_>) =
                block.iter().map(|&[doc, id]| (doc, i64::from(ordinals[id as usize]))).unzip();
            builder.add_values(&docs, &values)?;
        }
        builder.finish(lifetime)
    }
}
