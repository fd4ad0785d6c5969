//! One group's slices, checked against its rules.

use std::ops::AddAssign;
use std::sync::Arc;

use rayon::prelude::*;

use super::lapses::{Judge, Lapse};
use super::{Basis, Rulebook};
use crate::base::text::count;
use crate::rules::{Link, Predicted, Protocol, RuleId, Status, Stepper};
use crate::slice::{Group, SignatureId, Slice, Throw};

/// What a checked slice amounts to, from the best to the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    #[default]
    Sound,
    /// It is stuck, but only in ways that are no finding.
    InDoubt,
    Violation,
    Stuck,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub sound: usize,
    pub in_doubt: usize,
    pub violations: usize,
    pub stuck: usize,
    pub unchecked: usize,
}

impl Tally {
    pub fn checked(self) -> usize {
        self.sound + self.not_sound()
    }

    pub fn not_sound(self) -> usize {
        self.in_doubt + self.violations + self.stuck
    }

    /// "3 of 80 slices stuck". `None` if nothing is checked.
    pub fn stuck_text(self) -> Option<String> {
        let (stuck, slices) = (self.stuck, count(self.checked(), "slice"));
        (self.checked() > 0).then(|| match self.in_doubt {
            0 => format!("{stuck} of {slices} stuck"),
            in_doubt => format!("{stuck} of {slices} stuck and {in_doubt} in doubt"),
        })
    }

