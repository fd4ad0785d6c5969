//! The states of one type's automaton, and the moves between them.

use super::Choice;
use crate::base::text::count;
use crate::rules::{State, StateGraph};
use crate::slice::SignatureId;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::routes::{Move, difference, state_after};
use crate::tui::widgets::{Cursor, Listing, Page};
use crate::workspace::{SliceRef, TypeCheck, Workspace};

const MOST_STATES: usize = 500;

/// Puts signatures into the automaton, or takes them out.
#[derive(Clone, Copy, Debug)]
pub enum Toggle {
    One(SignatureId),
    All,
}

pub struct States {
    pub group: usize,
    /// The signatures that the user has chosen; `None` is all that the rules name.
    pub chosen: Option<Vec<String>>,
    /// The step that was selected elsewhere, and the state after it.
    pub step: Option<(SliceRef, usize)>,
    pub current: Option<usize>,
    graph: StateGraph,
    /// By node.
    names: Vec<String>,
}

impl States {
    pub fn new(
        workspace: &Workspace,
        group: usize,
        chosen: Option<Vec<String>>,
        step: Option<(SliceRef, usize)>,
    ) -> Self {
        let (check, step) = (workspace.check(group), step.filter(|(at, _)| at.group == group));
        let mut ids = check.stepper.named();
        if let Some(chosen) = &chosen {
            for (id, signature) in check.protocol.signatures.iter().enumerate() {
                ids.set(id, chosen.contains(&signature.to_string()));
            }
        }
        let mut graph =
            StateGraph::explore(&check.stepper, check.stepper.initial(), ids, MOST_STATES);
        let current = step
            .map(|step| graph.include(&check.stepper, &state_after(workspace, step), MOST_STATES));
        Self { group, chosen, step, current, names: graph.names(&check.protocol.signatures), graph }
    }

    pub fn toggled(&self, workspace: &Workspace, toggle: Toggle) -> Self {
        let (check, mut ids) = (workspace.check(self.group), self.graph.chosen.clone());
        match toggle {
            Toggle::One(id) => ids.toggle(id),
            Toggle::All if ids.is_clear() => ids = check.stepper.named(),
            Toggle::All => ids.clear(),
        }
        let chosen = ids.ones().map(|id| check.protocol.signatures[id].to_string());
        Self::new(workspace, self.group, Some(chosen.collect()), self.step)
    }

    pub fn len(&self) -> usize {
        self.graph.len()
    }

    /// `node` as a state over all signatures. Those that are not chosen count as permitted.
    pub fn full_state(&self, node: usize) -> State {
        let mut state = self.graph.state(node).clone();
        state.extend(self.graph.chosen.zeroes());
        state
    }

    /// Where `signature` leads from `node`.
    pub fn after(&self, node: usize, signature: SignatureId) -> usize {
        self.graph
            .edges_from(node)
            .into_iter()
            .find(|(_, ids)| ids.contains(&signature))
            .map_or(node, |(to, _)| to)
    }

    pub fn name(&self, node: usize) -> &str {
        &self.names[node]
    }

    pub fn listing<'a>(&'a self, workspace: &'a Workspace) -> Listing<'a, Choice> {
        let cut_off = if self.graph.is_complete { "" } else { ", cut off" };
        let size = format!(" · {}{cut_off}", count(self.len(), "state"));
        let title = Rich::from(workspace.short_name(self.group)).fixed(Role::Text, size);
        let line = move |node| match self.current == Some(node) {
            true => Rich::marked(Role::Step, "● ")
                .text(Role::Text, self.name(node))
                .aside()
                .fixed(Role::Step, "at the cursor")
                .into(),
            false => Rich::marked(Role::Text, "  ").text(Role::Text, self.name(node)).into(),
        };
        Listing::new(title, self.len(), line).with_cursor(Cursor::Always)
    }

    /// The edges around `node`.
    pub fn moves(&self, workspace: &Workspace, node: usize) -> Page<Choice> {
        let (check, state) = (workspace.check(self.group), self.graph.state(node));
        if check.stepper.links().is_empty() {
            return Page::of_prose(
                Role::Faint,
                "No rule is in force for this type, so it has one state.",
            );
        }
        let (loops, away): (Vec<_>, Vec<_>) =
            self.graph.edges_from(node).into_iter().partition(|&(to, _)| to == node);
        let mut page = Page::default();
        for (to, id) in away.iter().flat_map(|&(to, ids)| ids.iter().map(move |&id| (to, id))) {
            let line = Rich::default()
                .message(&check.protocol.signatures[id])
                .fixed(Role::Faint, " → ")
                .text(Role::Key, self.name(to))
                .join(difference(check, state, self.graph.state(to)));
            page.line(line.to(Choice::Move(Move::Take(vec![id]))));
        }
        if away.is_empty() {
            page.line(Rich::new(Role::Faint, "No step leads on from here."));
        }
        page.gap();
        let staying = Vec::from_iter(loops.iter().flat_map(|(_, ids)| ids.iter().copied()));
        let prohibited = Vec::from_iter(self.graph.chosen.difference(state));
        for (label, ids) in [("Stays here on: ", staying), ("Prohibited: ", prohibited)] {
            page.hanging(2, Rich::new(Role::Heading, label).text(Role::Text, methods(check, &ids)));
        }
        for (from, ids) in self.graph.edges_to(node).into_iter().filter(|&(from, _)| from != node) {
            let line = Rich::marked(Role::Faint, "from ")
                .text(Role::Key, self.name(from))
                .text(Role::Text, format!(", by {}", methods(check, ids)));
            page.line(line.to(Choice::State(from)));
        }
        page
    }

    /// Each signature that the rules name, with a box.
    pub fn toggles(&self, workspace: &Workspace) -> Page<Toggle> {
        let (check, mut page) = (workspace.check(self.group), Page::default());
        page.line(
            Rich::new(
                Role::Key,
                if self.graph.chosen.is_clear() { "Choose all" } else { "Choose none" },
            )
            .to(Toggle::All),
        );
        for id in check.stepper.named().ones() {
            let line = Rich::marked(Role::Key, if self.graph.chosen[id] { "[x] " } else { "[ ] " });
            page.line(line.message(&check.protocol.signatures[id]).to(Toggle::One(id)));
        }
        page
    }
}

fn methods(check: &TypeCheck, ids: &[SignatureId]) -> String {
    let mut names: Vec<&str> =
        ids.iter().map(|&id| check.protocol.signatures[id].method()).collect();
    names.dedup();
    if names.is_empty() { "(none)".to_owned() } else { names.join(", ") }
}
