//! How many of the best candidates are true.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use serde::Serialize;

use crate::rules::{Mode, Protocol, Rule, RuleId, State, Stepper};
use crate::slice::{Group, Pattern};

/// As in the paper, only this many rules of each method are judged.
pub const TOP: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// Actual, and the root cause.
    Direct,
    Actual,
    False,
    Unjudged,
}

pub trait Judge: Sync {
    fn label(&self, rule: &Rule) -> Label;

    /// The true rules that the slices exercise, if all true rules are known.
    fn exercised(&self) -> Option<&[Rule]> {
        None
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Veracity {
    pub rules: usize,
    /// Includes the direct ones.
    pub actual: usize,
    pub direct: usize,
    pub unjudged: usize,
    /// How many of the exercised true rules are among the candidates, at any rank.
    pub true_rules_found: Option<usize>,
    pub true_rules_exercised: Option<usize>,
}

impl Veracity {
    /// `ranked` has one or more lists of candidates, best first.
    pub fn of(judge: &dyn Judge, ranked: &[&[Rule]]) -> Self {
        let top: BTreeSet<&Rule> = ranked.iter().flat_map(|rules| rules.iter().take(TOP)).collect();
        let labels: Vec<Label> = top.iter().map(|rule| judge.label(rule)).collect();
        let number = |wanted: Label| labels.iter().filter(|&&label| label == wanted).count();
        let is_found =
            |truth: &&Rule| ranked.iter().copied().flatten().any(|rule| truth.covers(rule));
        Self {
            rules: top.len(),
            actual: number(Label::Actual) + number(Label::Direct),
            direct: number(Label::Direct),
            unjudged: number(Label::Unjudged),
            true_rules_found: judge
                .exercised()
                .map(|exercised| exercised.iter().filter(is_found).count()),
            true_rules_exercised: judge.exercised().map(<[Rule]>::len),
        }
    }
}

/// Judges by a complete set of true rules. A candidate is direct if it is one of them. It is
/// actual if the truth restricts its target, and what it claims holds wherever it fires.
pub struct Truth {
    rules: Vec<Rule>,
    protocol: Protocol,
    stepper: Stepper,
    /// By trigger: what was ever prohibited after it, and what was ever permitted.
    seen_after: Vec<[FixedBitSet; 2]>,
    exercised: Vec<Rule>,
}

impl Truth {
    pub fn new(group: &Group, rules: Vec<Rule>) -> Self {
        let protocol = Protocol::new(&group.alphabet, (0..).map(RuleId).zip(&rules));
        let size = protocol.signatures.len();
        let stepper = Stepper::new(size, protocol.links.clone(), Mode::Open);
        let empty = || [FixedBitSet::with_capacity(size), FixedBitSet::with_capacity(size)];
        let (mut seen_before, mut seen_after) = (vec![empty(); size], vec![empty(); size]);
        let note = |seen: &mut [FixedBitSet; 2], state: &State| {
            seen[0].extend(state.zeroes());
            seen[1].union_with(state);
        };
        for slice in &group.slices {
            let mut state = stepper.initial().clone();
            for step in slice.steps.iter().filter(|step| !step.is_dis()) {
                note(&mut seen_before[step.signature()], &state);
                stepper.fire(&mut state, step.signature());
                note(&mut seen_after[step.signature()], &state);
            }
        }
        // A rule is exercised if it has changed the standing of a signature that occurs.
        let exercised = protocol.links.iter().filter(|link| {
            link.targets.iter().filter(|&&target| target < group.alphabet.len()).any(|&target| {
                match &link.triggers {
                    Some(triggers) => triggers.iter().any(|&trigger| {
                        seen_before[trigger][usize::from(!link.permits)].contains(target)
                    }),
                    None => link.permits,
                }
            })
        });
        let exercised = exercised.map(|link| rules[link.rule.0].clone()).collect();
        Self { rules, protocol, stepper, seen_after, exercised }
    }
}

impl Judge for Truth {
    fn label(&self, rule: &Rule) -> Label {
        if self.rules.iter().any(|truth| truth.covers(rule)) {
            return Label::Direct;
        }
        let id = |pattern: &Pattern| self.protocol.signatures.get_index_of(pattern.shape());
        let holds = id(&rule.target).is_some_and(|target| match rule.trigger.as_ref().map(id) {
            None => self.stepper.initial().contains(target) == rule.permits,
            Some(trigger) => {
                self.stepper.targets(target)
                    && trigger.is_some_and(|trigger| {
                        !self.seen_after[trigger][usize::from(!rule.permits)].contains(target)
                    })
            }
        });
        if holds { Label::Actual } else { Label::False }
    }

    fn exercised(&self) -> Option<&[Rule]> {
        Some(&self.exercised)
    }
}
