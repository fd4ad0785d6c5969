//! The paper's probabilistic miners: hidden Markov models and probabilistic automata.
//!
//! An HMM is an automaton whose transition probabilities factor into a move and an emission. So
//! both share one expectation step, and differ only in how they turn counts into probabilities.

mod kernel;
mod model;
mod read_off;
#[cfg(test)]
mod tests;
mod train;
mod words;

use rayon::prelude::*;

pub use self::model::Family;
use self::words::Words;
use super::Settings;
use super::dataset::{Dataset, Mined};
use crate::base::progress::Progress;

const MOST_STATES_BY_DEFAULT: usize = 20;
/// A model gives nearly every pair of signatures a rule.
const MOST_RULES: usize = 1000;

/// Also gives the number of rules that are held back.
pub fn mine(
    data: &Dataset,
    family: Family,
    settings: &Settings,
    progress: Progress,
) -> (Vec<Mined>, usize) {
    let words = Words::new(data);
    // A state for each signature and one to start in, if there are the steps to train that many.
    let states = settings.states.unwrap_or_else(|| {
        (data.size() + 1).min(words.length().isqrt() + 1).clamp(2, MOST_STATES_BY_DEFAULT)
    });
    let mut seeds = fastrand::Rng::with_seed(settings.seed);
    let starts: Vec<fastrand::Rng> = (0..settings.restarts).map(|_| seeds.fork()).collect();
    let run = |mut random: fastrand::Rng| {
        let start = model::random(family, states, words.symbols.len(), &mut random);
        train::train(
            family,
            start,
            &words,
            settings.iterations,
            progress.part(1, settings.restarts),
        )
    };
    let best = starts.into_par_iter().map(run).reduce_with(|best, other| {
        if other.likelihood() > best.likelihood() { other } else { best }
    });
    let most = if settings.all { usize::MAX } else { MOST_RULES };
    best.map(|trained| read_off::rules(&trained, &words.symbols, most)).unwrap_or_default()
}
