//! The screens. To add one: make its folder, give it a name and a key in `keys/table.rs`, and list
//! it here. No view imports another.

mod automaton;
mod browse;
mod findings;
mod graph;
mod triage;
mod types;
mod what_if;

use super::component::{Scene, View};

/// In the order of the tabs.
pub fn all(scene: &Scene) -> Vec<Box<dyn View>> {
    vec![
        Box::new(findings::Findings::new()),
        Box::new(browse::Browse::new(scene)),
        Box::new(browse::Predicted::default()),
        Box::new(triage::Triage::new(scene)),
        Box::new(types::Types::new(scene)),
        Box::new(graph::Graph::new()),
        Box::new(automaton::Automaton::new()),
        Box::new(what_if::WhatIf::new()),
    ]
}
