//! What the marks and words of Types mean.

use crate::tui::look::Role;
use crate::tui::shared::glossary::*;

pub const LEGEND: Legend = Legend {
    purpose: "Each framework type that the recordings or the rules have.",
    terms: &[
        Term(Role::Heading, "slices", "how many there are; a slice is the calls on one object"),
        Term(Role::Heading, "len", "the mean number of steps in a slice"),
        Term(
            Role::Heading,
            "evts",
            "how many different events: calls from the framework to the app",
        ),
        Term(
            Role::Heading,
            "cis",
            "how many different callins: calls from the app to the framework",
        ),
        Term(
            Role::Heading,
            "space",
            "how many rules could be written with those, for a miner to search",
        ),
        Term(Role::Heading, "rules", "how many rules are in force"),
        Term(Role::Sound, "sound", "slices that keep all rules"),
        Term(
            Role::Violation,
            "viol",
            "slices with a violation: a call threw, as the rules predict",
        ),
        Term(Role::Stuck, "stuck", "slices with a step against the rules, also those in doubt"),
        Term(Role::Heading, "triaged", "mined rules that have your verdict, of all mined rules"),
        PROTOCOL,
    ],
};
