//! `.slices` files.

mod read;
mod refit;
mod write;

pub use read::read;
pub use refit::refit;
pub use write::{Exceptions, write};
