//! Random tests of random rule sets.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::harvest;
use crate::rules::Rule;
use crate::slice::Step;
use crate::testing::planted::{Planted, text_of};

/// The mined rules and their weights, without those of `init`.
fn weighed(text: String, all: bool) -> BTreeMap<Rule, f64> {
    let harvest = harvest(&[text], all);
    let rules = harvest.candidates().filter(|found| found.rule.trigger.is_some());
    rules.map(|found| (found.rule.clone(), found.weights.best())).collect()
}

fn found(slices: &[Vec<Step>]) -> BTreeSet<Rule> {
    weighed(text_of(slices, |index| index.to_string()), false).into_keys().collect()
}

/// `PLANTED_SETS=200` gives the figures in `docs/mining.md`.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("PLANTED_SETS").map_or(8, |sets| sets.parse().unwrap())
}

/// Precision and recall over planted rule sets, after `damage` is done to every tenth slice.
fn score(damage: fn(&mut Vec<Step>, &mut Rng)) -> (f64, f64) {
    let (mut right, mut mined, mut planted) = (0, 0, 0);
    for seed in seeds() {
        let (mut truth, mut random) = (Planted::new(14, seed), Rng::with_seed(seed));
        let mut slices = truth.slices(400);
        slices.iter_mut().step_by(10).for_each(|slice| damage(slice, &mut random));
        let found = found(&slices);
        right += found.intersection(&truth.exercised).count();
        (mined, planted) = (mined + found.len(), planted + truth.exercised.len());
    }
    let (precision, recall) = (right as f64 / mined as f64, right as f64 / planted as f64);
    println!("precision {precision:.3} of {mined} mined, recall {recall:.3} of {planted} planted");
    (precision, recall)
}

#[test]
fn planted_rules_are_found() {
    let (precision, recall) = score(|_, _| {});
    assert!(precision >= 0.95 && recall >= 0.95);
}

#[test]
fn planted_rules_are_found_despite_damaged_slices() {
    let (precision, recall) = score(|slice, random| {
        let at = random.usize(..slice.len());
        match random.usize(..4) {
            0 => drop(slice.remove(at)),
            1 => slice.insert(at, slice[at]),
            2 => slice.insert(at, Step::new(random.usize(..14), false, 0)),
            _ => {
                let other = random.usize(..slice.len());
                slice.swap(at, other)
            }
        }
    });
    // The bar allows for the chance of so few sets.
    assert!(precision >= 0.95 && recall >= 0.9);
}

#[test]
fn planted_habits_weigh_less_than_laws_and_a_weight_is_a_probability() {
    const SLICES_OF_AN_APP: usize = 50;
    // For each tenth of the weights: how many rules are false, and how many true.
    let mut tenths = [[0; 2]; 10];
    for seed in seeds() {
        let mut truth = Planted::new(14, seed);
        let apps = 2 + seed as usize % 7;
        let slices: Vec<_> =
            (0..apps).flat_map(|_| truth.slices_of_an_app(SLICES_OF_AN_APP)).collect();
        let label = |index: usize| format!("app{0}.T@{index} in \"{0}\"", index / SLICES_OF_AN_APP);
        let laws = truth.laws();
        for (rule, weight) in weighed(text_of(&slices, label), true) {
            tenths[(weight * 10.0) as usize][usize::from(laws.contains(&rule))] += 1;
        }
    }
    let share = |tenths: &[[usize; 2]]| {
        let [wrong, right] = [0, 1].map(|side| tenths.iter().map(|both| both[side]).sum::<usize>());
        (right as f64 / (wrong + right) as f64, wrong + right)
    };
    for (from, to) in [(0, 3), (3, 5), (5, 7), (7, 9), (9, 10)] {
        let (true_ones, rules) = share(&tenths[from..to]);
        println!("weights from {from} to {to} tenths: {true_ones:.2} of {rules} rules are true");
    }
    assert!(share(&tenths[9..]).0 >= 0.9 && share(&tenths[..5]).0 < 0.7);
}

#[test]
fn likes_alone_give_no_rule() {
    let mut random = Rng::with_seed(1);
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

#[test]
fn what_many_slices_do_is_not_taken_for_damage() {
    let (mut random, close) = (Rng::with_seed(1), Step::new(4, false, 0));
    let slice = |index: usize| {
        let mut steps: Vec<Step> =
            (0..random.usize(1..12)).map(|_| Step::new(2 * random.usize(..2), false, 0)).collect();
        steps.extend(vec![close; 1 + usize::from(index.is_multiple_of(20))]);
        steps
    };
    let rules = found(&(0..1000).map(slice).collect::<Vec<_>>());
    assert_eq!(
        Vec::from_iter(rules.iter().filter(|rule| !rule.permits).map(Rule::to_string)),
        ["ci this.m04() disallows ci this.m00()", "ci this.m04() disallows ci this.m02()"]
    );
}
