//! Steps whole slices. Steps that they share are summarised once, and then crossed in logarithmic
//! time, so that many slices with one busy role cost their sum and not their product.

use std::ops::{ControlFlow, Range};

use fixedbitset::FixedBitSet;

use super::{Failure, State, Status, Stepper};
use crate::base::{Map, Set};
use crate::slice::{Group, Piece, SignatureId, Slice, Step, Steps, Throw, Track};

/// A part of a track this short is stepped one by one.
const LEAF: usize = if cfg!(test) { 2 } else { 16 };

/// The exceptions that some slice predicts. They stick no other.
pub type Predicted = Set<Throw>;

/// The exceptions that the slices of `group` predict.
pub fn predictions(stepper: &Stepper, group: &Group) -> Vec<Throw> {
    let mut throwing = group.slices.iter().filter(|slice| slice.steps.may_have_throw()).peekable();
    let mut throws = Vec::new();
    if stepper.links().is_empty() || throwing.peek().is_none() {
        return throws;
    }
    let walker = Walker::new(stepper, group);
    for slice in throwing {
        walker.failures(&slice.steps, |failure| {
            throws.extend((!failure.is_stuck).then(|| slice.throw(failure.step.row)));
            ControlFlow::Continue(())
        });
    }
    throws
}

/// What a run of steps does.
#[derive(Clone)]
struct Summary {
    permit: FixedBitSet,
    prohibit: FixedBitSet,
    /// What must be permitted before it, for none of its steps to fail.
    needs: FixedBitSet,
    /// A step of it is stuck or a violation, whatever came before.
    always_fails: bool,
}

impl Summary {
    fn of(stepper: &Stepper, steps: &[Step]) -> Self {
        let empty = || FixedBitSet::with_capacity(stepper.initial().len());
        let mut summary =
            Self { permit: empty(), prohibit: empty(), needs: empty(), always_fails: false };
        // Whatever a step changes shows in a state that began full, or in one that began empty.
        let mut from_full = empty();
        from_full.insert_range(..);
        for step in steps {
            let signature = step.signature();
            if step.is_dis() {
                summary.always_fails |= stepper.heeds_dis(signature);
                continue;
            }
            summary.always_fails |= !from_full[signature];
            summary.needs.set(signature, summary.needs[signature] || !summary.permit[signature]);
            stepper.fire(&mut summary.permit, signature);
            stepper.fire(&mut from_full, signature);
        }
        summary.prohibit.extend(from_full.zeroes());
        summary
    }

    fn then(&self, next: &Self) -> Self {
        let mut joined = self.clone();
        joined.always_fails |= next.always_fails || !next.needs.is_disjoint(&self.prohibit);
        joined.needs.extend(next.needs.difference(&self.permit));
        next.apply(&mut joined.permit);
        joined.prohibit.difference_with(&next.permit);
        joined.prohibit.union_with(&next.prohibit);
        joined
    }

    fn apply(&self, state: &mut State) {
        state.union_with(&self.permit);
        state.difference_with(&self.prohibit);
    }
}

/// A part of a track, and its two halves.
struct Node {
    range: Range<usize>,
    summary: Summary,
    halves: Option<Box<[Node; 2]>>,
}

impl Node {
    fn new(stepper: &Stepper, steps: &[Step], range: Range<usize>) -> Self {
        if range.len() <= LEAF {
            return Self {
                summary: Summary::of(stepper, &steps[range.clone()]),
                range,
                halves: None,
            };
        }
        let middle = range.start.midpoint(range.end);
        let halves =
            [range.start..middle, middle..range.end].map(|half| Self::new(stepper, steps, half));
        Self {
            range,
            summary: halves[0].summary.then(&halves[1].summary),
            halves: Some(halves.into()),
        }
    }

    fn overlap(&self, wanted: &Range<usize>) -> Range<usize> {
        wanted.start.max(self.range.start)..wanted.end.min(self.range.end)
    }

