//! The paper's transition relation, on bit sets.

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;

use super::{Link, RuleId};
use crate::slice::{SignatureId, Step};

/// The permitted signatures.
pub type State = FixedBitSet;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// What no rule permits starts permitted, because real rule sets are partial.
    #[default]
    Open,
    /// The paper's Definition 1: only what `init` permits starts permitted.
    Closed,
}

/// A slice's status. Steps count from 1, so that state `n` is the one after step `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The first step that cannot be taken.
    Stuck(usize),
    /// The first exception that the rules predicted.
    Violation(usize),
    Sound,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Stuck(_) => "stuck",
            Self::Violation(_) => "violation",
            Self::Sound => "sound",
        }
    }

    pub fn step(self) -> Option<usize> {
        match self {
            Self::Stuck(step) | Self::Violation(step) => Some(step),
            Self::Sound => None,
        }
    }

    pub fn is_stuck(self) -> bool {
        matches!(self, Self::Stuck(_))
    }

    /// Takes in a slice's next failure. Nothing after a stuck step matters.
    pub fn take(&mut self, failure: Failure) -> ControlFlow<()> {
        if failure.is_stuck {
            *self = Self::Stuck(failure.number);
            return ControlFlow::Break(());
        }
        if *self == Self::Sound {
            *self = Self::Violation(failure.number);
        }
        ControlFlow::Continue(())
    }
}

/// A step that cannot be taken, or else an exception that the rules predict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure {
    pub number: usize,
    pub step: Step,
    pub is_stuck: bool,
}

/// A state small enough to stay in registers, as nearly every type's is.
type Word = u128;

fn word(set: &FixedBitSet) -> Word {
    let blocks = set.as_slice().iter().rev();
    blocks.fold(0, |word, &block| word << usize::BITS | block as Word)
}

/// What one trigger does to the state.
#[derive(Clone, Debug)]
struct Change {
    permit: FixedBitSet,
    prohibit: FixedBitSet,
}

#[derive(Clone, Debug)]
pub struct Stepper {
    pub mode: Mode,
    links: Vec<Link>,
    initial: State,
    /// By signature; `None` where it fires nothing.
    changes: Vec<Option<Box<Change>>>,
    /// The same as `[permit, prohibit]`, if a state fits a [`Word`].
    word_changes: Option<Vec<[Word; 2]>>,
    targeted: FixedBitSet,
    /// What even closed stepping leaves alone, unless a rule targets it.
    exempt: FixedBitSet,
}

impl Stepper {
    /// A stepper for the rules `links`, over `size` signatures.
    pub fn new(size: usize, links: impl IntoIterator<Item = Link>, mode: Mode) -> Self {
        Self::exempting(FixedBitSet::with_capacity(size), links, mode)
    }

    pub(super) fn exempting(
        exempt: FixedBitSet,
        links: impl IntoIterator<Item = Link>,
        mode: Mode,
    ) -> Self {
        let (size, links) = (exempt.len(), Vec::from_iter(links));
        let empty = || FixedBitSet::with_capacity(size);
        let no_change = || Box::new(Change { permit: empty(), prohibit: empty() });
        let (mut changes, mut at_init) = (vec![None; size], no_change());
        let (mut targeted, mut unconstrained) = (empty(), empty());
        unconstrained.insert_range(..);
        for link in &links {
            let add = |change: &mut Change| {
                let set = if link.permits { &mut change.permit } else { &mut change.prohibit };
                set.extend(link.targets.iter().copied());
            };
            match &link.triggers {
                Some(triggers) => triggers
                    .iter()
                    .for_each(|&trigger| add(changes[trigger].get_or_insert_with(no_change))),
                None => add(&mut at_init),
            }
            targeted.extend(link.targets.iter().copied());
            if link.permits {
                link.targets.iter().for_each(|&target| unconstrained.remove(target));
            }
        }
        let mut initial = at_init.permit;
        initial.extend(exempt.difference(&targeted));
        // The paper's rule Initialized knows no prohibitions, so only the open mode heeds them.
        if mode == Mode::Open {
            initial.union_with(&unconstrained);
            initial.difference_with(&at_init.prohibit);
        }
        let words = |change: &Option<Box<Change>>| {
            change.as_ref().map_or([0; 2], |change| [word(&change.permit), word(&change.prohibit)])
        };
        let word_changes =
            (size <= Word::BITS as usize).then(|| changes.iter().map(words).collect());
        Self { mode, links, initial, changes, word_changes, targeted, exempt }
    }

