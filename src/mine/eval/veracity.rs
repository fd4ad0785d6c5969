//! How many of the best candidates are true.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use serde::Serialize;

use super::entry::Entry;
use crate::mine::observed::SOURCE;
use crate::rules::{Mode, Protocol, Rule, RuleId, State, Stepper};
use crate::slice::{Group, Moment, Parts, Pattern, Signature, Slot, Word};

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
    /// How many of the exercised true rules are among the candidates, even those held back.
    pub true_rules_found: Option<usize>,
    pub true_rules_exercised: Option<usize>,
}

impl Veracity {
    pub(super) fn of(judge: &dyn Judge, entries: &[&Entry]) -> Self {
        let top: BTreeSet<&Rule> =
            entries.iter().flat_map(|entry| entry.ranked.iter().take(TOP)).collect();
        let labels: Vec<Label> = top.iter().map(|rule| judge.label(rule)).collect();
        let number = |wanted: Label| labels.iter().filter(|&&label| label == wanted).count();
        let all = || entries.iter().flat_map(|entry| entry.ranked.iter().chain(&entry.held_back));
        let is_found = |truth: &&Rule| all().any(|rule| says(truth, rule));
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

/// A true rule in the words of a miner, which has one name for all roles, and no `after`.
pub fn as_mined(rule: &Rule, is_role: impl Fn(&str) -> bool) -> Rule {
    let slot = |slot: &Slot| match &slot.shown {
        Word::Name(name) if is_role(name) => Word::Name(SOURCE.into()).into(),
        _ => slot.clone(),
    };
    let pattern = |pattern: &Pattern| {
        let parts = pattern.shape().parts();
        let parts = Parts {
            receiver: slot(&parts.receiver),
            method: parts.method.clone(),
            params: parts.params.iter().map(slot).collect(),
            moment: parts.result().map_or(Moment::Start, |result| Moment::Result(slot(result))),
        };
        Pattern::from(&Signature::new(pattern.message(), parts))
    };
    Rule {
        trigger: rule.trigger.as_ref().map(pattern),
        target: pattern(&rule.target),
        ..rule.clone()
    }
}

/// Whether the true rule says all that the mined one does, whatever either says is thrown.
fn says(truth: &Rule, mined: &Rule) -> bool {
    truth.covers(&Rule { throws: Default::default(), ..mined.clone() })
}

/// Judges by a complete set of true rules. A candidate is direct if it is one of them. It is
/// actual if a protocol restricts its target, and what it claims holds there wherever it fires.
pub struct Truth {
    protocols: Vec<TrueProtocol>,
    exercised: Vec<Rule>,
}

impl Truth {
    pub fn new<'a>(group: &Group, protocols: impl IntoIterator<Item = &'a Vec<Rule>>) -> Self {
        let protocols: Vec<TrueProtocol> =
            protocols.into_iter().map(|rules| TrueProtocol::new(group, rules.clone())).collect();
        let exercised =
            protocols.iter().flat_map(|protocol| &protocol.exercised).cloned().collect();
        Self { protocols, exercised }
    }
}

impl Judge for Truth {
    fn label(&self, rule: &Rule) -> Label {
        if self.protocols.iter().flat_map(|known| &known.rules).any(|truth| says(truth, rule)) {
            return Label::Direct;
        }
        let holds = self.protocols.iter().any(|protocol| protocol.bears_out(rule));
        if holds { Label::Actual } else { Label::False }
    }

    fn exercised(&self) -> Option<&[Rule]> {
        Some(&self.exercised)
    }
}

struct TrueProtocol {
    rules: Vec<Rule>,
    protocol: Protocol,
    stepper: Stepper,
    /// By trigger: what was ever prohibited after it, and what was ever permitted.
    seen_after: Vec<[FixedBitSet; 2]>,
    exercised: Vec<Rule>,
}

impl TrueProtocol {
    fn new(group: &Group, rules: Vec<Rule>) -> Self {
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

    fn bears_out(&self, rule: &Rule) -> bool {
        let id = |pattern: &Pattern| self.protocol.signatures.get_index_of(pattern.shape());
        id(&rule.target).is_some_and(|target| match rule.trigger.as_ref().map(id) {
            None => self.stepper.initial().contains(target) == rule.permits,
            Some(trigger) => {
                let seen_after = trigger.map(|trigger| &self.seen_after[trigger]);
                self.stepper.targets(target)
                    && seen_after.is_some_and(|seen| {
                        let [holds, fails] = [rule.permits, !rule.permits].map(usize::from);
                        seen[holds].contains(target) && !seen[fails].contains(target)
                    })
            }
        })
    }
}
