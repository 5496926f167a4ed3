//! Plans, questions and replies, whose details hold the summaries and the percentile sketches.

use fastrand::Rng;
use lapidary_core::facet::{Plan, Question, Shape};
use lapidary_core::merge::windows;
use lapidary_core::wire::Reader;

use crate::cluster::{Cluster, Outcome};
use crate::harness::{Trials, fuzz, watched_settings};
use crate::model::{Source, random_shards};
use crate::mutate;
use crate::random::{Data, Node, SETS};
use crate::requests;
use crate::support::host::read_shape;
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
            (Cluster::new(random_shards(rng, 4)), requests::chain(rng));
        trials.charge_to(cluster.scope.budget());
        let outcome = cluster.run(source, &shape);
        Self { cluster, source, shape: shape.encode(), outcome }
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
            2 => requests::chain(rng).1.encode(),
            _ => self.shape.clone(),
        }
    }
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
            trials.attempt(|| exchange.cluster.step(&shape, &replies));
        }
    });
}

#[test]
fn windows_survive_any_shape_question_and_replies() {
    fuzz(100, |rng, trials| {
        let exchange = Exchange::random(rng, trials);
        let (Cluster { shards, scope, .. }, own) = (&exchange.cluster, read_shape(&exchange.shape));
        let (shard, round) = exchange.any_message(rng);
        let asked = &exchange.outcome.questions[shard][round];
        let valid = [0, shards.len() - 1].map(|window| {
            shards[window].answer_as_window(exchange.source, &exchange.shape, asked).unwrap()
        });
        for _ in 0..MUTATIONS {
            let [left, right] =
                valid.each_ref().map(|valid| mutate::reply(rng, valid, own.weighted));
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
fn the_engine_survives_any_plan() {
    fuzz(60, |rng, trials| {
        let lens = [rng.u32(..400), rng.u32(..70)];
        let index = Index::random(rng, &lens, Family::UpTo(4));
        let rig = Rig::new(watched_settings(), &index);
        trials.charge_to(rig.scope.budget());
        let data = Data::random(rng, &rig, &index);
        for round in 0..MUTATIONS {
            let facets =
                [(); 2].map(|()| Node::random(rng, round % 4, true).encode(rng.usize(..SETS)));
            let valid = host::plan(&facets);
            let plan = if rng.u8(..4) == 0 { valid } else { mutate::bytes(rng, &valid) };
            trials.attempt(|| {
                let plan = Plan::read(&rig.scope, &mut Reader::new(&plan), &data.objects)?;
                let outcomes =
                    plan.answer(&rig.scope, &mut |_, _, keys| Ok(vec![true; keys.len()]))?;
                outcomes.into_iter().try_for_each(|outcome| outcome.reply.map(drop))
            });
        }
    });
}
