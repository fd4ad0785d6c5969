//! Keeps the user's place while the traces are sliced anew, which renumbers all groups and slices.

use crate::base::Map;
use crate::slice::GroupKey;
use crate::tui::app::App;
use crate::tui::browse::SliceEntry;
use crate::tui::layout::{Pane, View};
use crate::tui::place::{CallName, Place};
use crate::tui::protocol::WhatIf;
use crate::tui::tree::NodeId;
use crate::workspace::Workspace;

pub(super) struct Bookmark {
    place: Place,
    selected: Option<GroupKey>,
    open: Vec<GroupKey>,
    folds: Option<Map<NodeId, CallName>>,
}

impl App {
    /// Applies `change`, which may make the rules ask for other slices.
    pub(super) fn change_workspace<T>(&mut self, change: impl FnOnce(&mut Workspace) -> T) -> T {
        let (edition, bookmark) = (self.workspace.edition(), self.bookmark());
        let result = change(&mut self.workspace);
        if self.workspace.edition() != edition {
            self.dialog = None;
            self.return_to_bookmark(bookmark);
        }
        result
    }

    pub(super) fn bookmark(&self) -> Bookmark {
        let key = |group: usize| self.workspace.check(group).group.key();
        Bookmark {
            place: self.place(),
            selected: self.selected_type().map(key),
            open: (0..self.workspace.types().len())
                .filter(|&group| self.slices.is_open(group))
                .map(key)
                .collect(),
            folds: self.walk.as_ref().map(|walk| walk.named_folds(&self.workspace)),
        }
    }

    pub(super) fn return_to_bookmark(
        &mut self,
        Bookmark { place, selected, open, folds }: Bookmark,
    ) {
        self.slices = Default::default();
        self.slices.rebuild(&self.workspace);
        for group in open.iter().filter_map(|key| self.workspace.find_group(key)) {
            self.slices.set_open(&self.workspace, group, true);
        }
        self.rules.rebuild(&self.workspace);
        self.evidence = None;
        let group = selected.and_then(|key| self.workspace.find_group(&key));
        self.what_if = (self.what_if.take().zip(group).filter(|_| place.view == View::WhatIf))
            .map(|(what_if, group)| WhatIf { group, ..what_if });
        let chosen = self.graph.take().and_then(|view| view.chosen);
        match (
            place.spot.as_ref().and_then(|spot| spot.find(&self.workspace)),
            self.walk.take().zip(folds),
        ) {
            // A walk without a slice stays so only if it has a reason to.
            (Some((source, at)), Some((walk, folds)))
                if at.is_some() || walk.crash.is_some() || self.slices.entries.is_empty() =>
            {
                self.walk =
                    Some(walk.resume(&self.workspace, source, at, &folds, &mut self.outlines));
            }
            _ => self.start_browsing(),
        }
        if let Some(group) = group.filter(|_| place.view == View::Graph) {
            self.draw_graph(group, chosen);
        }
        let slices_cursor = self.scroll(Pane::Slices);
        self.return_to(&place);
        let is_on_slice =
            matches!(self.slices.entries.get(slices_cursor.cursor), Some(SliceEntry::Slice(_)));
        if place.focus == Pane::Slices && !is_on_slice {
            *self.scroll_mut(Pane::Slices) = slices_cursor;
        }
    }
}
