//! Verdicts on rules and the journals that keep them; a rule's evidence and impact.

mod evidence;
mod flags;
mod impact;
mod journal;
mod ledger;
#[cfg(test)]
mod tests;
mod verdict;

pub use evidence::{Evidence, Side, Sign, Witness};
pub use flags::{Flag, flags};
pub use impact::{Impact, Subject};
pub use ledger::{Change, JournalId, Ledger};
pub use verdict::{Judgement, Verdict};