    /// The signatures that `other` treats differently. A slice without them keeps its status.
    pub fn differences(&self, other: &Self) -> FixedBitSet {
        let mut differences = &self.initial ^ &other.initial;
        differences |= &self.targeted ^ &other.targeted;
        for pair in self.changes.iter().zip(&other.changes) {
            match pair {
                (Some(a), Some(b)) => {
                    differences |= &(&a.permit ^ &b.permit) | &(&a.prohibit ^ &b.prohibit)
                }
                (Some(only), None) | (None, Some(only)) => {
                    differences |= &only.permit | &only.prohibit
                }
                (None, None) => {}
            }
        }
        if self.mode != other.mode || self.links.is_empty() != other.links.is_empty() {
            differences.insert_range(..);
        }
        differences
    }

    /// The same without the rules `removed`, and with `added`.
    pub fn changed(&self, removed: &[RuleId], added: impl IntoIterator<Item = Link>) -> Self {
        let kept = self.links.iter().filter(|link| !removed.contains(&link.rule)).cloned();
        Self::exempting(self.exempt.clone(), kept.chain(added), self.mode)
    }

    /// The signatures that some rule in force names.
    pub fn named(&self) -> FixedBitSet {
        let mut named = self.targeted.clone();
        named.extend((0..self.changes.len()).filter(|&signature| self.is_trigger(signature)));
        named
    }

    /// Whether `step` fires a rule on `target`.
    pub fn changes(&self, step: Step, target: SignatureId) -> bool {
        self.effect(step, target).is_some()
    }

    /// Whether `target` is permitted after `step`, if that fires a rule on it.
    pub fn effect(&self, step: Step, target: SignatureId) -> Option<bool> {
        let change = self.changes[step.signature()].as_ref().filter(|_| !step.is_dis())?;
        (change.permit[target] || change.prohibit[target]).then(|| !change.prohibit[target])
    }

    /// Whether a `dis` with `signature` is a failure, of the one kind or the other.
    pub(super) fn heeds_dis(&self, signature: SignatureId) -> bool {
        self.targets(signature) || (self.mode == Mode::Closed && !self.exempt[signature])
    }

    /// The rules in force.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    pub fn initial(&self) -> &State {
        &self.initial
    }

    /// Whether any rule in force has a say about `signature`.
    pub fn targets(&self, signature: SignatureId) -> bool {
        self.targeted.contains(signature)
    }

    pub fn is_trigger(&self, signature: SignatureId) -> bool {
        self.changes[signature].is_some()
    }

    /// Fires the rules of `signature`. A prohibition beats a permission.
    #[inline]
    pub fn fire(&self, state: &mut State, signature: SignatureId) {
        if let Some(change) = &self.changes[signature] {
            let words = change.permit.as_slice().iter().zip(change.prohibit.as_slice());
            for (word, (permit, prohibit)) in state.as_mut_slice().iter_mut().zip(words) {
                *word = (*word | permit) & !prohibit;
            }
        }
    }

    pub fn run(&self, steps: &[Step]) -> Status {
        let mut status = Status::Sound;
        self.failures(steps, |failure| status.take(failure));
        status
    }

    /// Gives each failure to `on`, in order, until that breaks. A stuck step counts as taken.
    pub fn failures(&self, steps: &[Step], mut on: impl FnMut(Failure) -> ControlFlow<()>) {
        let Some(changes) = &self.word_changes else {
            let _ = self.walk_from(&mut self.initial.clone(), steps, 0, &mut on);
            return;
        };
        let fire = |word: &mut Word, signature: SignatureId| {
            let [permit, prohibit] = changes[signature];
            *word = (*word | permit) & !prohibit;
        };
        let permits = |word: &Word, signature: SignatureId| word >> signature & 1 == 1;
        let _ = self.walk(&mut word(&self.initial), steps, 0, permits, fire, &mut on);
    }

    /// As [`Self::failures`], from `state`, for steps that follow `before` others.
    pub fn walk_from(
        &self,
        state: &mut State,
        steps: &[Step],
        before: usize,
        on: &mut impl FnMut(Failure) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let fire = |state: &mut State, signature| self.fire(state, signature);
        self.walk(state, steps, before, State::contains, fire, on)
    }

    fn walk<S>(
        &self,
        state: &mut S,
        steps: &[Step],
        before: usize,
        permits: impl Fn(&S, SignatureId) -> bool,
        fire: impl Fn(&mut S, SignatureId),
        on: &mut impl FnMut(Failure) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        for (number, &step) in (before + 1..).zip(steps) {
            let signature = step.signature();
            let is_permitted = permits(state, signature);
            if !step.is_dis() {
                if !is_permitted {
                    on(Failure { number, step, is_stuck: true })?;
                }
                fire(state, signature);
            } else if self.heeds_dis(signature) {
                on(Failure { number, step, is_stuck: is_permitted })?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The rules in force that permit, or else prohibit, `signature`.
    pub fn links_onto(
        &self,
        signature: SignatureId,
        permits: bool,
    ) -> impl Iterator<Item = &Link> + Clone {
        self.links
            .iter()
            .filter(move |link| link.permits == permits && link.targets.contains(&signature))
    }
}
