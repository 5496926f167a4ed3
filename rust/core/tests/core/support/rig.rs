use std::collections::BTreeMap;
use std::sync::Arc;

use lapidary_core::column::{Column, ColumnBuilder, FieldView, Lifetime};
use lapidary_core::count::Counts;
use lapidary_core::docs::{Blocks, DocSet, Layout};
use lapidary_core::memory::{Budget, Buffer};
use lapidary_core::{Engine, MISSING, Result, Scope, Settings};

use super::{Field, Index, key};

pub fn plain_settings() -> Settings {
    Settings::new(1 << 30, 1)
}

/// With and without vectors, on one thread and on three, in tiny pieces and in the usual ones.
pub fn every_setting() -> impl Iterator<Item = Settings> {
    (0..8).map(|bits| Settings {
        vectors: bits & 1 == 0,
        threads: if bits & 2 == 0 { 1 } else { 3 },
        piece_docs: if bits & 4 == 0 { plain_settings().piece_docs } else { 50 },
        ..plain_settings()
    })
}

/// How a doc set is handed to the engine, which keeps it that way.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    Bits,
    List,
}

impl Form {
    pub const BOTH: [Self; 2] = [Self::Bits, Self::List];
}

/// A scope over an index. It takes and returns documents in the numbers of the index.
pub struct Rig<'a> {
    pub scope: Scope,
    index: &'a Index,
    first_doc: u32,
}

impl<'a> Rig<'a> {
    pub fn new(settings: Settings, index: &'a Index) -> Self {
        Self::on(Engine::new(settings).unwrap(), index, 0)
    }

    /// The host has `first_doc` other documents before those of the index.
    pub fn on(engine: Arc<Engine>, index: &'a Index, first_doc: u32) -> Self {
        let layout = Layout::new(first_doc, &index.segment_lens).unwrap();
        Self { scope: Scope::new(engine, layout, None), index, first_doc }
    }

    pub fn set(&self, docs: &[u32], form: Form) -> Result<DocSet> {
        let docs: Vec<u32> = docs.iter().map(|doc| doc + self.first_doc).collect();
        if let Form::List = form {
            return DocSet::from_host_list(
                &self.scope,
                Buffer::copy_of(self.scope.budget(), &docs)?,
            );
        }
        let mut host = vec![0u64; docs.last().map_or(0, |&last| last as usize / 64 + 1)];
        docs.iter().for_each(|&doc| host[doc as usize / 64] |= 1 << (doc % 64));
        DocSet::from_host_bits(&self.scope, |first, words| {
            for (word, at) in words.iter_mut().zip(first..) {
                *word = host.get(at).copied().unwrap_or(0);
            }
            Ok(())
        })
    }

    pub fn members(&self, set: Result<DocSet>) -> Vec<u32> {
        let set = set.unwrap();
        let docs = set.to_host_list(&self.scope).unwrap();
        assert_eq!(set.len(), docs.len());
        docs.iter().map(|doc| doc - self.first_doc).collect()
    }

    pub fn blocks(&self) -> Result<Blocks> {
        Blocks::new(&self.scope, &self.set(&self.index.parents(), Form::Bits)?)
    }

    pub fn columns(&self, field: &Field) -> Result<Vec<Arc<Column>>> {
        self.index.segments().map(|docs| column(self.scope.budget(), &field.0[docs])).collect()
    }

    pub fn view(&self, field: &Field) -> Result<FieldView> {
        FieldView::new(&self.scope, self.columns(field)?)
    }
}

/// Loads one segment in several calls, as a host does.
pub fn column(budget: &Arc<Budget>, segment: &[Vec<u32>]) -> Result<Arc<Column>> {
    column_of_terms(budget, segment, |value| key(value).to_vec())
}

/// The terms must sort as their values do.
pub fn column_of_terms(
    budget: &Arc<Budget>,
    segment: &[Vec<u32>],
    term: impl Fn(u32) -> Vec<u8>,
) -> Result<Arc<Column>> {
    const CALL: usize = 700;
    let mut terms = segment.concat();
    terms.sort_unstable();
    terms.dedup();
    // Hosts declare some fields multi-valued that have no second value anywhere.
    let multi_valued = segment.len() % 5 == 1 || segment.iter().any(|values| values.len() > 1);
    let mut builder =
        ColumnBuilder::for_terms(budget, segment.len() as u32, multi_valued, terms.len() as u32)?;
    let (mut docs, mut ordinals) = (Vec::new(), Vec::new());
    for (values, doc) in segment.iter().zip(0..) {
        docs.extend(values.iter().map(|_| doc));
        ordinals.extend(values.iter().map(|value| terms.binary_search(value).unwrap() as i64));
    }
    for (docs, ordinals) in docs.chunks(CALL).zip(ordinals.chunks(CALL)) {
        builder.add_values(docs, ordinals)?;
    }
    for terms in terms.chunks(CALL) {
        let (mut bytes, mut ends) = (Vec::new(), Vec::new());
        for &value in terms {
            bytes.extend(term(value));
            ends.push(bytes.len() as u32);
        }
        builder.add_terms(&bytes, &ends)?;
    }
    builder.finish(Lifetime::Segment).map(Arc::new)
}

/// The counts above zero, in the form of [`Field::count`].
pub fn counts_by_value(view: &FieldView, counts: &Counts) -> BTreeMap<Option<u32>, u32> {
    let dictionary = view.dictionary();
    let value = |slot| u32::from_be_bytes(dictionary.key(slot).try_into().unwrap());
    (MISSING..dictionary.slots().end)
        .filter(|&slot| counts.get(slot) > 0)
        .map(|slot| ((slot != MISSING).then(|| value(slot)), counts.get(slot)))
        .collect()
}
