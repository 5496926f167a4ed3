//! What are the numbers like? Sums, extremes and percentiles of a numeric field over a doc set,
//! in a form that shards can merge.

mod percentiles;
mod summary;

pub use percentiles::{Sketch, percentiles};
pub use summary::{Measure, NumberType, Summary};
