//! Which buckets? A field's values, copied out of the index once per segment.
//!
//! A [`Column`] gives each document's values as slots of its segment. A [`FieldView`] joins the
//! columns of one index reader under one sorted [`Dictionary`].

mod builder;
mod dictionary;
mod merge;
mod numbers;
mod planes;
mod segment;
mod slots;
mod sparse;
mod view;

pub use builder::ColumnBuilder;
pub use dictionary::Dictionary;
pub use numbers::{NumberBuilder, number_key};
pub(crate) use planes::Planes;
pub use segment::Column;
pub use view::FieldView;
