//! A finished diagram: text, and what each piece of it is.

use std::ops::Range;

use crate::rules::{Effect, RuleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoxKind {
    /// The marker for `init`.
    Start,
    Callback,
    Callin,
}

/// A piece is a candidate if all the rules behind it are undecided candidates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    Blank,
    Frame {
        number: usize,
        kind: BoxKind,
        is_candidate: bool,
    },
    Name {
        number: usize,
        kind: BoxKind,
        is_candidate: bool,
    },
    /// A stretch of line or a head, with the rules of all the arrows in it, best first.
    Arrow {
        rules: Vec<RuleId>,
        is_candidate: bool,
    },
    /// Such as "allows" or "once it ends", and the punctuation of lists.
    Word,
    /// What a box has an effect on, named beside it. "once" is one too.
    Call {
        rules: Vec<RuleId>,
        effect: Effect,
        is_candidate: bool,
    },
    /// "+3 more", with the rules that found no room.
    More {
        rules: Vec<RuleId>,
    },
}

impl Part {
    pub fn rules(&self) -> &[RuleId] {
        match self {
            Self::Arrow { rules, .. } | Self::Call { rules, .. } | Self::More { rules } => rules,
            Self::Blank | Self::Frame { .. } | Self::Name { .. } | Self::Word => &[],
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub text: String,
    pub part: Part,
}

impl Span {
    pub(super) fn new(text: impl Into<String>, part: Part) -> Self {
        Self { text: text.into(), part }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Drawing {
    pub lines: Vec<Vec<Span>>,
    /// By box: the lines of its frame and its words. They ascend, and never overlap.
    pub rows: Vec<Range<usize>>,
}
