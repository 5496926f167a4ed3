use jni::EnvUnowned;
use jni::objects::{JClass, JIntArray};
use jni::sys::{jint, jlong};
use lapidary_core::Scope;
use lapidary_core::docs::DocSet;
use lapidary_core::stream::{Stream, StreamKeys};

use crate::arrays::unsigned;
use crate::boundary::call;
use crate::{arrays, handles};

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_openStream<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    dictionary: jlong,
    blocks: jlong,
) -> jlong {
    call(env, |_| {
        let scope = handles::get::<Scope>(scope)?;
        let dictionary = handles::get(dictionary)
            .map(StreamKeys::Paths)
            .or_else(|_| handles::get(dictionary).map(StreamKeys::Values))?;
        Ok(handles::put::<Stream>(Stream::new(&scope, dictionary, handles::optional(blocks)?)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_addToStream<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    stream: jlong,
    segment: jint,
    docs: JIntArray<'l>,
    slots: JIntArray<'l>,
    len: jint,
) {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let docs = arrays::prefix(env, scope.budget(), &docs, len)?;
        let slots = arrays::prefix(env, scope.budget(), &slots, len)?;
        Ok(handles::get::<Stream>(stream)?.add(
            &scope,
            unsigned(segment)? as usize,
            &docs,
            &slots,
        )?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_endStreamSegment<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    stream: jlong,
    segment: jint,
) {
    call(env, |_| {
        let scope = handles::get::<Scope>(scope)?;
        Ok(handles::get::<Stream>(stream)?.end(&scope, unsigned(segment)? as usize)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_nextDocs<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    docs: jlong,
    segment: jint,
    first: jint,
    next: JIntArray<'l>,
) -> jint {
    call(env, |env| {
        let (scope, docs) = (handles::get::<Scope>(scope)?, handles::get::<DocSet>(docs)?);
        let from = (unsigned(segment)? as usize, unsigned(first)?);
        let found = docs.next_of_segment(&scope, from, next.len(env)?)?;
        next.set_region(env, 0, bytemuck::cast_slice(&found))?;
        Ok(found.len() as jint)
    })
}
