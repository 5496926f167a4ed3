use jni::EnvUnowned;
use jni::objects::{JByteArray, JClass, JObject};
use jni::sys::jlong;
use lapidary_core::Scope;
use lapidary_core::facet::{Shape, answer};
use lapidary_core::wire::Reader;

use crate::boundary::call;
use crate::plan::HeldSources;
use crate::{arrays, callback, handles};

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_answer<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    shape: JByteArray<'l>,
    sources: JByteArray<'l>,
    filter: JObject<'l>,
) -> JByteArray<'l> {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let shape = arrays::whole(env, scope.budget(), &shape)?;
        let shape = Shape::read(&mut Reader::new(&shape))?;
        let sources = arrays::whole(env, scope.budget(), &sources)?;
        let sources = HeldSources::read(&mut Reader::new(&sources))?;
        let reply = answer(&scope, &shape, &sources.borrow(&scope)?, &mut |level, key| {
            callback::accepts(env, &filter, level, key)
        })?;
        arrays::to_java(env, &reply)
    })
}
