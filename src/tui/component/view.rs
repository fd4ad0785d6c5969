//! What a view is.

use ratatui::layout::Position;
use regex::Regex;

use super::{Bookmark, Outbox, Request, Ruling, Scene, Target};
use crate::rules::RuleId;
use crate::tui::keys::{Action, ViewId};
use crate::tui::look::Rich;
use crate::tui::shared::glossary::Legend;
use crate::tui::widgets::{Seek, Sheet};
use crate::workspace::SliceRef;

/// How a view is reached.
pub struct Door {
    pub view: ViewId,
    pub action: Action,
    /// Its name in the top line, if it has a place there.
    pub tab: Option<&'static str>,
}

/// What a view's cursor is on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    pub group: Option<usize>,
    /// A slice, and the last step taken in it.
    pub step: Option<(SliceRef, usize)>,
}

/// What a view is told when the user switches to it.
pub struct Arrival {
    pub from: ViewId,
    /// In the view that is left.
    pub selection: Selection,
    /// The step that was last selected in any view.
    pub recent_step: Option<(SliceRef, usize)>,
}

impl Arrival {
    /// The selected type, or else that of the recent step.
    pub fn group(&self) -> Option<usize> {
        self.selection.group.or(self.recent_step.map(|(at, _)| at.group))
    }
}

/// Who has changed the workspace.
#[derive(Clone, Copy)]
pub enum Mover<'a> {
    Ruling(&'a Ruling),
    /// The user, in some other way, as by undo.
    User,
    /// A file, or work in the background. No cursor should move for that.
    Elsewhere,
}

pub struct Update<'a> {
    pub mover: Mover<'a>,
    /// Groups, slices and rules may have other numbers now.
    pub is_renumbered: bool,
    /// Where this view was before.
    pub bookmark: &'a Bookmark,
    pub is_shown: bool,
}

#[derive(Clone, Copy)]
pub enum Pointer {
    Click,
    Wheel(isize),
}

/// Drawing and moving, which a view gets by being [`super::Paned`].
pub trait Surface {
    /// The focused pane comes first.
    fn sheets(&mut self, scene: &Scene) -> Vec<Sheet>;
    /// False if `action` has nothing to do with moving.
    fn navigate(&mut self, action: Action, scene: &Scene, out: &mut Outbox) -> bool;
    /// False only for an action of moving that would do nothing now.
    fn can_navigate(&self, action: Action, scene: &Scene) -> bool;
    fn point(&mut self, pointer: Pointer, at: Position, scene: &Scene, out: &mut Outbox);
    /// Moves to a match in the focused pane; false if there is none.
    fn search(&mut self, pattern: &Regex, seek: Seek, scene: &Scene) -> bool;
    fn focus_main_pane(&mut self);
}

pub trait View: Surface + Send {
    fn door(&self) -> Door;

    fn legend(&self) -> Legend;

    /// Gets ready to be shown, or says why it cannot be.
    fn enter(&mut self, _arrival: &Arrival, _scene: &Scene) -> Result<(), &'static str> {
        Ok(())
    }

    /// False if the request is not for this view. Moving is taken care of.
    fn handle(&mut self, request: &Request, scene: &Scene, out: &mut Outbox) -> bool;

    /// Puts the cursor on `target`; false if this view does not show such things.
    fn reveal(&mut self, _target: Target, _scene: &Scene, _out: &mut Outbox) -> bool {
        false
    }

    fn workspace_changed(&mut self, update: &Update<'_>, scene: &Scene);

    /// The scene has other errors, warnings or predictions.
    fn reports_changed(&mut self, _scene: &Scene) {}

    /// Brings up to date what is too dear to work out at every key. Comes before each frame.
    fn settle(&mut self, _scene: &Scene, _out: &mut Outbox) {}

    fn bookmark(&self, scene: &Scene) -> Bookmark;

    /// `None` if the place is gone.
    fn return_to(&mut self, bookmark: &Bookmark, scene: &Scene) -> Option<()>;

    /// Notes what a bookmark leaves out, such as folds, before a search or a change.
    fn hold(&mut self, _scene: &Scene) {}

    /// Puts back what [`Self::hold`] has noted.
    fn rewind(&mut self) {}

    fn selection(&self, scene: &Scene) -> Selection;

    /// The rule that a verdict would be about.
    fn rule_at_hand(&self, _scene: &Scene) -> Option<RuleId> {
        None
    }

    /// Whether the footer should offer `action` now.
    fn offers(&self, action: Action, scene: &Scene) -> bool {
        self.can_navigate(action, scene)
    }

    /// The line below the panes, while nothing else needs it.
    fn status(&self, _scene: &Scene) -> Rich {
        Rich::default()
    }

    /// `None` if there is nothing to filter.
    fn filter(&self) -> Option<&str> {
        None
    }

    /// Terms to offer for a filter, and what is wrong with `text` as one.
    fn filter_advice(&self, _text: &str, _scene: &Scene) -> (Vec<String>, Option<String>) {
        (Vec::new(), None)
    }

    fn set_filter(&mut self, _text: &str, _scene: &Scene) -> Result<(), String> {
        Ok(())
    }
}
