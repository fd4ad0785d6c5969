//! What the marks and words of Graph mean.

use crate::tui::look::Role;
use crate::tui::shared::glossary::*;

pub const LEGEND: Legend = Legend {
    purpose: "The protocol of one type: which call may follow which, and what each allows.",
    terms: &[
        Term(Role::Event, "╭─╮", "a callback: a call from the framework into the app"),
        Term(Role::Callin, "┌─┐", "a callin: a call from the app into the framework"),
        Term(Role::Step, "╔═╗", "where the object is now; ] and [ move it"),
        Term(Role::Heading, "─▶", "after this call, that one may come"),
        Term(Role::Faint, "┄▶ ?", "only by a candidate: a mined rule that you have not judged yet"),
        ALLOWS,
        ENABLES,
        Term(Role::Faint, "once", "it cannot come again until an arrow leads back to it"),
        Term(
            Role::Faint,
            "+3 more",
            "rules that found no room; the list of the box's rules has all",
        ),
        Term(
            Role::Key,
            "›",
            "the selected box, and among its rules the one that a verdict is about",
        ),
        VERDICTS,
    ],
};
