//! What has been entered at each prompt.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::tui::keys::Action;

const KEPT: usize = 100;

/// By the name of the action that opens the prompt; the oldest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PromptHistory(BTreeMap<String, Vec<String>>);

impl PromptHistory {
    pub fn of(&self, asker: Action) -> &[String] {
        self.0.get(asker.binding().name).map_or(&[], Vec::as_slice)
    }

    pub fn add(&mut self, asker: Action, text: &str) {
        self.add_named(asker.binding().name, text);
    }

    fn add_named(&mut self, name: &str, text: &str) {
        if !text.is_empty() {
            let entries = self.0.entry(name.to_owned()).or_default();
            entries.retain(|entry| entry != text);
            entries.push(text.to_owned());
            entries.drain(..entries.len().saturating_sub(KEPT));
        }
    }

    /// Takes in the entries of `newer`, as the latest.
    pub fn merge(&mut self, newer: &Self) {
        for (name, entries) in &newer.0 {
            entries.iter().for_each(|text| self.add_named(name, text));
        }
    }
}
