//! How do paths become a tree? A [`TreeView`] reads the values of a string field as paths in a
//! taxonomy, and counts each document once in every node on any of them.

mod counts;
mod path;
mod segment;
mod taxonomy;
mod view;

pub use counts::{NodeCounts, Weights};
pub use path::{PathSyntax, for_each_label};
pub(crate) use segment::SegmentTree;
pub use taxonomy::{Node, ROOT, Taxonomy};
pub use view::TreeView;
