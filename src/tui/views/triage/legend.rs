//! What the marks and words of Triage mean.

use crate::tui::look::Role;
use crate::tui::shared::glossary::*;

pub const LEGEND: Legend = Legend {
    purpose: "Can this rule be trusted? The slices for and against it help you decide.",
    terms: &[
        CANDIDATE,
        VERDICTS,
        Term(Role::Text, "0.86", "the miner's weight, up to 1; a plain rule has none"),
        Term(
            Role::Faint,
            "sunk",
            "its weight is lowered, since it is like candidates that you rejected",
        ),
        Term(
            Role::Removed,
            "sticks",
            "makes slices stuck, that is against the rules; frees undoes that",
        ),
        Term(Role::Text, "export", "the plain and the accepted rules, without the undecided"),
        Term(Role::Text, "pass", "the share of slices that are not stuck, also called sufficiency"),
        Term(
            Role::Warning,
            "conflict",
            "another rule says the opposite; redundant: another says it all; idle: its trigger is in no slice",
        ),
        ENABLES,
        ALLOWS,
        EVT,
        CI,
        DIS,
        SLICE,
        INIT,
        PROTOCOL,
    ],
};
