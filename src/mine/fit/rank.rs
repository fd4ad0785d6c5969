//! Weighs the rules of a fitted model. A weight is the probability that the data means this very
//! rule, times the probability that such a regularity is a law and no habit.

use super::contexts::Contexts;
use super::pass::Pass;
use super::proposal::{Proposal, Weighed};
use super::relay::only_predecessor;
use super::sample::Walk;
use super::sweep::{Likings, Model};
use super::triggers::Triggers;
use super::witnesses::{Chances, HabitRates, benefit_of_doubt, probability};
use crate::base::{Map, OrderedMap, Set};
use crate::mine::observed::Callers;
use crate::mine::support::Support;
use crate::slice::SignatureId;

const IN_RANDOM_TESTS: HabitRates = HabitRates { witness: 0.0, app: 0.3 };
const ON_EVENTS: HabitRates = HabitRates { witness: 0.35, app: 0.25 };
const ON_CALLINS: HabitRates = HabitRates { witness: 0.5, app: 0.3 };
/// Multiplies the odds in random tests of one app, which have no habits but their generator's.
const ONE_GENERATOR: f64 = 5.0;
/// The evidence that one exception is for the rule that predicts it.
const EXCEPTION: f64 = 2.0;
/// If this many triggers are needed to pin a callin behind the one step that always precedes it,
/// a helper makes both calls.
const PINNING_TRIGGERS: usize = 3;
const PINNED_IS_LAW: f64 = 0.2;
/// In a fixed order of callbacks, a rule that names a neighbour of the cause mostly holds too.
const AMONG_CALLBACKS: f64 = 0.25;

/// Where one rule made a difference.
#[derive(Default)]
struct Testimony {
    support: Support,
    chances: Chances,
}

/// The step that last changed whether a target is permitted.
#[derive(Clone, Copy)]
struct Change {
    permits: bool,
    slot: usize,
    site: Option<u32>,
    /// The exposure of the walk until then.
    exposure: f64,
}

/// By the trigger's slot and the target. A prohibition's chances are the times that the target
/// was to be expected while it held. Each use of a permission counts by `worth`.
fn testimonies(
    walks: &[&Walk],
    contexts: &Contexts,
    model: &Model<'_>,
    likings: &Likings,
    worth: &[f64],
) -> Map<(usize, SignatureId), Testimony> {
    let (size, mut found) = (model.targets.len(), Map::<_, Testimony>::default());
    let mut fired_by = vec![Vec::new(); size];
    for (target, triggers) in model.targets.iter().enumerate() {
        triggers.rules().for_each(|(trigger, permits)| fired_by[trigger].push((target, permits)));
    }
    // Where a program never takes a target, it is no wonder that it does not after the trigger.
    let steps = walks.iter().flat_map(|walk| walk.steps.iter().map(|step| (walk.witness, step)));
    let users: Option<Set<(u32, SignatureId)>> = (model.pass != Pass::Everything)
        .then(|| steps.map(|(witness, step)| (witness, step.signature as SignatureId)).collect());
    for (walk, path) in walks.iter().zip(&contexts.paths) {
        let (mut changes, mut exposure) = (OrderedMap::<SignatureId, Change>::default(), 0.0);
        let mut vouched = Set::default();
        let mut hear = |change: Change, target, chance: f64, site: Option<u32>, threw: bool| {
            let Testimony { support, chances } = found.entry((change.slot, target)).or_default();
            if vouched.insert((change.slot, target)) {
                walk.vouch_for(support);
            }
            support.sites.extend(change.site.into_iter().chain(site));
            support.exceptions += if threw { walk.copies } else { 0 };
            chances.add(walk, chance);
        };
        let declined = |change: Change, target: SignatureId, until: f64| {
            let is_user =
                users.as_ref().is_none_or(|users| users.contains(&(walk.witness, target)));
            (is_user && !change.permits && until > change.exposure)
                .then(|| likings.weights[target] * (until - change.exposure))
        };
        let steps = walk.steps.iter().filter(|step| model.pass.keeps(model.sample, step));
        for (step, visit) in steps.map(Some).chain([None]).zip(path) {
            exposure += f64::from(visit.times) / likings.totals[visit.context as usize];
            let Some(step) = step else { break };
            let (signature, threw) = (step.signature as SignatureId, step.thrown.is_some());
            if let Some(&change) = changes.get(&signature).filter(|last| last.permits != threw) {
                let chance = f64::from(visit.times) * worth[signature];
                hear(change, signature, chance, step.site, threw);
            }
            for &(target, permits) in fired_by[signature].iter().filter(|_| !threw) {
                let last = changes.get(&target).copied();
                let starts_permitted = model.targets[target].starts_permitted();
                if last.map_or(starts_permitted, |last| last.permits) == permits {
                    continue;
                }
                if let Some(last) = last
                    && let Some(chance) = declined(last, target, exposure)
                {
                    hear(last, target, chance, None, false);
                }
                changes
                    .insert(target, Change { permits, slot: signature, site: step.site, exposure });
            }
        }
        for (target, last) in changes {
            if let Some(chance) = declined(last, target, exposure) {
                hear(last, target, chance, None, false);
            }
        }
    }
    found
}

