//! The rules for one target. They stand or fall together, since a prohibition that is printed
//! without the permission that lifts it makes slices stuck.

use super::sample::Walk;
use super::triggers::Triggers;
use crate::mine::support::Support;
use crate::slice::SignatureId;

/// A rule that is less likely than this is held back, unless a likelier one needs it.
pub const LIKELY: f64 = 0.5;
/// Even where weak permissions are dropped, one of this weight is kept if it is needed.
const PLAUSIBLE: f64 = 0.35;

#[derive(Clone, Debug)]
pub struct Weighed {
    pub trigger: SignatureId,
    pub permits: bool,
    /// The probability that it is a law.
    pub weight: f64,
    pub support: Support,
}

#[derive(Clone, Debug)]
pub struct Proposal {
    pub target: SignatureId,
    pub starts_permitted: bool,
    pub rules: Vec<Weighed>,
}

/// What becomes of a likely prohibition that needs an unlikely permission.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WeakPermissions {
    Kept,
    Dropped,
}

impl Proposal {
    pub fn best_weight(&self) -> f64 {
        self.rules.iter().map(|rule| rule.weight).fold(0.0, f64::max)
    }

    pub fn triggers(&self, size: usize) -> Triggers {
        let mut triggers = Triggers::unrestricted(size).with(size, Some(self.starts_permitted));
        self.rules.iter().for_each(|rule| triggers.0[rule.trigger] = Some(rule.permits));
        triggers
    }

    /// The rules that are worth printing. They keep `walks` as sound as all of them do.
    pub fn likely_part(
        &self,
        size: usize,
        walks: &[&Walk],
        weak_permissions: WeakPermissions,
    ) -> Option<Self> {
        let is_likely = |rule: &Weighed| rule.weight >= LIKELY;
        if self.rules.iter().all(is_likely) || !self.rules.iter().any(is_likely) {
            return (self.best_weight() >= LIKELY).then(|| self.clone());
        }
        let whole = self.triggers(size);
        let first_break = |part: &Self| {
            let triggers = part.triggers(size);
            walks.iter().find_map(|walk| {
                let slot = triggers.broken_by(walk, self.target)?;
                whole.broken_by(walk, self.target).is_none().then_some(slot)
            })
        };
        let mut part = self.clone();
        let least_for_a_permission = match weak_permissions {
            WeakPermissions::Kept => 0.0,
            WeakPermissions::Dropped => PLAUSIBLE,
        };
        part.rules.retain(|rule| {
            is_likely(rule) || (rule.permits && rule.weight >= least_for_a_permission)
        });
        part.starts_permitted |= !part.rules.iter().any(|rule| rule.permits && is_likely(rule));
        while let Some(slot) = first_break(&part) {
            part.starts_permitted |= slot == size;
            part.rules.retain(|rule| rule.trigger != slot);
        }
        if part.starts_permitted && part.rules.iter().all(|rule| rule.permits) {
            return None;
        }
        for index in (0..part.rules.len()).rev() {
            let (rule, mut fewer) = (&part.rules[index], part.clone());
            fewer.rules.remove(index);
            let has_lost_its_use = rule.permits && part.starts_permitted != self.starts_permitted;
            if (!is_likely(rule) || has_lost_its_use) && first_break(&fewer).is_none() {
                part = fewer;
            }
        }
        Some(part)
    }
}
