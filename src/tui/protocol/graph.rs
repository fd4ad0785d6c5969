//! The automaton that one type's rules imply, to be walked.

use fixedbitset::FixedBitSet;

use super::difference;
use crate::base::text::count;
use crate::rules::{State, StateGraph};
use crate::slice::{Signature, SignatureId};
use crate::tui::list::{Link, Listing, Page};
use crate::tui::look::{Rich, Role};
use crate::workspace::TypeCheck;

const MOST_STATES: usize = 500;

pub struct GraphView {
    pub group: usize,
    /// The user's choice; `None` is all that the rules name.
    pub chosen: Option<Vec<Signature>>,
    pub graph: StateGraph,
    varying: FixedBitSet,
    /// The state at the cursor in Browse.
    pub current: Option<usize>,
    /// The states walked through, to go back by.
    pub trail: Vec<usize>,
}

impl GraphView {
    pub fn new(
        check: &TypeCheck,
        group: usize,
        chosen: Option<Vec<Signature>>,
        current: Option<&State>,
    ) -> Self {
        let mut ids = check.stepper.named();
        if let Some(chosen) = &chosen {
            ids.clear();
            ids.extend(
                chosen
                    .iter()
                    .filter_map(|signature| check.protocol.signatures.get_index_of(signature)),
            );
        }
        let mut graph =
            StateGraph::explore(&check.stepper, check.stepper.initial(), ids, MOST_STATES);
        let current = current.map(|state| graph.include(&check.stepper, state, MOST_STATES));
        Self { group, chosen, varying: graph.varying(), graph, current, trail: Vec::new() }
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

    fn names(&self, check: &TypeCheck, ids: impl Iterator<Item = SignatureId>) -> String {
        let mut names: Vec<&str> = ids.map(|id| check.protocol.signatures[id].method()).collect();
        names.dedup();
        if names.is_empty() { "(none)".to_owned() } else { names.join(", ") }
    }

    pub fn states<'a>(&'a self, check: &'a TypeCheck, name: &str) -> Listing<'a> {
        let size = count(self.graph.len(), "state")
            + if self.graph.is_complete { "" } else { ", cut off" };
        Listing::new(
            Rich::new(Role::Text, name).fixed(Role::Text, format!(" · {size}")),
            self.graph.len(),
            move |node| {
                let line =
                    Rich::marked(Role::Step, if self.current == Some(node) { "● " } else { "  " })
                        .fixed(Role::Key, format!("S{node:<2} "));
                let line = line.text(
                    Role::Text,
                    self.names(check, self.graph.state(node).intersection(&self.varying)),
                );
                match (self.current == Some(node), node) {
                    (true, _) => line.aside().fixed(Role::Step, "at the cursor").into(),
                    (_, 0) => line.aside().fixed(Role::Faint, "start").into(),
                    _ => line.into(),
                }
            },
        )
    }

    /// The edges around `node`.
    pub fn moves(&self, check: &TypeCheck, node: usize) -> Page {
        let (mut page, state) = (Page::default(), self.graph.state(node));
        if check.stepper.links().is_empty() {
            return Page::of_prose(
                Role::Faint,
                "No rule is in force for this type, so it has one state.",
            );
        }
        let (loops, away): (Vec<_>, Vec<_>) =
            self.graph.edges_from(node).into_iter().partition(|&(to, _)| to == node);
        let mut edges =
            away.iter().flat_map(|&(to, ids)| ids.iter().map(move |&id| (to, id))).peekable();
        while let Some((to, id)) = edges.next() {
            let branch = if edges.peek().is_some() || !loops.is_empty() {
                "├─▶ "
            } else {
                "└─▶ "
            };
            let line = Rich::marked(Role::Faint, branch)
                .fixed(Role::Key, format!("S{to:<2} "))
                .message(&check.protocol.signatures[id], false);
            page.line(
                line.join(difference(check, state, self.graph.state(to))).to(Link::Take(vec![id])),
            );
        }
        match loops.first() {
            Some((_, ids)) => page.hanging(
                4,
                Rich::marked(Role::Faint, "└── stays on ")
                    .text(Role::Text, self.names(check, ids.iter().copied())),
            ),
            None if away.is_empty() => {
                page.line(Rich::new(Role::Faint, "No step leads on from here."))
            }
            None => {}
        }
        page.gap();
        page.hanging(
            2,
            Rich::new(Role::Heading, "Prohibited: ")
                .text(Role::Text, self.names(check, self.graph.chosen.difference(state))),
        );
        for (from, ids) in self.graph.edges_to(node).into_iter().filter(|&(from, _)| from != node) {
            let line = Rich::marked(Role::Faint, "from ")
                .fixed(Role::Key, format!("S{from:<2} "))
                .text(Role::Text, self.names(check, ids.iter().copied()));
            page.line(line.to(Link::State(from)));
        }
        page
    }

    /// Each signature that the rules name, with a box.
    pub fn choices(&self, check: &TypeCheck) -> Page {
        let mut page = Page::default();
        page.line(
            Rich::new(
                Role::Key,
                if self.graph.chosen.is_clear() { "Choose all" } else { "Choose none" },
            )
            .to(Link::Choose(None)),
        );
        for id in check.stepper.named().ones() {
            let line = Rich::marked(Role::Key, if self.graph.chosen[id] { "[x] " } else { "[ ] " });
            page.line(
                line.message(&check.protocol.signatures[id], false).to(Link::Choose(Some(id))),
            );
        }
        page
    }
}
