//! Finds the best triggers for one target, with all other targets held still.
//!
//! The target's *exposure* is the sum, over the moments at which it is permitted, of one over the
//! total weight then permitted. With its own weight at its best, a lower bound on the likelihood
//! is `-taken × ln(exposure)` plus a constant. One walk of the contexts gives the exposure after
//! every change of a single trigger.

use std::ops::{Add, AddAssign, Sub};

use rayon::prelude::*;

use super::contexts::Contexts;
use super::triggers::Triggers;
use crate::base::Set;
use crate::slice::SignatureId;

/// A price for breaking a rule that no gain can pay.
pub const FORBIDDEN: f64 = 1e9;
/// In prices of a rule: an exception that none explains costs enough to buy the two that would.
pub const EXCEPTION_PRICE: f64 = 2.5;
/// A descent starts with breaking cheap, so that it can pass through rule sets that are nearly
/// right, and raises the price in these steps.
const RISING_PRICES: [f64; 3] = [1.5, 4.0, 12.0];
const CHANGES_AT_A_PRICE: usize = 6;
/// How many of the most promising prohibitions are tried as a start.
const PROHIBITIONS_TRIED: usize = 4;

/// What permitting the target in some contexts amounts to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mass {
    pub exposure: f64,
    pub taken: f64,
    pub thrown: f64,
}

impl Add for Mass {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            exposure: self.exposure + other.exposure,
            taken: self.taken + other.taken,
            thrown: self.thrown + other.thrown,
        }
    }
}

impl Sub for Mass {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            exposure: self.exposure - other.exposure,
            taken: self.taken - other.taken,
            thrown: self.thrown - other.thrown,
        }
    }
}

impl AddAssign for Mass {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// The mass that is permitted under some triggers, and under each single change of them.
struct Survey {
    permitted: Mass,
    /// By slot: the change if it were made to prohibit, to permit, or to do nothing.
    changes: Vec<[Mass; 3]>,
}

const EFFECTS: [Option<bool>; 3] = [Some(false), Some(true), None];

pub struct Search<'a> {
    contexts: &'a Contexts,
    target: SignatureId,
    masses: Vec<Mass>,
    pub whole: Mass,
    /// The exposure of the contexts in which the target occurs, and so the least there can be.
    least_exposure: f64,
    rule_price: f64,
    /// By trigger, the price of a prohibition and of a permission; infinite where there is none.
    prices: Vec<[f64; 2]>,
}

impl<'a> Search<'a> {
    /// `exposures` has each context's visits over its total weight.
    pub fn new(
        contexts: &'a Contexts,
        exposures: impl Iterator<Item = f64>,
        target: SignatureId,
        rule_price: f64,
        prices: Vec<[f64; 2]>,
    ) -> Self {
        let mut masses: Vec<Mass> =
            exposures.map(|exposure| Mass { exposure, ..Mass::default() }).collect();
        let mut least_exposure = 0.0;
        for &(context, outcomes) in &contexts.outcomes[target] {
            let mass = &mut masses[context as usize];
            (mass.taken, mass.thrown) = (outcomes.taken, outcomes.thrown);
            least_exposure += if outcomes.taken > 0.0 { mass.exposure } else { 0.0 };
        }
        let whole = masses.iter().fold(Mass::default(), |sum, &mass| sum + mass);
        Self { contexts, target, masses, whole, least_exposure, rule_price, prices }
    }

    fn permitted(&self, triggers: &Triggers) -> Mass {
        let permitted = self
            .masses
            .iter()
            .zip(triggers.permitted(self.contexts))
            .filter(|(_, is_permitted)| *is_permitted);
        permitted.fold(Mass::default(), |sum, (&mass, _)| sum + mass)
    }

    /// The loss of log likelihood against the best conceivable, without prices.
    fn surprise(&self, permitted: Mass) -> f64 {
        match self.whole.taken > 0.0 {
            true => {
                self.whole.taken
                    * libm::log(
                        permitted.exposure.max(self.least_exposure * 1e-3) / self.least_exposure,
                    )
            }
            false => 0.0,
        }
    }

    /// The log likelihood that `triggers` gain over no rules.
    pub fn gain(&self, triggers: &Triggers) -> f64 {
        self.surprise(self.whole) - self.surprise(self.permitted(triggers))
    }

    fn exception_price(&self) -> f64 {
        EXCEPTION_PRICE * self.rule_price
    }

    /// `init` is free.
    fn price(&self, slot: usize, effect: Option<bool>) -> f64 {
        self.prices.get(slot).zip(effect).map_or(0.0, |(both, permits)| both[usize::from(permits)])
    }

    fn price_of_rules(&self, triggers: &Triggers) -> f64 {
        triggers.rules().map(|(slot, permits)| self.price(slot, Some(permits))).sum()
    }

