//! The whole model, improved by sweeps over its targets.

use super::contexts::Contexts;
use super::pass::Pass;
use super::sample::Sample;
use super::search::{EXCEPTION_PRICE, Search};
use super::triggers::Triggers;
use crate::base::progress::Progress;
use crate::slice::SignatureId;

/// Naming one rule among all takes ln 2n². A set of many takes less for each, as they have no order.
const PRICE_SHARE: f64 = 0.75;
const LEAST_PRICE: f64 = 2.0;
const MOST_SWEEPS: usize = 6;
/// How often the weights are refitted before each sweep.
const WEIGHT_ROUNDS: usize = 8;

#[derive(Clone)]
pub struct Model<'a> {
    pub sample: &'a Sample<'a>,
    pub pass: Pass,
    /// The targets that may get rules.
    wanted: &'a [SignatureId],
    pub targets: Vec<Triggers>,
    pub rule_price: f64,
}

/// How much each signature is liked under a model. The end of a slice is one more choice, always
/// permitted and of weight 1; without it, nothing would tell that a last step disables itself.
pub struct Likings {
    pub weights: Vec<f64>,
    /// The weight of all that is permitted, by context.
    pub totals: Vec<f64>,
    most_weight: f64,
}

impl Likings {
    pub fn fit(model: &Model<'_>, contexts: &Contexts) -> Self {
        let mut likings = Self {
            weights: vec![0.0; model.targets.len()],
            totals: vec![1.0; contexts.tree.len()],
            most_weight: model.pass.most_weight(),
        };
        let starts = contexts.visits[0].max(1.0);
        let chosen = (0..model.targets.len()).filter(|&id| !contexts.outcomes[id].is_empty());
        let permitted: Vec<(SignatureId, Vec<bool>)> =
            chosen.map(|target| (target, model.targets[target].permitted(contexts))).collect();
        for (target, permitted) in &permitted {
            likings.set(*target, permitted, contexts.taken(*target) / starts);
        }
        for (target, permitted) in std::iter::repeat_n(&permitted, WEIGHT_ROUNDS).flatten() {
            likings.set(*target, permitted, likings.best_weight(contexts, *target, permitted));
        }
        likings
    }

    fn exposures<'a>(&'a self, contexts: &'a Contexts) -> impl Iterator<Item = f64> + 'a {
        contexts.visits.iter().zip(&self.totals).map(|(visits, total)| visits / total)
    }

    pub fn search<'a>(
        &self,
        model: &Model<'_>,
        contexts: &'a Contexts,
        target: SignatureId,
    ) -> Search<'a> {
        let prices = |trigger: SignatureId| {
            let prior = |permits| model.pass.prior(model.sample, trigger, permits, target);
            [false, true].map(|permits| prior(permits).price * model.rule_price)
        };
        let prices = (0..model.targets.len()).map(prices).collect();
        Search::new(contexts, self.exposures(contexts), target, model.rule_price, prices)
    }

    fn best_weight(&self, contexts: &Contexts, target: SignatureId, permitted: &[bool]) -> f64 {
        let exposure: f64 = self
            .exposures(contexts)
            .zip(permitted)
            .filter(|(_, permitted)| **permitted)
            .map(|(exposure, _)| exposure)
            .sum();
        let taken: f64 = contexts.outcomes[target]
            .iter()
            .filter(|(context, _)| permitted[*context as usize])
            .map(|(_, outcomes)| outcomes.taken)
            .sum();
        if exposure > 0.0 { (taken / exposure).min(self.most_weight) } else { 0.0 }
    }

    fn set(&mut self, target: SignatureId, permitted: &[bool], weight: f64) {
        let change = weight - std::mem::replace(&mut self.weights[target], weight);
        self.totals
            .iter_mut()
            .zip(permitted)
            .filter(|(_, permitted)| **permitted)
            .for_each(|(total, _)| *total = (*total + change).max(1.0));
    }
}

impl<'a> Model<'a> {
    pub fn new(sample: &'a Sample<'a>, pass: Pass, wanted: &'a [SignatureId]) -> Self {
        let size = sample.size();
        let choices = sample.natures.iter().filter(|&&nature| pass.targets(nature)).count();
        Self {
            sample,
            pass,
            wanted,
            targets: vec![Triggers::unrestricted(size); size],
            rule_price: (PRICE_SHARE * libm::log(2.0 * (choices * choices) as f64))
                .max(LEAST_PRICE),
        }
    }

    /// Where many pairs have a rule, one more is less of a surprise.
    pub fn adapt_price(&mut self) {
        let rules: usize = self.restricted().map(|(_, triggers)| triggers.rules().count()).sum();
        let pairs = self.targets.len().pow(2);
        let price = libm::log(2.0 * pairs as f64 / (rules + 1) as f64);
        self.rule_price = self.rule_price.min(price.max(LEAST_PRICE));
    }

    /// The targets that have rules.
    pub fn restricted(&self) -> impl Iterator<Item = (SignatureId, &Triggers)> {
        self.targets.iter().enumerate().filter(|(_, triggers)| triggers.rules().next().is_some())
    }

    /// Sweeps until no target changes. `breaking_price` is the cost of a step that is not permitted.
    pub fn improve(&mut self, contexts: &Contexts, breaking_price: f64, progress: Progress) {
        let size = self.wanted.len();
        // Frequent signatures first: their rules change the totals that the others are judged by.
        let mut order = self.wanted.to_vec();
        order.sort_by_cached_key(|&target| std::cmp::Reverse(contexts.taken(target) as u64));
        for sweep in 1..=MOST_SWEEPS {
            let (mut likings, mut has_changed) = (Likings::fit(self, contexts), false);
            for &target in order.iter().take_while(|_| !progress.is_cancelled()) {
                let better = likings
                    .search(self, contexts, target)
                    .improve(&self.targets[target], breaking_price);
                if better != self.targets[target] {
                    let permitted = better.permitted(contexts);
                    let weight = likings.best_weight(contexts, target, &permitted);
                    likings.set(target, &self.targets[target].permitted(contexts), 0.0);
                    likings.set(target, &permitted, weight);
                    (self.targets[target], has_changed) = (better, true);
                }
                progress.part(1, size * MOST_SWEEPS).complete();
            }
            if !has_changed {
                return progress.part(MOST_SWEEPS - sweep, MOST_SWEEPS).complete();
            }
        }
    }

    /// The negative log likelihood plus the price of the rules. A step that is not permitted
    /// costs as much as naming its signature.
    pub fn cost(&self, contexts: &Contexts) -> f64 {
        let likings = Likings::fit(self, contexts);
        let mut cost: f64 = contexts
            .visits
            .iter()
            .zip(&likings.totals)
            .map(|(visits, total)| visits * libm::log(*total))
            .sum();
        for (target, triggers) in self.targets.iter().enumerate() {
            let permitted = triggers.permitted(contexts);
            cost += triggers.rules().count() as f64 * self.rule_price;
            for &(context, outcomes) in &contexts.outcomes[target] {
                cost += match permitted[context as usize] {
                    true => {
                        outcomes.thrown * EXCEPTION_PRICE * self.rule_price
                            - outcomes.taken
                                * libm::log(likings.weights[target].max(f64::MIN_POSITIVE))
                    }
                    false => {
                        outcomes.taken
                            * (libm::log(self.targets.len() as f64)
                                - libm::log(likings.totals[context as usize]))
                    }
                };
            }
        }
        cost
    }
}
