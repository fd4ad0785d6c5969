//! The marks and words of the screens, in plain language. Help opens on those of the view.

use crate::tui::look::Role;

/// A mark or a word as it is shown, and what it means.
pub struct Term(pub Role, pub &'static str, pub &'static str);

pub struct Legend {
    /// What the view is for.
    pub purpose: &'static str,
    pub terms: &'static [Term],
}

pub const CALLBACK: Term = Term(Role::Event, "callback", "a call from the framework into the app");
pub const CALLIN: Term = Term(Role::Callin, "callin", "a call from the app into the framework");
pub const EVT: Term =
    Term(Role::Event, "evt", "event: the framework starts some work, or calls the app");
pub const CB: Term = Term(Role::Event, "cb", "callback: a call from the framework into the app");
pub const CI: Term = Term(Role::Callin, "ci", "callin: a call from the app into the framework");
pub const DIS: Term =
    Term(Role::Violation, "dis", "a callin that the framework refused, by throwing");
pub const SLICE: Term =
    Term(Role::Text, "slice", "the calls on one object, in order; each is a step");
pub const POSITION: Term = Term(Role::Text, "position", "a call's line or number in its recording");
pub const RULE: Term = Term(
    Role::Text,
    "rule",
    "says that one call enables or disables an event, or allows or disallows a callin",
);
pub const ENABLES: Term = Term(
    Role::Keyword,
    "enables",
    "from then on the framework may make that call; disables ends that",
);
pub const ALLOWS: Term =
    Term(Role::Keyword, "allows", "from then on the app may make that call; disallows ends that");
pub const INIT: Term = Term(Role::Text, "init", "the start, before the first step");
pub const PROTOCOL: Term = Term(
    Role::Text,
    "T as NAME",
    "a protocol: rules for the type T that have a state of their own",
);
pub const CANDIDATE: Term = Term(
    Role::Faint,
    "?",
    "a candidate: a mined rule, in force here until it is rejected, but exported only once it is accepted",
);
pub const VERDICTS: Term = Term(
    Role::Sound,
    "✓ ★ ✗",
    "your verdict on a rule: accepted, accepted as the direct cause, rejected",
);

pub const VIOLATION: Term =
    Term(Role::Violation, "!", "violation: a call threw, as the rules predict");
pub const UNEXPLAINED: Term =
    Term(Role::Violation, "?", "unexplained: a crash that no rule predicts");
pub const POSSIBLE: Term = Term(
    Role::Warning,
    "◇",
    "possible crash: it has not happened, but the rules permit an order of events that leads to it",
);
pub const STUCK: Term =
    Term(Role::Stuck, "✗", "stuck: a step against the rules; the app or a rule is wrong");
pub const IN_DOUBT: Term =
    Term(Role::Warning, "~", "in doubt: stuck, but the recorder or chance may be to blame");
pub const SOUND: Term =
    Term(Role::Sound, "✓ ·", "a slice that is sound: it keeps all rules; one with no rules");
pub const REPEATED: Term =
    Term(Role::Heading, "×3", "it happened three times; Right lists them, Left hides them");
pub const CHANGED: Term =
    Term(Role::Added, "+ −", "a step has just permitted it, or prohibited it");
