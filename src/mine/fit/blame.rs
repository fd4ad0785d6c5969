//! Explains the exceptions of one callin: which earlier step made it illegal?

use std::sync::Arc;

use super::occasions::{Occasion, Occasions};
use super::proposal::{Proposal, Weighed};
use super::sample::{Nature, Sample};
use super::triggers::Triggers;
use super::witnesses::{benefit_of_doubt, probability};
use crate::base::{OrderedSet, Set};
use crate::mine::observed::SOURCE;
use crate::mine::support::Support;
use crate::slice::{Signature, SignatureId, Word};

/// How many of the latest signatures before an exception are suspects.
const SUSPECTS: usize = 8;
const MOST_PROHIBITIONS: usize = 8;

// Each factor multiplies the odds that a rule is a law.
/// The framework's step is the likeliest cause, and a command likelier than an answer that only
/// tells of it.
const AFTER_EVENT: f64 = 4.0;
const AFTER_COMMAND: f64 = 1.5;
const AFTER_ITSELF: f64 = 1.3;
const AFTER_ANSWER: f64 = 1.2;
const AFTER_GETTER: f64 = 0.9;
const AFTER_RESULT: f64 = 0.8;
const AFTER_QUESTION: f64 = 0.5;
/// The object was only an argument of that step, or the step is an event of its source.
const CAUSE_ON_ANOTHER: f64 = 0.5;
const FROM_THE_START: f64 = 0.6;
/// A call with arguments may have thrown because of those, and one on another object for its sake.
const HAS_ARGUMENTS: f64 = 0.35;
const ON_ANOTHER: f64 = 0.8;
/// The same call had returned on the same object, so something has changed.
const RETURNED_BEFORE: f64 = 2.5;
/// A call that always throws may just be unsupported.
const NEVER_RETURNED: f64 = 0.5;
/// Each permission that is needed to spare the calls that returned.
const EACH_PERMISSION: f64 = 0.6;
const EACH_PERMISSION_BY_ANOTHER: f64 = 0.2;
/// Each further app that threw. The number of places that threw is a factor by itself.
const ANOTHER_APP: f64 = 2.0;
/// The power of how far back the suspect is. Of equals, the latest is blamed.
const BY_DISTANCE: f64 = -0.15;
/// Before each of its exceptions, a suspect that is as good came later.
const OVERSHADOWED: f64 = 0.1;
/// Each other command that might as well be blamed adds this to the divisor of a command's odds.
const EACH_BYSTANDER: f64 = 0.25;

/// Divided by one more than the places that threw, this much doubt always remains.
const LEAST_DOUBT: f64 = 0.4;
/// The share of the doubt that remains about a likely rule once an exception bears it out.
const CONFIRMED: f64 = 0.3;

struct Case<'a> {
    sample: &'a Sample<'a>,
    target: SignatureId,
    occasions: Occasions<'a>,
    /// The signatures that some call which returned came after.
    survived: Set<SignatureId>,
}

/// A slot that is blamed, with the permissions that spare the calls which returned.
struct Charge {
    slot: usize,
    permissions: Vec<SignatureId>,
    odds: f64,
}

impl Charge {
    fn withdrawn_from(&self, triggers: &Triggers) -> Triggers {
        let mut without = triggers.lifting(self.slot);
        self.permissions.iter().for_each(|&trigger| without.0[trigger] = None);
        without
    }
}

