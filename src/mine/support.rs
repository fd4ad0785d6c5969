//! What speaks for a rule.

use std::fmt;

use super::observed::{Kinds, Observed};
use crate::base::{Map, Set, text::count};
use crate::rules::Rule;
use crate::slice::{Pattern, SignatureId};

#[derive(Clone, Debug, Default)]
pub struct Support {
    pub apps: Set<u32>,
    pub sites: Set<u32>,
    pub kinds: Kinds,
    pub objects: usize,
    pub exceptions: usize,
    /// What those were, by index into [`Observed::exceptions`].
    pub complaints: Set<u32>,
}

impl fmt::Display for Support {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            count(self.apps.len(), "app"),
            count(self.objects, "object"),
            count(self.sites.len(), "call site"),
            count(self.exceptions, "exception"),
        ];
        f.write_str(&counts.join(", "))
    }
}

/// Where one signature occurs in one life. Steps count from 1, so that `init` is step 0.
#[derive(Default)]
struct Occurrences {
    first: usize,
    last: usize,
    throws: Vec<usize>,
    sites: Set<u32>,
}

/// For rules that come without a tally of their own. A life supports a permission if the target
/// follows the trigger, and a prohibition if the target does not come after the last trigger.
pub fn tally(observed: &Observed, lives: &[usize], rules: &[&Rule]) -> Vec<Support> {
    let id = |pattern: &Pattern| observed.signatures.get_index_of(pattern.shape());
    let mut by_trigger = Map::<Option<SignatureId>, Vec<(usize, SignatureId)>>::default();
    for (index, rule) in rules.iter().enumerate() {
        let fired = by_trigger.entry(rule.trigger.as_ref().and_then(id)).or_default();
        fired.extend(id(&rule.target).map(|target| (index, target)));
    }
    let (mut supports, never) = (vec![Support::default(); rules.len()], Occurrences::default());
    for life in lives.iter().map(|&life| &observed.lives[life]) {
        let mut found = Map::from_iter([(None, Occurrences::default())]);
        for (number, step) in (1..).zip(&life.steps) {
            let known = found.entry(Some(step.signature as SignatureId)).or_default();
            known.sites.extend(step.site);
            match step.thrown {
                Some(_) => known.throws.push(number),
                None if known.first == 0 => (known.first, known.last) = (number, number),
                None => known.last = number,
            }
        }
        for (id, trigger) in found.iter().filter(|(id, found)| id.is_none() || found.first > 0) {
            for &(index, target) in by_trigger.get(id).into_iter().flatten() {
                let (target, support) =
                    (found.get(&Some(target)).unwrap_or(&never), &mut supports[index]);
                if rules[index].permits && target.last > trigger.first {
                    support.sites.extend(&target.sites);
                } else if !rules[index].permits && target.last <= trigger.last {
                    support.exceptions +=
                        target.throws.iter().filter(|&&at| at > trigger.first).count();
                } else {
                    continue;
                }
                support.sites.extend(&trigger.sites);
                support.apps.insert(life.app);
                support.objects += 1;
            }
        }
    }
    supports
}
