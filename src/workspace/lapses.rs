//! The failures of one slice that are worth telling, and which of them are no finding.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use fixedbitset::FixedBitSet;

use super::{Grade, Rulebook};
use crate::base::Map;
use crate::rules::{Failure, Link, Predicted, Protocol, Status, Stepper, Walker};
use crate::slice::{Group, Message, Piece, SignatureId, Slice, Step};

/// Why a stuck step is no finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excuse {
    /// This callback would have permitted it, and the recorder may have left it out.
    Unseen(SignatureId),
    /// The app caught an exception that the call also throws in the state that the rules name.
    Caught,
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
            let excuse =
                failure.is_stuck.then(|| self.excuse(slice, failure.step, &mut seen)).flatten();
            if excuse.is_some() && std::mem::replace(&mut is_excused, true) {
                return ControlFlow::Continue(());
            }
            is_stuck |= failure.is_stuck && excuse.is_none();
            let (target, before) = (failure.step.signature(), failure.number - 1);
            let (first, earlier) = searched.get(&target).copied().unwrap_or_default();
            let trigger = self.walker.last_trigger(&slice.steps, first, before, target).or(earlier);
            lapses.push(Lapse { failure, trigger, excuse });
            if is_stuck && !slice.steps.may_have_throw() {
                return ControlFlow::Break(());
            }
            searched.insert(target, (before, trigger));
            ControlFlow::Continue(())
        });
        lapses
    }

    /// `seen` keeps the slice's signatures, once they are needed.
    fn excuse(&self, slice: &Slice, step: Step, seen: &mut Option<FixedBitSet>) -> Option<Excuse> {
        if step.is_dis() {
            let mut prohibitions = self.stepper.links_onto(step.signature(), false).peekable();
            let says_throws = |link: &Link| !self.book.set().rule(link.rule).throws.is_empty();
            let is_foreseen = prohibitions.peek().is_some() && prohibitions.all(says_throws);
            return (is_foreseen && !slice.recording.is_fatal(step.row)).then_some(Excuse::Caught);
        }
        if !slice.recording.omits_callbacks {
            return None;
        }
        let seen = seen.get_or_insert_with(|| self.signatures_in(slice));
        let permissions = self.stepper.links_onto(step.signature(), true);
        unseen_callbacks(self.protocol, permissions, seen).next().map(Excuse::Unseen)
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

/// The callbacks that would fire one of `links`, and that are not among the `seen` signatures.
pub(super) fn unseen_callbacks<'a>(
    protocol: &Protocol,
    links: impl Iterator<Item = &'a Link>,
    seen: &FixedBitSet,
) -> impl Iterator<Item = SignatureId> {
    let unseen = links
        .filter_map(|link| link.triggers.as_deref())
        .filter(|triggers| !triggers.iter().any(|&id| seen[id]));
    unseen
        .map(|triggers| triggers[0])
        .filter(|&id| protocol.signatures[id].message == Message::Event)
}
