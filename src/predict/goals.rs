//! Looks for a crash at each place in the app that makes a call which can be disallowed.

use std::ops::AddAssign;

use super::cells::Cell;
use super::model::{Answer, Target};
use super::refine::{Bounds, Effort, shortest};
use super::{EventId, Schedule, World};
use crate::base::{OrderedMap, progress::Progress};
use crate::trace::{MethodId, Row, Symbol, Trace, Value};

/// A search for one call follows at most so many cells. With the limit on states, that bounds memory.
pub const CELLS: usize = 128;
/// A search for several calls at once gives way sooner, to one search for each.
const SHARED_CELLS: usize = 32;
/// Once a place has a schedule, searches for a shorter one on other objects may do this much work.
const IMPROVING_WORK: usize = 1_000_000;

#[derive(Clone, Copy)]
pub struct Limits {
    /// Of one search.
    pub states: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// The places in the app whose call can be disallowed.
    pub places: usize,
    pub states: usize,
    /// The places with no prediction whose search has passed a limit.
    pub cut_off: usize,
    /// The places with no prediction, but with a schedule that `confirm` has refused.
    pub unconfirmed: usize,
}

impl Coverage {
    pub fn is_complete(self) -> bool {
        self.cut_off + self.unconfirmed == 0
    }
}

impl AddAssign for Coverage {
    fn add_assign(&mut self, other: Self) {
        self.places += other.places;
        self.states += other.states;
        self.cut_off += other.cut_off;
        self.unconfirmed += other.unconfirmed;
    }
}

/// A callin's place in the app, as far as the recording tells.
#[derive(PartialEq, Eq, Hash)]
pub struct CallSite {
    method: MethodId,
    site: Symbol,
    /// The callback around it, and the class of its receiver.
    callback: Option<(MethodId, Option<Symbol>)>,
}

impl CallSite {
    pub fn of(trace: &Trace, row: Row) -> Self {
        let callback = trace.callback_around(row).map(|row| &trace[row]);
        let class = |value: Value| Some(trace[value.object()?].class);
        Self {
            method: trace[row].method,
            site: trace[row].site,
            callback: callback.map(|call| (call.method, trace.receiver(call).and_then(class))),
        }
    }
}

type CallsByCell = OrderedMap<Cell, OrderedMap<EventId, Row>>;

/// The calls that did not fail in the recording, and may in another order.
fn places(world: &World<'_>) -> OrderedMap<CallSite, CallsByCell> {
    let (trace, mut places) = (world.events.trace, OrderedMap::<CallSite, CallsByCell>::default());
    for (&event, deed) in &world.deeds.by_event {
        for (&cell, need) in &deed.needs {
            let Some(row) = need.callin.filter(|_| world.can_reach(event, need.tick)) else {
                continue;
            };
            let history = world.history(cell);
            let can_fail = !history.at(None).holds() || history.can_be_forbidden;
            let has_failed = |site| world.is_fatal(site, world.recorded(cell, need));
            if can_fail && !cell.site().is_some_and(has_failed) {
                places
                    .entry(CallSite::of(trace, row))
                    .or_default()
                    .entry(cell)
                    .or_default()
                    .insert(event, row);
            }
        }
    }
    places
}

/// Gives at most one prediction for each place: what `confirm` makes of its shortest schedule.
pub fn search<P>(
    world: &World<'_>,
    limits: Limits,
    progress: &Progress,
    confirm: impl FnMut(&Schedule) -> Option<P>,
) -> (Vec<P>, Coverage) {
    let mut search =
        Search { world, limits, progress, confirm, work: 0, coverage: Coverage::default() };
    let found = places(world).into_values().filter_map(|calls| search.at_place(calls));
    (found.collect(), search.coverage)
}

/// Why a call that has no prediction may have one all the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    Unconfirmed,
    CutOff,
}

/// A prediction with the length of its schedule; or else the gap that the search has left, if any.
type Outcome<P> = Result<(P, usize), Option<Gap>>;

struct Search<'a, C> {
    world: &'a World<'a>,
    limits: Limits,
    progress: &'a Progress,
    confirm: C,
    /// States searched and events read.
    work: usize,
    coverage: Coverage,
}

impl<P, C: FnMut(&Schedule) -> Option<P>> Search<'_, C> {
    fn at_place(&mut self, calls_by_cell: CallsByCell) -> Option<P> {
        let (mut best, mut gap, mut work_limit) = (None, None, usize::MAX);
        for (cell, calls) in calls_by_cell {
            let longest = match &best {
                None => usize::MAX,
                Some((_, length @ 2..)) if self.work < work_limit => length - 1,
                Some(_) => break,
            };
            match self.in_cell(Target { cell, calls }, longest) {
                Ok(found) => {
                    work_limit = work_limit.min(self.work + IMPROVING_WORK);
                    best = Some(found);
                }
                Err(left) => gap = gap.max(left),
            }
        }
        let gap = gap.filter(|_| best.is_none());
        self.coverage.places += 1;
        self.coverage.cut_off += usize::from(gap == Some(Gap::CutOff));
        self.coverage.unconfirmed += usize::from(gap == Some(Gap::Unconfirmed));
        best.map(|(prediction, _)| prediction)
    }

    /// The last call goes first, since it has most objects to use. The others are searched all at
    /// once, and only if that leaves a gap one by one.
    fn in_cell(&mut self, mut target: Target, longest: usize) -> Outcome<P> {
        let cell = target.cell;
        let alone = |search: &mut Self, call| {
            let single = Target { cell, calls: OrderedMap::from_iter([call]) };
            search.attempt(&single, Bounds { events: longest, cells: CELLS })
        };
        let last = alone(self, target.calls.pop().ok_or(None)?);
        let events = last.as_ref().map_or(longest, |(_, length)| length - 1);
        if target.calls.is_empty() || events == 0 {
            return last;
        }
        let mut gap = match (self.attempt(&target, Bounds { events, cells: SHARED_CELLS }), last) {
            (Ok(found), _) | (_, Ok(found)) => return Ok(found),
            (Err(None), Err(gap)) => return Err(gap),
            (Err(Some(_)), Err(gap)) => gap,
        };
        for call in target.calls.into_iter().rev() {
            match alone(self, call) {
                Err(left) => gap = gap.max(left),
                found => return found,
            }
        }
        Err(gap)
    }

    fn attempt(&mut self, target: &Target, bounds: Bounds) -> Outcome<P> {
        if self.progress.is_cancelled() {
            return Err(Some(Gap::CutOff));
        }
        let mut effort = Effort { states_left: self.limits.states, events_read: 0 };
        let answer = shortest(self.world, target, bounds, &mut effort);
        let states = self.limits.states - effort.states_left;
        self.coverage.states += states;
        self.work += states + effort.events_read;
        match answer {
            Answer::Found(schedule) => match (self.confirm)(&schedule) {
                Some(prediction) => Ok((prediction, schedule.events.len())),
                None => Err(Some(Gap::Unconfirmed)),
            },
            Answer::Impossible => Err(None),
            Answer::CutOff => Err(Some(Gap::CutOff)),
        }
    }
}
