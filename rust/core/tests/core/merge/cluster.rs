//! The model's documents in real columns, a shard at a time, and the rounds that merge them.

use std::collections::BTreeSet;
use std::sync::Arc;

use lapidary_core::column::{Columns, FieldView, Lifetime, NumberBuilder, number_key};
use lapidary_core::docs::{DocSet, Layout};
use lapidary_core::facet::{Question, Shape};
use lapidary_core::memory::Buffer;
use lapidary_core::merge::{Options, Step, merge};
use lapidary_core::tree::{PathSyntax, TreeView, Weights};
use lapidary_core::wire::{Reader, Writer};
use lapidary_core::{Engine, Objects, Result, Scope, Settings};

use super::model::{Doc, Model, Node, RANGES, Source};
use crate::support::host::{self, Chain, Object, SAME_DOCS, encode};
use crate::support::{column_of_terms, plain_settings};

pub const EXACT_VALUES: usize = host::MERGING.exact_values;
const MOST_ROUNDS: usize = 40;

// The numbers of a shard's objects. There are three views, and columns of those and of the number.
const HITS: u8 = 1;
const QUERY: u8 = 2;
const TREE: u8 = 3;
const WEIGHTS: u8 = 4;
const VIEWS: u8 = 5;
const COLUMNS: u8 = 8;

pub struct Shard {
    scope: Scope,
    objects: Objects,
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
        let column = |values: &dyn Fn(&Doc) -> &[i64]| {
            let mut builder = NumberBuilder::new(budget, docs.len() as u32, true)?;
            for (doc, id) in docs.iter().zip(0..) {
                builder.add_values(&vec![id; values(doc).len()], values(doc))?;
            }
            builder.finish(Lifetime::Segment).map(|column| vec![Arc::new(column)])
        };
        let paths: BTreeSet<_> = docs.iter().flat_map(|doc| &doc.paths).collect();
        let paths: Vec<_> = paths.into_iter().collect();
        let place = |path| paths.binary_search(&path).unwrap() as u32;
        let places: Vec<Vec<_>> =
            docs.iter().map(|doc| doc.paths.iter().map(place).collect()).collect();
        let term = |place| paths[place as usize].iter().flat_map(|&label| [b'/', label]).collect();
        let paths = FieldView::new(&scope, vec![column_of_terms(budget, &places, term)?])?;
        let weights: Vec<_> = docs.iter().map(|doc| doc.weight).collect();
        let mut columns =
            [0, 1, 2].map(|field| column(&|doc| &doc.fields[field]).unwrap()).to_vec();
        let mut objects: Vec<Object> = vec![
            Arc::new(set(|doc| doc.is_hit)?),
            Arc::new(set(|doc| doc.is_in_query)?),
            Arc::new(TreeView::new(&scope, Arc::new(paths), &PathSyntax::plain(b"/"))?),
            Arc::new(Weights::new(&scope, &set(|_| true)?, Buffer::copy_of(budget, &weights)?)?),
        ];
        for own in &columns {
            objects.push(Arc::new(FieldView::new(&scope, own.clone())?));
        }
        columns.push(column(&|doc| doc.number.as_slice())?);
        for own in columns {
            objects.push(Arc::new(Columns::new(&scope, own)?));
        }
        Ok(Self { scope, objects: host::numbered(objects) })
    }

    pub fn answer(&self, source: Source, shape: &[u8], question: &[u8]) -> Result<Vec<u8>> {
        self.answer_facet(host::facet(shape, &sources(source, shape)?, Some(question)))
    }

    /// Answers as if it were one window of an index.
    #[allow(dead_code, reason = "for the fuzz tests")]
    pub fn answer_as_window(
        &self,
        source: Source,
        shape: &[u8],
        question: &[u8],
    ) -> Result<Vec<u8>> {
        let sources = sources(source, shape)?;
        self.answer_facet(encode(|out| {
            out.bytes(shape)?;
            out.bytes(&sources)?;
            out.number(3)?;
            out.bytes(question)
        }))
    }

    fn answer_facet(&self, facet: Vec<u8>) -> Result<Vec<u8>> {
        Ok(host::answer(&self.scope, &host::plan(&[facet]), &self.objects)?.remove(0).0)
    }
}

