//! Signatures and the patterns that match them, and the slicing of a trace by object.

mod call_index;
mod classes;
pub mod file;
mod group;
mod hierarchy;
mod lens;
mod observer;
mod pattern;
mod plan;
mod roles;
mod signature;
mod slicer;
mod steps;
mod summary;
mod syntax;
#[cfg(test)]
mod tests;
mod ties;

pub use group::{Class, Filler, Group, GroupKey, Groups, Recording, Slice, Throw};
pub use hierarchy::{Hierarchy, Subtype, lacks_package, means, tail};
use lens::Lens;
pub use pattern::Pattern;
use plan::Cover;
pub use plan::{Block, Demand, Plan, Prohibition, Scope, Slicing, Tie};
pub use signature::{Message, Moment, Parts, Signature, Slot, Word};
pub use slicer::{Sliced, slice};
pub use steps::{Piece, SignatureId, Step, Steps, Track};
pub use summary::Summary;
pub use syntax::MESSAGES;