/// The likeliest rules that explain exceptions of `target`, and that no returned call breaks.
/// They add to those that are `known` already. Prohibitions come only from slots that `may_blame`.
pub fn propose(
    sample: &Sample<'_>,
    target: SignatureId,
    known: Option<Proposal>,
    may_blame: impl Fn(usize) -> bool,
) -> Option<Proposal> {
    let occasions = Occasions::of(sample, target);
    let survived = occasions.returned.iter().flat_map(|call| &call.before).copied().collect();
    let case = Case { sample, target, occasions, survived };
    let known = known.unwrap_or(Proposal { target, starts_permitted: true, rules: Vec::new() });
    let (mut triggers, mut charges) = (known.triggers(sample.size()), Vec::new());
    while charges.len() < MOST_PROHIBITIONS {
        let unexplained = case.occasions.thrown.iter().filter(|call| call.is_permitted(&triggers));
        let suspects: OrderedSet<usize> = unexplained
            .flat_map(|call| call.before.iter().copied().take(SUSPECTS).chain([sample.size()]))
            .filter(|&slot| {
                may_blame(slot) && (slot == sample.size() || triggers.0[slot].is_none())
            })
            .collect();
        let trial = |slot: usize| {
            let trial = case.occasions.spare_returned(triggers.with(slot, Some(false)))?;
            Some((case.odds(&triggers, &trial, slot)?, slot, trial))
        };
        let trials = suspects.into_iter().rev().filter_map(trial);
        let Some((odds, slot, better)) = trials.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        let is_added = |&other: &usize| other != slot && better.0[other] != triggers.0[other];
        charges.push(Charge {
            slot,
            permissions: (0..sample.size()).filter(is_added).collect(),
            odds,
        });
        triggers = better;
    }
    // A later suspect may explain all that an earlier one does, and more.
    charges.retain(|charge| {
        let without = charge.withdrawn_from(&triggers);
        let Occasions { returned, thrown } = &case.occasions;
        let is_same =
            |call: &Occasion<'_>| call.is_permitted(&without) == call.is_permitted(&triggers);
        let is_needed = !returned.iter().chain(thrown).all(is_same);
        if !is_needed {
            triggers = without;
        }
        is_needed
    });
    let mut rules = known.rules;
    for rule in rules.iter_mut().filter(|rule| !rule.permits) {
        let thrown = case.support(&triggers, rule.trigger, rule.trigger);
        if thrown.exceptions > 0 {
            rule.weight = 1.0 - (1.0 - rule.weight) * CONFIRMED;
            (rule.support.exceptions, rule.support.complaints) =
                (thrown.exceptions, thrown.complaints);
            rule.support.apps.extend(thrown.apps);
        }
    }
    for charge in charges {
        let alone = case.odds(&charge.withdrawn_from(&triggers), &triggers, charge.slot);
        let thrown =
            case.occasions.thrown.iter().filter(|call| call.decider(&triggers).0 == charge.slot);
        let places = Set::from_iter(thrown.map(Occasion::place)).len();
        let most = 1.0 - LEAST_DOUBT / (places + 1) as f64;
        let weight = probability(charge.odds.max(alone.unwrap_or(0.0)), 0.0).min(most);
        // The permissions that it brings along are as likely as it is.
        let prohibition = Some(charge.slot).filter(|&slot| slot != sample.size());
        for trigger in prohibition.into_iter().chain(charge.permissions) {
            let support = case.support(&triggers, trigger, charge.slot);
            rules.push(Weighed { trigger, permits: trigger != charge.slot, weight, support });
        }
    }
    (!rules.is_empty()).then(|| Proposal {
        target,
        starts_permitted: triggers.starts_permitted(),
        rules,
    })
}

/// Where `rival` explains the same exceptions of the same call with more weight, `proposal` has
/// likely blamed a bystander. Among equals, `wins_ties` decides.
pub fn yield_to(proposal: &mut Proposal, rival: &Proposal, wins_ties: bool) {
    for rule in proposal.rules.iter_mut().filter(|rule| !rule.support.complaints.is_empty()) {
        let is_better = |other: &Weighed| {
            rule.support.complaints.is_subset(&other.support.complaints)
                && rule.support.exceptions <= other.support.exceptions
                && (other.weight > rule.weight || (other.weight == rule.weight && !wins_ties))
        };
        if let Some(better) = rival.rules.iter().find(|other| is_better(other)) {
            rule.weight *= 1.0 - better.weight;
        }
    }
}

