//! What does a request ask, and what is the answer? A facet's [`Shape`] and [`Sources`] go in,
//! and its buckets come out as bytes.

mod answer;
mod cutter;
mod shape;
mod terms;

pub use answer::{KeyFilter, Sources, answer};
pub use cutter::Cutter;
pub use shape::{Level, Order, Shape, Window};
pub use terms::{Terms, TermsOrder};
