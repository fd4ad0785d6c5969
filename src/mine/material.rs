//! Runs the miners on the types of some traces.

use super::candidates::{Gathering, Harvest, Ranked};
use super::dataset::Dataset;
use super::markov::{self, Family};
use super::observed::Observed;
use super::{Method, Settings, count, pooled};
use crate::base::progress::Progress;
use crate::slice::{Group, Slice};

/// With fewer slices, candidates are guesses, and five folds cannot be made.
pub const ENOUGH_SLICES: usize = 5;

/// All that can be mined.
pub struct Material {
    /// The plain slices, the largest type first.
    pub groups: Vec<Group>,
    pub observed: Observed,
}

impl Material {
    /// All groups, or `only` the one with this full name.
    pub fn groups_named(&self, only: Option<&str>) -> Vec<&Group> {
        self.groups.iter().filter(|group| only.is_none_or(|only| *only == *group.name)).collect()
    }

    /// Mines all types, or `only` the one with this full name.
    pub fn mine(
        &self,
        only: Option<&str>,
        methods: &[Method],
        settings: &Settings,
        progress: &Progress,
    ) -> Harvest {
        let mut gathering = Gathering::default();
        for &method in methods {
            let progress = progress.part(1, methods.len());
            if method == Method::Fit {
                let pools = match only {
                    Some(name) => Vec::from_iter(self.observed.pool(name)),
                    None => self.observed.pools(),
                };
                pooled::mine(&self.observed, &pools, settings, &progress, &mut gathering);
                continue;
            }
            let groups = self.groups_named(only);
            let found = progress.share_out(&groups, Group::step_count, |group, progress| {
                by_the_paper(group, &Vec::from_iter(&group.slices), method, settings, progress)
            });
            for (group, (ranked, held_back)) in groups.into_iter().zip(found) {
                gathering.held_back += held_back;
                let lives = self.observed.lives_of(group, group.slices.iter());
                gathering.add_ranked(&group.name, method, ranked, (&self.observed, &lives));
            }
        }
        gathering.finish()
    }
}

/// Also gives the number of rules that are held back.
pub(super) fn by_the_paper(
    group: &Group,
    slices: &[&Slice],
    method: Method,
    settings: &Settings,
    progress: Progress,
) -> (Ranked, usize) {
    let data = Dataset::new(group, slices.iter().copied());
    let (mined, held_back) = match method {
        _ if data.sequences.is_empty() => (Vec::new(), 0),
        Method::Hmm => markov::mine(&data, Family::Hmm, settings, progress),
        Method::Pfsa => markov::mine(&data, Family::Pfsa, settings, progress),
        Method::Count => (count::mine(&data, settings, progress), 0),
        Method::Fit => unreachable!("it is not the paper's"),
    };
    let mut ranked: Ranked = mined.iter().map(|mined| (data.rule(mined), mined.weight)).collect();
    let rounded = |weight: f64| (weight * 1e4).round();
    ranked.sort_by(|a, b| rounded(b.1).total_cmp(&rounded(a.1)).then_with(|| a.0.cmp(&b.0)));
    (ranked, held_back)
}
