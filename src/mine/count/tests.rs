use biodivine_lib_bdd::{Bdd, BddVariableSet};
use proptest::prelude::*;

use super::*;
use crate::testing::planted::group_of;

fn weights(slices: &[Vec<Step>], weight: f64) -> (Dataset, Vec<Mined>) {
    let group = group_of(slices);
    let data = Dataset::new(&group, group.slices.iter());
    let mined =
        mine(&data, &Settings { weight, threshold: 0.0, ..Settings::DEFAULT }, Progress::default());
    (data, mined)
}

/// Counts the models of the paper's encoding, which has a variable for each state and signature.
/// `None` if the trigger does not occur, or there is no path.
fn exact_frequency(steps: &[Step], size: usize, rule: &Mined, weight: f64) -> Option<f64> {
    let set = BddVariableSet::new_anonymous(((steps.len() + 1) * size) as u16);
    let variables = set.variables();
    let bit = |state: usize, signature: usize, value: bool| {
        set.mk_literal(variables[state * size + signature], value)
    };
    let mut paths = set.mk_true();
    let mut after_trigger: Vec<usize> = rule.trigger.is_none().then_some(0).into_iter().collect();
    for (before, step) in steps.iter().enumerate() {
        paths = paths.and(&bit(before, step.signature(), !step.is_dis()));
        if step.is_dis() {
            paths = (0..size).fold(paths, |paths, signature| {
                paths.and(&bit(before, signature, true).iff(&bit(before + 1, signature, true)))
            });
        } else if rule.trigger == Some(step.signature()) {
            after_trigger.push(before + 1);
        }
    }
    // exactly[m]: the rule is matched at m of the occurrences so far.
    let mut exactly: Vec<Bdd> = vec![set.mk_true()];
    for &state in &after_trigger {
        let matched = bit(state, rule.target, rule.permits);
        let at = |m: usize| exactly.get(m).cloned().unwrap_or_else(|| set.mk_false());
        exactly = (0..=exactly.len())
            .map(|m| Bdd::if_then_else(&matched, &at(m.wrapping_sub(1)), &at(m)))
            .collect();
    }
    let enough =
        exactly.iter().enumerate().filter(|&(m, _)| m as f64 / after_trigger.len() as f64 > weight);
    let matching = enough.fold(set.mk_false(), |any, (_, exact)| any.or(exact)).and(&paths);
    (!after_trigger.is_empty() && !paths.is_false())
        .then(|| matching.cardinality() / paths.cardinality())
}

proptest! {
    #![proptest_config(crate::testing::seeded(100))]

    #[test]
    fn the_closed_form_equals_an_exact_count(
        slices in prop::collection::vec(prop::collection::vec((0..3usize, prop::bool::weighted(0.4)), 1..8), 1..4),
        weight in prop::sample::select(vec![0.0, 0.25, 0.5, 0.6, 0.75]),
    ) {
        let step = |&(signature, threw): &(usize, bool)| Step::new(signature, threw && signature != 1, 0);
        let slices: Vec<Vec<Step>> = slices.iter().map(|slice| slice.iter().map(step).collect()).collect();
        let (data, mined) = weights(&slices, weight);
        let triggers = (0..data.size()).map(Some).flat_map(|trigger| [(trigger, true), (trigger, false)]).chain([(None, true)]);
        for ((trigger, permits), target) in triggers.flat_map(|start| (0..data.size()).map(move |target| (start, target))) {
            let rule = Mined { trigger, permits, target, weight: 0.0 };
            let each = data.sequences.iter().flat_map(|sequence| vec![exact_frequency(&sequence.steps, data.size(), &rule, weight); sequence.copies]);
            let frequencies: Vec<f64> = each.flatten().collect();
            let found = mined.iter().find(|found| Mined { weight: 0.0, ..**found } == rule);
            prop_assert_eq!(found.is_some(), !frequencies.is_empty());
            if let Some(found) = found {
                let expected = frequencies.iter().product::<f64>().powf(1.0 / frequencies.len() as f64);
                prop_assert!((found.weight - expected).abs() < 1e-9, "{found:?}, but counting gives {expected}");
            }
        }
    }
}

#[test]
fn long_slices_do_not_underflow() {
    // Signature 0 occurs 50,000 times, always before 1. Nothing forces 0 after itself.
    let (_, mined) =
        weights(&[(0..100_000).map(|n| Step::new(2 * (n % 2), false, 0)).collect()], 0.5);
    let weight = |permits, target| {
        mined
            .iter()
            .find(|rule| (rule.trigger, rule.permits, rule.target) == (Some(0), permits, target))
            .unwrap()
            .weight
    };
    assert_eq!((weight(true, 1), weight(false, 1)), (1.0, 0.0));
    let exactly_half = (2.0 / (std::f64::consts::PI * 50_000.0)).sqrt();
    assert!((weight(true, 0) - (1.0 - exactly_half) / 2.0).abs() < 1e-6);
    assert!(
        (Tails::default().ln_at_least(100_000, 100_000) / 100_000.0 + std::f64::consts::LN_2).abs()
            < 1e-12
    );
}
