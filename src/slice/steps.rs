//! The steps of a slice. Those of a busy role are stored once, for all the slices that hold them.

use std::ops::Range;
use std::sync::Arc;

use super::Signature;
use crate::trace::{Row, Tick, Trace};

/// An index into a group's alphabet.
pub type SignatureId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Step {
    /// The signature, shifted left past three flags: long slices are read at memory speed.
    symbol: u32,
    pub row: Row,
}

impl Step {
    const DIS: u32 = 1;
    const END: u32 = 2;
    const ORDINARY_FAILURE: u32 = 4;
    const FLAGS: u32 = 3;

    /// The start of the call at `row`.
    pub fn new(signature: SignatureId, is_dis: bool, row: Row) -> Self {
        Self { symbol: (signature as u32) << Self::FLAGS | if is_dis { Self::DIS } else { 0 }, row }
    }

    pub fn end(signature: SignatureId, row: Row) -> Self {
        Self { symbol: (signature as u32) << Self::FLAGS | Self::END, row }
    }

    /// A callin that threw something other than its prohibitions foretell. It counts as `ci`.
    pub fn ordinary_failure(signature: SignatureId, row: Row) -> Self {
        Self { symbol: (signature as u32) << Self::FLAGS | Self::ORDINARY_FAILURE, row }
    }

    pub fn renamed(self, signature: SignatureId) -> Self {
        Self {
            symbol: (signature as u32) << Self::FLAGS | self.symbol & ((1 << Self::FLAGS) - 1),
            ..self
        }
    }

    pub fn signature(self) -> SignatureId {
        (self.symbol >> Self::FLAGS) as SignatureId
    }

    /// A callin that threw.
    pub fn is_dis(self) -> bool {
        self.symbol & Self::DIS != 0
    }

    /// A `dis`, or an ordinary failure.
    pub fn threw(self) -> bool {
        self.symbol & (Self::DIS | Self::ORDINARY_FAILURE) != 0
    }

    pub fn is_end(self) -> bool {
        self.symbol & Self::END != 0
    }

    pub fn tick(self, trace: &Trace) -> Tick {
        let call = &trace[self.row];
        call.ended.filter(|_| self.is_end()).unwrap_or(call.began)
    }

    /// `dis`, or the keyword of `signature`, which is this step's.
    pub fn keyword(self, signature: &Signature) -> &'static str {
        if self.is_dis() { "dis" } else { signature.keyword() }
    }

    /// `ci this.start()`, or `dis …`.
    pub fn describe(self, signature: &Signature) -> String {
        format!("{} {}", self.keyword(signature), signature.text())
    }
}

/// Steps that several slices hold.
#[derive(Debug)]
pub struct Track {
    pub steps: Vec<Step>,
    has_throw: bool,
}

impl Track {
    pub fn new(steps: Vec<Step>) -> Arc<Self> {
        Arc::new(Self { has_throw: steps.iter().any(|step| step.threw()), steps })
    }

