//! The slices of a named protocol: one for each way to fill its roles.

use std::sync::Arc;

use super::call_index::{BUSY, CallIndex, Indices};
use super::group::TyingCall;
use super::observer::{Members, Observer, View};
use super::ties::{Candidate, Fillings, RoleFinder, members_of};
use super::{Filler, Lens, Step, Steps, Track};
use crate::base::{Map, OrderedMap, limits};
use crate::trace::{ObjectId, Row, Tick, Trace};

/// What a slice takes from the budget besides its steps: about its size in memory.
const SLICE_COST: usize = 32;

/// The limit that an object's roles pass.
pub enum Excess {
    Fillings,
    Steps,
}

impl Excess {
    pub fn cause(&self, protocol: &str, object: &str) -> String {
        match self {
            Self::Fillings => format!(
                "the roles of {protocol} can be filled in more than {} ways for {object}, which is the limit",
                limits::FILLINGS
            ),
            Self::Steps => format!(
                "the roles of {protocol} can be filled in too many ways: at {object}, the slices pass the limit of {} million steps, and {} more for each call",
                limits::ROLE_STEPS / 1_000_000,
                limits::ROLE_STEPS_PER_CALL
            ),
        }
    }
}

/// What fills the roles of a slice, and its steps.
type Woven = (Box<[Filler]>, Steps);

/// Makes the slices of one group.
pub struct Weaver<'a> {
    indices: &'a Indices,
    finder: RoleFinder,
    fillings: Fillings,
    /// By member: whether its calls are steps, as those of `this` and of the roles that a rule names.
    is_stepping: Vec<bool>,
    members: Vec<Option<ObjectId>>,
    merger: Merger<'a>,
    titles: Map<ObjectId, Arc<str>>,
}

impl<'a> Weaver<'a> {
    pub fn new(lens: &Lens, indices: &'a Indices) -> Self {
        let is_stepping = |member: usize| {
            member == 0 || lens.patterns.iter().any(|pattern| lens.names_member(pattern, member))
        };
        Self {
            indices,
            finder: RoleFinder::new(lens),
            fillings: Fillings::default(),
            is_stepping: (0..=lens.roles.len()).map(is_stepping).collect(),
            members: Vec::new(),
            merger: Merger::new(&indices.all),
            titles: Map::default(),
        }
    }

    pub fn into_tracks(self) -> Vec<Arc<Track>> {
        self.merger.tracks.into_values().map(|timed| timed.track).collect()
    }

    /// Adds the slices of `object` that have a step. Those with roles are paid from `budget`.
    pub fn slices(
        &mut self,
        observer: &mut Observer<'_>,
        view: &mut View,
        object: ObjectId,
        budget: &mut usize,
        slices: &mut Vec<Woven>,
    ) -> Result<(), Excess> {
        if self.indices.all.calls_of(object).is_empty() {
            return Ok(());
        }
        if !self.finder.fill(observer, &self.indices.tying, object, &mut self.fillings) {
            return Err(Excess::Fillings);
        }
        for filling in self.fillings.iter() {
            let members = members_of(object, filling).zip(&self.is_stepping);
            self.members.clear();
            self.members.extend(members.map(|(member, &steps)| member.filter(|_| steps)));
            let (steps, cost) = self.merger.steps(observer, view, &self.members);
            if !filling.is_empty() {
                *budget = budget.checked_sub(cost + SLICE_COST).ok_or(Excess::Steps)?;
            }
            if !steps.is_empty() {
                let filler = |&Candidate { object, tie, row }| Filler {
                    role: view.lens.ties[tie].role.clone(),
                    title: self
                        .titles
                        .entry(object)
                        .or_insert_with(|| observer.trace.object_text(object).into())
                        .clone(),
                    is_app_class: observer.trace[object].is_app_class(),
                    tie: Some(TyingCall { object, call: view.lens.ties[tie].call.clone(), row }),
                };
                let mut fillers = Vec::with_capacity(filling.iter().flatten().count());
                fillers.extend(filling.iter().flatten().map(filler));
                slices.push((fillers.into(), steps));
            }
        }
        Ok(())
    }
}

