//! A stepper for signatures that are not known beforehand.

use crate::base::OrderedSet;
use crate::rules::{Mode, State, Stepper};
use crate::slice::{Group, Pattern, Scope, Signature, SignatureId, Step};
use crate::workspace::{Basis, Rulebook};

/// All that a slice's past decides: the last occurrence of each trigger, in order.
pub type Memory = Vec<SignatureId>;

pub struct Judge {
    scope: Scope,
    /// Only grows, so that memories stay valid.
    alphabet: OrderedSet<Signature>,
    pub stepper: Stepper,
    /// By link of the stepper: the index of its target among the rules' distinct ones.
    target_of: Vec<usize>,
    /// The pairs of targets that one signature may match.
    overlaps: Vec<(usize, usize)>,
}

impl Judge {
    pub fn new(book: &Rulebook, scope: &Scope) -> Self {
        let (_, stepper) = book.compile(Basis::InForce, &OrderedSet::default(), scope);
        let mut targets = OrderedSet::<&Pattern>::default();
        let target_of = stepper
            .links()
            .iter()
            .map(|link| targets.insert_full(&book.set().rule(link.rule).target).0)
            .collect();
        let may_overlap =
            |&(a, b): &(usize, usize)| match (targets[a].exact_method(), targets[b].exact_method())
            {
                (Some(a), Some(b)) => a == b,
                _ => true,
            };
        let overlaps = (0..targets.len())
            .flat_map(|a| (0..a).map(move |b| (a, b)))
            .filter(may_overlap)
            .collect();
        Self { scope: scope.clone(), alphabet: OrderedSet::default(), stepper, target_of, overlaps }
    }

    /// This judge's ids for the signatures of `group`.
    pub fn learn(&mut self, book: &Rulebook, group: &Group) -> Vec<SignatureId> {
        let known = self.alphabet.len();
        let ids = group
            .alphabet
            .iter()
            .map(|signature| self.alphabet.insert_full(signature.clone()).0)
            .collect();
        if self.alphabet.len() > known {
            self.stepper = book.compile(Basis::InForce, &self.alphabet, &self.scope).1;
        }
        ids
    }

    pub fn state(&self, memory: &Memory) -> State {
        let mut state = self.stepper.initial().clone();
        memory.iter().for_each(|&trigger| self.stepper.fire(&mut state, trigger));
        state
    }

    pub fn remember(&self, memory: &mut Memory, steps: &[Step]) {
        for step in
            steps.iter().filter(|step| !step.is_dis() && self.stepper.is_trigger(step.signature()))
        {
            memory.retain(|&trigger| trigger != step.signature());
            memory.push(step.signature());
        }
    }

    /// Equal for two memories only if they permit the same, also among signatures yet to be seen.
    pub fn describe(&self, memory: &Memory) -> Vec<u64> {
        // By target: when a rule last fired on it, and whether that prohibited. 1 is `init`.
        let mut last = vec![(0, false); self.target_of.iter().max().map_or(0, |most| most + 1)];
        let mut at_start = vec![false; last.len()];
        for (link, &target) in self.stepper.links().iter().zip(&self.target_of) {
            let fired = match &link.triggers {
                Some(triggers) => {
                    memory.iter().rposition(|id| triggers.contains(id)).map(|index| index + 2)
                }
                None => (link.permits || self.stepper.mode == Mode::Open).then_some(1),
            };
            last[target] = last[target].max(fired.map_or((0, false), |when| (when, !link.permits)));
            at_start[target] = self.stepper.initial()[link.targets[0]];
        }
        let is_permitted = |(&(when, prohibits), at_start): (&(usize, bool), bool)| {
            if when == 0 { at_start } else { !prohibits }
        };
        let standings = last.iter().zip(at_start).map(is_permitted);
        let orders = self.overlaps.iter().flat_map(|&(a, b)| {
            let ((first, prohibits), (second, also_prohibits)) = (last[a], last[b]);
            [first > 0, second > 0, prohibits != also_prohibits && last[a] > last[b]]
        });
        standings.chain(orders).map(u64::from).collect()
    }
}
