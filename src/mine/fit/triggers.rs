//! The rules for one target.

use super::contexts::Contexts;
use super::sample::Walk;
use crate::slice::SignatureId;

/// For each signature: whether it permits the target, prohibits it, or does nothing. A last slot
/// is `init`'s, which always does one of the two.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Triggers(pub Vec<Option<bool>>);

impl Triggers {
    /// The target is always permitted.
    pub fn unrestricted(size: usize) -> Self {
        let mut effects = vec![None; size];
        effects.push(Some(true));
        Self(effects)
    }

    pub fn init_slot(&self) -> usize {
        self.0.len() - 1
    }

    pub fn starts_permitted(&self) -> bool {
        self.0[self.init_slot()] == Some(true)
    }

    pub fn with(&self, slot: usize, effect: Option<bool>) -> Self {
        let mut changed = self.clone();
        changed.0[slot] = effect;
        changed
    }

    /// Without the prohibition at `slot`. `init` cannot do nothing, so it then permits.
    pub fn lifting(&self, slot: usize) -> Self {
        self.with(slot, (slot == self.init_slot()).then_some(true))
    }

    /// Each trigger but `init`, and whether it permits.
    pub fn rules(&self) -> impl Iterator<Item = (SignatureId, bool)> {
        self.0[..self.init_slot()]
            .iter()
            .enumerate()
            .filter_map(|(trigger, effect)| Some((trigger, (*effect)?)))
    }

    /// Whether the target is permitted, in each context.
    pub fn permitted(&self, contexts: &Contexts) -> Vec<bool> {
        let mut permitted = vec![true; contexts.tree.len()];
        for (index, context) in contexts.tree.iter().enumerate() {
            permitted[index] =
                self.0[context.signature as usize].unwrap_or(permitted[context.parent as usize]);
        }
        permitted
    }

    /// The slot that had last prohibited `target`, where `walk` first takes it all the same.
    pub fn broken_by(&self, walk: &Walk, target: SignatureId) -> Option<usize> {
        let mut decider = self.init_slot();
        for step in walk.steps.iter().filter(|step| step.thrown.is_none()) {
            let signature = step.signature as SignatureId;
            if signature == target && self.0[decider] == Some(false) {
                return Some(decider);
            }
            if self.0[signature].is_some() {
                decider = signature;
            }
        }
        None
    }

    /// How many of `target`'s steps, and of its exceptions, would be stuck.
    pub fn faults(&self, contexts: &Contexts, target: SignatureId) -> f64 {
        let permitted = self.permitted(contexts);
        let outcomes = contexts.outcomes[target].iter();
        outcomes
            .map(
                |&(context, outcomes)| {
                    if permitted[context as usize] { outcomes.thrown } else { outcomes.taken }
                },
            )
            .sum()
    }
}