    fn cost(&self, permitted: Mass, price_of_rules: f64, breaking_price: f64) -> f64 {
        let broken = (self.whole.taken - permitted.taken).round();
        // A step that breaks a rule is surprising by its price, and earns nothing from the rules.
        let saved = self.surprise(self.whole) - self.surprise(permitted);
        let share_kept =
            if self.whole.taken > 0.0 { permitted.taken / self.whole.taken } else { 1.0 };
        -saved * share_kept
            + broken * breaking_price
            + permitted.thrown * self.exception_price()
            + price_of_rules
    }

    fn survey(&self, triggers: &Triggers) -> Survey {
        let (tree, effects) = (&self.contexts.tree, &triggers.0);
        // A context's decider is the nearest one at or above it whose signature has an effect.
        // Its reach is its own mass and that of all below it with the same decider.
        let mut reach = self.masses.clone();
        for (index, context) in tree.iter().enumerate().rev() {
            if effects[context.signature as usize].is_none() {
                let below = reach[index];
                reach[context.parent as usize] += below;
            }
        }
        let mut survey = Survey {
            permitted: Mass::default(),
            changes: vec![[Mass::default(); 3]; effects.len()],
        };
        // For each context: its decider, its state, and its state if the decider's rule were gone.
        let mut decided = vec![(0u32, true, true); tree.len()];
        for (index, context) in tree.iter().enumerate() {
            let (above, changes) =
                (decided[context.parent as usize], &mut survey.changes[context.signature as usize]);
            let mut flip = |to: bool, effect: usize| {
                changes[effect] =
                    if to { changes[effect] + reach[index] } else { changes[effect] - reach[index] }
            };
            let Some(state) = effects[context.signature as usize] else {
                decided[index] = above;
                // A later occurrence under the same decider lies within this one's reach.
                if context.previous_same <= above.0 {
                    flip(!above.1, usize::from(!above.1));
                }
                continue;
            };
            let fallback = if tree[above.0 as usize].signature == context.signature {
                above.2
            } else {
                above.1
            };
            decided[index] = (index as u32, state, fallback);
            flip(!state, usize::from(!state));
            if fallback != state {
                flip(fallback, 2);
            }
            if state {
                survey.permitted += reach[index];
            }
        }
        survey
    }

