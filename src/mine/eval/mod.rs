//! The paper's evaluation, for any slices.

mod entry;
mod sufficiency;
#[cfg(test)]
mod tests;
mod veracity;

use rayon::prelude::*;
use serde::Serialize;

use self::entry::Entry;
pub use self::sufficiency::{FOLDS, Sufficiency};
pub use self::veracity::{Judge, Label, TOP, Truth, Veracity, as_mined};
use super::{ENOUGH_SLICES, Material, Method, Settings};
use crate::base::progress::Progress;
use crate::rules::Rule;
use crate::slice::{Group, Slice, Summary};

const NO_RULES: &str = "no rules";

/// The paper's four methods, ours, and the empty rule set to compare with. The number is the
/// threshold of `count`.
const CONTENDERS: [(&str, Option<Method>, f64); 6] = [
    ("fit", Some(Method::Fit), 0.0),
    ("count-0.6", Some(Method::Count), 0.6),
    ("count-0.8", Some(Method::Count), 0.8),
    ("hmm", Some(Method::Hmm), 0.0),
    ("pfsa", Some(Method::Pfsa), 0.0),
    (NO_RULES, None, 0.0),
];

#[derive(Debug, Serialize)]
pub struct TypeReport {
    #[serde(flatten)]
    pub data: Summary,
    /// Empty if the type has too few slices.
    pub methods: Vec<MethodReport>,
    /// Over the top rules of all methods, each counted once.
    pub total_unique: Option<Veracity>,
}

#[derive(Debug, Serialize)]
pub struct MethodReport {
    pub method: &'static str,
    /// On the first training set.
    pub rules: KindCounts,
    pub sufficiency: Sufficiency,
    /// Of the rules mined from all slices; absent if there is nothing to judge by.
    pub veracity: Option<Veracity>,
}

impl MethodReport {
    pub fn is_miner(&self) -> bool {
        self.method != NO_RULES
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct KindCounts {
    pub enables: usize,
    pub disables: usize,
    pub allows: usize,
    pub disallows: usize,
}

impl KindCounts {
    fn of(rules: &[Rule]) -> Self {
        let [enables, disables, allows, disallows] = crate::rules::Effect::ALL
            .map(|effect| rules.iter().filter(|rule| rule.effect() == effect).count());
        Self { enables, disables, allows, disallows }
    }
}

/// `group` is one of `material`'s.
pub fn evaluate(
    material: &Material,
    group: &Group,
    settings: &Settings,
    judge: Option<&dyn Judge>,
    progress: &Progress,
) -> TypeReport {
    let data = Summary::of(group);
    if group.slices.len() < ENOUGH_SLICES {
        progress.clone().complete();
        return TypeReport { data, methods: Vec::new(), total_unique: None };
    }
    let folds = sufficiency::folds(group, settings.seed);
    let mut training: Vec<Vec<&Slice>> = folds.iter().map(|fold| fold.training.clone()).collect();
    training.extend(judge.map(|_| Vec::from_iter(&group.slices)));

    let run = |&(name, method, threshold): &(&'static str, Option<Method>, f64)| {
        let mine = |slices: &Vec<&Slice>| {
            let progress = progress.part(1, (CONTENDERS.len() - 1) * training.len());
            let settings = Settings { threshold, ..*settings };
            let mine = |method| Entry::new(material, (group, slices), method, &settings, progress);
            method.map(mine).unwrap_or_default()
        };
        let mut mined: Vec<Entry> = training.par_iter().map(mine).collect();
        let from_all = mined.split_off(FOLDS).pop().unwrap_or_default();
        let veracity =
            judge.filter(|_| method.is_some()).map(|judge| Veracity::of(judge, &[&from_all]));
        let rules = KindCounts::of(&mined[0].ranked);
        let in_force: Vec<Vec<Rule>> = mined.into_iter().map(|entry| entry.in_force).collect();
        let sufficiency = sufficiency::measure(group, &folds, &in_force);
        (MethodReport { method: name, rules, sufficiency, veracity }, from_all)
    };
    let (methods, from_all): (Vec<MethodReport>, Vec<Entry>) =
        CONTENDERS.par_iter().map(run).unzip();
    let total_unique = judge.map(|judge| Veracity::of(judge, &Vec::from_iter(&from_all)));
    TypeReport { data, methods, total_unique }
}