/// The classes that `proposal` predicts, if its call has also `thrown` others.
pub fn exception_classes(
    sample: &Sample<'_>,
    thrown: &[Occasion<'_>],
    proposal: &Proposal,
) -> Arc<[Arc<str>]> {
    let triggers = proposal.triggers(sample.size());
    let class =
        |call: &Occasion<'_>| Some(&*sample.observed.exceptions[call.thrown? as usize].class);
    let predicted: OrderedSet<&str> =
        thrown.iter().filter(|call| !call.is_permitted(&triggers)).filter_map(class).collect();
    let has_others = thrown.iter().filter_map(class).any(|class| !predicted.contains(class));
    let names = predicted.iter().filter(|_| has_others && !predicted.contains(""));
    names.map(|name| Arc::from(*name)).collect()
}

impl Case<'_> {
    /// That `slot` prohibits the target, judged by the exceptions that `trial` explains and `known`
    /// does not. `None` if there are none, or if it loses one that was explained.
    fn odds(&self, known: &Triggers, trial: &Triggers, slot: usize) -> Option<f64> {
        let Occasions { returned, thrown } = &self.occasions;
        if thrown.iter().any(|call| call.is_permitted(trial) && !call.is_permitted(known)) {
            return None;
        }
        let (left, explained): (Vec<&Occasion<'_>>, Vec<_>) = (thrown.iter())
            .filter(|call| call.is_permitted(known))
            .partition(|call| call.is_permitted(trial));
        let nearest = explained.iter().map(|call| call.decider(trial).1).min()?;
        let complaints: Set<_> = explained.iter().map(|call| call.thrown).collect();
        let places = Set::from_iter(explained.iter().map(|call| call.place())).len() as f64;
        let alike = left.iter().filter(|call| complaints.contains(&call.thrown));
        let missed = Set::from_iter(alike.map(|call| call.place())).len() as f64;
        let apps = Set::from_iter(explained.iter().map(|call| call.walk.app)).len();
        let added =
            trial.rules().filter(|&(trigger, permits)| permits && known.0[trigger].is_none());
        let permission = |(trigger, _)| match self.sample.is_own(trigger) {
            true => EACH_PERMISSION,
            false => EACH_PERMISSION_BY_ANOTHER,
        };
        let signature = &self.sample.signatures[self.target];
        let is_rival = |&other: &SignatureId| {
            !self.survived.contains(&other)
                && ![slot, self.target].contains(&other)
                && self.cause_odds(other) >= self.cause_odds(slot)
        };
        let is_overshadowed =
            |call: &&Occasion<'_>| call.before[..call.decider(trial).1].iter().any(is_rival);
        let rivals = |call: &&Occasion<'_>| {
            call.before.iter().take(SUSPECTS).filter(|other| is_rival(other)).count()
        };
        let is_command = self.sample.signatures.get(slot).is_some_and(Signature::is_callin);
        let bystanders = explained.iter().map(rivals).min().filter(|_| is_command).unwrap_or(0);
        let factors = [
            (signature.params().any(|word| *word != Word::This), HAS_ARGUMENTS),
            (!self.sample.is_own(self.target), ON_ANOTHER),
            (explained.iter().any(|call| call.before.contains(&self.target)), RETURNED_BEFORE),
            (returned.is_empty(), NEVER_RETURNED),
            (explained.iter().all(is_overshadowed), OVERSHADOWED),
        ];
        let odds = self.cause_odds(slot)
            * factors.iter().filter(|(holds, _)| *holds).map(|(_, by)| by).product::<f64>()
            * added.map(permission).product::<f64>()
            * places
            * ANOTHER_APP.powi(apps as i32 - 1)
            * benefit_of_doubt(self.sample.observed.apps).sqrt()
            / (1.0 + EACH_BYSTANDER * bystanders as f64);
        // Like exceptions that it leaves, and steps that came between, speak against it.
        Some(odds * places / (places + missed) * libm::pow(1.0 + nearest as f64, BY_DISTANCE))
    }

    fn cause_odds(&self, slot: usize) -> f64 {
        let Some(cause) = self.sample.signatures.get(slot) else { return FROM_THE_START };
        let (sample, has_arguments) = (self.sample, cause.params().len() > 0);
        let is_answered = |value| sample.answer(cause, value).is_some();
        let odds = match sample.natures[slot] {
            Nature::Result if has_arguments => AFTER_RESULT,
            Nature::Result => AFTER_ANSWER,
            Nature::Callin if slot == self.target => return AFTER_ITSELF,
            Nature::Callin if has_arguments => AFTER_COMMAND,
            Nature::Callin if is_answered(true) || is_answered(false) => AFTER_QUESTION,
            Nature::Callin if sample.asks[slot] => AFTER_GETTER,
            Nature::Callin => AFTER_COMMAND,
            // The callback that an earlier such call asked for is only its consequence.
            _ if sample.hands_over(self.target, slot) => AFTER_RESULT,
            _ => AFTER_EVENT,
        };
        let is_call_on_source = cause.is_callin() && cause.receiver().text() == SOURCE;
        if sample.is_own(slot) || is_call_on_source { odds } else { odds * CAUSE_ON_ANOTHER }
    }

    /// The calls that `trigger` decides, and the exceptions that `blamed` does.
    fn support(&self, triggers: &Triggers, trigger: SignatureId, blamed: usize) -> Support {
        let (mut support, mut walks) = (Support::default(), Set::default());
        let Occasions { returned, thrown } = &self.occasions;
        let decided = (returned.iter().filter(|call| call.decider(triggers).0 == trigger))
            .chain(thrown.iter().filter(|call| call.decider(triggers).0 == blamed));
        for call in decided {
            if walks.insert(std::ptr::from_ref(call.walk)) {
                call.walk.vouch_for(&mut support);
            }
            support.sites.extend(call.site);
            support.complaints.extend(call.thrown);
            support.exceptions += if call.thrown.is_some() { call.times } else { 0 };
        }
        support
    }
}
