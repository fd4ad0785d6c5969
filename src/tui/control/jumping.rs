//! Jumps, the way back from them, and marks.

use crate::base::Problem;
use crate::trace::Kind;
use crate::tui::app::App;
use crate::tui::layout::{Pane, View};
use crate::tui::look::{Rich, Role};
use crate::tui::place::{Place, Spot};

impl App {
    pub(super) fn place(&self) -> Place {
        let at_init = |walk: &crate::tui::browse::Walk| {
            walk.step == 0 && walk.steps.first().is_some_and(|step| step.row == walk.tree.row())
        };
        Place {
            view: self.view,
            focus: self.focus,
            scroll: self.scroll(self.focus),
            spot: self.walk.as_ref().map(|walk| {
                Spot::new(&self.workspace, walk.source, walk.at, walk.tree.row(), at_init(walk))
            }),
            rule: self.selected_rule().map(|rule| self.workspace.book().set().key(rule).clone()),
        }
    }

    /// To be called before a jump.
    pub(super) fn remember_place(&mut self) {
        let place = self.place();
        self.places.leave(place);
    }

    pub(super) fn return_to(&mut self, place: &Place) {
        if let Some((spot, (source, at))) =
            place.spot.as_ref().and_then(|spot| Some((spot, spot.find(&self.workspace)?)))
        {
            match at {
                Some(at) => self.select_slice(at),
                None if self
                    .walk
                    .as_ref()
                    .is_some_and(|walk| (walk.source, walk.at) == (source, None)) => {}
                None => self.start_walk(source, None),
            }
            if let Some(walk) = &mut self.walk {
                match spot.call.find(walk.trace(&self.workspace)) {
                    _ if spot.is_at_init => walk.go_to_step(&self.workspace, 0),
                    Some(row) if row != walk.tree.row() => walk.go_to_row(&self.workspace, row),
                    _ => walk.follow_tree(&self.workspace),
                }
            }
        }
        let rule = place.rule.as_ref().and_then(|key| self.workspace.book().set().find(key));
        if let Some(index) = rule.and_then(|rule| self.rules.index_of(rule)) {
            self.move_to(Pane::Rules, index);
        }
        let is_gone = (place.view == View::WhatIf && self.what_if.is_none())
            || (place.view == View::Graph && self.graph.is_none());
        (self.view, self.focus) =
            if is_gone { (View::Types, Pane::Types) } else { (place.view, place.focus) };
        if matches!(self.focus, Pane::Timeline | Pane::Source) {
            self.extra = Some(self.focus);
        }
        if !matches!(place.focus, Pane::Rules | Pane::Slices) {
            *self.scroll_mut(place.focus) = place.scroll;
        }
    }

    pub(super) fn travel(&mut self, backwards: bool) {
        let here = self.place();
        match self.places.travel(here, backwards) {
            Some(place) => self.return_to(&place),
            None => self.say(if backwards {
                "There is no earlier place."
            } else {
                "There is no later place."
            }),
        }
    }

    pub(super) fn use_mark(&mut self, name: char, sets: bool) {
        if sets {
            let place = self.place();
            self.places.marks.insert(name, place);
            return self.say(format!("Marked as {name}."));
        }
        let Some(place) = self.places.marks.get(&name).cloned() else {
            return self.say(format!("There is no mark {name}."));
        };
        self.remember_place();
        self.return_to(&place);
    }

    pub(super) fn mark_names(&self) -> Rich {
        let mut names: Vec<String> = self.places.marks.keys().map(char::to_string).collect();
        names.sort_unstable();
        Rich::new(
            Role::Faint,
            if names.is_empty() {
                "No mark is set yet.".to_owned()
            } else {
                format!("Marks: {}", names.join(" "))
            },
        )
    }

    /// To the call at that position, or else the last one before it.
    pub(super) fn go_to_position(&mut self, text: &str) -> Result<(), Problem> {
        let position: u64 = text.parse().map_err(|_| {
            Problem::general("a position is a number, as in the tree's first column")
        })?;
        self.remember_place();
        let walk = self.walk.as_mut().ok_or_else(|| Problem::general("no trace is loaded"))?;
        let trace = walk.trace(&self.workspace);
        let before = trace.rows().rev().filter(|&row| trace[row].position <= position);
        let row = before
            .max_by_key(|&row| {
                (trace[row].position, trace[row].kind != Kind::Event, trace[row].depth)
            })
            .unwrap_or(0);
        if walk.tree.outline()[walk.tree.outline().node_near(row)].row != row {
            walk.narrowing = Default::default();
            walk.rebuild_tree(&self.workspace, &mut self.outlines);
        }
        walk.go_to_row(&self.workspace, row);
        if trace[row].position != position {
            let nearest = trace[row].position;
            self.say(format!("No call starts at {position}; this one is at {nearest}."));
        }
        self.switch_to(View::Browse);
        Ok(())
    }
}