/// The most evidence that programs can give on a callin. An idiom is kept by every app, but shows
/// in few contexts, and always puts its call in the same place.
fn variety(
    contexts: &Contexts,
    likings: &Likings,
    triggers: &Triggers,
    (slot, target): (usize, SignatureId),
) -> f64 {
    let permitted = triggers.permitted(contexts);
    let otherwise = match triggers.0[slot] {
        Some(false) => triggers.with(slot, None).permitted(contexts),
        _ => vec![true; permitted.len()],
    };
    let declined: f64 = (0..permitted.len())
        .filter(|&context| otherwise[context] && !permitted[context])
        .map(|context| {
            let weight = likings.weights[target];
            contexts.visits[context].min(1.0) * weight / (weight + likings.totals[context])
        })
        .sum();
    let mut after = OrderedMap::<u32, f64>::default();
    for &(context, _) in &contexts.outcomes[target] {
        *after.entry(contexts.tree[context as usize].signature).or_default() += 1.0;
    }
    let places = contexts.outcomes[target].len() as f64;
    declined * (1.0 - after.values().map(|count| (count / places).powi(2)).sum::<f64>())
}

/// That a regularity is a law, given the `evidence` of its witnesses among `apps` apps.
fn law_probability(
    model: &Model<'_>,
    apps: usize,
    (trigger, permits, target): (SignatureId, bool, SignatureId),
    support: &Support,
    evidence: f64,
) -> f64 {
    let sample = model.sample;
    if sample.callers == Callers::Anonymous {
        return 1.0;
    }
    let prior = model.pass.prior(sample, trigger, permits, target);
    let factor = match model.pass {
        Pass::Everything if apps == 1 => ONE_GENERATOR,
        // The callbacks of one or two objects come in some order in any case.
        Pass::Events if !sample.signatures[trigger].is_callin() => {
            support.objects as f64 / (support.objects + 1) as f64
        }
        _ => 1.0,
    };
    prior.most * probability(prior.odds * benefit_of_doubt(apps) * factor, evidence)
}

/// A proposal for each target that `model` restricts. `contexts` are those of `walks`.
pub fn weigh(walks: &[&Walk], contexts: &Contexts, model: &Model<'_>) -> Vec<Proposal> {
    let (sample, likings) = (model.sample, Likings::fit(model, contexts));
    let apps = sample.apps();
    let mut worth = vec![0.0; model.targets.len()];
    for (target, triggers) in model.restricted() {
        let search = likings.search(model, contexts, target);
        worth[target] = search.gain(triggers) / search.whole.taken.max(1.0);
    }
    let mut testimonies = testimonies(walks, contexts, model, &likings, &worth);
    let propose = |(target, triggers): (SignatureId, &Triggers)| {
        let search = likings.search(model, contexts, target);
        let is_pinned = sample.signatures[target].is_callin()
            && triggers.rules().filter(|&(_, permits)| !permits).count() >= PINNING_TRIGGERS
            && only_predecessor(contexts, target, &sample.signatures).is_some();
        let weigh = |(trigger, permits): (SignatureId, bool)| {
            let Testimony { support, chances } =
                testimonies.remove(&(trigger, target)).unwrap_or_default();
            let evidence = match model.pass {
                Pass::Everything => {
                    chances.evidence(IN_RANDOM_TESTS) + EXCEPTION * support.exceptions as f64
                }
                Pass::Events => chances.evidence(ON_EVENTS),
                Pass::Callins => chances.evidence(ON_CALLINS).min(variety(
                    contexts,
                    &likings,
                    triggers,
                    (trigger, target),
                )),
            };
            let is_law = match is_pinned && support.exceptions == 0 {
                true => PINNED_IS_LAW,
                false => {
                    law_probability(model, apps, (trigger, permits, target), &support, evidence)
                }
            };
            let is_in_chain =
                |slot: usize| model.pass == Pass::Events && !sample.signatures[slot].is_callin();
            let rivalry = |other| {
                if is_in_chain(trigger) && is_in_chain(other) { AMONG_CALLBACKS } else { 1.0 }
            };
            Weighed {
                trigger,
                permits,
                weight: search.certainty(triggers, trigger, rivalry) * is_law,
                support,
            }
        };
        Proposal {
            target,
            starts_permitted: triggers.starts_permitted(),
            rules: triggers.rules().map(weigh).collect(),
        }
    };
    model.restricted().map(propose).collect()
}
