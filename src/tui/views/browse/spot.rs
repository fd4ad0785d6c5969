//! A place in Browse, by names.

use serde::{Deserialize, Serialize};

use super::{Pane, Walk};
use crate::tui::shared::names::{CallName, GroupName, SliceName, SourceName};
use crate::tui::widgets::Scroll;
use crate::workspace::{SliceRef, Workspace};

#[derive(Serialize, Deserialize)]
pub struct BrowseMark {
    pub focus: Pane,
    pub extra: Option<Pane>,
    /// Of the focused pane.
    pub scroll: Scroll,
    /// The cursor of the list of slices, if it is on a type.
    pub on_type: Option<GroupName>,
    pub spot: Option<Spot>,
}

/// Where a walk is, and how its tree is narrowed.
#[derive(Serialize, Deserialize)]
pub struct Spot {
    source: SourceName,
    slice: Option<SliceName>,
    call: CallName,
    /// The start and the end of one call can both be steps, and `init` shares the first step's row.
    step: usize,
    pub slice_only: bool,
    pub filter: String,
}

impl Spot {
    pub fn of(workspace: &Workspace, walk: &Walk) -> Self {
        Self {
            source: SourceName::of(workspace, walk.source),
            slice: walk.at.map(|at| SliceName::of(workspace, at)),
            call: CallName::of(walk.trace(workspace), walk.tree.row()),
            step: walk.step,
            slice_only: walk.narrowing.slice_only,
            filter: walk.narrowing.filter_text().to_owned(),
        }
    }

    /// The source and the slice, as they are numbered now.
    pub fn find(&self, workspace: &Workspace) -> Option<(usize, Option<SliceRef>)> {
        let at = match &self.slice {
            Some(slice) => Some(slice.find(workspace)?),
            None => None,
        };
        Some((self.source.find(workspace)?, at))
    }

    /// Moves `walk`, which is on this spot's slice, to its call.
    pub fn lead(&self, walk: &mut Walk, workspace: &Workspace) {
        let row = self.call.find(walk.trace(workspace));
        let step = walk.steps.get(self.step.saturating_sub(1));
        match row {
            Some(row) if step.is_some_and(|step| step.row == row) => {
                walk.go_to_step(workspace, self.step)
            }
            Some(row) if row != walk.tree.row() => walk.go_to_call(workspace, row),
            _ => walk.follow_tree(workspace),
        }
    }
}
