use jni::EnvUnowned;
use jni::objects::{JByteArray, JClass, JLongArray, JObject};
use jni::sys::{jboolean, jdouble, jint, jlong};
use lapidary_core::column::FieldView;
use lapidary_core::count::split;
use lapidary_core::docs::DocSet;
use lapidary_core::facet::{Question, Shape, Terms, windows};
use lapidary_core::merge::{Step, merge};
use lapidary_core::relatedness::Relatedness;
use lapidary_core::wire::{Reader, Writer};
use lapidary_core::{MISSING, Scope};

use crate::arrays::unsigned;
use crate::boundary::call;
use crate::plan::{HeldPivot, HeldTally, HeldTree};
use crate::{arrays, callback, handles};

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_answer<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    shape: JByteArray<'l>,
    sources: JByteArray<'l>,
    question: JByteArray<'l>,
    is_window: jboolean,
    filter: JObject<'l>,
) -> JByteArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let shape = arrays::whole(env, scope.budget(), &shape)?;
        let mut shape = Shape::read(&mut Reader::new(&shape))?;
        let sources = arrays::whole(env, scope.budget(), &sources)?;
        let question = arrays::whole(env, scope.budget(), &question)?;
        let mut question = if question.is_empty() {
            Question::whole(&shape)
        } else {
            Question::read(scope.budget(), &mut Reader::new(&question))?
        };
        if is_window {
            windows::widen(&mut shape, &mut question);
        }
        let mut sources = Reader::new(&sources);
        let reply = if sources.flag()? {
            HeldTree::read(&mut sources)?.borrow().answer(&scope, &shape, &question)?
        } else {
            let mut filter = |level, keys: &[&[u8]]| callback::accepts(env, &filter, level, keys);
            HeldPivot::read(&mut sources)?.borrow(&scope)?.answer(
                &scope,
                &shape,
                &question,
                &mut filter,
            )?
        };
        arrays::to_java(env, &reply)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_terms<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    view: jlong,
    request: JByteArray<'l>,
) -> JByteArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let request = arrays::whole(env, scope.budget(), &request)?;
        let mut input = Reader::new(&request);
        let (tallies, terms) = (input.list(HeldTally::read)?, Terms::read(&mut input)?);
        let tallies: Vec<_> = tallies.iter().map(HeldTally::borrow).collect();
        arrays::to_java(env, &terms.answer(&scope, &*handles::get::<FieldView>(view)?, &tallies)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_split<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    view: jlong,
    docs: jlong,
    keys: JByteArray<'l>,
) -> JLongArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let (view, docs) = (handles::get::<FieldView>(view)?, handles::get::<DocSet>(docs)?);
        let keys = arrays::whole(env, scope.budget(), &keys)?;
        let slots = Reader::new(&keys).list(|input| {
            input
                .optional_bytes()
                .map(|key| key.map_or(Some(MISSING), |key| view.dictionary().find(key)))
        })?;
        let known: Vec<_> = slots.iter().flatten().copied().collect();
        let mut parts = split(&scope, &view, &docs, &known)?.into_iter();
        // The array comes first, because handles that never reach Java would never be freed.
        let array = JLongArray::new(env, slots.len())?;
        let parts = slots
            .iter()
            .map(|slot| slot.and_then(|_| parts.next()).unwrap_or_else(|| DocSet::empty(&scope)));
        array.set_region(env, 0, &parts.map(handles::put::<DocSet>).collect::<Vec<_>>())?;
        Ok(array)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_relatedness<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    foreground: jint,
    foreground_size: jint,
    background: jint,
    background_size: jint,
    least_count: jint,
) -> jdouble {
    call(env, |_| {
        let measure = Relatedness {
            foreground_size: unsigned(foreground_size)?,
            background_size: unsigned(background_size)?,
            least_count: unsigned(least_count)?,
        };
        Ok(measure.score(unsigned(foreground)?, unsigned(background)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_merge<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    shape: JByteArray<'l>,
    replies: JByteArray<'l>,
    exact_values: jint,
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
            unsigned(exact_values)? as usize,
        )? {
            Step::Done(reply) => {
                out.flag(true)?;
                out.raw(&reply)?;
            }
            Step::Ask(questions) => {
                out.flag(false)?;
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
