//! Who pays for native memory? Everything that grows with the index or the request is a
//! [`Buffer`] or holds a [`Reservation`], so that running out is an error and never an abort.

mod allocator;
mod budget;
mod buffer;
mod heap;
mod ids;
mod region;
mod system;

pub use allocator::MappingAllocator;
pub(crate) use budget::Reclaim;
pub use budget::{Budget, Reservation};
pub use buffer::Buffer;
pub(crate) use ids::IdTable;
