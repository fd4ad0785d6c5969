//! Slices as the miners see them.

use std::collections::BTreeMap;

use crate::base::Map;
use crate::rules::Rule;
use crate::slice::{Group, Signature, SignatureId, Slice, Step};

/// Identical slices, which are trained once.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub steps: Vec<Step>,
    pub copies: usize,
    /// The numbers of the recordings, and of the app classes, that they come from.
    pub recordings: Vec<usize>,
    pub classes: Vec<usize>,
}

/// Signatures and sequences are sorted, so that results do not depend on the order of the input.
#[derive(Clone, Debug)]
pub struct Dataset {
    pub signatures: Vec<Signature>,
    pub sequences: Vec<Sequence>,
    pub recordings: usize,
    pub classes: usize,
}

/// A mined rule, over the signatures of its dataset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mined {
    /// `None` is `init`.
    pub trigger: Option<SignatureId>,
    pub permits: bool,
    pub target: SignatureId,
    pub weight: f64,
}

impl Dataset {
    /// `slices` are some of `group`'s. The alphabet is what they use.
    pub fn new<'a>(group: &Group, slices: impl Iterator<Item = &'a Slice> + Clone) -> Self {
        let mut is_used = vec![false; group.alphabet.len()];
        slices
            .clone()
            .flat_map(|slice| slice.steps.iter())
            .for_each(|step| is_used[step.signature()] = true);
        let mut used: Vec<SignatureId> = (0..is_used.len()).filter(|&id| is_used[id]).collect();
        used.sort_by_key(|&id| &group.alphabet[id]);
        let mut renamed = vec![0; is_used.len()];
        used.iter().enumerate().for_each(|(new, &old)| renamed[old] = new);

        let (mut recordings, mut classes) = (Map::default(), Map::default());
        let number = |known: &mut Map<&'a str, usize>, name: &'a str| {
            let next = known.len();
            *known.entry(name).or_insert(next)
        };
        let mut origins = BTreeMap::<Vec<Step>, Vec<(usize, usize)>>::new();
        for slice in slices.filter(|slice| !slice.steps.is_empty()) {
            let steps = slice
                .steps
                .iter()
                .map(|step| Step::new(renamed[step.signature()], step.is_dis(), 0))
                .collect();
            origins.entry(steps).or_default().push((
                number(&mut recordings, &slice.recording.name),
                number(&mut classes, &slice.class.name),
            ));
        }
        let distinct = |mut numbers: Vec<usize>| {
            numbers.sort_unstable();
            numbers.dedup();
            numbers
        };
        let sequence = |(steps, origins): (_, Vec<(usize, usize)>)| {
            let (copies, (recordings, classes)) = (origins.len(), origins.into_iter().unzip());
            Sequence { steps, copies, recordings: distinct(recordings), classes: distinct(classes) }
        };
        Self {
            signatures: used.iter().map(|&id| group.alphabet[id].clone()).collect(),
            sequences: origins.into_iter().map(sequence).collect(),
            recordings: recordings.len(),
            classes: classes.len(),
        }
    }

    pub fn size(&self) -> usize {
        self.signatures.len()
    }

    pub fn rule(&self, mined: &Mined) -> Rule {
        let trigger = mined.trigger.map(|id| &self.signatures[id]);
        Rule::between(trigger, mined.permits, &self.signatures[mined.target])
    }
}
