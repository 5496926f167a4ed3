//! Calls from the core back into Java, always on the thread that called in.

use jni::objects::JObject;
use jni::{Env, jni_sig, jni_str};
use lapidary_core::Error;

use crate::boundary::{Failure, Result};

/// Hands a failure to the core. A Java exception stays pending until the export returns.
pub fn to_core<T>(result: Result<T>) -> lapidary_core::Result<T> {
    result.map_err(|failure| match failure {
        Failure::Core(error) => error,
        Failure::Jni(jni::errors::Error::JavaException) => Error::Host,
        other => Error::Invalid(other.to_string()),
    })
}

/// Asks a `lapidary.lucene.engine.KeyFilter`.
pub fn accepts(
    env: &mut Env,
    filter: &JObject,
    level: usize,
    key: &[u8],
) -> lapidary_core::Result<bool> {
    to_core(env.with_local_frame(4, |env| {
        let key = env.byte_array_from_slice(key)?;
        let arguments = [(level as i32).into(), (&key).into()];
        Ok(env.call_method(filter, jni_str!("accepts"), jni_sig!("(I[B)Z"), &arguments)?.z()?)
    }))
}
