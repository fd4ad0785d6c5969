//! The miners, which turn slices into ranked candidates, and their evaluation.

mod candidates;
mod count;
mod dataset;
pub mod eval;
mod fit;
mod markov;
mod material;
mod observed;
mod pooled;
mod settings;
mod support;

pub use candidates::{Candidate, Harvest, MinedBlock};
pub use material::{ENOUGH_SLICES, Material};
pub use observed::Observed;
pub use settings::{MAX_STATES, Method, Settings};
