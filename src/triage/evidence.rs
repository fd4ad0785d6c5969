//! What the slices say about one rule.

use std::cmp::Reverse;

use super::{Outlook, Subject};
use crate::base::Map;
use crate::rules::{Link, Stepper};
use crate::slice::{Step, Steps};

/// How many slices are kept as examples, for the rule and against it.
const EXAMPLES: usize = 30;
/// Slices that share a role's steps can hold far more than the traces do. Past this many such
/// steps, the rest are not read.
const SHARED_STEPS: usize = 20_000_000;

/// What a slice shows, from the weakest support to a contradiction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sign {
    /// The prohibition fired, and its target never came, neither before nor after.
    NeverCame,
    /// The target came before the prohibition fired, and not after.
    Ceased,
    /// The target came after the permission fired.
    Followed,
    /// The target threw after the prohibition fired.
    Predicted,
    /// The target came although neither this permission nor another had fired.
    CameWithout,
    /// The target came after the prohibition, or threw after the permission.
    Defied,
}

/// Steps count from 1; a trigger of 0 is `init`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The index of its subject's group.
    pub group: usize,
    pub slice: usize,
    pub sign: Sign,
    pub trigger: Option<usize>,
    pub target: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Side {
    pub slices: usize,
    /// The most telling first.
    pub examples: Vec<Witness>,
}

#[derive(Clone, Debug, Default)]
pub struct Evidence {
    pub supporting: Side,
    pub contradicting: Side,
    /// How many slices were read for those, and how many there are.
    pub read: usize,
    pub slices: usize,
    /// Whether it fires anywhere, and whether that ever changes a state.
    pub fires: bool,
    pub matters: bool,
    /// Under the rules in force, and under those that would be exported.
    pub in_force: Outlook,
    pub exported: Outlook,
}

#[derive(Default)]
struct Reading {
    /// The sign, the trigger's step and the target's.
    shows: Option<(Sign, Option<usize>, Option<usize>)>,
    fires: bool,
    matters: bool,
}

impl Evidence {
    /// `subjects` are the groups that a rule covers, each with its link there, in force or not.
    /// `exported` are the same under the rules that would be exported, if those differ.
    pub fn gather(subjects: &[(Subject, Link)], exported: Option<&[(Subject, Link)]>) -> Self {
        let (mut evidence, mut witnesses, mut budget) = (Self::default(), Vec::new(), SHARED_STEPS);
        for (subject, link) in subjects {
            let without = subject.stepper.changed(&[link.rule], []);
            let with = without.changed(&[], [link.clone()]);
            // On one thread, which leaves the other cores to the next verdict.
            for (index, slice) in subject.group.slices.iter().enumerate() {
                let Some(left) = budget.checked_sub(slice.steps.len() - slice.steps.own().len())
                else {
                    continue;
                };
                let reading = read_slice(&slice.steps, link, &with, &without);
                witnesses.extend(reading.shows.map(|(sign, trigger, target)| {
                    (
                        Witness { group: subject.index, slice: index, sign, trigger, target },
                        &slice.steps,
                    )
                }));
                evidence.fires |= reading.fires;
                evidence.matters |= reading.matters;
                (evidence.read, budget) = (evidence.read + 1, left);
            }
            evidence.slices += subject.group.slices.len();
        }
        let in_force = Outlook::of(subjects);
        let (against, supporting) =
            witnesses.into_iter().partition(|(witness, _)| witness.sign >= Sign::CameWithout);
        Self {
            supporting: Side::of(supporting),
            contradicting: Side::of(against),
            in_force,
            exported: exported.map_or(in_force, Outlook::of),
            ..evidence
        }
    }
}

impl Side {
    fn of(mut witnesses: Vec<(Witness, &Steps)>) -> Self {
        // Of examples that read the same, the second comes only after all others.
        let mut seen = Map::<_, usize>::default();
        witnesses.sort_by_cached_key(|&(witness, steps)| {
            let at = witness.trigger.max(witness.target).unwrap_or(0);
            let signature = |number| {
                (1..=steps.len()).contains(&number).then(|| Step::signature(steps.at(number)))
            };
            let look = (witness.group, witness.sign, [at.wrapping_sub(1), at + 1].map(signature));
            (*seen.entry(look).and_modify(|times| *times += 1).or_default(), Reverse(witness.sign))
        });
        let examples = witnesses.iter().take(EXAMPLES).map(|&(witness, _)| witness).collect();
        Self { slices: witnesses.len(), examples }
    }
}

/// Reads on past a stuck step, so that other rules' mistakes do not hide this one's evidence.
fn read_slice(steps: &Steps, link: &Link, with: &Stepper, without: &Stepper) -> Reading {
    let (mut state, mut otherwise) = (with.initial().clone(), without.initial().clone());
    let mut reading = Reading { fires: link.triggers.is_none(), ..Reading::default() };
    let mut note = |sign, trigger, target| {
        if reading.shows.is_none_or(|(known, ..)| known < sign) {
            reading.shows = Some((sign, trigger, target));
        }
    };
    // By target: the step at which the rule fired, for as long as its effect stands.
    let mut standing: Vec<Option<usize>> = link
        .targets
        .iter()
        .map(|&target| (link.triggers.is_none() && state[target] == link.permits).then_some(0))
        .collect();
    let mut last_target = None;
    for (number, step) in (1..).zip(steps.iter()) {
        if let Some(index) = link.targets.iter().position(|&target| target == step.signature()) {
            match (standing[index], link.permits == step.is_dis()) {
                (Some(fired), true) => note(Sign::Defied, Some(fired), Some(number)),
                (Some(fired), false) => note(
                    if link.permits { Sign::Followed } else { Sign::Predicted },
                    Some(fired),
                    Some(number),
                ),
                (None, _) if link.permits && !step.is_dis() && !state[step.signature()] => {
                    note(Sign::CameWithout, None, Some(number))
                }
                (None, _) => {}
            }
            last_target = Some(number);
        }
        let fires = !step.is_dis() && link.fires_on(Some(step.signature()));
        if !step.is_dis() {
            with.fire(&mut state, step.signature());
            without.fire(&mut otherwise, step.signature());
        }
        for (&target, standing) in link.targets.iter().zip(&mut standing) {
            *standing =
                fires.then_some(number).or(*standing).filter(|_| state[target] == link.permits);
        }
        if fires && !link.permits {
            note(
                if last_target.is_some() { Sign::Ceased } else { Sign::NeverCame },
                Some(number),
                last_target,
            );
        }
        reading.fires |= fires;
        reading.matters |=
            fires && link.targets.iter().any(|&target| state[target] != otherwise[target]);
    }
    reading.matters |= with.initial() != without.initial();
    reading
}
