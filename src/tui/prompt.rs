//! A line of text that the user is typing.

use tui_input::Input;

use super::look::Rich;
use super::place::Place;
use crate::rules::RuleKey;
use crate::slice::Block;

/// What the text is for.
#[derive(Clone, Debug)]
pub enum Purpose {
    Journal,
    SaveCandidates,
    Export,
    /// Searches from that place, and goes back there if cancelled.
    Search(Place),
    Filter,
    Position,
    Command,
    SetMark,
    GoToMark,
    Note(RuleKey),
    Rule {
        block: Block,
        replaces: Option<RuleKey>,
    },
}

/// Something that Tab would type.
#[derive(Clone, Debug)]
pub struct Completion {
    /// The whole text afterwards.
    pub text: String,
    pub label: Rich,
}

#[derive(Clone, Debug)]
pub struct Prompt {
    pub purpose: Purpose,
    pub input: Input,
    /// An error, or help, about the text as it stands.
    pub remark: Rich,
    pub completions: Vec<Completion>,
    pub selected: usize,
    /// The user has been told that the file exists, and has changed nothing since.
    pub may_replace: bool,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Self {
        Self {
            purpose,
            input: Input::new(text.to_owned()),
            remark: Rich::default(),
            completions: Vec::new(),
            selected: 0,
            may_replace: false,
        }
    }

    pub fn label(&self) -> &'static str {
        match self.purpose {
            Purpose::Journal => "Save verdicts to: ",
            Purpose::SaveCandidates => "Save candidates to: ",
            Purpose::Export => "Export to: ",
            Purpose::Search(_) => "/",
            Purpose::Filter => "Filter: ",
            Purpose::Position => "Go to position: ",
            Purpose::Command => ":",
            Purpose::SetMark => "Mark this place as (a letter): ",
            Purpose::GoToMark => "Go to mark: ",
            Purpose::Note(_) => "Note: ",
            Purpose::Rule { .. } => "Rule: ",
        }
    }
}
