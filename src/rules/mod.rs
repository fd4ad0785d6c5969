//! Lifestate rules: their syntax, the stepper that gives them meaning, and its explanations.

mod built_in;
mod callbacks;
mod graph;
mod history;
mod packs;
mod parse;
mod protocol;
mod rule;
mod set;
mod state_names;
mod stepper;
mod syntax;
#[cfg(test)]
mod tests;
mod walker;
mod write;

pub use built_in::{all_packs, read_packs_ahead};
pub use callbacks::named_callbacks;
pub use graph::{Route, StateGraph, route};
pub use history::{Cause, History, Standing};
pub use packs::{PACKS, Pack, is_pack_method};
pub use parse::{DIRECTIVES, known_subtypes, parse_file};
pub use protocol::{Link, Protocol};
pub use rule::{Effect, Rule, RuleKey, Weights};
pub use set::{Origin, Role, RuleId, RuleInfo, RuleSet};
pub use stepper::{Failure, Mode, State, Status, Stepper};
pub use syntax::parse_rule;
pub use walker::{Predicted, Walker, predictions};
pub use write::RulesWriter;