    /// Takes the `wanted` steps that lie in this part: by summaries, or else by `step_through`.
    fn cross(
        &self,
        wanted: &Range<usize>,
        state: &mut State,
        step_through: &mut impl FnMut(&mut State, Range<usize>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (overlap, summary) = (self.overlap(wanted), &self.summary);
        match &self.halves {
            _ if overlap.is_empty() => {}
            _ if overlap == self.range
                && !summary.always_fails
                && summary.needs.is_subset(state) =>
            {
                summary.apply(state)
            }
            Some(halves) => {
                halves.iter().try_for_each(|half| half.cross(wanted, state, step_through))?
            }
            None => step_through(state, overlap)?,
        }
        ControlFlow::Continue(())
    }

    /// The last of the `wanted` steps that changes `target`, given a search in a short range.
    fn last_change(
        &self,
        wanted: &Range<usize>,
        target: SignatureId,
        search: &impl Fn(Range<usize>) -> Option<usize>,
    ) -> Option<usize> {
        let overlap = self.overlap(wanted);
        if overlap.is_empty() || !(self.summary.permit[target] || self.summary.prohibit[target]) {
            return None;
        }
        match &self.halves {
            Some(halves) => {
                halves.iter().rev().find_map(|half| half.last_change(wanted, target, search))
            }
            None => search(overlap),
        }
    }
}

pub struct Walker<'a> {
    stepper: &'a Stepper,
    /// By track.
    summaries: Map<usize, Node>,
}

impl<'a> Walker<'a> {
    /// A walker for the slices of `group`.
    pub fn new(stepper: &'a Stepper, group: &Group) -> Self {
        let summarise =
            |track: &Track| (track.id(), Node::new(stepper, &track.steps, 0..track.steps.len()));
        Self { stepper, summaries: group.tracks.iter().map(|track| summarise(track)).collect() }
    }

    /// Gives each failure to `on`, in order, until that breaks.
    pub fn failures(&self, steps: &Steps, mut on: impl FnMut(Failure) -> ControlFlow<()>) {
        if let Some(steps) = steps.unshared() {
            return self.stepper.failures(steps, on);
        }
        let (mut state, mut taken) = (self.stepper.initial().clone(), 0);
        let _ = steps.pieces().try_for_each(|piece| {
            let before = taken;
            taken += piece.steps().len();
            match piece {
                Piece::Own(steps) => self.stepper.walk_from(&mut state, steps, before, &mut on),
                Piece::Shared(track, range) => {
                    self.summaries[&track.id()].cross(&range, &mut state, &mut |state, part| {
                        let before = before + part.start - range.start;
                        self.stepper.walk_from(state, &track.steps[part], before, &mut on)
                    })
                }
            }
        });
    }

    /// As [`Self::failures`], without the exceptions for which another slice has the reason.
    pub fn own_failures(
        &self,
        slice: &Slice,
        predicted: &Predicted,
        mut on: impl FnMut(Failure) -> ControlFlow<()>,
    ) {
        self.failures(&slice.steps, |failure| {
            let Failure { step, is_stuck, .. } = failure;
            match is_stuck && step.threw() && predicted.contains(&slice.throw(step.row)) {
                true => ControlFlow::Continue(()),
                false => on(failure),
            }
        });
    }

    pub fn status(&self, slice: &Slice, predicted: &Predicted) -> Status {
        let mut status = Status::Sound;
        self.own_failures(slice, predicted, |failure| status.take(failure));
        status
    }

    /// The number of the last step that fires a rule on `target`, after step `first` and up to
    /// step `last`.
    pub fn last_trigger(
        &self,
        steps: &Steps,
        first: usize,
        mut last: usize,
        target: SignatureId,
    ) -> Option<usize> {
        let search =
            |steps: &[Step]| steps.iter().rposition(|&step| self.stepper.changes(step, target));
        while last > first {
            let piece = steps.piece_before(last, first);
            last -= piece.steps().len();
            let found = match piece {
                Piece::Own(steps) => search(steps),
                Piece::Shared(track, range) => {
                    let search =
                        |part: Range<usize>| Some(part.start + search(&track.steps[part])?);
                    let found = self.summaries[&track.id()].last_change(&range, target, &search);
                    found.map(|index| index - range.start)
                }
            };
            if let Some(index) = found {
                return Some(last + index + 1);
            }
        }
        None
    }
}
