//! Writes a proposal as rules, with those that the language needs beside them.

use std::sync::Arc;

use super::proposal::{LIKELY, Proposal, Weighed};
use super::sample::{Sample, is_constructor};
use crate::base::{OrderedSet, Set};
use crate::mine::observed::Observed;
use crate::mine::support::Support;
use crate::rules::Rule;
use crate::slice::{Pattern, Signature};

/// No data makes a rule certain, or impossible.
const WEIGHTS: (f64, f64) = (0.01, 0.99);

#[derive(Clone, Debug)]
pub struct Found {
    pub rule: Rule,
    pub weight: f64,
    pub support: Support,
    /// It says nothing by itself, but the other rules on its target are wrong without it.
    pub is_companion: bool,
}

#[derive(Clone, Debug)]
pub struct TargetRules {
    pub target: Signature,
    /// The call that ties the role which the rules name, if they name one.
    pub tie: Option<Pattern>,
    pub likely: Vec<Found>,
    pub all: Vec<Found>,
}

pub fn rules(
    sample: &Sample<'_>,
    tie: Option<&Pattern>,
    proposal: Proposal,
    throws: &Arc<[Arc<str>]>,
) -> Vec<Found> {
    let target = &sample.signatures[proposal.target];
    let spell = |Weighed { trigger, permits, weight, support }| {
        let mut rule = Rule::between(Some(&sample.signatures[trigger]), permits, target);
        if !permits {
            rule.throws = throws.clone();
        }
        Found { rule, weight: weight.clamp(WEIGHTS.0, WEIGHTS.1), support, is_companion: false }
    };
    let mut found: Vec<Found> = proposal.rules.into_iter().map(spell).collect();
    let Some(best) = found.iter().max_by(|a, b| a.weight.total_cmp(&b.weight)).cloned() else {
        return found;
    };
    // A rule with a role is wrong without its companions, so they rank directly after it.
    let weight = if tie.is_some() { best.weight - 1e-4 } else { best.weight.min(LIKELY) };
    let companion = |trigger: Option<&Pattern>, permits: bool| Found {
        rule: Rule::between(trigger.map(Pattern::shape), permits, target),
        weight,
        is_companion: true,
        ..best.clone()
    };
    // A role's steps count from the start of the run, but those before the tie do not matter.
    found.extend(tie.map(|tie| companion(Some(tie), true)));
    // A target starts prohibited just if some rule permits it, unless `init` says otherwise.
    if proposal.starts_permitted == found.iter().any(|known| known.rule.permits) {
        found.push(companion(None, proposal.starts_permitted));
    }
    found
}

/// What closed stepping needs beside `rules`: `init`, or else the `opener`, must permit each step
/// of `lives` that no rule does. These rules say nothing else, so they rank last.
pub fn starting_rules(
    observed: &Observed,
    lives: &[usize],
    rules: &[&Rule],
    opener: Option<&Signature>,
) -> Vec<(Rule, f64)> {
    let steps = lives.iter().flat_map(|&life| &observed.lives[life].steps);
    let taken: OrderedSet<u32> =
        steps.filter(|step| step.thrown.is_none()).map(|step| step.signature).collect();
    let decided = rules.iter().filter(|rule| rule.permits || rule.trigger.is_none());
    let decided: Set<&Signature> = decided.map(|rule| rule.target.shape()).collect();
    let open = (taken.iter().map(|&id| &observed.signatures[id as usize]))
        .filter(|signature| !signature.is_end() && !decided.contains(signature));
    let permit =
        |signature| Rule::between(opener.filter(|&first| first != signature), true, signature);
    let once = opener.map(|opener| Rule::between(Some(opener), false, opener));
    open.map(permit).chain(once).map(|rule| (rule, WEIGHTS.0)).collect()
}

/// The constructor that is the first step of each of `lives`, and no later one.
pub fn constructor<'a>(observed: &'a Observed, lives: &[usize]) -> Option<&'a Signature> {
    let first = observed.lives[*lives.first()?].steps.first()?.signature;
    let opens = |&life: &usize| {
        let mut steps = observed.lives[life].steps.iter();
        steps.next().is_some_and(|step| step.signature == first && step.thrown.is_none())
            && steps.all(|step| step.signature != first)
    };
    Some(&observed.signatures[first as usize])
        .filter(|signature| is_constructor(signature) && lives.iter().all(opens))
}
