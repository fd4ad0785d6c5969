//! What one miner makes of some slices of one type.

use crate::base::progress::Progress;
use crate::mine::fit::{self, Found};
use crate::mine::material::by_the_paper;
use crate::mine::{Material, Method, Settings};
use crate::rules::Rule;
use crate::slice::{Group, Slice};

#[derive(Default)]
pub struct Entry {
    /// Best first. For `fit` these are the likely ones; the paper's miners hold none back.
    pub ranked: Vec<Rule>,
    /// What `mine --all` prints beyond those.
    pub held_back: Vec<Rule>,
    /// The rules to step the plain slices with.
    pub in_force: Vec<Rule>,
}

impl Entry {
    pub fn new(
        material: &Material,
        (group, slices): (&Group, &[&Slice]),
        method: Method,
        settings: &Settings,
        progress: Progress,
    ) -> Self {
        if method == Method::Fit {
            return Self::fitted(material, (group, slices), &progress);
        }
        let settings = Settings { all: true, ..*settings };
        let (ranked, _) = by_the_paper(group, slices, method, &settings, progress);
        let ranked: Vec<Rule> = ranked.into_iter().map(|(rule, _)| rule).collect();
        Self { in_force: ranked.clone(), ranked, held_back: Vec::new() }
    }

    fn fitted(
        material: &Material,
        (group, slices): (&Group, &[&Slice]),
        progress: &Progress,
    ) -> Self {
        let observed = &material.observed;
        let lives = observed.lives_of(group, slices.iter().copied());
        let found = fit::mine(observed, &lives, &|_| true, progress);
        let closed = |found: Vec<&Found>, opener| -> Vec<Rule> {
            let rules: Vec<&Rule> = found.iter().map(|one| &one.rule).collect();
            let starting = fit::starting_rules(observed, &lives, &rules, opener);
            rules.into_iter().cloned().chain(starting.into_iter().map(|(rule, _)| rule)).collect()
        };
        let mut likely: Vec<&Found> = found.iter().flat_map(|rules| &rules.likely).collect();
        likely.sort_by(|a, b| b.weight.total_cmp(&a.weight).then_with(|| a.rule.cmp(&b.rule)));
        // Plain slices have no results or roles, so the targets of such rules are left free.
        let is_plain =
            |one: &Found| one.rule.patterns().all(|step| group.alphabet.contains(step.shape()));
        let plain =
            found.iter().map(|rules| &rules.likely).filter(|rules| rules.iter().all(is_plain));
        let all = found.iter().flat_map(|rules| &rules.all).collect();
        Self {
            ranked: likely.into_iter().map(|one| one.rule.clone()).collect(),
            held_back: closed(all, fit::constructor(observed, &lives)),
            in_force: closed(plain.flatten().collect(), None),
        }
    }
}
