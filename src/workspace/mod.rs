//! The loaded traces, rules and verdicts, and every question that a front end asks of them.

pub mod builtin;
mod checked;
mod checks;
mod diagrams;
mod explain;
mod findings;
mod input;
mod inputs;
mod lapses;
mod loaded;
mod overview;
mod programs;
mod recognise;
mod repair;
mod report;
mod rulebook;
mod soundness;
mod source;
mod standard;
mod suspects;
mod telling;
#[cfg(test)]
mod tests;
mod type_names;
mod typos;

pub use checked::{Grade, Reason, Tally, TypeCheck};
pub use checks::{Checks, SliceRef};
pub use diagrams::diagram_of;
pub use explain::{Case, Diagnosis, Why, tie_text};
pub use findings::{Finding, FindingKind, Findings};
pub use input::Input;
pub use inputs::Inputs;
pub use lapses::{Excuse, Lapse};
pub use loaded::{Corpus, Workspace};
pub use overview::{Chapter, Gravity, Incident, Overview, Trouble};
pub use programs::read_program;
pub use repair::{Repair, repairs};
pub use report::{Account, CheckedSlice, Report, Request, ShownStep, crash_headline};
pub use rulebook::{Basis, Decision, Policy, Rulebook, plain_plan};
pub use soundness::SoundnessMonitor;
pub use source::Source;
pub use standard::Standard;
pub use suspects::{Precedents, earlier_steps};
pub use telling::Telling;
pub use type_names::{matches_type, resolve_type, short_names};
pub use typos::typos;
