//! The times that one callin was made, each with the steps that led up to it.

use super::sample::{Nature, Sample, Walk};
use super::triggers::Triggers;
use crate::base::OrderedMap;
use crate::slice::SignatureId;

/// A prohibition that needs more permissions than this to spare the calls that returned is none.
const MOST_PERMISSIONS: usize = 3;

pub struct Occasion<'a> {
    pub walk: &'a Walk,
    /// The signatures that came before it, each once, the latest first.
    pub before: Vec<SignatureId>,
    pub site: Option<u32>,
    pub thrown: Option<u32>,
    pub times: usize,
}

impl Occasion<'_> {
    /// The slot that decides whether the call is permitted, and how many signatures came since.
    pub fn decider(&self, triggers: &Triggers) -> (usize, usize) {
        let since = self.before.iter().position(|&signature| triggers.0[signature].is_some());
        since.map_or((triggers.init_slot(), self.before.len()), |since| (self.before[since], since))
    }

    pub fn is_permitted(&self, triggers: &Triggers) -> bool {
        triggers.0[self.decider(triggers).0] == Some(true)
    }

    /// Equal for the calls that one place in one app makes: its site, or else its witness.
    pub fn place(&self) -> (Option<u32>, Option<u32>) {
        (self.site, self.site.is_none().then_some(self.walk.witness))
    }
}

pub struct Occasions<'a> {
    pub returned: Vec<Occasion<'a>>,
    pub thrown: Vec<Occasion<'a>>,
}

impl<'a> Occasions<'a> {
    pub fn of(sample: &'a Sample<'_>, target: SignatureId) -> Self {
        let mut all = Vec::new();
        for walk in &sample.walks {
            let Some(last) = walk.steps.iter().rposition(|step| step.signature as usize == target)
            else {
                continue;
            };
            let (mut before, mut found) = (Vec::new(), OrderedMap::<_, usize>::default());
            for step in &walk.steps[..=last] {
                let signature = step.signature as SignatureId;
                if signature == target {
                    *found.entry((before.clone(), step.site, step.thrown)).or_default() +=
                        walk.copies;
                }
                let can_trigger = matches!(
                    sample.nature(step),
                    Nature::Transition | Nature::Callin | Nature::Result
                );
                if can_trigger && step.thrown.is_none() {
                    before.retain(|&earlier| earlier != signature);
                    before.insert(0, signature);
                }
            }
            all.extend(found.into_iter().map(|((before, site, thrown), times)| Occasion {
                walk,
                before,
                site,
                thrown,
                times,
            }));
        }
        let (thrown, returned) = all.into_iter().partition(|occasion| occasion.thrown.is_some());
        Self { returned, thrown }
    }

    /// `triggers` with the permissions that let every call through that returned. Each is the step
    /// that spares most such calls and fewest exceptions. `None` if a few will not do.
    pub fn spare_returned(&self, mut triggers: Triggers) -> Option<Triggers> {
        let prohibited = |occasions: &[Occasion<'_>], triggers: &Triggers| {
            // How many of them each later step would permit, and how many there are.
            let (mut lifted, mut all) = (OrderedMap::<SignatureId, usize>::default(), 0);
            for occasion in occasions.iter().filter(|occasion| !occasion.is_permitted(triggers)) {
                for &signature in &occasion.before[..occasion.decider(triggers).1] {
                    *lifted.entry(signature).or_default() += 1;
                }
                all += 1;
            }
            (lifted, all)
        };
        for _ in 0..=MOST_PERMISSIONS {
            let (spared, stuck) = prohibited(&self.returned, &triggers);
            if stuck == 0 {
                return Some(triggers);
            }
            let (lost, explained) = prohibited(&self.thrown, &triggers);
            let worth = |(signature, spared): &(SignatureId, usize)| {
                let lost = lost.get(signature).copied().unwrap_or(0);
                *spared as f64 / stuck as f64 - lost as f64 / explained.max(1) as f64
            };
            // Of equals, the earliest: the later ones may be what the app does in between.
            let (best, _) = spared.into_iter().max_by(|a, b| worth(a).total_cmp(&worth(b)))?;
            triggers.0[best] = Some(true);
        }
        None
    }
}
