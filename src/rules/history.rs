//! Says what is permitted after any step of a slice, and why, without replaying the slice.
//!
//! A signature's standing is decided by the last rule that fired on it. So an index of where each
//! signature occurs answers in logarithmic time, and stays valid when the rules change.

use super::{Link, Mode, RuleId, State, Stepper};
use crate::base::Map;
use crate::slice::{SignatureId, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// `rule` was the last to fire on the signature, at `step`; 0 is `init`.
    Rule { rule: RuleId, step: usize },
    /// No rule has fired on it: it is as it started.
    Start,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standing {
    pub permitted: bool,
    pub cause: Cause,
}

impl Standing {
    /// The standing of `target`, given the number and the signature of the last step that fired a
    /// rule on it.
    pub fn after(
        stepper: &Stepper,
        trigger: Option<(usize, SignatureId)>,
        target: SignatureId,
    ) -> Self {
        let (step, signature) = (trigger.map_or(0, |(step, _)| step), trigger.map(|(_, id)| id));
        let is_heeded = |link: &&Link| step > 0 || link.permits || stepper.mode == Mode::Open;
        let fired = |permits| {
            stepper
                .links_onto(target, permits)
                .filter(is_heeded)
                .find(|link| link.fires_on(signature))
        };
        match fired(false).or_else(|| fired(true)) {
            Some(link) => {
                Self { permitted: link.permits, cause: Cause::Rule { rule: link.rule, step } }
            }
            None => Self { permitted: stepper.initial().contains(target), cause: Cause::Start },
        }
    }
}

/// Steps past a stuck one count as taken, so that the rest of a slice can still be read.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// For each signature, the numbers of the steps at which it fires rules.
    occurrences: Map<SignatureId, Vec<u32>>,
}

impl History {
    pub fn new(steps: &[Step]) -> Self {
        let mut history = Self::default();
        for (number, step) in (1..).zip(steps).filter(|(_, step)| !step.is_dis()) {
            history.occurrences.entry(step.signature()).or_default().push(number);
        }
        history
    }

    pub fn occurrences(&self, signature: SignatureId) -> &[u32] {
        self.occurrences.get(&signature).map_or(&[], Vec::as_slice)
    }

    /// The last step up to `after` at which `link` fired.
    pub fn last_firing(&self, link: &Link, after: usize, mode: Mode) -> Option<usize> {
        let Some(triggers) = &link.triggers else {
            return (link.permits || mode == Mode::Open).then_some(0);
        };
        let last = |&trigger: &SignatureId| {
            let steps = self.occurrences(trigger);
            steps[..steps.partition_point(|&step| step as usize <= after)]
                .last()
                .map(|&step| step as usize)
        };
        triggers.iter().filter_map(last).max()
    }

    /// The standing of every signature after step `after`.
    pub fn standings(&self, stepper: &Stepper, after: usize) -> Vec<Standing> {
        let at_start = |signature| Standing {
            permitted: stepper.initial().contains(signature),
            cause: Cause::Start,
        };
        let mut standings: Vec<Standing> = (0..stepper.initial().len()).map(at_start).collect();
        for link in stepper.links() {
            let Some(step) = self.last_firing(link, after, stepper.mode) else { continue };
            for &target in link.targets.iter() {
                let known = &mut standings[target];
                let wins = match known.cause {
                    Cause::Start => true,
                    Cause::Rule { step: known_step, .. } => {
                        (step, !link.permits) > (known_step, !known.permitted)
                    }
                };
                if wins {
                    *known = Standing {
                        permitted: link.permits,
                        cause: Cause::Rule { rule: link.rule, step },
                    };
                }
            }
        }
        standings
    }

    pub fn state(&self, stepper: &Stepper, after: usize) -> State {
        let mut state = stepper.initial().clone();
        for (signature, standing) in self.standings(stepper, after).iter().enumerate() {
            state.set(signature, standing.permitted);
        }
        state
    }
}
