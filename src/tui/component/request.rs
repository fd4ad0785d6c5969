//! What components ask of each other.

use std::sync::Arc;

use super::Whereabouts;
use crate::rules::RuleId;
use crate::trace::Row;
use crate::tui::keys::{Action, ViewId};
use crate::workspace::{Decision, Incident, Scenario, SliceRef};

#[derive(Clone, Debug)]
pub enum Request {
    Act(Action),
    /// Switches to the view that shows it, and leaves a way back.
    Go(Target),
    /// Moves the cursor of the view that shows it, without switching there.
    Point(Target),
    /// Switches to that run, which is made from a recording, and leaves a way back.
    Play(Arc<Scenario>),
    /// Switches to a view as it was left.
    Resume(ViewId),
    /// A jump has left that place.
    Left(Whereabouts),
    Decide(Ruling),
    /// That choice of an [`super::Offer`]. Only whoever made the offer gets this.
    Pick(usize),
    /// The system says that a file may have changed.
    FilesChanged,
    /// A choice that only closes its dialog.
    Nothing,
}

/// Something that a view can put its cursor on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Step(SliceRef, usize),
    /// A call of the trace being browsed.
    Call(Row),
    /// The call with that position in the trace being browsed.
    Position(u64),
    Incident(Incident),
    Rule(RuleId),
    Type(usize),
}

impl From<Target> for Request {
    fn from(target: Target) -> Self {
        Self::Go(target)
    }
}

/// Decisions that are saved together, and undone together.
#[derive(Clone, Debug)]
pub struct Ruling {
    pub kind: RulingKind,
    pub decisions: Arc<[Decision]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RulingKind {
    /// One verdict, on one rule or many.
    Verdict,
    Note,
    /// A new rule, an edit or a repair. The last decision is about the rule that results.
    Rewrite,
}

impl RulingKind {
    pub fn of(self, decisions: impl Into<Arc<[Decision]>>) -> Request {
        Request::Decide(Ruling { kind: self, decisions: decisions.into() })
    }
}
