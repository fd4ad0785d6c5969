use std::collections::BTreeSet;

use super::*;
use crate::rules::Rule;
use crate::slice::Step;
use crate::testing::planted::{Planted, group_of};

/// The mined rules, without those of `init`.
fn found(slices: &[Vec<Step>]) -> BTreeSet<Rule> {
    let group = group_of(slices);
    let data = Dataset::new(&group, group.slices.iter());
    mine(&data, Progress::default())
        .iter()
        .filter(|mined| mined.trigger.is_some())
        .map(|mined| data.rule(mined))
        .collect()
}

/// Precision and recall over planted rule sets, after `damage` is done to their slices.
fn score(seeds: std::ops::Range<u64>, damage: fn(&mut [Vec<Step>])) -> (f64, f64) {
    let (mut right, mut mined, mut planted) = (0, 0, 0);
    for seed in seeds {
        let mut truth = Planted::new(14, seed);
        let mut slices = truth.slices(400);
        damage(&mut slices);
        let found = found(&slices);
        right += found.intersection(&truth.exercised).count();
        (mined, planted) = (mined + found.len(), planted + truth.exercised.len());
    }
    println!("{right} right of {mined} mined and {planted} planted");
    (right as f64 / mined as f64, right as f64 / planted as f64)
}

/// `PLANTED_SETS=200` gives the figures in `docs/mining.md`.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("PLANTED_SETS").map_or(8, |sets| sets.parse().unwrap())
}

#[test]
fn planted_rules_are_found() {
    let (precision, recall) = score(seeds(), |_| {});
    assert!(precision >= 0.95 && recall >= 0.95, "precision {precision}, recall {recall}");
}

#[test]
fn planted_rules_are_found_despite_damaged_slices() {
    let drop_steps = |slices: &mut [Vec<Step>]| {
        for slice in slices.iter_mut().step_by(33) {
            slice.remove(slice.len() / 3);
        }
    };
    let (precision, recall) = score(seeds(), drop_steps);
    assert!(precision >= 0.9 && recall >= 0.9, "precision {precision}, recall {recall}");
}

#[test]
fn habits_alone_give_no_rule() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut slice = || {
        (0..random.usize(1..40))
            .map(|_| Step::new((random.f64().powi(4) * 10.0) as usize, false, 0))
            .collect()
    };
    assert_eq!(found(&(0..300).map(|_| slice()).collect::<Vec<_>>()), BTreeSet::new());
}

#[test]
fn one_exception_is_enough_for_the_rule_that_explains_it() {
    let (call, close, thrown) =
        (Step::new(0, false, 0), Step::new(2, false, 0), Step::new(0, true, 0));
    let rules = found(&[vec![call, call], vec![call, close, thrown]]);
    assert!(
        rules.iter().any(|rule| rule.to_string() == "ci this.m02() disallows ci this.m00()"),
        "{rules:?}"
    );
}
