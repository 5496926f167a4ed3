//! What does a request ask, and what is the answer? A facet's [`Shape`] says which buckets are
//! wanted, a [`Question`] which part of that this index is asked for, and a reply holds them.
//!
//! A field facet is a pivot of one level, and a child facet is the same facet counting blocks.

mod cutter;
mod details;
mod joint;
mod pivot;
mod question;
pub mod reply;
mod shape;
mod terms;
mod tree;
mod walk;
pub mod windows;

pub use cutter::Cutter;
pub use details::{Detail, DetailShape};
pub use pivot::{KeyFilter, Pivot};
pub use question::{Ask, Listing, Question};
pub use shape::{Level, MAX_DEPTH, Order, Shape, Window};
pub use terms::{Terms, TermsOrder};
pub use tree::Tree;
