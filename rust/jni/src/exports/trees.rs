use jni::EnvUnowned;
use jni::objects::{JByteArray, JClass, JDoubleArray};
use jni::sys::jlong;
use lapidary_core::Engine;
use lapidary_core::Scope;
use lapidary_core::docs::DocSet;
use lapidary_core::tree::{TreeView, Weights, for_each_label};
use lapidary_core::wire::Writer;

use crate::boundary::call;
use crate::{arrays, handles};

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_openTree<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    view: jlong,
    separator: JByteArray<'l>,
) -> jlong {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let separator = arrays::whole(env, scope.budget(), &separator)?;
        Ok(handles::put::<TreeView>(TreeView::new(&scope, handles::get(view)?, &separator)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_docsInNode<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    tree: jlong,
    docs: jlong,
    path: JByteArray<'l>,
) -> jlong {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let (docs, path) =
            (handles::get::<DocSet>(docs)?, arrays::whole(env, scope.budget(), &path)?);
        Ok(handles::put::<DocSet>(handles::get::<TreeView>(tree)?.matching(&scope, &docs, &path)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_openWeights<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    docs: jlong,
    values: JDoubleArray<'l>,
) -> jlong {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let (docs, values) =
            (handles::get::<DocSet>(docs)?, arrays::whole(env, scope.budget(), &values)?);
        Ok(handles::put::<Weights>(Weights::new(&scope, &docs, values)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_labelsOf<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    engine: jlong,
    path: JByteArray<'l>,
    separator: JByteArray<'l>,
) -> JByteArray<'l> {
    call(env, |env| {
        let engine = handles::get::<Engine>(engine)?;
        let budget = engine.budget();
        let (path, separator) =
            (arrays::whole(env, budget, &path)?, arrays::whole(env, budget, &separator)?);
        let mut labels = Writer::new(budget);
        for_each_label(&path, &separator, |label| labels.optional_bytes(Some(label)))?;
        labels.optional_bytes(None)?;
        arrays::to_java(env, &labels.finish())
    })
}
