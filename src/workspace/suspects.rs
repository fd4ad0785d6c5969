//! For a crash that no rule explains: the steps before it that never come before a call of that
//! method which succeeds.

use std::sync::Arc;

use crate::base::{Map, OrderedMap, Set};
use crate::slice::{Group, Signature, Slice, Step};

/// Only so many steps before a crash are looked at.
const LOOKED_BACK: usize = 10_000;

/// The last occurrence of each signature before step `number`, the latest first.
pub fn earlier_steps(slice: &Slice, number: usize) -> Vec<(usize, Step)> {
    let mut last = OrderedMap::default();
    for number in (1..number).rev().take(LOOKED_BACK) {
        let step = slice.steps.at(number);
        if !step.is_end() {
            last.entry(step.signature()).or_insert((number, step));
        }
    }
    last.into_values().collect()
}

/// What comes before the successful calls of one method, on the objects of one type.
#[derive(Debug, Default)]
pub struct Precedents {
    pub successes: usize,
    before: Set<Signature>,
}

impl Precedents {
    /// `call` is the signature of the call that threw, in a slice of `type_name`.
    pub fn of<'a>(
        groups: impl Iterator<Item = &'a Group>,
        type_name: &str,
        call: &Signature,
    ) -> Self {
        let mut precedents = Self::default();
        for group in
            groups.filter(|group| &*group.name == type_name && group.scope.protocol.is_none())
        {
            let is_call = |other: &Signature| {
                other.is_callin()
                    && (other.receiver(), other.method()) == (call.receiver(), call.method())
            };
            let is_call: Vec<bool> = group.alphabet.iter().map(is_call).collect();
            let mut came_before = vec![false; is_call.len()];
            for slice in &group.slices {
                let succeeds = |step: &Step| is_call[step.signature()] && !step.threw();
                let steps = slice.steps.own();
                precedents.successes += steps.iter().filter(|step| succeeds(step)).count();
                let last = steps.iter().rposition(succeeds).unwrap_or(0);
                steps[..last].iter().for_each(|step| came_before[step.signature()] = true);
            }
            let before = group.alphabet.iter().zip(came_before).filter(|&(_, came)| came);
            precedents.before.extend(before.map(|(signature, _)| signature.clone()));
        }
        precedents
    }

    pub fn suspects(&self, signature: &Signature) -> bool {
        !self.before.contains(signature)
    }

    /// Says what makes a step a suspect, or why there is none.
    pub fn verdict_text(&self, method: &str, suspects: usize) -> String {
        match (self.successes, suspects) {
            (0, _) => format!(
                "no successful {method} is loaded, so any step may be the cause; add a run that works"
            ),
            (_, 0) => {
                format!("no step is a suspect: each also comes before a successful {method}")
            }
            (successes, _) => {
                format!("a suspect never comes before a successful {method} ({successes} loaded)")
            }
        }
    }
}

/// By type and method.
pub type KnownPrecedents = Map<(Arc<str>, Arc<str>), Precedents>;