/// A track, and the moment of each of its steps.
struct TimedTrack {
    track: Arc<Track>,
    ticks: Vec<Tick>,
}

/// Merges the steps of a slice's members. Those of a busy role are stored once, as a track.
struct Merger<'a> {
    index: &'a CallIndex,
    /// By the busy members whose steps they hold.
    tracks: OrderedMap<Box<Members>, TimedTrack>,
    /// Of the slice at hand: its busy members, and the calls and steps of the others.
    busy: Vec<Option<ObjectId>>,
    own_rows: Vec<Row>,
    own: Vec<Step>,
}

impl<'a> Merger<'a> {
    fn new(index: &'a CallIndex) -> Self {
        let (tracks, busy, own_rows, own) = Default::default();
        Self { index, tracks, busy, own_rows, own }
    }

    /// The steps of one slice, and how many calls were read for them.
    fn steps(
        &mut self,
        observer: &mut Observer<'_>,
        view: &mut View,
        members: &Members,
    ) -> (Steps, usize) {
        let (trace, index) = (observer.trace, self.index);
        self.busy.clear();
        self.own_rows.clear();
        for (member, &object) in members.iter().enumerate() {
            let calls = object.map_or(&[][..], |object| index.calls_of(object));
            let is_busy = member > 0 && calls.len() > BUSY;
            self.busy.push(object.filter(|_| is_busy));
            if !is_busy {
                self.own_rows.extend_from_slice(calls);
            }
        }
        steps_at(observer, view, members, &mut self.own_rows, &mut self.own);
        let mut cost = self.own_rows.len();
        if self.busy.iter().all(Option::is_none) {
            return (self.own.clone().into(), cost);
        }
        let track = self.tracks.get_index_of(&self.busy[..]).unwrap_or_else(|| {
            let calls = self.busy.iter().flatten().flat_map(|&object| index.calls_of(object));
            let (mut rows, mut steps) = (Vec::from_iter(calls.copied()), Vec::new());
            cost += rows.len();
            steps_at(observer, view, &self.busy, &mut rows, &mut steps);
            let ticks = steps.iter().map(|step| step.tick(trace)).collect();
            let timed = TimedTrack { track: Track::new(steps), ticks };
            self.tracks.insert_full(self.busy[..].into(), timed).0
        });
        (self.among(&self.tracks[track], trace), cost)
    }

    /// The own steps, among those of a track. That knows only the busy members, so where a call has
    /// another too, it gives way.
    fn among(&self, TimedTrack { track, ticks }: &TimedTrack, trace: &Trace) -> Steps {
        let ticks_of = |&row: &Row| [Some(trace[row].began), trace[row].ended];
        let mut own_ticks = Vec::with_capacity(2 * self.own_rows.len());
        own_ticks.extend(self.own_rows.iter().flat_map(ticks_of).flatten());
        own_ticks.sort_unstable();
        let mut steps = Steps::from(Vec::with_capacity(self.own.len()));
        let (mut own, mut taken) = (self.own.iter().peekable(), 0);
        for tick in own_ticks {
            if ticks.get(taken).is_some_and(|&next| next < tick) {
                let before = taken + ticks[taken..].partition_point(|&other| other < tick);
                steps.share(track, taken..before);
                taken = before;
            }
            taken += usize::from(ticks.get(taken) == Some(&tick));
            if let Some(&step) = own.next_if(|step| step.tick(trace) == tick) {
                steps.push(step);
            }
        }
        steps.share(track, taken..ticks.len());
        steps
    }
}

/// Makes `steps` those that the calls at `rows` give, in order. Leaves each row in `rows` once.
fn steps_at(
    observer: &mut Observer<'_>,
    view: &mut View,
    members: &Members,
    rows: &mut Vec<Row>,
    steps: &mut Vec<Step>,
) {
    rows.sort_unstable();
    rows.dedup();
    steps.clear();
    for &row in &*rows {
        let [start, end] = observer.steps(view, members, row);
        steps.extend(start);
        steps.extend(end);
    }
    steps.sort_by_key(|step| step.tick(observer.trace));
}
