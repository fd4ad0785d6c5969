//! What the marks and words of Browse mean.

use crate::tui::look::Role;
use crate::tui::shared::glossary::*;

const STEP_MARKS: Term =
    Term(Role::Step, "● ○ ◆", "a step of this slice; a call with steps inside; the cause");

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
        STEP_MARKS,
        Term(Role::Heading, "▸ ×7", "a closed call; seven calls that repeat or only call super"),
        Term(Role::Key, "▶", "the rule that a verdict is about; ? marks a mined one"),
        ENABLES,
        ALLOWS,
        CHANGED,
        INIT,
        PROTOCOL,
    ],
};

pub const OF_PREDICTED_RUN: Legend = Legend {
    purpose: "A run that has not happened: the recording up to a fork, then other events of it.",
    terms: &[
        Term(Role::Warning, "fork", "all above this event is as recorded"),
        Term(Role::Warning, "moved", "an event of the recording, which keeps its position there"),
        Term(Role::Text, "t'", "a new object like t, since its event has run again"),
        Term(Role::Violation, "!", "the call would be disallowed, and throw"),
        STEP_MARKS,
        EVT,
        CB,
        CI,
        DIS,
        SLICE,
        ENABLES,
        ALLOWS,
    ],
};
