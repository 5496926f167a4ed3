//! Which documents? Doc sets, the blocks that tie children to parents, and the pieces that both
//! are cut into for counting.

mod batches;
mod bits;
mod blocks;
mod layout;
mod parents;
mod piece;
mod sample;
mod set;
mod transfer;

pub(crate) use batches::BATCH;
pub(crate) use bits::ones;
pub use blocks::Blocks;
pub(crate) use blocks::{Owners, count_owners};
pub use layout::{Extent, Layout};
pub use parents::Parents;
pub(crate) use piece::{Piece, PieceDocs};
pub use set::DocSet;
pub(crate) use set::{Members, SegmentDocs};
