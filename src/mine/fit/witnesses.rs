//! How much it says that nobody broke a rule.
//!
//! A witness that had the chance to break a false rule may still keep it, by habit. The witnesses
//! of one app share habits too. So each witness, and each app, can add only so much.

use std::collections::BTreeMap;

use super::sample::Walk;

/// How often a habit keeps a rule that is no law.
#[derive(Clone, Copy, Debug)]
pub struct HabitRates {
    pub witness: f64,
    pub app: f64,
}

/// By app and witness: how often it was to be expected to break the rule, were that false.
#[derive(Clone, Debug, Default)]
pub struct Chances(BTreeMap<u32, BTreeMap<u32, f64>>);

impl Chances {
    pub fn add(&mut self, walk: &Walk, chance: f64) {
        *self.0.entry(walk.app).or_default().entry(walk.witness).or_default() += chance;
    }

    /// A place in the code that has certainly had the chance.
    pub fn add_place(&mut self, app: u32, place: u32) {
        self.0.entry(app).or_default().insert(place, f64::INFINITY);
    }

    /// The logarithm of how much likelier the data is under a law than without one.
    pub fn evidence(&self, rates: HabitRates) -> f64 {
        let capped = |habit: f64, evidence: f64| {
            -libm::log(habit + (1.0 - habit) * libm::exp(-evidence.min(100.0)))
        };
        let of_app = |witnesses: &BTreeMap<u32, f64>| {
            capped(rates.app, witnesses.values().map(|&chance| capped(rates.witness, chance)).sum())
        };
        self.0.values().map(of_app).sum()
    }
}

/// The fewer apps there are, the less it means that others do not bear a rule out.
pub fn benefit_of_doubt(apps: usize) -> f64 {
    1.0 + 2.0 / apps.max(1) as f64
}

pub fn probability(odds: f64, evidence: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-evidence) / odds)
}
