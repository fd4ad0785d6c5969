//! Drives the views Types, Graph and What if.

use crate::slice::SignatureId;
use crate::tui::app::App;
use crate::tui::browse::SliceList;
use crate::tui::dialog::Dialog;
use crate::tui::layout::{Pane, View};
use crate::tui::list::{Link, Page, Scroll};
use crate::tui::look::Rich;
use crate::tui::protocol::{GraphView, WhatIf, route_page, types};

impl App {
    pub(super) fn show_types(&mut self) {
        let selected = self.selected_type();
        let index =
            types::order(&self.workspace).into_iter().position(|group| Some(group) == selected);
        self.switch_to(View::Types);
        self.scroll_mut(Pane::Types).cursor = index.unwrap_or(0);
    }

    /// Its slices, or without any its graph.
    pub(super) fn open_type(&mut self, group: usize) {
        match SliceList::slices_of(&self.workspace, group).first() {
            Some(&first) => {
                self.select_slice(first);
                self.switch_to(View::Browse);
            }
            None => self.show_graph(),
        }
    }

    pub(super) fn show_graph(&mut self) {
        let Some(group) = self.selected_type().or((self.workspace.types().len() > 0).then_some(0))
        else {
            return self.say("There is no type to draw.");
        };
        let chosen =
            self.graph.take().filter(|view| view.group == group).and_then(|view| view.chosen);
        self.draw_graph(group, chosen);
        self.switch_to(View::Graph);
    }

    pub(super) fn draw_graph(
        &mut self,
        group: usize,
        chosen: Option<Vec<crate::slice::Signature>>,
    ) {
        let step = self
            .walk
            .as_ref()
            .filter(|walk| walk.at.is_some_and(|at| at.group == group))
            .map(|walk| walk.step);
        let view = GraphView::new(
            self.workspace.check(group),
            group,
            chosen,
            step.map(|step| self.state_after(group, Some(step))).as_ref(),
        );
        let start = view.current.unwrap_or(0);
        self.graph = Some(view);
        self.move_to(Pane::States, start);
    }

    pub(super) fn ask_for_signatures(&mut self) {
        if let Some(view) = &self.graph {
            self.show(Dialog::new(
                "Signatures in the graph",
                view.choices(self.workspace.check(view.group)),
            ));
        }
    }

    /// Turns one signature on or off, or with `None` all of them.
    pub(super) fn choose(&mut self, signature: Option<SignatureId>) {
        let Some(view) = &self.graph else { return };
        let (check, mut ids, scroll) = (
            self.workspace.check(view.group),
            view.graph.chosen.clone(),
            self.scroll(Pane::Dialog),
        );
        match signature {
            Some(id) => ids.toggle(id),
            None if ids.is_clear() => ids = check.stepper.named(),
            None => ids.clear(),
        }
        self.draw_graph(
            view.group,
            Some(ids.ones().map(|id| check.protocol.signatures[id].clone()).collect()),
        );
        self.ask_for_signatures();
        *self.scroll_mut(Pane::Dialog) = scroll;
    }

    /// The type of this view, and the state that it is at.
    fn state_in_view(&self) -> Option<(usize, crate::rules::State)> {
        match (self.view, &self.graph, &self.what_if) {
            (View::Graph, Some(view), _) => Some((
                view.group,
                view.full_state(self.scroll(Pane::States).cursor.min(view.graph.len() - 1)),
            )),
            (View::WhatIf, _, Some(what_if)) => Some((
                what_if.group,
                what_if.state(
                    self.workspace.check(what_if.group),
                    &self.state_after(what_if.group, what_if.after_step),
                ),
            )),
            _ => None,
        }
    }

    pub(super) fn ask_for_goal(&mut self) {
        let Some((group, state)) = self.state_in_view() else { return };
        if state.is_full() {
            return self.say("Everything is permitted here.");
        }
        let (mut page, signatures) =
            (Page::default(), &self.workspace.check(group).protocol.signatures);
        state.zeroes().for_each(|id| {
            page.line(Rich::default().message(&signatures[id], false).to(Link::Route(id)))
        });
        self.show(Dialog::new("The shortest way to permit", page));
    }

    pub(super) fn show_route(&mut self, target: SignatureId) {
        if let Some((group, state)) = self.state_in_view() {
            self.show(Dialog::new(
                "The shortest way",
                route_page(self.workspace.check(group), &state, target),
            ));
        }
    }

    /// From the current step; from the one before it, if the current cannot be taken.
    pub(super) fn start_what_if(&mut self) {
        let Some(group) = self.selected_type() else { return self.say("Select a type first.") };
        let walk = self.walk.as_ref().filter(|walk| {
            self.view == View::Browse && walk.at.is_some_and(|at| at.group == group)
        });
        let after_step = walk.map(|walk| {
            walk.step
                - usize::from(
                    walk.finding.as_ref().is_some_and(|finding| finding.number == walk.step),
                )
        });
        self.what_if = Some(WhatIf {
            group,
            came_from: self.view,
            after_step: after_step.filter(|&step| step > 0),
            path: Vec::new(),
        });
        *self.scroll_mut(Pane::Choices) = Scroll::default();
        self.switch_to(View::WhatIf);
    }

    pub(super) fn take_steps(&mut self, steps: &[SignatureId]) {
        let node = self.scroll(Pane::States).cursor;
        match (self.view, &mut self.graph, &mut self.what_if) {
            (View::WhatIf, _, Some(what_if)) => {
                what_if.path.extend(steps.iter().map(|&id| {
                    self.workspace.check(what_if.group).protocol.signatures[id].clone()
                }));
                *self.scroll_mut(Pane::Choices) = Scroll::default();
            }
            (_, Some(view), _) => {
                let end = steps.iter().fold(node, |node, &id| view.after(node, id));
                self.walk_to_state(end);
            }
            _ => {}
        }
    }

    pub(super) fn walk_to_state(&mut self, node: usize) {
        let from = self.scroll(Pane::States).cursor;
        self.graph.iter_mut().for_each(|view| view.trail.push(from));
        self.move_to(Pane::States, node);
    }

    pub(super) fn step_back(&mut self) {
        match (self.view, &mut self.graph, &mut self.what_if) {
            (View::WhatIf, _, Some(what_if)) if !what_if.path.is_empty() => {
                what_if.path.pop();
                *self.scroll_mut(Pane::Choices) = Scroll::default();
            }
            (View::Graph, Some(view), _) if let Some(&node) = view.trail.last() => {
                view.trail.pop();
                self.move_to(Pane::States, node);
            }
            _ => self.say("No step has been taken."),
        }
    }
}
