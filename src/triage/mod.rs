//! Verdicts on rules and the journals that keep them; a rule's evidence and impact, and
//! what verdicts teach about other candidates.

mod evidence;
mod flags;
mod impact;
mod journal;
mod journals;
mod ledger;
mod likeness;
#[cfg(test)]
mod tests;
mod verdict;

pub use evidence::{Evidence, Side, Sign, Witness};
pub use flags::{Flag, flags};
pub use impact::{Consequence, Impact, Outlook, Subject};
pub use journals::{Journals, journal_beside};
pub use ledger::{Change, JournalId, Ledger, Reversed};
pub use likeness::{Lessons, Sinking};
pub use verdict::{Judgement, Verdict};
