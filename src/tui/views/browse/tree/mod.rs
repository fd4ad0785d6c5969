//! The call tree as it is browsed. Nothing here walks more than the lines on screen, so a key
//! costs the same on a trace of any size.

mod folds;
mod outline;
#[cfg(test)]
mod tests;
mod view;

pub use folds::Line;
pub use outline::{NodeId, Outline};
pub use view::TreeView;
