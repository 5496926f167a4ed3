//! Random indexes as plain data ([`Index`], [`Field`]), and the same data in an engine ([`Rig`]).

mod field;
pub mod host;
mod index;
mod rig;

use fastrand::Rng;
use lapidary_core::{Error, Result};
use proptest::prelude::{Strategy, any};
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub use field::{Field, Values, key};
pub use index::{Family, Index};
pub use rig::{Form, Rig, column, column_of_terms, counts_by_value, every_setting, plain_settings};

/// Checks a property on the same `cases` inputs in every run. A failure shrinks the input, and
/// keeps the seed of the generator that fills in the details.
pub fn for_all<S: Strategy>(cases: u32, inputs: S, property: impl Fn(S::Value, &mut Rng)) {
    let mut runner = TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 16,
        ..Config::default()
    });
    let seeds = any::<u64>().no_shrink();
    let outcome = runner.run(&(inputs, seeds), |(input, seed)| {
        property(input, &mut Rng::with_seed(seed));
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[track_caller]
pub fn assert_invalid<T>(result: Result<T>, cause: &str) {
    match result.err() {
        Some(Error::Invalid(message)) => assert!(message.contains(cause), "{message}"),
        other => panic!("expected a refusal that says '{cause}', and got {other:?}"),
    }
}
