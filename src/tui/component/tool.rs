//! What a tool is.

use regex::Regex;

use super::{Outbox, Request, Stage};
use crate::base::Problem;
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::{Advice, Answer};

/// A few words for the top line.
pub struct Fact {
    pub role: Role,
    pub text: String,
    /// It is shown at any width, if need be in place of the tabs.
    pub is_urgent: bool,
}

impl Fact {
    pub fn new(role: Role, text: impl Into<String>) -> Self {
        Self { role, text: text.into(), is_urgent: false }
    }

    pub fn urgent(role: Role, text: impl Into<String>) -> Self {
        Self { is_urgent: true, ..Self::new(role, text) }
    }
}

pub trait Tool: Send {
    /// False passes the request on to the next tool, and at last to the view.
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool;

    /// The text of the prompt that it opened for `asker` has changed.
    fn advise(&mut self, _asker: Action, _text: &str, _stage: &mut Stage) -> Advice {
        Advice::default()
    }

    /// After an error, the prompt stays open.
    fn submit(&mut self, _: Answer<'_>, _: &mut Stage, _: &mut Outbox) -> Result<(), Problem> {
        Ok(())
    }

    /// Its prompt is closed without an answer.
    fn cancel(&mut self, _stage: &mut Stage) {}

    /// Takes in finished work. Not called while a dialog or a prompt is open, since those refer to
    /// things as they are.
    fn settle(&mut self, _stage: &mut Stage, _out: &mut Outbox) {}

    /// Whether the footer should offer `action` now; `None` leaves that to others.
    fn offers(&self, _action: Action, _stage: &Stage) -> Option<bool> {
        None
    }

    fn facts(&self, _stage: &Stage) -> Vec<Fact> {
        Vec::new()
    }

    /// For the line below the panes.
    fn status(&self, _stage: &Stage) -> Option<Rich> {
        None
    }

    /// What is to be marked in the focused pane.
    fn highlight(&self) -> Option<&Regex> {
        None
    }

    /// Its status changes without any key.
    fn is_busy(&self) -> bool {
        false
    }
}
