//! Finds the rules that best explain the choices of one pass.
//!
//! The next step is modelled as drawn from the permitted set, each signature with a weight of its
//! own, so that what an app merely seldom does costs no rule. The search maximises that likelihood
//! less a price for each rule, one target at a time. `docs/mining.md` has the derivation.

use super::contexts::Contexts;
use super::pass::Pass;
use super::proposal::{LIKELY, Proposal};
use super::sample::{Sample, Walk};
use super::sweep::{Likings, Model};
use super::{damage, rank, relay, search};
use crate::base::{Set, progress::Progress};
use crate::slice::SignatureId;

/// The price of a step that breaks a rule, while looking for damaged slices.
const LENIENT_PRICE: f64 = 3.0;
/// In prices of a rule, what it costs to claim that the data has any damage at all. Without it,
/// a clean slice that does something rare could be given up for a small gain.
const DAMAGE_CLAIM_PRICE: f64 = 4.0;

/// A model that keeps `walks` sound.
struct Fitted<'a> {
    walks: Vec<&'a Walk>,
    contexts: Contexts,
    model: Model<'a>,
}

impl<'a> Fitted<'a> {
    fn new(walks: Vec<&'a Walk>, contexts: Contexts, from: &Model<'a>, progress: Progress) -> Self {
        let mut model = from.clone();
        model.improve(&contexts, search::FORBIDDEN, progress);
        if model.pass == Pass::Everything {
            relay::skip_relays(&mut model, &contexts);
        }
        let mut fitted = Self { walks, contexts, model };
        if from.pass == Pass::Events {
            fitted.merge_permissions();
        }
        fitted
    }

    /// A trigger that fits most objects tightly needs a stopgap for each of the others. An earlier
    /// one that serves them all is the likelier cause.
    fn merge_permissions(&mut self) {
        let likings = Likings::fit(&self.model, &self.contexts);
        for Proposal { target, rules, .. } in self.weigh() {
            let permissions = Vec::from_iter(rules.iter().filter(|rule| rule.permits));
            if permissions.len() > 1 && permissions.iter().any(|rule| rule.weight < LIKELY) {
                let search = likings.search(&self.model, &self.contexts, target);
                if let Some(merged) = search.with_one_permission(&self.model.targets[target]) {
                    self.model.targets[target] = merged;
                }
            }
        }
    }

    fn weigh(&self) -> Vec<Proposal> {
        rank::weigh(&self.walks, &self.contexts, &self.model)
    }

    /// Over all the data, with a price for each slice that is not sound.
    fn cost(&self, all: &Self) -> f64 {
        let unsound = damage::breaks(&all.walks, &self.model);
        let unsound = Set::from_iter(unsound.into_iter().flat_map(|(_, broken)| broken));
        let damaged: f64 = unsound.iter().map(|&index| all.walks[index].trials()).sum();
        let claims = if unsound.is_empty() { 0.0 } else { damaged + DAMAGE_CLAIM_PRICE };
        self.model.cost(&all.contexts) + claims * self.model.rule_price
    }
}

/// Proposals for those of `wanted` that `pass` is about.
pub fn propose(
    sample: &Sample<'_>,
    pass: Pass,
    wanted: &[SignatureId],
    progress: &Progress,
) -> Vec<Proposal> {
    let wanted: Vec<SignatureId> =
        wanted.iter().copied().filter(|&target| pass.targets(sample.natures[target])).collect();
    if wanted.is_empty() {
        progress.clone().complete();
        return Vec::new();
    }
    let all = match pass {
        Pass::Events => sample.walks_for_callbacks(),
        Pass::Everything | Pass::Callins => sample.walks.iter().collect(),
    };
    let (whole, mut model) = (Contexts::new(sample, &all, pass), Model::new(sample, pass, &wanted));
    // A call that has returned is legal, however seldom programs make it.
    if pass == Pass::Callins {
        return Fitted::new(all, whole, &model, progress.clone()).weigh();
    }
    model.improve(&whole, LENIENT_PRICE, progress.part(1, 2));
    let undamaged = damage::undamaged(&all, &whole, &model);
    if pass == Pass::Everything {
        model.adapt_price();
    }
    if undamaged.len() == all.len() {
        return Fitted::new(all, whole, &model, progress.part(1, 2)).weigh();
    }
    let contexts = Contexts::new(sample, &undamaged, pass);
    let (strict, core) = rayon::join(
        || Fitted::new(all, whole, &model, progress.part(1, 4)),
        || Fitted::new(undamaged, contexts, &model, progress.part(1, 4)),
    );
    if core.cost(&strict) < strict.cost(&strict) {
        return core.weigh();
    }
    let mut proposals = strict.weigh();
    if pass == Pass::Events {
        add_permissions(&mut proposals, &core, &strict.walks);
    }
    proposals
}

/// A recording that never shows a callback loosens a rule until it names an earlier step than the
/// cause. The `core` model, fitted without it, still knows the cause, and one more permission makes
/// no slice stuck.
fn add_permissions(proposals: &mut [Proposal], core: &Fitted<'_>, all: &[&Walk]) {
    let steps = all.iter().flat_map(|walk| walk.steps.iter().map(|step| (walk.recording, step)));
    let shown: Set<(u32, SignatureId)> =
        steps.map(|(recording, step)| (recording, step.signature as SignatureId)).collect();
    for Proposal { target, rules, .. } in core.weigh() {
        let Some(known) = proposals.iter_mut().find(|known| known.target == target) else {
            continue;
        };
        let breaks = |walk: &&&Walk| core.model.targets[target].broken_by(walk, target).is_some();
        let broken: Vec<u32> = all.iter().filter(breaks).map(|walk| walk.recording).collect();
        for rule in rules.into_iter().filter(|rule| rule.permits && rule.weight >= LIKELY) {
            let was_unseen = |&recording: &u32| !shown.contains(&(recording, rule.trigger));
            let is_new = known.rules.iter().all(|other| other.trigger != rule.trigger);
            if is_new && !broken.is_empty() && broken.iter().all(was_unseen) {
                known.rules.push(rule);
            }
        }
    }
}
