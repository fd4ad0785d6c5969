//! Runs `fit` on types and their supertypes, and decides which of them gets each rule.

use super::candidates::Gathering;
use super::fit::{self, Found, TargetRules};
use super::observed::{Callers, Kinds, Observed, Pool};
use super::{Method, Settings};
use crate::base::{Set, progress::Progress};
use crate::rules::Rule;
use crate::slice::{Message, Pattern};

/// `pools` has the smallest first.
pub fn mine(
    observed: &Observed,
    pools: &[Pool],
    settings: &Settings,
    progress: &Progress,
    gathering: &mut Gathering,
) {
    let steps = |pool: &Pool| pool.lives.iter().map(|&life| observed.lives[life].steps.len()).sum();
    let fit = |pool: &Pool, progress| {
        let wanted = |signature| pool.targets.contains(&signature);
        let mut found = fit::mine(observed, &pool.lives, &wanted, &progress);
        found.retain(|rules| pool.is_spanned_by(&supporting_kinds(rules)));
        found
    };
    // The largest take longest, so they start first, and they have the first say.
    let mut found = progress.share_out(&Vec::from_iter(pools.iter().rev()), steps, fit);
    found.reverse();
    for (index, pool) in pools.iter().enumerate().rev() {
        let mut own = std::mem::take(&mut found[index]);
        defer_to(Vec::from_iter(pool.above.iter().flat_map(|&other| &found[other])), &mut own);
        found[index] = own;
    }
    for (pool, own) in pools.iter().zip(&found) {
        for rules in own {
            let count = |rules: &[Found]| rules.iter().filter(|one| !one.is_companion).count();
            gathering.held_back += count(&rules.all) - count(printed(rules, settings));
            for Found { rule, weight, support, is_companion } in printed(rules, settings) {
                let need =
                    if *is_companion { "; the other rules on its target need it" } else { "" };
                let (block, words) = ((&pool.name, rules.tie.as_ref()), format!("{support}{need}"));
                gathering.add(block, rule.clone(), (Method::Fit, *weight), words);
            }
        }
        // Programs show too little of a type for closed stepping to be of use.
        let callers = observed.callers(pool.lives.iter().map(|&life| &observed.lives[life]));
        let is_closed = settings.all || callers != Callers::Programs;
        if callers != Callers::Programs && own.iter().any(|rules| !rules.likely.is_empty()) {
            gathering.randomly_tested.push(pool.name.clone());
        }
        if is_closed && own.iter().any(|rules| !printed(rules, settings).is_empty()) {
            let sharing = pool.overlapping.iter().flat_map(|&other| &found[other]);
            let plain = sharing.filter(|rules| rules.tie.is_none());
            let rules: Vec<&Rule> =
                plain.flat_map(|rules| printed(rules, settings)).map(|one| &one.rule).collect();
            let opener = fit::constructor(observed, &pool.lives).filter(|_| settings.all);
            let starting = fit::starting_rules(observed, &pool.lives, &rules, opener);
            gathering.add_ranked(&pool.name, Method::Fit, starting, (observed, &pool.lives));
        }
    }
}

fn printed<'a>(rules: &'a TargetRules, settings: &Settings) -> &'a [Found] {
    if settings.all { &rules.all } else { &rules.likely }
}

/// Leaves each target to the highest type that has likely rules on it.
fn defer_to(above: Vec<&TargetRules>, own: &mut Vec<TargetRules>) {
    let settled = above.iter().filter(|rules| !rules.likely.is_empty());
    let settled: Set<_> = settled.map(|rules| (&rules.target, &rules.tie)).collect();
    own.retain(|rules| !settled.contains(&(&rules.target, &rules.tie)));
    // A subtype inherits the order of its callbacks, and its fewer objects show more by chance.
    let tried: Set<_> = above.iter().map(|rules| &rules.target).collect();
    for rules in own.iter_mut().filter(|rules| tried.contains(&rules.target)) {
        let is_event = |step: &Pattern| step.message() == Message::Event;
        if rules.likely.iter().flat_map(|found| found.rule.patterns()).all(is_event) {
            rules.likely.clear();
        }
    }
}

/// The kinds of object that bear out the rules which would be printed.
fn supporting_kinds(rules: &TargetRules) -> Kinds {
    let found = if rules.likely.is_empty() { &rules.all } else { &rules.likely };
    found.iter().flat_map(|found| &found.support.kinds).copied().collect()
}