fn sources(source: Source, shape: &[u8]) -> Result<Vec<u8>> {
    let shape = Shape::read(&mut Reader::new(shape))?;
    let Source::Pivot { ranges_at } = source else {
        return Ok(vec![HITS, 0, 1, 0, TREE, 0, if shape.weighted { WEIGHTS } else { 0 }, 0]);
    };
    let mut sources = vec![HITS, 0, 0];
    for (node, depth) in shape.nodes.iter().zip(0..) {
        sources.extend(SAME_DOCS);
        if node.level.is_some() {
            let field = depth.min(2) as u8;
            sources.extend(if ranges_at == Some(depth) {
                ranges(field)
            } else {
                vec![0, VIEWS + field]
            });
        }
        sources.push(0);
        // A query, ranges, and all figures of the whole numbers.
        let inputs = [vec![0, QUERY], ranges(2), vec![0, COLUMNS + 3, 0, 15]];
        sources.extend(inputs.into_iter().take(node.records.len()).flatten());
    }
    Ok(sources)
}

fn ranges(field: u8) -> Vec<u8> {
    let ends = encode(|out| {
        out.number(RANGES.len() as u64)?;
        RANGES.iter().flat_map(|&(start, end)| [(2, start), (1, end)]).try_for_each(
            |(bound, end)| {
                out.number(bound)?;
                out.bytes(&number_key(end))
            },
        )
    });
    encode(|out| {
        out.raw(&[1, COLUMNS + field, 0])?;
        out.bytes(&ends)
    })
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
    pub options: Options,
    /// After so many rounds, proofs are given up.
    pub proof_rounds: usize,
    pub docs: Vec<Vec<Doc>>,
    pub shards: Vec<Shard>,
    pub scope: Scope,
}

impl Cluster {
    pub fn new(docs: Vec<Vec<Doc>>) -> Self {
        let engine = Engine::new(plain_settings()).unwrap();
        let shards = docs.iter().map(|docs| Shard::new(&engine, docs).unwrap()).collect();
        // Odd numbers of shards are merged on threads, however little they send.
        let threads = Settings { threads: 1 + docs.len() % 2, piece_docs: 8, ..plain_settings() };
        let engine = Engine::new(threads).unwrap();
        Self {
            docs,
            shards,
            options: host::MERGING,
            proof_rounds: usize::MAX,
            scope: Scope::new(engine, Layout::new(0, &[]).unwrap(), None),
        }
    }

    pub fn step(&self, shape: &[u8], replies: &Messages) -> Result<Step> {
        let replies: Vec<Vec<_>> =
            replies.iter().map(|own| own.iter().map(Vec::as_slice).collect()).collect();
        let may_prove = replies.iter().all(|own| own.len() < self.proof_rounds);
        let options = Options { may_prove, ..self.options };
        merge(&self.scope, &Shape::read(&mut Reader::new(shape))?, &replies, options)
    }

    /// Runs the rounds, and holds the result to the model.
    pub fn check(&self, source: Source, shape: &Chain) -> Outcome {
        let outcome = self.run(source, shape);
        Model {
            all: self.docs.iter().flatten().collect(),
            source,
            shape,
            is_proven: self.proof_rounds == usize::MAX,
        }
        .check(&outcome.root);
        outcome
    }

    pub fn run(&self, source: Source, shape: &Chain) -> Outcome {
        let mut questions: Messages = vec![Vec::new(); self.shards.len()];
        let (mut replies, encoded) = (questions.clone(), shape.encode());
        for rounds in 0..MOST_ROUNDS {
            let asked = match self.step(&encoded, &replies).unwrap() {
                Step::Ask { questions, .. } => questions,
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
                replies[shard].push(self.shards[shard].answer(source, &encoded, question).unwrap());
                questions[shard].push(question.to_vec());
            }
        }
        panic!("no result after {MOST_ROUNDS} rounds of {source:?}, {shape:?}");
    }
}
