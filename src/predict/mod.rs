//! Finds other orders of a recording's events in which a callin is disallowed.
//!
//! Whether a signature is permitted in a slice depends only on the last step that fired a rule on
//! it. So a state is a row of independent *cells*, and an event needs some cells and sets others.
//! The search starts with the one cell of the call, and takes in a further cell only when a
//! schedule fails for want of it.

mod cells;
mod deeds;
mod events;
mod goals;
mod model;
mod refine;
mod run;
mod world;

pub use events::{EventId, Events, Fork};
pub use goals::{CELLS, CallSite, Coverage, Limits, search};
pub use run::Schedule;
pub use world::{Crash, Freedom, Prospect, Readiness, Ruled, World};
