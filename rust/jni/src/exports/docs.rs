use jni::EnvUnowned;
use jni::objects::{JClass, JIntArray, JLongArray};
use jni::sys::{jint, jlong};
use lapidary_core::Scope;
use lapidary_core::docs::{Blocks, DocSet, Parents};

use crate::boundary::{Result, call};
use crate::callback::to_core;
use crate::{arrays, handles};

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_docsFromBits<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    bits: JLongArray<'l>,
) -> jlong {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let read = |first, words: &mut [u64]| to_core(arrays::words(env, &bits, first, words));
        Ok(handles::put::<DocSet>(DocSet::from_host_bits(&scope, read)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_docsFromList<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    docs: JIntArray<'l>,
    len: jint,
) -> jlong {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let docs = arrays::prefix(env, scope.budget(), &docs, len)?;
        Ok(handles::put::<DocSet>(DocSet::from_host_list(&scope, docs)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_docsSize<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    docs: jlong,
) -> jint {
    call(env, |_| Ok(handles::get::<DocSet>(docs)?.len() as jint))
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_intersect<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    left: jlong,
    right: jlong,
) -> jlong {
    call(env, |_| {
        let (scope, right) = (handles::get::<Scope>(scope)?, handles::get::<DocSet>(right)?);
        Ok(handles::put::<DocSet>(handles::get::<DocSet>(left)?.and(&scope, &right)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_openBlocks<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    parents: jlong,
) -> jlong {
    call(env, |_| {
        let (scope, parents) = (handles::get::<Scope>(scope)?, handles::get::<DocSet>(parents)?);
        Ok(handles::put::<Blocks>(Blocks::new(&scope, &parents)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_childrenOf<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    blocks: jlong,
    hits: jlong,
    among: jlong,
) -> jlong {
    call(env, |_| {
        let (scope, blocks) = (handles::get::<Scope>(scope)?, handles::get::<Blocks>(blocks)?);
        let (hits, among) =
            (handles::optional::<DocSet>(hits)?, handles::optional::<DocSet>(among)?);
        let found = match (hits, among) {
            (None, Some(among)) if blocks.are_children(&scope, &among)? => {
                return Ok(handles::put::<DocSet>(among));
            }
            (None, among) => {
                among.as_deref().unwrap_or(blocks.children()).and(&scope, blocks.children())?
            }
            (Some(hits), among) => {
                blocks.children_of(&scope, &hits, among.as_deref().unwrap_or(blocks.children()))?
            }
        };
        Ok(handles::put::<DocSet>(found))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_parentsOf<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    blocks: jlong,
    docs: jlong,
) -> jlong {
    call(env, |_| {
        let (scope, blocks) = (handles::get::<Scope>(scope)?, handles::get::<Blocks>(blocks)?);
        Ok(handles::put::<DocSet>(match handles::optional::<DocSet>(docs)? {
            Some(docs) => blocks.parents_of(&scope, &docs)?,
            None => blocks.parents(&scope)?,
        }))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_docsToBits<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    docs: jlong,
) -> JLongArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        arrays::to_java(env, &handles::get::<DocSet>(docs)?.to_host_bits(&scope)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_docsToList<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    docs: jlong,
) -> JIntArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        arrays::to_java(env, &handles::get::<DocSet>(docs)?.to_host_list(&scope)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_ownersOf<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    blocks: jlong,
    docs: jlong,
) -> jlong {
    call(env, |_| {
        let (scope, docs) = (handles::get::<Scope>(scope)?, handles::get::<DocSet>(docs)?);
        Ok(handles::put::<DocSet>(handles::get::<Blocks>(blocks)?.owners_of(&scope, &docs)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_sample<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    docs: jlong,
    size: jint,
) -> jlong {
    call(env, |_| {
        let (scope, size) = (handles::get::<Scope>(scope)?, arrays::unsigned(size)? as usize);
        Ok(handles::put::<DocSet>(handles::get::<DocSet>(docs)?.sample(&scope, size)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_openParents<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    bits: JLongArray<'l>,
    docs: jint,
) -> jlong {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let read = |words: &mut [u64]| to_core(arrays::words(env, &bits, 0, words));
        Ok(handles::put::<Parents>(Parents::new(scope.budget(), arrays::unsigned(docs)?, read)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_joinParents<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    segments: JLongArray<'l>,
) -> jlong {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let segments = arrays::short(env, &segments)?.into_iter().map(handles::get::<Parents>);
        Ok(handles::put::<Blocks>(Blocks::of_segments(
            &scope,
            &segments.collect::<Result<Vec<_>>>()?,
        )?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_docsFromSegments<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    bits: JLongArray<'l>,
) -> jlong {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let mut first = 0;
        let read = |_, words: &mut [u64]| {
            first += words.len();
            to_core(arrays::words(env, &bits, first - words.len(), words))
        };
        Ok(handles::put::<DocSet>(DocSet::from_segment_bits(&scope, read)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_shareDocs<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    docs: jlong,
) -> jlong {
    call(env, |_| Ok(handles::put::<DocSet>(handles::get::<DocSet>(docs)?.share())))
}
