//! The model's documents in real columns, a shard at a time, and the rounds that merge them.

use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Included};
use std::sync::Arc;

use lapidary_core::column::{FieldView, NumberBuilder, number_key};
use lapidary_core::count::{Caching, Ranges, Tally, Unit};
use lapidary_core::docs::{DocSet, Layout};
use lapidary_core::facet::{Cutter, Detail, Pivot, Question, Shape, Tree};
use lapidary_core::memory::Buffer;
use lapidary_core::merge::{Step, merge};
use lapidary_core::stats::{Measure, NumberType};
use lapidary_core::tree::{TreeView, Weights};
use lapidary_core::wire::{Reader, Writer};
use lapidary_core::{Engine, Result, Scope};

use super::model::{Doc, Model, Node, RANGES, Source};
use crate::support::{column_of_terms, plain_settings};

pub const EXACT_VALUES: usize = 1_000;
const MOST_ROUNDS: usize = 40;

pub struct Shard {
    scope: Scope,
    hits: DocSet,
    query: DocSet,
    fields: [FieldView; 3],
    numbers: FieldView,
    tree: TreeView,
    weights: Weights,
}

impl Shard {
    fn new(engine: &Arc<Engine>, docs: &[Doc]) -> Result<Self> {
        let scope = Scope::new(Arc::clone(engine), Layout::new(0, &[docs.len() as u32])?, None);
        let budget = engine.budget();
        let set = |test: fn(&Doc) -> bool| {
            let ids: Vec<_> =
                (0..docs.len() as u32).filter(|&id| test(&docs[id as usize])).collect();
            DocSet::from_host_list(&scope, Buffer::copy_of(budget, &ids)?)
        };
        let view = |values: &dyn Fn(&Doc) -> &[i64]| {
            let mut builder = NumberBuilder::new(budget, docs.len() as u32, true)?;
            for (doc, id) in docs.iter().zip(0..) {
                builder.add_values(&vec![id; values(doc).len()], values(doc))?;
            }
            FieldView::new(&scope, vec![Arc::new(builder.finish()?)])
        };
        let paths: BTreeSet<_> = docs.iter().flat_map(|doc| &doc.paths).collect();
        let paths: Vec<_> = paths.into_iter().collect();
        let place = |path| paths.binary_search(&path).unwrap() as u32;
        let places: Vec<Vec<_>> =
            docs.iter().map(|doc| doc.paths.iter().map(place).collect()).collect();
        let term = |place| paths[place as usize].iter().flat_map(|&label| [b'/', label]).collect();
        let paths = FieldView::new(&scope, vec![column_of_terms(budget, &places, term)?])?;
        let weights: Vec<_> = docs.iter().map(|doc| doc.weight).collect();
        Ok(Self {
            hits: set(|doc| doc.is_hit)?,
            query: set(|doc| doc.is_in_query)?,
            fields: [0, 1, 2].map(|field| view(&|doc| &doc.fields[field]).unwrap()),
            numbers: view(&|doc| doc.number.as_slice())?,
            tree: TreeView::new(&scope, Arc::new(paths), b"/")?,
            weights: Weights::new(&scope, &set(|_| true)?, Buffer::copy_of(budget, &weights)?)?,
            scope,
        })
    }

    pub fn answer(&self, source: Source, shape: &Shape, question: &[u8]) -> Result<Vec<u8>> {
        let (scope, question) =
            (&self.scope, Question::read(self.scope.budget(), &mut Reader::new(question))?);
        let tally = Tally { docs: &self.hits, unit: Unit::Documents, caching: Caching::Never };
        let Source::Pivot { ranges_at } = source else {
            let weights = shape.weighted.then_some(&self.weights);
            let tree = Tree { view: &self.tree, tally, root: b"", weights, scale: 1.0 };
            return Ok(tree.answer(scope, shape, &question)?.to_vec());
        };
        let ends = RANGES.map(|(start, end)| (number_key(start), number_key(end)));
        let ranges = |field: usize| {
            let ends =
                ends.iter().map(|(start, end)| Ok((Included(&start[..]), Excluded(&end[..]))));
            Ranges::new(scope, &self.fields[field], ends).map(Box::new)
        };
        let cutter = |field| match ranges_at {
            Some(level) if level == field => ranges(field).map(Cutter::Ranges),
            _ => Ok(Cutter::Values(&self.fields[field])),
        };
        let measure = Measure {
            columns: &self.numbers,
            number_type: NumberType::Integer,
            sums_by_value: false,
        };
        let mut details =
            vec![Detail::Query(&self.query), Detail::Ranges(ranges(2)?), Detail::Stats(measure)];
        details.truncate(shape.details.len());
        let cutters = (0..shape.depth.min(self.fields.len())).map(cutter).collect::<Result<_>>()?;
        let pivot = Pivot { tally, cutters, details };
        Ok(pivot
            .answer(scope, shape, &question, &mut |_, keys| Ok(vec![true; keys.len()]))?
            .to_vec())
    }
}

/// Messages by shard, and then in the order that they were sent.
pub type Messages = Vec<Vec<Vec<u8>>>;

pub struct Outcome {
    pub root: Node,
    pub rounds: usize,
    pub questions: Messages,
    pub replies: Messages,
}

pub struct Cluster {
    pub docs: Vec<Vec<Doc>>,
    pub shards: Vec<Shard>,
    pub scope: Scope,
}

impl Cluster {
    pub fn new(docs: Vec<Vec<Doc>>) -> Self {
        let engine = Engine::new(plain_settings()).unwrap();
        let shards = docs.iter().map(|docs| Shard::new(&engine, docs).unwrap()).collect();
        Self { docs, shards, scope: Scope::new(engine, Layout::new(0, &[]).unwrap(), None) }
    }

    pub fn step(&self, shape: &Shape, replies: &Messages) -> Result<Step> {
        let replies: Vec<Vec<_>> =
            replies.iter().map(|own| own.iter().map(Vec::as_slice).collect()).collect();
        merge(&self.scope, shape, &replies, EXACT_VALUES)
    }

    /// Runs the rounds, and holds the result to the model.
    pub fn check(&self, source: Source, shape: &Shape) -> Outcome {
        let outcome = self.run(source, shape);
        Model { all: self.docs.iter().flatten().collect(), source, shape }.check(&outcome.root);
        outcome
    }

    pub fn run(&self, source: Source, shape: &Shape) -> Outcome {
        let mut questions: Messages = vec![Vec::new(); self.shards.len()];
        let mut replies = questions.clone();
        for rounds in 0..MOST_ROUNDS {
            let asked = match self.step(shape, &replies).unwrap() {
                Step::Ask(asked) => asked,
                Step::Done(result) => {
                    let root = Node::read(&mut Reader::new(&result[1..]), shape).unwrap();
                    return Outcome { root, rounds, questions, replies };
                }
            };
            for (shard, question) in asked.iter().enumerate() {
                let Some(question) = question.as_deref() else { continue };
                let mut again = Writer::new(self.scope.budget());
                Question::read(self.scope.budget(), &mut Reader::new(question))
                    .unwrap()
                    .write(&mut again)
                    .unwrap();
                assert_eq!(question, &*again.finish(), "the two writers of questions disagree");
                replies[shard].push(self.shards[shard].answer(source, shape, question).unwrap());
                questions[shard].push(question.to_vec());
            }
        }
        panic!("no result after {MOST_ROUNDS} rounds of {source:?}, {shape:?}");
    }
}
