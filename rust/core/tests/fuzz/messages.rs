//! Shapes, questions and replies, whose details hold the summaries and the percentile sketches.

use fastrand::Rng;
use lapidary_core::count::{Caching, Tally, Unit};
use lapidary_core::facet::{Question, Shape, Terms, windows};
use lapidary_core::wire::Reader;

use crate::cluster::{Cluster, Outcome};
use crate::harness::{Trials, fuzz};
use crate::model::{Source, random_shards};
use crate::mutate::{self, encode};
use crate::requests;
use crate::support::*;

const MUTATIONS: usize = 100;

/// A facet that was merged over some shards, and all that was said on the way.
struct Exchange {
    cluster: Cluster,
    source: Source,
    shape: Vec<u8>,
    outcome: Outcome,
}

impl Exchange {
    fn random(rng: &mut Rng, trials: &mut Trials) -> Self {
        let (cluster, (source, shape)) =
            (Cluster::new(random_shards(rng, 4)), requests::shape(rng));
        trials.charge_to(cluster.scope.budget());
        let outcome = cluster.run(source, &read_shape(&shape));
        Self { cluster, source, shape, outcome }
    }

    /// A shard, and a round in which it was asked.
    fn any_message(&self, rng: &mut Rng) -> (usize, usize) {
        let shard = rng.usize(..self.cluster.shards.len());
        (shard, rng.usize(..self.outcome.replies[shard].len()))
    }

    /// Mostly its own, and else a mutation or another facet's.
    fn any_shape(&self, rng: &mut Rng) -> Vec<u8> {
        match rng.u8(..8) {
            0 | 1 => mutate::bytes(rng, &self.shape),
            2 => requests::shape(rng).1,
            _ => self.shape.clone(),
        }
    }
}

fn read_shape(valid: &[u8]) -> Shape<'_> {
    Shape::read(&mut Reader::new(valid)).unwrap()
}

#[test]
fn shards_survive_any_shape_and_question() {
    fuzz(100, |rng, trials| {
        let exchange = Exchange::random(rng, trials);
        for _ in 0..MUTATIONS {
            let ((shard, round), shape) = (exchange.any_message(rng), exchange.any_shape(rng));
            let mut question = exchange.outcome.questions[shard][round].clone();
            if shape == exchange.shape {
                question = mutate::bytes(rng, &question);
            }
            trials.attempt(|| {
                let shape = Shape::read(&mut Reader::new(&shape))?;
                exchange.cluster.shards[shard].answer(exchange.source, &shape, &question)
            });
        }
    });
}

#[test]
fn the_merger_survives_any_shape_and_replies() {
    fuzz(100, |rng, trials| {
        let exchange = Exchange::random(rng, trials);
        let weighted = read_shape(&exchange.shape).weighted;
        for _ in 0..MUTATIONS {
            let (mut replies, shape) = (exchange.outcome.replies.clone(), exchange.any_shape(rng));
            for _ in 0..rng.u8(1..4) {
                let (shard, round) = exchange.any_message(rng);
                let valid = &exchange.outcome.replies[shard][round];
                replies[shard][round] = mutate::reply(rng, valid, weighted);
            }
            let rounds = rng.usize(1..=exchange.outcome.rounds + 1);
            replies.iter_mut().for_each(|own| own.truncate(rounds));
            trials.attempt(|| {
                exchange.cluster.step(&Shape::read(&mut Reader::new(&shape))?, &replies)
            });
        }
    });
}

#[test]
fn windows_survive_any_shape_question_and_replies() {
    fuzz(100, |rng, trials| {
        let exchange = Exchange::random(rng, trials);
        let (Cluster { shards, scope, .. }, mut wide) =
            (&exchange.cluster, read_shape(&exchange.shape));
        let (shard, round) = exchange.any_message(rng);
        let asked = &exchange.outcome.questions[shard][round];
        let mut question = Question::read(scope.budget(), &mut Reader::new(asked)).unwrap();
        windows::widen(&mut wide, &mut question);
        let question = encode(|out| question.write(out));
        let valid = [0, shards.len() - 1]
            .map(|window| shards[window].answer(exchange.source, &wide, &question).unwrap());
        for _ in 0..MUTATIONS {
            let [left, right] =
                valid.each_ref().map(|valid| mutate::reply(rng, valid, wide.weighted));
            let asked = if rng.u8(..4) == 0 { mutate::bytes(rng, asked) } else { asked.clone() };
            let shape = exchange.any_shape(rng);
            let cut = windows::Cut { is_share: rng.bool(), is_alone: rng.bool() };
            let Ok(shape) = Shape::read(&mut Reader::new(&shape)) else { continue };
            let sum = trials.attempt(|| windows::add(scope, &shape, [&left, &right], cut.is_share));
            let sum = sum.as_deref().unwrap_or(&left);
            trials.attempt(|| windows::share(scope, &shape, sum, 1, 0));
            trials.attempt(|| {
                let question = Question::read(scope.budget(), &mut Reader::new(&asked))?;
                windows::narrow(scope, &shape, &question, sum, cut)
            });
        }
    });
}

#[test]
fn terms_survive_any_request() {
    fuzz(40, |rng, trials| {
        let lens = [rng.u32(..400), rng.u32(..70)];
        let index = Index::random(rng, &lens, Family::UpTo(4));
        let rig = Rig::new(plain_settings(), &index);
        trials.charge_to(rig.scope.budget());
        let values =
            Values { missing: 0.1, per_doc: rng.u32(1..3), ..Values::flat(rng.u32(1..300)) };
        let (view, blocks) =
            (rig.view(&Field::random(rng, &index, values)).unwrap(), rig.blocks().unwrap());
        let sets: Vec<_> = (index.doc_sets(rng).iter())
            .map(|docs| rig.set(docs, rng.choice(Form::BOTH).unwrap()).unwrap())
            .collect();
        for _ in 0..MUTATIONS {
            let valid = requests::terms(rng);
            let request = if rng.u8(..4) == 0 { valid } else { mutate::bytes(rng, &valid) };
            let tallies = [(); 3].map(|()| Tally {
                docs: rng.choice(&sets).unwrap(),
                unit: if rng.u8(..4) == 0 { Unit::Blocks(&blocks) } else { Unit::Documents },
                caching: Caching::Never,
            });
            let tallies = &tallies[..rng.usize(..8).min(3)];
            trials.attempt(|| {
                Terms::read(&mut Reader::new(&request))?.answer(&rig.scope, &view, tallies)
            });
        }
    });
}
