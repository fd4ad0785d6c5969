//! The cursor in the tree, and the window around it.

use std::iter::successors;
use std::sync::Arc;

use super::folds::{Folds, Line};
use super::outline::{NodeId, Outline};
use crate::trace::Row;
use crate::tui::widgets::Motion;

/// Its outline is never empty.
#[derive(Clone, Debug)]
pub struct TreeView {
    pub folds: Folds,
    cursor: NodeId,
    /// The first node of the window, once it has been placed.
    top: Option<NodeId>,
}

impl TreeView {
    pub fn new(outline: Arc<Outline>, all_open: bool) -> Self {
        Self { folds: Folds::new(outline, all_open), cursor: 0, top: None }
    }

    pub fn outline(&self) -> &Outline {
        &self.folds.outline
    }

    pub fn line(&self) -> Line {
        self.folds.line(self.cursor)
    }

    /// The row under the cursor; on a fold, its first.
    pub fn row(&self) -> Row {
        self.outline()[self.line().first].row
    }

    /// Moves to `row`, and opens just enough to show it.
    pub fn go_to(&mut self, row: Row) {
        self.cursor = self.outline().node_near(row);
        self.folds.reveal(self.cursor);
    }

    pub fn go_to_line(&mut self, line: Line) {
        self.cursor = line.first;
    }

    /// Every node that [`Self::carry_over`] will ask for.
    pub fn mentioned(&self) -> impl Iterator<Item = NodeId> {
        self.folds.mentioned().chain([self.cursor]).chain(self.top)
    }

    /// The same view on a newer outline. `find` gives the new node for an old one.
    pub fn carry_over(
        &self,
        outline: Arc<Outline>,
        find: impl Fn(NodeId) -> Option<NodeId>,
    ) -> Self {
        let folds = self.folds.carry_over(outline, &find);
        let cursor = folds.line_around(find(self.cursor).unwrap_or(0)).first;
        Self { folds, cursor, top: self.top.and_then(find) }
    }

    fn lines_down(&self, from: Line) -> impl Iterator<Item = Line> {
        successors(Some(from), |&line| self.folds.next(line))
    }

    fn lines_up(&self, from: Line) -> impl Iterator<Item = Line> {
        successors(Some(from), |&line| self.folds.previous(line))
    }

    pub fn is_on_leaf(&self) -> bool {
        !self.line().is_fold() && !self.outline().has_children(self.line().first)
    }

    pub fn move_by(&mut self, motion: Motion) {
        let from = self.line();
        let to = match motion {
            Motion::ToStart => Some(self.folds.line(0)),
            Motion::ToEnd => Some(self.folds.last()),
            Motion::Lines(down @ 0..) => self.lines_down(from).take(down.unsigned_abs() + 1).last(),
            Motion::Lines(up) => self.lines_up(from).take(up.unsigned_abs() + 1).last(),
        };
        self.cursor = to.unwrap_or(from).first;
    }

    /// Unfolds or opens the line; if it is open already, moves into it.
    pub fn expand(&mut self) {
        let line = self.line();
        self.cursor = line.first;
        match self.outline().run(line.first) {
            Some(run) if line.is_fold() => self.folds.set_unfolded(run, true),
            _ if self.folds.is_open(line.first) => self.cursor += 1,
            _ => drop(self.folds.set_open(line.first, true)),
        }
    }

    /// Closes the line, or folds its run again, or else moves out to its parent.
    /// Returns false if the line holds the guarded call, and so stays open.
    pub fn collapse(&mut self) -> bool {
        let line = self.line();
        let was_open = self.folds.shows_children(line);
        if was_open && self.folds.set_open(line.first, false) {
            return true;
        }
        match self.outline().run(line.first) {
            Some(run) if self.folds.is_unfolded(run) => self.folds.set_unfolded(run, false),
            _ => self.cursor = self.outline()[line.first].parent().unwrap_or(self.cursor),
        }
        !was_open
    }

    pub fn set_all(&mut self, open: bool) {
        self.folds.set_all(open);
        self.cursor = self.folds.line_around(self.cursor).first;
        self.top = None;
    }

    /// The lines on screen. The window stays still while the cursor is in it, and otherwise jumps
    /// to centre it: scrolling line by line would send the whole pane at every key.
    pub fn window(&mut self, height: usize) -> Vec<Line> {
        let cursor = self.line();
        let above: Vec<Line> = self.lines_up(cursor).take(height).collect();
        let top = self.top.map(|top| self.folds.line_around(top));
        let kept = above.iter().position(|&line| Some(line) == top);
        let centred = || {
            let below = self.lines_down(cursor).take(height).count();
            (height / 2).max(height - below).min(above.len().saturating_sub(1))
        };
        let top = above.get(kept.unwrap_or_else(centred)).copied().unwrap_or(cursor);
        self.top = Some(top.first);
        self.lines_down(top).take(height).collect()
    }
}
