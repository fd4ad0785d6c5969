//! Decides which slices may be damaged. All others are kept sound.
//!
//! Damage strikes at random, so it breaks many targets a little. A target that is broken far more
//! often than the others shows valid behaviour that its rules lack.

use super::contexts::Contexts;
use super::pass::Pass;
use super::sample::Walk;
use super::sweep::{Likings, Model};
use super::triggers::Triggers;
use crate::base::Map;
use crate::slice::SignatureId;

/// At most one walk in this many is set aside, and for one target half as many.
const ONE_IN: usize = 4;
/// In programs, a target may be broken by one in this many of the objects that take it.
const IN_PROGRAMS_ONE_IN: usize = 20;
/// A target may be broken in this many walks, and this many times the median of all targets more.
const FEW: usize = 8;
const TIMES_MEDIAN: usize = 4;
/// A prohibition that gains less than this for each slice that breaks it is only a tendency.
const GAIN_FOR_A_BREAK: f64 = 10.0;
/// So is one that is broken this many times as often, for its gain, as all rules are.
const TIMES_THE_MEAN: f64 = 20.0;

/// For each target that has rules, the indices of the walks that break them.
pub fn breaks(walks: &[&Walk], model: &Model<'_>) -> Vec<(SignatureId, Vec<usize>)> {
    let of_target = |(target, triggers): (SignatureId, &Triggers)| {
        let breaks = |&index: &usize| triggers.broken_by(walks[index], target).is_some();
        (target, (0..walks.len()).filter(breaks).collect())
    };
    model.restricted().map(of_target).collect()
}

/// The walks that are left when those that look damaged to a `lenient` model are set aside.
pub fn undamaged<'a>(
    walks: &[&'a Walk],
    contexts: &Contexts,
    lenient: &Model<'_>,
) -> Vec<&'a Walk> {
    let likings = Likings::fit(lenient, contexts);
    let all_breaks = breaks(walks, lenient);
    let search = |target: SignatureId| likings.search(lenient, contexts, target);
    let slices = |broken: &[usize]| broken.iter().map(|&index| walks[index].trials()).sum::<f64>();
    let gain: f64 = lenient.restricted().map(|(target, rules)| search(target).gain(rules)).sum();
    let broken: f64 = all_breaks.iter().map(|(_, broken)| slices(broken)).sum();
    let least_gain = GAIN_FOR_A_BREAK.max(gain / broken.max(1.0) / TIMES_THE_MEAN);
    let is_nearly_law = |(target, broken): &(SignatureId, Vec<usize>)| {
        let (triggers, mut by_slot) = (&lenient.targets[*target], Map::<_, Vec<usize>>::default());
        for &index in broken {
            by_slot.entry(triggers.broken_by(walks[index], *target)).or_default().push(index);
        }
        let search = search(*target);
        by_slot.into_iter().all(|(slot, broken)| {
            let slot = slot.expect("these walks break the rules");
            let without = triggers.lifting(slot);
            search.gain(triggers) - search.gain(&without) >= least_gain * slices(&broken)
        })
    };
    let is_rare = |(target, broken): &(SignatureId, Vec<usize>)| {
        let takes =
            |walk: &&&Walk| walk.steps.iter().any(|step| step.signature as usize == *target);
        let objects: usize = broken.iter().map(|&index| walks[index].copies).sum();
        lenient.pass == Pass::Everything
            || objects * IN_PROGRAMS_ONE_IN
                <= walks.iter().filter(takes).map(|walk| walk.copies).sum()
    };
    let nearly_laws = all_breaks.into_iter().filter(is_rare).filter(is_nearly_law);
    let mut breaks: Vec<Vec<usize>> = nearly_laws.map(|(_, broken)| broken).collect();
    breaks.sort_by_key(Vec::len);
    let median = breaks.get(breaks.len().saturating_sub(1) / 2).map_or(0, Vec::len);
    let most = (FEW + TIMES_MEDIAN * median).min(walks.len() / (2 * ONE_IN));
    let (mut is_kept, mut allowance) = (vec![true; walks.len()], walks.len() / ONE_IN);
    for &index in breaks.iter().filter(|broken| broken.len() <= most).flatten() {
        if allowance > 0 && std::mem::replace(&mut is_kept[index], false) {
            allowance -= 1;
        }
    }
    walks.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(&walk, _)| walk).collect()
}