    /// Each single change of `triggers`, with the cost that it leads to.
    fn changes<'s>(
        &'s self,
        triggers: &'s Triggers,
        survey: &'s Survey,
        breaking_price: f64,
    ) -> impl Iterator<Item = (f64, usize, Option<bool>)> + 's {
        let price = self.price_of_rules(triggers);
        let all = (0..triggers.0.len()).flat_map(|slot| (0..3).map(move |effect| (slot, effect)));
        all.filter(|&(slot, effect)| {
            EFFECTS[effect] != triggers.0[slot]
                && (slot, effect) != (triggers.init_slot(), 2)
                && self.price(slot, EFFECTS[effect]).is_finite()
        })
        .map(move |(slot, effect)| {
            let price =
                price + self.price(slot, EFFECTS[effect]) - self.price(slot, triggers.0[slot]);
            (
                self.cost(survey.permitted + survey.changes[slot][effect], price, breaking_price),
                slot,
                EFFECTS[effect],
            )
        })
    }

    /// Makes the best single change until none helps, or `most` are made. The slot `held` is left
    /// alone. Returns the cost.
    fn descend(
        &self,
        triggers: &mut Triggers,
        survey: &mut Survey,
        held: Option<usize>,
        price: f64,
        most: Option<usize>,
    ) -> f64 {
        let mut made = 0;
        loop {
            let cost = self.cost(survey.permitted, self.price_of_rules(triggers), price);
            let best = self
                .changes(triggers, survey, price)
                .filter(|&(_, slot, _)| Some(slot) != held)
                .min_by(|a, b| a.0.total_cmp(&b.0));
            // The margin is above the rounding in a cost, so that a descent cannot circle.
            let Some((_, slot, effect)) = best.filter(|best| {
                most.is_none_or(|most| made < most) && best.0 < cost - 1e-6 - 1e-11 * cost.abs()
            }) else {
                return cost;
            };
            triggers.0[slot] = effect;
            (*survey, made) = (self.survey(triggers), made + 1);
        }
    }

    /// The nearest triggers that no single change improves, and their cost.
    fn settle(&self, mut triggers: Triggers, price: f64) -> (f64, Triggers) {
        let mut survey = self.survey(&triggers);
        (self.descend(&mut triggers, &mut survey, None, price, None), triggers)
    }

    /// Descends from a leap at rising prices. Gives up once the cost is above `to_beat`, since a
    /// higher price seldom lowers it.
    fn follow(
        &self,
        (mut triggers, held): (Triggers, Option<usize>),
        breaking_price: f64,
        to_beat: f64,
    ) -> Option<(f64, Triggers)> {
        let mut survey = self.survey(&triggers);
        for price in RISING_PRICES
            .into_iter()
            .filter(|&price| price < breaking_price)
            .chain([breaking_price])
        {
            if self.descend(&mut triggers, &mut survey, held, price, Some(CHANGES_AT_A_PRICE))
                > to_beat + 2.0 * self.rule_price
            {
                return None;
            }
        }
        Some((self.descend(&mut triggers, &mut survey, None, breaking_price, None), triggers))
    }

    /// Changes that are unlikely to help alone, but may once a descent has made up for them.
    fn leaps(&self, from: &Triggers) -> Vec<(Triggers, Option<usize>)> {
        let survey = self.survey(from);
        let is_new_prohibition = |&(_, slot, effect): &(f64, usize, Option<bool>)| {
            effect == Some(false) && from.0[slot].is_none()
        };
        let mut promising: Vec<_> =
            self.changes(from, &survey, RISING_PRICES[0]).filter(is_new_prohibition).collect();
        promising.sort_by(|a, b| a.0.total_cmp(&b.0));
        let prohibitions = promising
            .iter()
            .take(PROHIBITIONS_TRIED)
            .map(|&(_, slot, _)| slot)
            .chain([self.target])
            .map(|slot| (slot, Some(false)));
        let removals = from.rules().map(|(slot, _)| (slot, None));
        let leaps = prohibitions
            .chain(removals)
            .chain([(from.init_slot(), Some(!from.starts_permitted()))]);
        leaps
            .filter(|&(slot, effect)| from.0[slot] != effect)
            .map(|(slot, effect)| (from.with(slot, effect), Some(slot)))
            .collect()
    }

    /// How likely the rule at `slot` is against its rivals: the same effect from another trigger,
    /// no such rule, and no rule at all. A cost is a negative log probability. `rivalry` says how
    /// far another trigger's being right would make this one wrong.
    pub fn certainty(
        &self,
        triggers: &Triggers,
        slot: usize,
        rivalry: impl Fn(usize) -> f64,
    ) -> f64 {
        let cost = |triggers: &Triggers| {
            self.cost(self.permitted(triggers), self.price_of_rules(triggers), FORBIDDEN)
        };
        let (own, without) = (cost(triggers), triggers.with(slot, None));
        let survey = self.survey(&without);
        let others = self.changes(&without, &survey, FORBIDDEN).filter(|&(_, other, effect)| {
            effect == triggers.0[slot] && without.0[other].is_none() && other != slot
        });
        let odds = |rival: f64| libm::exp((own - rival).min(0.0));
        let mut against: f64 = others.map(|(cost, other, _)| odds(cost) * rivalry(other)).sum();
        against += odds(cost(&without));
        if triggers.rules().count() > 1 || !triggers.starts_permitted() {
            against += odds(self.cost(self.whole, 0.0, FORBIDDEN));
        }
        1.0 / (1.0 + against)
    }

    /// `triggers` with the one permission that best stands in for all of theirs, if one can.
    pub fn with_one_permission(&self, triggers: &Triggers) -> Option<Triggers> {
        let mut bare = triggers.clone();
        triggers.rules().filter(|&(_, permits)| permits).for_each(|(slot, _)| bare.0[slot] = None);
        let survey = self.survey(&bare);
        let sound = self.changes(&bare, &survey, FORBIDDEN).filter(|&(cost, slot, effect)| {
            cost < FORBIDDEN / 2.0 && effect == Some(true) && bare.0[slot].is_none()
        });
        let (_, slot, effect) = sound.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(bare.with(slot, effect))
    }

    /// Triggers that cost no more than `current`.
    pub fn improve(&self, current: &Triggers, breaking_price: f64) -> Triggers {
        let unrestricted = Triggers::unrestricted(current.init_slot());
        let cheapest = self.prices.iter().flatten().copied().fold(f64::INFINITY, f64::min);
        if self.surprise(self.whole) + self.whole.thrown * self.exception_price() <= cheapest {
            return unrestricted;
        }
        let once_only = unrestricted.with(self.target, Some(false));
        let mut starts = vec![
            (once_only.with(current.init_slot(), Some(false)), Some(self.target)),
            (once_only, Some(self.target)),
            (unrestricted.clone(), None),
        ];
        let mut best = self.settle(current.clone(), breaking_price);
        if best.0 > self.cost(self.whole, 0.0, breaking_price) {
            best = self.settle(unrestricted, breaking_price);
        }
        let mut tried = Set::default();
        loop {
            starts.extend(self.leaps(&best.1));
            starts.retain(|start| {
                self.price_of_rules(&start.0).is_finite() && tried.insert(start.clone())
            });
            let found: Vec<_> = starts
                .par_drain(..)
                .filter_map(|start| self.follow(start, breaking_price, best.0))
                .collect();
            match found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(better) if better.0 < best.0 - 1e-6 => best = better,
                _ => return best.1,
            }
        }
    }
}
