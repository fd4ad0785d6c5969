//! Slices as the paper's miners see them.

use std::collections::BTreeMap;

use crate::rules::Rule;
use crate::slice::{Group, Signature, SignatureId, Slice, Step};

/// Identical slices, which are trained once.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub steps: Vec<Step>,
    pub copies: usize,
}

/// Signatures and sequences are sorted, so that results do not depend on the order of the input.
#[derive(Clone, Debug)]
pub struct Dataset {
    pub signatures: Vec<Signature>,
    pub sequences: Vec<Sequence>,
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

        let mut copies = BTreeMap::<Vec<Step>, usize>::new();
        for slice in slices.filter(|slice| !slice.steps.is_empty()) {
            let steps = slice
                .steps
                .iter()
                .map(|step| Step::new(renamed[step.signature()], step.is_dis(), 0))
                .collect();
            *copies.entry(steps).or_default() += 1;
        }
        Self {
            signatures: used.iter().map(|&id| group.alphabet[id].clone()).collect(),
            sequences: copies
                .into_iter()
                .map(|(steps, copies)| Sequence { steps, copies })
                .collect(),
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
