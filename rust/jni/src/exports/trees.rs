use jni::EnvUnowned;
use jni::objects::{JByteArray, JClass, JDoubleArray};
use jni::sys::{jboolean, jint, jlong};
use lapidary_core::Scope;
use lapidary_core::docs::DocSet;
use lapidary_core::tree::{PathSyntax, TreeView, Weights};

use crate::boundary::call;
use crate::{arrays, handles};

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_openTree<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    view: jlong,
    separator: JByteArray<'l>,
    depth_prefix: jboolean,
    levels: jint,
) -> jlong {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let separator = arrays::whole(env, scope.budget(), &separator)?;
        let syntax = PathSyntax {
            depth_prefix,
            levels: arrays::unsigned(levels)? as usize,
            ..PathSyntax::plain(&separator)
        };
        Ok(handles::put::<TreeView>(TreeView::new(&scope, handles::get(view)?, &syntax)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_docsInNode<'l>(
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
pub extern "C" fn Java_lapidary_lucene_engine_jni_Native_openWeights<'l>(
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
