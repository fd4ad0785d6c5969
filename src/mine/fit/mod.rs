//! Our own miner. It proposes rules for each target in several ways, weighs each rule as the
//! probability that it is a law, and holds back the unlikely ones.

mod blame;
mod contexts;
mod damage;
mod guards;
mod inner;
mod likelihood;
mod occasions;
mod pass;
mod proposal;
mod rank;
mod relay;
mod sample;
mod search;
mod sources;
mod spell;
mod sweep;
#[cfg(test)]
mod tests;
mod triggers;
mod witnesses;

use std::collections::BTreeMap;

use self::occasions::Occasions;
use self::pass::Pass;
use self::proposal::{LIKELY, Proposal, WeakPermissions};
use self::sample::{Nature, Sample, Walk};
pub use self::spell::{Found, TargetRules, constructor, starting_rules};
use super::observed::{Callers, Observed, SOURCE};
use crate::base::{OrderedSet, progress::Progress};
use crate::slice::{Pattern, SignatureId};

/// The rules on the signatures of `lives` that are `wanted`, which names them as `observed` does.
pub fn mine(
    observed: &Observed,
    lives: &[usize],
    wanted: &(dyn Fn(SignatureId) -> bool + Sync),
    progress: &Progress,
) -> Vec<TargetRules> {
    let sample = Sample::of_lives(observed, lives);
    let wanted_in = |sample: &Sample<'_>| -> Vec<SignatureId> {
        let known = |id: SignatureId| observed.signatures.get_index_of(&sample.signatures[id]);
        (0..sample.size()).filter(|&id| known(id).is_some_and(wanted)).collect()
    };
    let mut own = match sample.callers {
        Callers::Programs => propose_for_programs(&sample, &wanted_in(&sample), progress),
        Callers::Random | Callers::Anonymous => {
            likelihood::propose(&sample, Pass::Everything, &wanted_in(&sample), progress)
        }
    };
    let mut found = Vec::new();
    for (tie, tied) in sources::samples(observed, lives) {
        let is_of_source = |slot: usize| {
            tied.signatures.get(slot).is_some_and(|step| step.receiver().text() == SOURCE)
        };
        let mut proposals: Vec<Proposal> = throwing(&tied, &wanted_in(&tied))
            .filter_map(|target| blame::propose(&tied, target, None, is_of_source))
            .collect();
        for proposal in &mut proposals {
            let call = &tied.signatures[proposal.target];
            if let Some(rival) = own.iter_mut().find(|own| sample.signatures[own.target] == *call) {
                blame::yield_to(proposal, rival, true);
                blame::yield_to(rival, proposal, false);
            }
        }
        found.extend(sift(&tied, Some(&tie), proposals));
    }
    found.extend(sift(&sample, None, own));
    found
}

/// Those of `wanted` that have thrown.
fn throwing(
    sample: &Sample<'_>,
    wanted: &[SignatureId],
) -> impl Iterator<Item = SignatureId> + use<> {
    let steps = sample.walks.iter().flat_map(|walk| &walk.steps);
    let thrown =
        steps.filter(|step| step.thrown.is_some() && sample.nature(step) == Nature::Callin);
    let mut targets: OrderedSet<_> = thrown.map(|step| step.signature as SignatureId).collect();
    targets.retain(|target| wanted.contains(target));
    targets.into_iter()
}

fn propose_for_programs(
    sample: &Sample<'_>,
    wanted: &[SignatureId],
    progress: &Progress,
) -> Vec<Proposal> {
    let pass = |pass| likelihood::propose(sample, pass, wanted, &progress.part(1, 2));
    let (events, callins) = rayon::join(|| pass(Pass::Events), || pass(Pass::Callins));
    let inner = (wanted.iter().filter(|&&target| sample.natures[target] == Nature::Inner))
        .filter_map(|&target| inner::propose(sample, target));
    let mut best = BTreeMap::<SignatureId, Proposal>::new();
    let offer = |best: &mut BTreeMap<_, Proposal>, proposal: Proposal| {
        let is_better =
            |known: &Proposal| proposal.best_weight() >= known.best_weight().min(LIKELY);
        if best.get(&proposal.target).is_none_or(is_better) {
            best.insert(proposal.target, proposal);
        }
    };
    for proposal in
        events.into_iter().chain(inner).chain(callins).chain(guards::propose(sample, wanted))
    {
        offer(&mut best, proposal);
    }
    let walks = Vec::from_iter(&sample.walks);
    for target in throwing(sample, wanted) {
        let likely =
            |known: &Proposal| known.likely_part(sample.size(), &walks, WeakPermissions::Dropped);
        let known = best.get(&target).and_then(likely);
        if let Some(proposal) = blame::propose(sample, target, known, |_| true) {
            offer(&mut best, proposal);
        }
    }
    best.into_values().collect()
}

/// Parts the likely rules of each proposal from the rest, and spells both.
fn sift(sample: &Sample<'_>, tie: Option<&Pattern>, proposals: Vec<Proposal>) -> Vec<TargetRules> {
    let walks: Vec<&Walk> = sample.walks.iter().collect();
    let throwing: Vec<SignatureId> =
        throwing(sample, &Vec::from_iter(proposals.iter().map(|known| known.target))).collect();
    let sift = |proposal: Proposal| {
        let thrown = match throwing.contains(&proposal.target) {
            true => Occasions::of(sample, proposal.target).thrown,
            false => Vec::new(),
        };
        let spell = |proposal: Proposal| {
            let throws = blame::exception_classes(sample, &thrown, &proposal);
            spell::rules(sample, tie, proposal, &throws)
        };
        let weak_permissions = match sample.callers == Callers::Programs && thrown.is_empty() {
            true => WeakPermissions::Dropped,
            false => WeakPermissions::Kept,
        };
        TargetRules {
            target: sample.signatures[proposal.target].clone(),
            tie: tie.cloned(),
            likely: proposal
                .likely_part(sample.size(), &walks, weak_permissions)
                .map(spell)
                .unwrap_or_default(),
            all: spell(proposal),
        }
    };
    proposals.into_iter().map(sift).collect()
}