    /// Tells tracks apart for as long as they live.
    pub fn id(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

/// A part of the track, and how many of the slice's steps come before it: own ones, and in all.
#[derive(Clone, Debug)]
struct Run {
    own_before: usize,
    all_before: usize,
    range: Range<usize>,
}

#[derive(Clone, Debug)]
struct Shared {
    track: Arc<Track>,
    runs: Vec<Run>,
}

#[derive(Clone, Debug, Default)]
pub struct Steps {
    own: Vec<Step>,
    shared: Option<Box<Shared>>,
    has_throw: bool,
}

/// Consecutive steps of a slice.
#[derive(Clone, Debug)]
pub enum Piece<'a> {
    Own(&'a [Step]),
    Shared(&'a Track, Range<usize>),
}

impl<'a> Piece<'a> {
    pub fn steps(&self) -> &'a [Step] {
        match self {
            Self::Own(steps) => steps,
            Self::Shared(track, range) => &track.steps[range.clone()],
        }
    }
}

impl From<Vec<Step>> for Steps {
    fn from(own: Vec<Step>) -> Self {
        Self { has_throw: own.iter().any(|step| step.threw()), own, shared: None }
    }
}

impl Steps {
    pub fn push(&mut self, step: Step) {
        self.has_throw |= step.threw();
        self.own.push(step);
    }

    /// Appends part of `track`, which is the same for all calls on one slice.
    pub(super) fn share(&mut self, track: &Arc<Track>, range: Range<usize>) {
        if !range.is_empty() {
            let run = Run { own_before: self.own.len(), all_before: self.len(), range };
            let unused = || Box::new(Shared { track: track.clone(), runs: Vec::new() });
            self.shared.get_or_insert_with(unused).runs.push(run);
            self.has_throw |= track.has_throw;
        }
    }

    /// Puts ends, which were pushed with their starts, where they happened.
    pub(super) fn sort(&mut self, trace: &Trace) {
        self.own.sort_by_cached_key(|step| step.tick(trace));
    }

    /// Takes the ids of another alphabet. `track` gives the renamed form of a track.
    pub(super) fn rename(&mut self, ids: &[SignatureId], track: impl Fn(&Track) -> Arc<Track>) {
        self.own.iter_mut().for_each(|step| *step = step.renamed(ids[step.signature()]));
        if let Some(shared) = &mut self.shared {
            shared.track = track(&shared.track);
        }
    }

    fn runs(&self) -> &[Run] {
        self.shared.as_ref().map_or(&[], |shared| &shared.runs)
    }

    pub fn len(&self) -> usize {
        let shared = |run: &Run| run.all_before - run.own_before + run.range.len();
        self.own.len() + self.runs().last().map_or(0, shared)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// False only if no step threw.
    pub fn may_have_throw(&self) -> bool {
        self.has_throw
    }

    /// All the steps, if none is shared.
    pub fn unshared(&self) -> Option<&[Step]> {
        self.shared.is_none().then_some(&self.own)
    }

    /// Steps count from 1.
    pub fn at(&self, number: usize) -> Step {
        self.piece_before(number, 0).steps().last().copied().expect("the slice has that step")
    }

    /// How many steps come before the moment `tick`.
    pub fn count_before(&self, tick: Tick, trace: &Trace) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.at(middle + 1).tick(trace) < tick {
                true => low = middle + 1,
                false => high = middle,
            }
        }
        low
    }

    /// The longest piece that ends with step `last` and comes after step `first`.
    pub fn piece_before(&self, last: usize, first: usize) -> Piece<'_> {
        let earlier = &self.runs()[..self.runs().partition_point(|run| run.all_before < last)];
        let Some((run, shared)) = earlier.last().zip(self.shared.as_ref()) else {
            return Piece::Own(&self.own[first..last]);
        };
        let run_end = run.all_before + run.range.len();
        if last <= run_end {
            let index = |number: usize| run.range.start + number.saturating_sub(run.all_before);
            Piece::Shared(&shared.track, index(first)..index(last))
        } else {
            let index = |number: usize| run.own_before + number.saturating_sub(run_end);
            Piece::Own(&self.own[index(first)..index(last)])
        }
    }

    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> + Clone {
        let runs = self.runs();
        let own_before = move |run: usize| {
            let start = run.checked_sub(1).map_or(0, |previous| runs[previous].own_before);
            Piece::Own(&self.own[start..runs.get(run).map_or(self.own.len(), |run| run.own_before)])
        };
        let shared = move |run: usize| {
            Some(Piece::Shared(&self.shared.as_ref()?.track, runs.get(run)?.range.clone()))
        };
        (0..=runs.len()).flat_map(move |run| [Some(own_before(run)), shared(run)]).flatten()
    }

    /// Every step that is the slice's own. The others are in its group's tracks.
    pub fn own(&self) -> &[Step] {
        &self.own
    }

    pub fn iter(&self) -> impl Iterator<Item = Step> + Clone {
        self.pieces().flat_map(|piece| piece.steps()).copied()
    }

    pub fn to_vec(&self) -> Vec<Step> {
        let mut all = Vec::with_capacity(self.len());
        self.pieces().for_each(|piece| all.extend_from_slice(piece.steps()));
        all
    }
}
