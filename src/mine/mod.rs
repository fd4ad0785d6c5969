//! The miners, which turn slices into ranked candidates, and their evaluation.

mod candidates;
mod count;
mod dataset;
pub mod eval;
mod fit;
mod markov;
mod settings;

pub use candidates::{Candidate, ENOUGH_SLICES, mine};
pub use settings::{MAX_STATES, Method, Settings};
