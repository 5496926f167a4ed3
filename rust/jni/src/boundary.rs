//! The one way in from Java. Nothing unwinds past it, and every failure is an exception.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use jni::strings::JNIString;
use jni::{Env, EnvUnowned, Outcome};
use lapidary_core::Error;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Core(#[from] Error),

    #[error("a JNI call failed: {0}")]
    Jni(#[from] jni::errors::Error),

    #[error("handle {handle} is closed, or is not a {expected}")]
    Handle { handle: i64, expected: &'static str },

    #[error("the native engine failed: {0}")]
    Panic(String),
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    fn exception_class(&self) -> &'static str {
        match self {
            Self::Core(Error::OverBudget { needed, limit }) if needed > limit => {
                "lapidary/lucene/engine/OversizeException"
            }
            Self::Core(Error::OverBudget { .. }) => "lapidary/lucene/engine/OverBudgetException",
            Self::Core(Error::TooManyBuckets) => "lapidary/lucene/engine/TooManyBucketsException",
            Self::Core(Error::TooManyBytes) => "lapidary/lucene/engine/TooManyBytesException",
            Self::Core(Error::Stopped) => "lapidary/lucene/engine/StoppedException",
            Self::Core(Error::Invalid(_)) | Self::Jni(jni::errors::Error::NullPtr(_)) => {
                "java/lang/IllegalArgumentException"
            }
            Self::Handle { .. } => "java/lang/IllegalStateException",
            Self::Core(Error::Host) | Self::Jni(_) | Self::Panic(_) => {
                "lapidary/lucene/engine/NativeFaultException"
            }
        }
    }

    fn of_panic(payload: &(dyn Any + Send)) -> Self {
        let message = payload.downcast_ref::<String>().map(String::as_str);
        Self::Panic(message.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic").into())
    }
}

/// Runs the body of an export. After a failure the value returned is a dummy that Java never sees.
pub fn call<'local, T: Default>(
    mut env: EnvUnowned<'local>,
    body: impl FnOnce(&mut Env<'local>) -> Result<T>,
) -> T {
    let outcome = env.with_env(|env| {
        let result = catch_unwind(AssertUnwindSafe(|| body(env)));
        let result = result.unwrap_or_else(|payload| Err(Failure::of_panic(&*payload)));
        // An exception that is pending already, as from a callback, is the better explanation.
        result.inspect_err(|failure| {
            if !env.exception_check() {
                let class = JNIString::from(failure.exception_class());
                let _ = env.throw_new(class, JNIString::from(failure.to_string()));
            }
        })
    });
    match outcome.into_outcome() {
        Outcome::Ok(value) => value,
        Outcome::Err(_) | Outcome::Panic(_) => T::default(),
    }
}
