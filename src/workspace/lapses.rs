//! The failures of one slice that are worth telling, and which of them are no finding.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use fixedbitset::FixedBitSet;

use super::{Grade, Rulebook};
use crate::base::Map;
use crate::rules::{Failure, Link, Origin, Predicted, Protocol, RuleId, Status, Stepper, Walker};
use crate::slice::{Group, Piece, SignatureId, Slice, Step};

/// Why a stuck step is no finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excuse {
    /// The callback of this rule would have permitted it, and the recorder may have left it out.
    Unseen(RuleId),
    /// A permitted call threw, and the app caught that. One exception can have many causes.
    Caught,
    /// A permitted call threw, and the built-in rules do not claim to know each cause of that.
    OtherCause,
    /// A disallowed call did not throw what its rule lists, but that says only `may throw`.
    Unnoticed,
}

#[derive(Clone, Copy, Debug)]
pub struct Lapse {
    pub failure: Failure,
    /// The last step before it that fired a rule on it.
    pub trigger: Option<usize>,
    pub excuse: Option<Excuse>,
}

impl Lapse {
    pub fn grade(&self) -> Grade {
        match (self.failure.is_stuck, self.excuse) {
            (false, _) => Grade::Violation,
            (true, None) => Grade::Stuck,
            (true, Some(_)) => Grade::InDoubt,
        }
    }

    pub(super) fn grade_of(lapses: &[Self]) -> Grade {
        lapses.iter().map(Self::grade).max().unwrap_or_default()
    }

    pub(super) fn status_of(lapses: &[Self]) -> Status {
        let mut status = Status::Sound;
        let _ = lapses.iter().try_for_each(|lapse| status.take(lapse.failure));
        status
    }
}

/// Judges the slices of one group.
pub(super) struct Judge<'a> {
    book: &'a Rulebook,
    group: &'a Group,
    protocol: &'a Protocol,
    stepper: &'a Stepper,
    walker: Walker<'a>,
    predicted: &'a Predicted,
    /// By track: the signatures in it.
    in_tracks: OnceLock<Map<usize, FixedBitSet>>,
}

impl<'a> Judge<'a> {
    pub fn new(
        book: &'a Rulebook,
        group: &'a Group,
        protocol: &'a Protocol,
        stepper: &'a Stepper,
        predicted: &'a Predicted,
    ) -> Self {
        let walker = Walker::new(stepper, group);
        Self { book, group, protocol, stepper, walker, predicted, in_tracks: OnceLock::new() }
    }

    /// Every violation, the first stuck step that is a finding, and the first that is none. What
    /// else is stuck may only follow from those.
    pub fn lapses(&self, slice: &Slice) -> Vec<Lapse> {
        let mut lapses: Vec<Lapse> = Vec::new();
        let (mut is_stuck, mut is_excused, mut seen) = (false, false, None);
        // By signature: how far its last trigger was searched for, and what was found.
        let mut searched = Map::<SignatureId, (usize, Option<usize>)>::default();
        self.walker.own_failures(slice, self.predicted, |failure| {
            if failure.is_stuck && is_stuck {
                return ControlFlow::Continue(());
            }
            let (target, before) = (failure.step.signature(), failure.number - 1);
            let (first, earlier) = searched.get(&target).copied().unwrap_or_default();
            let trigger = self.walker.last_trigger(&slice.steps, first, before, target).or(earlier);
            searched.insert(target, (before, trigger));
            let excuse = failure
                .is_stuck
                .then(|| self.excuse(slice, failure.step, trigger, &mut seen))
                .flatten();
            if excuse.is_some() && std::mem::replace(&mut is_excused, true) {
                return ControlFlow::Continue(());
            }
            is_stuck |= failure.is_stuck && excuse.is_none();
            lapses.push(Lapse { failure, trigger, excuse });
            if is_stuck && !slice.steps.may_have_throw() {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
        lapses
    }

    /// `seen` keeps the slice's signatures, once they are needed.
    fn excuse(
        &self,
        slice: &Slice,
        step: Step,
        trigger: Option<usize>,
        seen: &mut Option<FixedBitSet>,
    ) -> Option<Excuse> {
        let set = self.book.set();
        let prohibitions = || self.stepper.links_onto(step.signature(), false);
        let mut unseen = |permits| {
            let seen = slice
                .recording
                .omits_callbacks
                .then(|| seen.get_or_insert_with(|| self.signatures_in(slice)))?;
            let links = self.stepper.links_onto(step.signature(), permits);
            unseen_rule(self.book, self.group, slice, links, seen)
        };
        if step.is_dis() {
            let says_throws = |link: &Link| !set.rule(link.rule).throws.is_empty();
            if prohibitions().next().is_none() || !prohibitions().all(says_throws) {
                return None;
            }
            // It stays a finding where a callback that went unseen is its likely cause.
            if unseen(false).is_some() {
                return None;
            }
            let is_built_in = |link: &Link| matches!(set.info(link.rule).origin, Origin::Pack(_));
            return match slice.recording.is_fatal(step.row) {
                false => Some(Excuse::Caught),
                true => prohibitions().all(is_built_in).then_some(Excuse::OtherCause),
            };
        }
        // Where no step has prohibited it, each prohibition tells what the call is like.
        let fired = trigger.map(|number| slice.steps.at(number).signature());
        let mut causes =
            prohibitions().filter(|link| fired.is_none() || link.fires_on(fired)).peekable();
        if causes.peek().is_some() && causes.all(|link| set.rule(link.rule).may_return) {
            return Some(Excuse::Unnoticed);
        }
        unseen(true).map(Excuse::Unseen)
    }

    fn signatures_in(&self, slice: &Slice) -> FixedBitSet {
        let signatures = |steps: &[Step]| {
            let mut seen = FixedBitSet::with_capacity(self.protocol.signatures.len());
            seen.extend(steps.iter().map(|step| step.signature()));
            seen
        };
        let tracks = || {
            self.group.tracks.iter().map(|track| (track.id(), signatures(&track.steps))).collect()
        };
        let mut seen = signatures(slice.steps.own());
        if let Some(Piece::Shared(track, _)) = slice.steps.pieces().nth(1) {
            seen.union_with(&self.in_tracks.get_or_init(tracks)[&track.id()]);
        }
        seen
    }
}

/// The first of the rules `links` that a callback would fire which is not among the `seen`
/// signatures, and which the recorder of `slice` may have left out.
pub(super) fn unseen_rule<'a>(
    book: &Rulebook,
    group: &Group,
    slice: &Slice,
    mut links: impl Iterator<Item = &'a Link>,
    seen: &FixedBitSet,
) -> Option<RuleId> {
    let may_be_unseen = |link: &&Link| {
        let trigger = &book.set().rule(link.rule).trigger;
        link.triggers.as_ref().is_some_and(|triggers| !triggers.iter().any(|&id| seen[id]))
            && trigger.as_ref().is_some_and(|trigger| group.may_lack(slice, trigger.shape()))
    };
    links.find(may_be_unseen).map(|link| link.rule)
}
