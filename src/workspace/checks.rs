//! All groups, checked together: an exception that one slice predicts sticks no other.

use std::ops::Index;
use std::sync::Arc;

use super::{Basis, Decision, Rulebook, Tally, TypeCheck};
use crate::rules::{Link, Predicted, RuleId};
use crate::slice::{Block, Group, Slice};
use crate::triage::{Impact, Subject};

/// A slice, by the index of its group and its index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SliceRef {
    pub group: usize,
    pub slice: usize,
}

#[derive(Clone, Default)]
pub struct Checks {
    basis: Basis,
    all: Vec<TypeCheck>,
    predicted: Predicted,
}

impl Checks {
    pub fn new(groups: impl Iterator<Item = Group>, book: &Rulebook) -> Self {
        let all =
            groups.map(|group| TypeCheck::new(Arc::new(group), book, Basis::InForce)).collect();
        let mut checks = Self { all, ..Self::default() };
        checks.settle(book);
        checks
    }

    /// The same slices, checked with the rules that would be exported.
    pub(super) fn exported(&self, book: &Rulebook) -> Self {
        let mut checks = Self { basis: Basis::Exported, ..self.clone() };
        checks.update(book);
        checks
    }

    /// Checks again what the rules now decide otherwise; false if that is nothing.
    pub(super) fn update(&mut self, book: &Rulebook) -> bool {
        let mut has_changed = false;
        self.all.iter_mut().for_each(|check| has_changed |= check.update(book, self.basis));
        if has_changed {
            self.settle(book);
        }
        has_changed
    }

    fn settle(&mut self, book: &Rulebook) {
        self.predicted = self.all.iter().flat_map(|check| &check.predictions).copied().collect();
        self.all.iter_mut().for_each(|check| check.settle(book, &self.predicted));
    }

    pub fn iter(&self) -> std::slice::Iter<'_, TypeCheck> {
        self.all.iter()
    }

    pub fn into_groups(self) -> impl Iterator<Item = Group> {
        self.all.into_iter().map(|check| Arc::unwrap_or_clone(check.group))
    }

    pub fn slice(&self, at: SliceRef) -> &Slice {
        &self.all[at.group].group.slices[at.slice]
    }

    pub fn predicted(&self) -> &Predicted {
        &self.predicted
    }

    pub fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        self.iter().for_each(|check| tally += check.tally);
        tally
    }

    /// The groups that the rules of `block` apply to.
    pub fn covered_by(&self, block: &Block) -> impl Iterator<Item = usize> + Clone {
        (0..self.all.len()).filter(|&group| self.all[group].group.scope.has(block))
    }

    /// A group as it stands, to be read on any thread.
    fn subject(&self, group: usize) -> Subject {
        let others = self.iter().enumerate().filter(|&(other, _)| other != group);
        Subject {
            index: group,
            group: self[group].group.clone(),
            stepper: self[group].stepper.clone(),
            statuses: self[group].statuses().to_vec(),
            predicted_elsewhere: others
                .flat_map(|(_, check)| &check.predictions)
                .copied()
                .collect(),
        }
    }

    /// The groups that `rule` covers, each with the rule as it applies there.
    pub fn subjects_of(&self, book: &Rulebook, rule: RuleId) -> Vec<(Subject, Link)> {
        let subject = |group: usize| Some((self.subject(group), self[group].link(rule)?.clone()));
        self.covered_by(&book.set().key(rule).block).filter_map(subject).collect()
    }

    /// What `decisions` would do to these slices.
    pub fn impact(&self, book: &Rulebook, decisions: &[Decision]) -> Impact {
        let is_affected = |&group: &usize| {
            decisions.iter().any(|decision| self[group].group.scope.has(&decision.key.block))
        };
        let impact = |group: usize| {
            let Group { alphabet, scope, .. } = &*self[group].group;
            Impact::of(
                &self.subject(group),
                &book.stepper_after(self.basis, decisions, alphabet, scope),
            )
        };
        (0..self.all.len()).filter(is_affected).map(impact).sum()
    }
}

impl Index<usize> for Checks {
    type Output = TypeCheck;
    fn index(&self, group: usize) -> &TypeCheck {
        &self.all[group]
    }
}
