//! What a user decided about a rule.

/// The paper's categories.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    #[default]
    Undecided,
    /// The rule is actual framework behaviour.
    Accepted,
    /// It is actual, and the root cause.
    Direct,
    Rejected,
}

impl Verdict {
    pub const ALL: [Self; 4] = [Self::Undecided, Self::Accepted, Self::Direct, Self::Rejected];

    pub fn word(self) -> &'static str {
        match self {
            Self::Undecided => "undecided",
            Self::Accepted => "accepted",
            Self::Direct => "direct",
            Self::Rejected => "rejected",
        }
    }

    pub fn accepts(self) -> bool {
        matches!(self, Self::Accepted | Self::Direct)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Judgement {
    pub verdict: Verdict,
    pub note: String,
    /// The rule is in no file, so the journal also defines it.
    pub defines_rule: bool,
}