    /// The share of checked slices that are not stuck.
    pub fn sufficiency(self) -> Option<f64> {
        let stuck = self.stuck + self.in_doubt;
        (self.checked() > 0).then(|| 1.0 - stuck as f64 / self.checked() as f64)
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.sound += other.sound;
        self.in_doubt += other.in_doubt;
        self.violations += other.violations;
        self.stuck += other.stuck;
        self.unchecked += other.unchecked;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reason {
    pub is_violation: bool,
    pub signature: SignatureId,
    pub is_dis: bool,
    /// The trigger that last fired on it.
    pub after: Option<SignatureId>,
}

/// A set of signatures, folded into one word. If two digests share no bit, the sets are disjoint.
type Digest = u128;

fn digest(signatures: impl Iterator<Item = SignatureId>) -> Digest {
    signatures.fold(0, |digest, signature| digest | 1 << (signature % Digest::BITS as usize))
}

/// What is kept of a checked slice, so that a verdict on a rule need not read most of them.
#[derive(Clone, Debug, Default)]
struct Notes {
    signatures: Digest,
    lapses: Box<[Lapse]>,
}

#[derive(Clone, Debug)]
pub struct TypeCheck {
    pub group: Arc<Group>,
    /// Holds every rule of the scope, also those not in force.
    pub protocol: Protocol,
    pub stepper: Stepper,
    /// By slice; empty if no rule is in force.
    statuses: Vec<Status>,
    notes: Vec<Notes>,
    /// The exceptions that its slices predict.
    pub(super) predictions: Vec<Throw>,
    /// The signatures whose slices have yet to be stepped again; `None` if all is up to date.
    stale: Option<Digest>,
    pub tally: Tally,
}

impl TypeCheck {
    /// Its slices have no status before [`Self::settle`].
    pub(super) fn new(group: Arc<Group>, book: &Rulebook, basis: Basis) -> Self {
        let (protocol, stepper) = book.compile(basis, &group.alphabet, &group.scope);
        let mut check = Self {
            group,
            protocol,
            stepper,
            statuses: Vec::new(),
            notes: Vec::new(),
            predictions: Vec::new(),
            stale: None,
            tally: Tally::default(),
        };
        check.invalidate(Digest::MAX);
        check
    }

    /// Takes in the rules of `basis`; true if they have changed.
    pub(super) fn update(&mut self, book: &Rulebook, basis: Basis) -> bool {
        let links = &self.protocol.links;
        if links.len()
            != self.group.scope.blocks().map(|block| book.rules_of(&block).len()).sum::<usize>()
        {
            *self = Self::new(self.group.clone(), book, basis);
            return true;
        }
        let in_force = links.iter().map(|link| link.rule).filter(|&rule| book.counts(basis, rule));
        if self.stepper.mode == book.policy.mode
            && in_force.eq(self.stepper.links().iter().map(|link| link.rule))
        {
            return false;
        }
        let stepper = self
            .protocol
            .stepper(&self.group.scope, book.policy.mode, |rule| book.counts(basis, rule));
        let before = std::mem::replace(&mut self.stepper, stepper);
        self.invalidate(digest(self.stepper.differences(&before).ones()));
        true
    }

    fn invalidate(&mut self, changed: Digest) {
        self.stale = Some(changed);
        self.predictions = crate::rules::predictions(&self.stepper, &self.group);
    }

    /// Steps the slices that are new, that may hold a changed signature, or that may hold a throw,
    /// whose fate also depends on what others have `predicted`.
    pub(super) fn settle(&mut self, book: &Rulebook, predicted: &Predicted) {
        let slices = &self.group.slices;
        let checked = if self.stepper.links().is_empty() { 0 } else { slices.len() };
        let changed = self.stale.take();
        if changed.is_none() && !slices[..checked].iter().any(|slice| slice.steps.may_have_throw())
        {
            return;
        }
        let is_new = self.statuses.len() != checked;
        self.statuses.resize(checked, Status::Sound);
        self.notes.resize(checked, Notes::default());
        let judge = Judge::new(book, &self.group, &self.protocol, &self.stepper, predicted);
        let each = (&mut self.statuses, &mut self.notes, slices).into_par_iter().with_min_len(256);
        each.for_each(|(status, notes, slice)| {
            if is_new {
                let own =
                    slice.steps.unshared().map(|steps| steps.iter().map(|step| step.signature()));
                notes.signatures = own.map_or(Digest::MAX, digest);
            }
            let may_differ = notes.signatures & changed.unwrap_or(0) != 0;
            // A rule that changes no state can still change what is excused.
            let has_excuses = slice.steps.may_have_throw()
                || (slice.recording.omits_callbacks && status.is_stuck());
            if is_new || may_differ || has_excuses {
                notes.lapses = judge.lapses(slice).into();
                *status = Lapse::status_of(&notes.lapses);
            }
        });
        self.tally = Tally { unchecked: slices.len() - checked, ..Tally::default() };
        for notes in &self.notes {
            *match Lapse::grade_of(&notes.lapses) {
                Grade::Sound => &mut self.tally.sound,
                Grade::InDoubt => &mut self.tally.in_doubt,
                Grade::Violation => &mut self.tally.violations,
                Grade::Stuck => &mut self.tally.stuck,
            } += 1;
        }
    }

    /// `None` if the slice is not checked.
    pub fn status(&self, slice: usize) -> Option<Status> {
        self.statuses.get(slice).copied()
    }

    pub fn statuses(&self) -> &[Status] {
        &self.statuses
    }

    pub fn grade(&self, slice: usize) -> Option<Grade> {
        Some(Lapse::grade_of(&self.notes.get(slice)?.lapses))
    }

    pub fn lapses(&self, slice: usize) -> &[Lapse] {
        self.notes.get(slice).map_or(&[], |notes| &notes.lapses)
    }

    pub fn lapse_at(&self, slice: usize, number: usize) -> Option<&Lapse> {
        let lapses = self.lapses(slice);
        lapses
            .binary_search_by_key(&number, |lapse| lapse.failure.number)
            .ok()
            .map(|index| &lapses[index])
    }

    /// The first of the slice's worst lapses.
    pub fn main_lapse(&self, slice: usize) -> Option<&Lapse> {
        self.lapses(slice).iter().rev().max_by_key(|lapse| lapse.grade())
    }

    /// The main lapse of `slice`, as far as it is the same for slices that fail alike.
    pub fn reason(&self, slice: usize) -> Option<Reason> {
        let (lapse, Slice { steps, .. }) = (self.main_lapse(slice)?, &self.group.slices[slice]);
        Some(Reason {
            is_violation: !lapse.failure.is_stuck,
            signature: lapse.failure.step.signature(),
            is_dis: lapse.failure.step.is_dis(),
            after: lapse.trigger.map(|number| steps.at(number).signature()),
        })
    }

    pub fn link(&self, rule: RuleId) -> Option<&Link> {
        let links = &self.protocol.links;
        links.binary_search_by_key(&rule, |link| link.rule).ok().map(|index| &links[index])
    }
}
