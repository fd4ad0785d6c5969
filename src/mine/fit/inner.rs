//! A callback that only ever comes inside one callin is enabled by it.

use super::proposal::{Proposal, Weighed};
use super::sample::{Nature, Sample};
use super::witnesses::{Chances, HabitRates, benefit_of_doubt, probability};
use crate::mine::support::Support;
use crate::slice::SignatureId;

const RATES: HabitRates = HabitRates { witness: 0.35, app: 0.4 };
const ODDS: f64 = 0.3;
/// Calls that no recording has made may lead to it too.
const MOST_WEIGHT: f64 = 0.85;

pub fn propose(sample: &Sample<'_>, target: SignatureId) -> Option<Proposal> {
    let (mut outer, mut chances, mut support) = (None, Chances::default(), Support::default());
    for walk in sample.walks_for_callbacks() {
        let mut steps = walk.steps.iter().filter(|step| step.signature as usize == target);
        let Some(first) = steps.next() else { continue };
        let trigger = *outer.get_or_insert(first.inside?);
        if [first].into_iter().chain(steps).any(|step| step.inside != Some(trigger)) {
            return None;
        }
        let calls = walk.steps.iter().filter(|step| step.signature == trigger);
        // A call that throws fires no rule.
        if calls.clone().any(|call| call.thrown.is_some()) {
            return None;
        }
        support.sites.extend(calls.filter_map(|call| call.site));
        chances.add_place(walk.app, walk.witness);
        walk.vouch_for(&mut support);
    }
    let trigger = outer? as SignatureId;
    // A callback of the call's own name is only its override.
    let is_cause = sample.natures[trigger] == Nature::Callin
        && sample.is_own(target)
        && (sample.is_own(trigger) || sample.hands_over(trigger, target))
        && sample.signatures[trigger].method() != sample.signatures[target].method();
    let odds = ODDS * benefit_of_doubt(sample.observed.apps);
    let weight = MOST_WEIGHT * probability(odds, chances.evidence(RATES));
    is_cause.then(|| Proposal {
        target,
        starts_permitted: false,
        rules: vec![Weighed { trigger, permits: true, weight, support }],
    })
}
