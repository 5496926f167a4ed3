//! Calls from the core back into Java, always on the thread that called in.

use jni::objects::{JByteArray, JIntArray, JObject};
use jni::{Env, jni_sig, jni_str};
use lapidary_core::Error;

use crate::arrays;
use crate::boundary::{Failure, Result};

/// Hands a failure to the core. A Java exception stays pending until the export returns.
pub fn to_core<T>(result: Result<T>) -> lapidary_core::Result<T> {
    result.map_err(|failure| match failure {
        Failure::Core(error) => error,
        Failure::Jni(jni::errors::Error::JavaException) => Error::Host,
        other => Error::Invalid(other.to_string()),
    })
}

/// Returns what asks one of Lucene's `QueryTimeout`s. One that throws has not said to stop.
pub fn should_exit(
    env: &mut Env,
    limits: &JObject,
) -> Result<impl Fn() -> bool + Send + Sync + use<>> {
    let (vm, limits) = (env.get_java_vm()?, env.new_global_ref(limits)?);
    Ok(move || {
        let ask = |env: &mut Env| {
            env.call_method(&limits, jni_str!("shouldExit"), jni_sig!("()Z"), &[])?.z()
        };
        vm.attach_current_thread(ask).unwrap_or(false)
    })
}

/// Asks a `lapidary.lucene.engine.jni.KeyFilter` about some keys under a facet and its node.
pub fn accepts(
    env: &mut Env,
    filter: &JObject,
    place: [usize; 2],
    keys: &[&[u8]],
) -> lapidary_core::Result<Vec<bool>> {
    const BYTES_PER_CALL: usize = 1 << 16;
    let (mut verdicts, mut bytes, mut ends) = (Vec::new(), Vec::new(), Vec::new());
    for key in keys {
        bytes.extend_from_slice(key);
        ends.push(bytes.len() as i32);
        if bytes.len() >= BYTES_PER_CALL || verdicts.len() + ends.len() == keys.len() {
            let given = to_core(judge(env, filter, place, &bytes, &ends))?;
            verdicts.extend(given.into_iter().map(|verdict| verdict != 0));
            bytes.clear();
            ends.clear();
        }
    }
    Ok(verdicts)
}

fn judge(
    env: &mut Env,
    filter: &JObject,
    place: [usize; 2],
    bytes: &[u8],
    ends: &[i32],
) -> Result<Vec<i8>> {
    env.with_local_frame(4, |env| {
        let verdicts = JByteArray::new(env, ends.len())?;
        let bytes = env.byte_array_from_slice(bytes)?;
        let ends: JIntArray = arrays::to_java(env, ends)?;
        let arguments = [
            (place[0] as i32).into(),
            (place[1] as i32).into(),
            (&bytes).into(),
            (&ends).into(),
            (&verdicts).into(),
        ];
        env.call_method(filter, jni_str!("judge"), jni_sig!("(II[B[I[B)V"), &arguments)?;
        arrays::short(env, &verdicts)
    })
}
