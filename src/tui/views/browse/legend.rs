//! What the marks and words of Browse mean.

use crate::tui::look::Role;
use crate::tui::shared::glossary::*;

pub const LEGEND: Legend = Legend {
    purpose: "Each object's slice, the calls around it, and what is permitted at each.",
    terms: &[
        EVT,
        CB,
        CI,
        DIS,
        SLICE,
        VIOLATION,
        UNEXPLAINED,
        STUCK,
        IN_DOUBT,
        SOUND,
        Term(Role::Step, "● ○ ◆", "a step of this slice; a call with steps inside; the cause"),
        Term(Role::Heading, "▸ ×7", "a closed call; seven calls that repeat or only call super"),
        Term(Role::Key, "▶", "the rule that a verdict is about; ? marks a mined one"),
        ENABLES,
        ALLOWS,
        CHANGED,
        INIT,
        PROTOCOL,
    ],
};
