//! The whole model, improved by sweeps over its targets.

use super::contexts::Contexts;
use super::search::{EXCEPTION_PRICE, Search};
use super::triggers::Triggers;
use crate::base::progress::Progress;
use crate::rules::{Link, Mode, RuleId, Stepper};
use crate::slice::SignatureId;

/// Naming one rule among all takes ln 2n². A set of many takes less for each, as they have no order.
const PRICE_SHARE: f64 = 0.75;
const MOST_SWEEPS: usize = 6;
/// How often the weights are refitted before each sweep.
const WEIGHT_ROUNDS: usize = 8;

#[derive(Clone)]
pub struct Model {
    pub targets: Vec<Triggers>,
    pub rule_price: f64,
}

/// The habits that go with a model. The end of a slice is one more choice, always permitted and
/// of weight 1; without it, nothing would tell that a last step disables itself.
pub struct Habits {
    weights: Vec<f64>,
    /// The weight of all that is permitted, by context.
    totals: Vec<f64>,
}

impl Habits {
    pub fn fit(model: &Model, contexts: &Contexts) -> Self {
        let mut habits = Self {
            weights: vec![0.0; model.targets.len()],
            totals: vec![1.0; contexts.tree.len()],
        };
        for (target, triggers) in model.targets.iter().enumerate() {
            habits.set(
                target,
                &triggers.permitted(contexts),
                contexts.taken(target) / contexts.slices,
            );
        }
        for _ in 0..WEIGHT_ROUNDS {
            for (target, triggers) in model.targets.iter().enumerate() {
                let permitted = triggers.permitted(contexts);
                habits.set(target, &permitted, habits.best_weight(contexts, target, &permitted));
            }
        }
        habits
    }

    fn exposures<'a>(&'a self, contexts: &'a Contexts) -> impl Iterator<Item = f64> + 'a {
        contexts.visits.iter().zip(&self.totals).map(|(visits, total)| visits / total)
    }

    pub fn search<'a>(
        &self,
        model: &Model,
        contexts: &'a Contexts,
        target: SignatureId,
    ) -> Search<'a> {
        Search::new(contexts, self.exposures(contexts), target, model.rule_price)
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
        if exposure > 0.0 { taken / exposure } else { 0.0 }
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

impl Model {
    pub fn new(size: usize) -> Self {
        Self {
            targets: vec![Triggers::unrestricted(size); size],
            rule_price: (PRICE_SHARE * libm::log(2.0 * (size * size) as f64)).max(2.0),
        }
    }

    /// Sweeps until no target changes. `breaking_price` is the cost of a step that is not permitted.
    pub fn improve(&mut self, contexts: &Contexts, breaking_price: f64, progress: Progress) {
        let size = self.targets.len();
        // Frequent signatures first: their rules change the totals that the others are judged by.
        let mut order: Vec<SignatureId> = (0..size).collect();
        order.sort_by_cached_key(|&target| std::cmp::Reverse(contexts.taken(target) as u64));
        for sweep in 1..=MOST_SWEEPS {
            let (mut habits, mut has_changed) = (Habits::fit(self, contexts), false);
            for &target in order.iter().take_while(|_| !progress.is_cancelled()) {
                let better = habits
                    .search(self, contexts, target)
                    .improve(&self.targets[target], breaking_price);
                if better != self.targets[target] {
                    let permitted = better.permitted(contexts);
                    let weight = habits.best_weight(contexts, target, &permitted);
                    habits.set(target, &self.targets[target].permitted(contexts), 0.0);
                    habits.set(target, &permitted, weight);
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
        let habits = Habits::fit(self, contexts);
        let mut cost: f64 = contexts
            .visits
            .iter()
            .zip(&habits.totals)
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
                                * libm::log(habits.weights[target].max(f64::MIN_POSITIVE))
                    }
                    false => {
                        outcomes.taken
                            * (libm::log(self.targets.len() as f64)
                                - libm::log(habits.totals[context as usize]))
                    }
                };
            }
        }
        cost
    }

    /// Its rules are numbered target by target.
    pub fn stepper(&self) -> Stepper {
        let rules = self.targets.iter().enumerate().flat_map(|(target, triggers)| {
            triggers
                .rules()
                .map(|(trigger, permits)| (Some([trigger].into()), permits))
                .chain([(None, triggers.starts_permitted())])
                .map(move |(triggers, permits)| (triggers, permits, target))
        });
        let links = rules.enumerate().map(|(number, (triggers, permits, target))| Link {
            rule: RuleId(number),
            triggers,
            permits,
            targets: [target].into(),
        });
        Stepper::new(self.targets.len(), links, Mode::Closed)
    }
}
