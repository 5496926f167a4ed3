use jni::EnvUnowned;
use jni::objects::{JByteArray, JClass, JLongArray, JObject};
use jni::sys::{jboolean, jint, jlong};
use lapidary_core::facet::{Outcome, Plan, Question, Shape, windows};
use lapidary_core::merge::{Options, Step, merge};
use lapidary_core::wire::{Reader, Writer};
use lapidary_core::{Error, Objects, Scope};

use crate::arrays::unsigned;
use crate::boundary::{Result, call};
use crate::{arrays, callback, handles};

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_answer<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    plan: JByteArray<'l>,
    objects: JLongArray<'l>,
    filter: JObject<'l>,
) -> JByteArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let plan = arrays::whole(env, scope.budget(), &plan)?;
        let object = |handle| Ok((handle as u64, handles::any(handle)?));
        let objects = Objects::new(
            arrays::short(env, &objects)?.into_iter().map(object).collect::<Result<_>>()?,
        );
        let mut filter =
            |facet, node, keys: &[&[u8]]| callback::accepts(env, &filter, [facet, node], keys);
        let outcomes =
            Plan::read(&scope, &mut Reader::new(&plan), &objects)?.answer(&scope, &mut filter)?;
        let mut heads = Writer::new(scope.budget());
        outcomes.iter().try_for_each(|outcome| write_head(outcome, &mut heads))?;
        let heads = heads.finish();
        let replies = outcomes.iter().filter_map(|outcome| outcome.reply.as_deref().ok());
        arrays::joined(env, [&*heads].into_iter().chain(replies))
    })
}

/// All that `Outcome.java` reads but the reply, which follows the heads of all facets.
fn write_head(outcome: &Outcome, out: &mut Writer) -> lapidary_core::Result<()> {
    out.number(outcome.trace.kernels.into())?;
    out.number(outcome.trace.cache_hits.into())?;
    out.number(outcome.time.as_nanos() as u64)?;
    let error = match &outcome.reply {
        Ok(reply) => return out.number(0).and_then(|()| out.number(reply.len() as u64)),
        Err(error) => error,
    };
    out.number(match error {
        Error::OverBudget { needed, limit } if needed > limit => 5,
        Error::OverBudget { .. } => 1,
        Error::TooManyBuckets => 2,
        Error::Stopped => 3,
        Error::Invalid(_) | Error::Host => 4,
        Error::TooManyBytes => 6,
    })?;
    out.number(if let Error::OverBudget { needed, .. } = error { *needed as u64 } else { 0 })?;
    out.bytes(error.to_string().as_bytes())
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_merge<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    shape: JByteArray<'l>,
    replies: JByteArray<'l>,
    exact_values: jint,
    short_list: jint,
    may_prove: jboolean,
) -> JByteArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let (shape, replies) = (
            arrays::whole(env, scope.budget(), &shape)?,
            arrays::whole(env, scope.budget(), &replies)?,
        );
        let shards = Reader::new(&replies).list(|shard| shard.list(Reader::bytes))?;
        let mut out = Writer::new(scope.budget());
        match merge(
            &scope,
            &Shape::read(&mut Reader::new(&shape))?,
            &shards,
            Options {
                exact_values: unsigned(exact_values)? as usize,
                short_list: unsigned(short_list)? as usize,
                may_prove,
            },
        )? {
            Step::Done(reply) => {
                out.flag(true)?;
                out.raw(&reply)?;
            }
            Step::Ask { questions, proof_bytes } => {
                out.flag(false)?;
                out.number(proof_bytes.map_or(0, |bytes| bytes as u64 + 1))?;
                questions
                    .iter()
                    .try_for_each(|question| out.optional_bytes(question.as_deref()))?;
            }
        }
        arrays::to_java(env, &out.finish())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_addWindows<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    shape: JByteArray<'l>,
    left: JByteArray<'l>,
    right: JByteArray<'l>,
    are_shares: jboolean,
) -> JByteArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let [shape, left, right] =
            [shape, left, right].map(|bytes| arrays::whole(env, scope.budget(), &bytes));
        arrays::to_java(
            env,
            &windows::add(
                &scope,
                &Shape::read(&mut Reader::new(&shape?))?,
                [&left?, &right?],
                are_shares,
            )?,
        )
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_shareWindows<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    shape: JByteArray<'l>,
    sum: JByteArray<'l>,
    mask: jlong,
    hash: jlong,
) -> JByteArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let [shape, sum] = [shape, sum].map(|bytes| arrays::whole(env, scope.budget(), &bytes));
        let encoded = shape?;
        let shape = Shape::read(&mut Reader::new(&encoded))?;
        arrays::to_java(env, &windows::share(&scope, &shape, &sum?, mask as u64, hash as u64)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_narrowWindows<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    shape: JByteArray<'l>,
    question: JByteArray<'l>,
    sum: JByteArray<'l>,
    is_share: jboolean,
    is_alone: jboolean,
) -> JByteArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let [shape, question, sum] =
            [shape, question, sum].map(|bytes| arrays::whole(env, scope.budget(), &bytes));
        let (shape, question) = (shape?, question?);
        let (shape, question) = (
            Shape::read(&mut Reader::new(&shape))?,
            Question::read(scope.budget(), &mut Reader::new(&question))?,
        );
        arrays::to_java(
            env,
            &windows::narrow(
                &scope,
                &shape,
                &question,
                &sum?,
                windows::Cut { is_share, is_alone },
            )?,
        )
    })
}
