use jni::objects::{JByteArray, JClass, JLongArray, JObject};
use jni::sys::{jboolean, jint, jlong};
use jni::{Env, EnvUnowned};
use lapidary_core::facet::reply::Extent;
use lapidary_core::facet::{Outcome, Plan, Question, Shape};
use lapidary_core::merge::{Options, Step, merge, windows};
use lapidary_core::tags::Status;
use lapidary_core::wire::{Reader, Writer};
use lapidary_core::{Error, Scope};

use crate::arrays::unsigned;
use crate::boundary::{Result, call};
use crate::{arrays, callback, handles};

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_answer<'l>(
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
        let objects = handles::objects(arrays::short(env, &objects)?)?;
        let mut filter =
            |facet, node, keys: &[&[u8]]| callback::accepts(env, &filter, [facet, node], keys);
        let outcomes =
            Plan::read(&scope, &mut Reader::new(&plan), &objects)?.answer(&scope, &mut filter)?;
        to_java(env, &scope, &outcomes)
    })
}

/// What `Outcome.java` reads: the heads of all facets, and then their replies.
fn to_java<'l>(env: &mut Env<'l>, scope: &Scope, outcomes: &[Outcome]) -> Result<JByteArray<'l>> {
    let mut heads = Writer::new(scope.budget());
    outcomes.iter().try_for_each(|outcome| write_head(outcome, &mut heads))?;
    let heads = heads.finish();
    let replies = outcomes.iter().filter_map(|outcome| outcome.reply.as_deref().ok());
    arrays::joined(env, [&*heads].into_iter().chain(replies))
}

fn write_head(outcome: &Outcome, out: &mut Writer) -> lapidary_core::Result<()> {
    let Outcome { reply, extent, trace, time } = outcome;
    let (status, needed) = match *reply {
        Ok(_) => (Status::Answered, 0),
        Err(Error::OverBudget { needed, limit }) if needed > limit => (Status::Oversize, needed),
        Err(Error::OverBudget { needed, .. }) => (Status::OverBudget, needed),
        Err(Error::TooManyBuckets) => (Status::TooManyBuckets, 0),
        Err(Error::TooManyBytes) => (Status::TooManyBytes, 0),
        Err(Error::Stopped) => (Status::Stopped, 0),
        Err(Error::Invalid(_) | Error::Host) => (Status::Invalid, 0),
    };
    [trace.kernels.into(), trace.cache_hits.into(), time.as_nanos() as u64]
        .into_iter()
        .chain([status as usize, needed, extent.buckets, extent.depth].map(|size| size as u64))
        .try_for_each(|number| out.number(number))?;
    match reply {
        Ok(reply) => out.number(reply.len() as u64),
        Err(error) => out.bytes(error.to_string().as_bytes()),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_merge<'l>(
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
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_addWindows<'l>(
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
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_shareWindows<'l>(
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
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_narrowWindows<'l>(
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
        let cut = windows::Cut { is_share, is_alone };
        let reply = windows::narrow(&scope, &shape, &question, &sum?, cut)?;
        let extent = Extent::of(&reply, shape.weighted)?;
        let (trace, time) = Default::default();
        to_java(env, &scope, &[Outcome { reply: Ok(reply), extent, trace, time }])
    })
}
