use std::sync::Arc;
use std::time::Duration;

use jni::EnvUnowned;
use jni::objects::{JClass, JIntArray, JLongArray, JObject, JString};
use jni::sys::{jboolean, jint, jlong};
use lapidary_core::docs::Layout;
use lapidary_core::memory::Reservation;
use lapidary_core::tags::{Gauge, Tag};
use lapidary_core::{Engine, HeldCore, Scope, Settings};

use crate::boundary::call;
use crate::{arrays, callback, handles};

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_version<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
) -> JString<'l> {
    call(env, |env| Ok(env.new_string(env!("CARGO_PKG_VERSION"))?))
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_free<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    handle: jlong,
) {
    call(env, |_| handles::free(handle))
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_openEngine<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    memory_bytes: jlong,
    threads: jint,
    vectors: jboolean,
    huge_pages: jboolean,
) -> jlong {
    call(env, |_| {
        let settings =
            Settings::new(memory_bytes.max(0) as usize, arrays::unsigned(threads)? as usize);
        Ok(handles::put::<Engine>(Engine::new(Settings { vectors, huge_pages, ..settings })?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_preTouch<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    engine: jlong,
) {
    call(env, |_| handles::get::<Engine>(engine).map(|engine| engine.budget().pre_touch()))
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_engineUsage<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    engine: jlong,
) -> JLongArray<'l> {
    call(env, |env| {
        let engine = handles::get::<Engine>(engine)?;
        let budget = engine.budget();
        let (hits, misses) = engine.cache().hits_and_misses();
        let read = |gauge: &Gauge| match gauge {
            Gauge::Bytes => budget.used() as u64,
            Gauge::BudgetBytes => budget.limit() as u64,
            Gauge::SpareBytes => budget.spare() as u64,
            Gauge::CountCacheBytes => engine.cache().bytes() as u64,
            Gauge::CountCacheHits => hits,
            Gauge::CountCacheMisses => misses,
            Gauge::Vectors => engine.vectors() as u64,
        };
        arrays::to_java(env, &Gauge::ALL.iter().map(read).collect::<Vec<_>>())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_openScope<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    engine: jlong,
    first_doc: jint,
    segment_sizes: JIntArray<'l>,
    nanos_allowed: jlong,
    limits: JObject<'l>,
) -> jlong {
    call(env, |env| {
        let sizes = arrays::short(env, &segment_sizes)?;
        let layout = Layout::new(arrays::unsigned(first_doc)?, bytemuck::cast_slice(&sizes))?;
        let time_allowed = u64::try_from(nanos_allowed).ok().map(Duration::from_nanos);
        let mut scope = Scope::new(handles::get(engine)?, layout, time_allowed);
        if !limits.is_null() {
            scope = scope.with_host_limits(callback::should_exit(env, &limits)?);
        }
        Ok(handles::put::<Scope>(scope))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_closeEngine<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    engine: jlong,
) -> jlong {
    call(env, |_| {
        let budget = Arc::clone(handles::get::<Engine>(engine)?.budget());
        handles::free(engine)?;
        budget.drop_spares();
        Ok(budget.used() as jlong)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_check<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
) {
    call(env, |_| Ok(handles::get::<Scope>(scope)?.check()?))
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_cancel<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
) {
    call(env, |_| handles::get::<Scope>(scope).map(|scope| scope.cancel()))
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_injectPanic<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
) {
    call(env, |_| Ok(handles::get::<Scope>(scope)?.inject_panic()?))
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_tryHoldCore<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    engine: jlong,
) -> jlong {
    call(env, |_| {
        Ok(handles::get::<Engine>(engine)?.try_hold_core().map_or(0, handles::put::<HeldCore>))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_wasSeen<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    engine: jlong,
    hash: jlong,
) -> jboolean {
    call(env, |_| Ok(handles::get::<Engine>(engine)?.was_seen(hash as u64)))
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_reserve<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    engine: jlong,
    bytes: jlong,
) -> jlong {
    call(env, |_| {
        let engine = handles::get::<Engine>(engine)?;
        Ok(handles::put::<Reservation>(engine.budget().reserve(bytes.max(0) as usize)?))
    })
}
