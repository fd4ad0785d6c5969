use serde::Deserialize;

use super::*;
use crate::slice::Step;
use crate::testing::planted::{Planted, group_of};

fn dataset(slices: &[Vec<Step>]) -> Dataset {
    let group = group_of(slices);
    Dataset::new(&group, group.slices.iter())
}

#[test]
fn the_likelihood_never_falls_and_iterations_are_exact() {
    for (seed, states) in [(0, 2), (1, 5), (2, 13), (3, 33)] {
        let words = Words::new(&dataset(&Planted::new(6, seed).slices(12)));
        for family in [Family::Hmm, Family::Pfsa] {
            let start = model::random(
                family,
                states,
                words.symbols.len(),
                &mut fastrand::Rng::with_seed(seed),
            );
            let history =
                train::train(family, start, &words, Some(25), Progress::default()).history;
            assert_eq!(history.len(), 25);
            assert!(history.windows(2).all(|pair| pair[1] >= pair[0] - 1e-9), "{history:?}");
            assert!(history[24] > history[0]);
        }
    }
}

/// Written by `tests/reference/hmmlearn_fit.py`.
#[derive(Deserialize)]
struct Reference {
    words: Vec<Vec<usize>>,
    moves: Vec<Vec<f64>>,
    emissions: Vec<Vec<f64>>,
    history: Vec<f64>,
}

#[test]
fn the_hmm_trains_as_hmmlearn_does_from_the_same_start() {
    let reference: Reference =
        serde_json::from_str(include_str!("../../../tests/reference/hmmlearn_fit.json")).unwrap();
    // Even signatures are all callins, which keeps them in order when sorted.
    let slices: Vec<Vec<Step>> = reference
        .words
        .iter()
        .map(|word| word.iter().map(|symbol| Step::new(2 * symbol, false, 0)).collect())
        .collect();
    let start = model::hmm(&reference.moves, &reference.emissions);
    let trained = train::train(
        Family::Hmm,
        start,
        &Words::new(&dataset(&slices)),
        Some(20),
        Progress::default(),
    );
    assert_eq!(trained.history.len(), reference.history.len());
    for (ours, theirs) in trained.history.iter().zip(&reference.history) {
        assert!((ours / theirs - 1.0).abs() < 1e-9, "{ours} against {theirs}");
    }
}

#[test]
fn a_chain_is_read_off_as_its_links() {
    let data =
        dataset(&vec![[0, 2, 4].map(|signature| Step::new(signature, false, 0)).to_vec(); 10]);
    for family in [Family::Hmm, Family::Pfsa] {
        let (mined, _) = mine(
            &data,
            family,
            &Settings { states: Some(4), restarts: 8, ..Settings::DEFAULT },
            Progress::default(),
        );
        let strong: Vec<_> = mined
            .iter()
            .filter(|rule| rule.weight > 0.99)
            .map(|rule| (rule.trigger, rule.permits, rule.target))
            .collect();
        for link in [
            (None, true, 0),
            (Some(0), false, 0),
            (Some(0), true, 1),
            (Some(1), false, 1),
            (Some(1), true, 2),
        ] {
            assert!(strong.contains(&link), "{family:?} misses {link:?}: {mined:?}");
        }
    }
}

#[test]
fn only_the_heaviest_rules_are_given_and_the_others_counted() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut slice = || (0..10).map(|_| Step::new(random.usize(..60), false, 0)).collect();
    let data = dataset(&(0..60).map(|_| slice()).collect::<Vec<_>>());
    let [(some, held_back), (all, none)] = [false, true].map(|all| {
        let settings = Settings { all, iterations: Some(5), restarts: 1, ..Settings::DEFAULT };
        mine(&data, Family::Pfsa, &settings, Progress::default())
    });
    assert_eq!((some.len(), held_back, none), (MOST_RULES, all.len() - MOST_RULES, 0));
    assert_eq!(some, all[..MOST_RULES]);
}
