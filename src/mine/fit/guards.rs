//! Finds the questions that programs ask before a call, as `hasNext()` is asked before `next()`.
//!
//! Code that makes the call after one answer and never after the other has had the chance to break
//! the rule, and was written not to.

use std::collections::BTreeMap;

use super::occasions::Occasions;
use super::proposal::{Proposal, Weighed};
use super::sample::{Nature, Sample, Walk};
use super::triggers::Triggers;
use super::witnesses::{Chances, HabitRates, benefit_of_doubt, probability};
use crate::base::{Map, Set};
use crate::mine::support::Support;
use crate::slice::SignatureId;

const RATES: HabitRates = HabitRates { witness: 0.6, app: 0.3 };
const ODDS: f64 = 0.15;
/// Code also asks just to save work, and no number of apps tells that from a law.
const MOST_WEIGHT: f64 = 0.85;

/// The other answer to a question without arguments.
fn opposites(sample: &Sample<'_>) -> Vec<Option<SignatureId>> {
    let opposite = |id: SignatureId| {
        let answer = Some(&sample.signatures[id]).filter(|answer| answer.params().len() == 0)?;
        let value: bool = answer.parts().result()?.shown.text().parse().ok()?;
        sample.answer(answer, !value)
    };
    (0..sample.size()).map(opposite).collect()
}

/// The likeliest guard of each of `wanted` that has one.
pub fn propose(sample: &Sample<'_>, wanted: &[SignatureId]) -> Vec<Proposal> {
    let opposites = opposites(sample);
    // By answer and the place that got it: the walks, and the calls that followed at once.
    let mut asked = BTreeMap::<(SignatureId, u32, Option<u32>), Vec<&Walk>>::new();
    let mut followed = BTreeMap::<(SignatureId, SignatureId), Set<(u32, Option<u32>)>>::new();
    for walk in &sample.walks {
        for (index, step) in walk.steps.iter().enumerate() {
            let answer = step.signature as SignatureId;
            let Some(opposite) = opposites[answer] else { continue };
            let walks = asked.entry((answer, walk.app, step.site)).or_default();
            if !walks.last().is_some_and(|&last| std::ptr::eq(last, walk)) {
                walks.push(walk);
            }
            if let Some(next) = walk.steps.get(index + 1).filter(|next| next.thrown.is_none())
                && sample.nature(next) == Nature::Callin
                && sample.is_own(next.signature as SignatureId)
            {
                let places = followed.entry((next.signature as SignatureId, opposite)).or_default();
                places.insert((walk.app, step.site));
            }
        }
    }
    let mut best = Map::<SignatureId, Proposal>::default();
    for ((target, refusal), places) in followed {
        let (mut chances, mut support) = (Chances::default(), Support::default());
        let refused = asked.range((refusal, 0, None)..(refusal + 1, 0, None));
        for (&(_, app, site), walks) in refused.filter(|(key, _)| places.contains(&(key.1, key.2)))
        {
            chances.add_place(app, site.unwrap_or(walks[0].witness));
            support.sites.extend(site);
            walks.iter().for_each(|walk| walk.vouch_for(&mut support));
        }
        if support.objects == 0 || !wanted.contains(&target) {
            continue;
        }
        let odds = ODDS * benefit_of_doubt(sample.observed.apps);
        let weight = MOST_WEIGHT * probability(odds, chances.evidence(RATES));
        if best.get(&target).is_some_and(|known| known.best_weight() >= weight) {
            continue;
        }
        let (occasions, consent) = (Occasions::of(sample, target), opposites[refusal]);
        let mut triggers = Triggers::unrestricted(sample.size()).with(refusal, Some(false));
        // The other answer lifts the prohibition, where the data has needed that.
        if let Some(consent) = consent
            && occasions.returned.iter().any(|call| !call.is_permitted(&triggers))
        {
            triggers.0[consent] = Some(true);
        }
        let Some(triggers) = occasions.spare_returned(triggers) else { continue };
        let rule =
            |(trigger, permits)| Weighed { trigger, permits, weight, support: support.clone() };
        let rules = triggers.rules().map(rule).collect();
        best.insert(target, Proposal { target, starts_permitted: true, rules });
    }
    wanted.iter().filter_map(|target| best.remove(target)).collect()
}
