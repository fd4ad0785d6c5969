//! The smallest changes to the rules that get a stuck slice past its step.

use std::cmp::Reverse;

use super::{Checks, Decision, Rulebook, SliceRef, TypeCheck};
use crate::base::OrderedSet;
use crate::rules::{History, Link, Mode, Rule, RuleId, RuleKey, Status, Stepper, Walker};
use crate::slice::{Block, Group, SignatureId, Slice, Step};
use crate::triage::{Impact, Verdict};

/// How many different steps before the stuck one are tried as the trigger of a new rule.
const TRIGGERS_TRIED: usize = 6;

#[derive(Clone, Debug)]
pub struct Repair {
    /// Each rejects a rule, or accepts one that may be new.
    pub decisions: Vec<Decision>,
    /// Over all slices that the rules cover.
    pub impact: Impact,
}

impl Repair {
    pub fn verb(decision: &Decision) -> &'static str {
        if decision.verdict == Verdict::Rejected { "reject" } else { "add" }
    }
}

/// Best first: by slices freed less slices stuck, then the smaller. Empty unless `slice` is stuck.
pub fn repairs(book: &Rulebook, checks: &Checks, at: SliceRef) -> Vec<Repair> {
    let (check, slice) = (&checks[at.group], checks.slice(at));
    let Some(Status::Stuck(number)) = check.status(at.slice) else { return Vec::new() };
    let so_far =
        Slice { steps: Vec::from_iter(slice.steps.iter().take(number)).into(), ..slice.clone() };
    let steps = so_far.steps.own();
    let block = home_block(book, check, steps[number - 1].signature());
    let key = |link: &Link| match check.link(link.rule) {
        Some(known) => book.set().key(known.rule).clone(),
        None => {
            let signature = |ids: &[SignatureId]| &check.protocol.signatures[ids[0]];
            let rule = Rule::between(
                link.triggers.as_deref().map(signature),
                link.permits,
                signature(&link.targets),
            );
            RuleKey { block: block.clone(), rule }
        }
    };
    let (mut found, mut seen) = (Vec::new(), OrderedSet::default());
    for (rejected, added) in options(book, check, steps) {
        let changed = check.stepper.changed(&rejected, added.iter().cloned());
        let status = Walker::new(&changed, &Group::default()).status(&so_far, checks.predicted());
        let rejections = rejected.iter().map(|&id| (book.set().key(id).clone(), Verdict::Rejected));
        let changes: Vec<_> =
            rejections.chain(added.iter().map(|link| (key(link), Verdict::Accepted))).collect();
        let is_new = seen.insert(Vec::from_iter(changes.iter().map(|(key, _)| key.clone())));
        if is_new && (!status.is_stuck() || changed.links().is_empty()) {
            let decisions: Vec<Decision> = changes
                .into_iter()
                .map(|(key, verdict)| Decision { key, verdict, note: None })
                .collect();
            found.push(Repair { impact: checks.impact(book, &decisions), decisions });
        }
    }
    found.sort_by_key(|repair| {
        (
            Reverse(repair.impact.frees as i64 - repair.impact.sticks as i64),
            repair.impact.sticks,
            repair.decisions.len(),
        )
    });
    found
}

/// Where a new rule on `target` belongs: beside one that is there, or else with the first rules.
fn home_block(book: &Rulebook, check: &TypeCheck, target: SignatureId) -> Block {
    let links = check.stepper.links();
    let link = links.iter().find(|link| link.targets.contains(&target)).unwrap_or(&links[0]);
    book.set().key(link.rule).block.clone()
}

/// Rules to reject and rules to add, in the order that breaks ties. The last of `steps` is stuck.
fn options(book: &Rulebook, check: &TypeCheck, steps: &[Step]) -> Vec<(Vec<RuleId>, Vec<Link>)> {
    let (stuck, before) = (steps[steps.len() - 1], &steps[..steps.len() - 1]);
    let (stepper, target, permits) = (&check.stepper, stuck.signature(), !stuck.is_dis());
    let history = History::new(before);
    let firing = |link: &Link| history.last_firing(link, before.len(), stepper.mode);
    // The rules in the way have fired since the last one that would have helped.
    let last_help = stepper.links_onto(target, permits).filter_map(firing).max();
    let in_the_way = stepper
        .links_onto(target, !permits)
        .filter(|link| firing(link).is_some() && firing(link) >= last_help);
    let since = in_the_way.clone().filter_map(firing).max();
    let in_the_way: Vec<RuleId> = in_the_way.map(|link| link.rule).collect();

    // Rules that were rejected, or are not accepted yet, come back before new ones are made up.
    let left_out = check.protocol.links.iter().filter(|link| {
        !book.in_force(link.rule) && link.permits == permits && link.targets.contains(&target)
    });
    let mut options: Vec<_> =
        left_out.take(TRIGGERS_TRIED).map(|link| (Vec::new(), vec![link.clone()])).collect();
    options.push((in_the_way, Vec::new()));
    let new_link = |trigger: Option<SignatureId>| Link {
        rule: book.set().next_id(),
        triggers: trigger.map(|id| [id].into()),
        permits,
        targets: [target].into(),
    };
    if permits && since.is_none() {
        options.push((Vec::new(), vec![new_link(None)]));
    }
    let recent = before[since.unwrap_or(0)..]
        .iter()
        .rev()
        .filter(|step| !step.is_dis())
        .map(|step| step.signature());
    for &trigger in recent.collect::<OrderedSet<_>>().iter().take(TRIGGERS_TRIED) {
        let init = needs_init(stepper, target, permits).then(|| new_link(None));
        options.push((Vec::new(), [new_link(Some(trigger))].into_iter().chain(init).collect()));
    }
    if permits && since.is_none() {
        // With no rule to permit it, open stepping lets it pass.
        options
            .push((stepper.links_onto(target, true).map(|link| link.rule).collect(), Vec::new()));
    }
    options.retain(|(rejected, added)| rejected.len() + added.len() > 0);
    options
}

/// A signature's first permitting rule takes away its default, unless `init` permits it too.
fn needs_init(stepper: &Stepper, target: SignatureId, permits: bool) -> bool {
    permits
        && stepper.mode == Mode::Open
        && stepper.initial().contains(target)
        && stepper.links_onto(target, true).next().is_none()
}
