//! Which miner runs, and how.

pub const MAX_STATES: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Fit,
    Count,
    Hmm,
    Pfsa,
}

impl Method {
    pub const ALL: [Self; 4] = [Self::Fit, Self::Count, Self::Hmm, Self::Pfsa];

    pub fn name(self) -> &'static str {
        match self {
            Self::Fit => "fit",
            Self::Count => "count",
            Self::Hmm => "hmm",
            Self::Pfsa => "pfsa",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub seed: u64,
    /// `count`: the share of its trigger's occurrences that a rule must exceed in a path.
    pub weight: f64,
    /// `count`: the least weight of a candidate.
    pub threshold: f64,
    /// `hmm` and `pfsa`; `None` chooses from the data.
    pub states: Option<usize>,
    /// `None` trains until the likelihood settles.
    pub iterations: Option<usize>,
    pub restarts: usize,
    /// No candidate is held back.
    pub all: bool,
}

impl Settings {
    pub const DEFAULT: Self = Self {
        seed: 0,
        weight: 0.5,
        threshold: 0.6,
        states: None,
        iterations: None,
        restarts: 3,
        all: false,
    };
}
