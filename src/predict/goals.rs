//! Looks for a crash at each place in the app that makes a call which can be disallowed.

use std::ops::AddAssign;

use super::cells::Cell;
use super::model::{Answer, Target};
use super::refine::{Bounds, shortest};
use super::{EventId, Schedule, World};
use crate::base::{OrderedMap, progress::Progress};
use crate::trace::{Kind, MethodId, Row, Symbol, Tick, Trace, Value};

/// A search for one call follows at most so many cells. With the limit on states, that bounds memory.
const CELLS: usize = 128;
/// A search for several calls at once gives way sooner, to one search for each.
const SHARED_CELLS: usize = 32;
/// Once a place has a schedule, so many further searches try to shorten it.
const IMPROVEMENTS: usize = 16;

#[derive(Clone, Copy)]
pub struct Limits {
    /// Of one search.
    pub states: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The places in the app whose call can be disallowed.
    pub places: usize,
    pub states: usize,
    /// The places with no prediction whose search has passed a limit.
    pub cut_off: usize,
    /// The places with no prediction, but with a schedule that `confirm` has refused.
    pub unconfirmed: usize,
}

impl Tally {
    pub fn is_complete(self) -> bool {
        self.cut_off + self.unconfirmed == 0
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.places += other.places;
        self.states += other.states;
        self.cut_off += other.cut_off;
        self.unconfirmed += other.unconfirmed;
    }
}

/// A callin's place in the app, as far as the recording tells.
#[derive(PartialEq, Eq, Hash)]
pub struct Place {
    method: MethodId,
    site: Symbol,
    /// The callback around it, and the class of its receiver.
    callback: Option<(MethodId, Option<Symbol>)>,
}

impl Place {
    pub fn of(trace: &Trace, row: Row) -> Self {
        let callback =
            trace.ancestry(row).map(|row| &trace[row]).find(|it| it.kind == Kind::Callback);
        let class =
            |value| if let Value::Object(it) = value { Some(trace[it].class) } else { None };
        Self {
            method: trace[row].method,
            site: trace[row].site,
            callback: callback.map(|call| (call.method, trace.receiver(call).and_then(class))),
        }
    }
}

type CallsByCell = OrderedMap<Cell, OrderedMap<EventId, Row>>;

/// The calls that were allowed in the recording, and need not be in another order.
fn places(world: &World<'_>) -> OrderedMap<Place, CallsByCell> {
    let (trace, mut places) = (world.events.trace, OrderedMap::<Place, CallsByCell>::default());
    for (&event, deed) in &world.deeds.by_event {
        for (&cell, need) in &deed.needs {
            let Some(row) = need.callin.filter(|_| world.can_reach(event, need.tick)) else {
                continue;
            };
            let history = world.history(cell);
            let can_fail = !history.at(None).holds() || history.can_be_forbidden;
            // A call can change its own cell, so this asks about the moment before it.
            if can_fail && history.at(Tick::new(need.tick.get() - 1)).holds() {
                places
                    .entry(Place::of(trace, row))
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
    mut confirm: impl FnMut(&Schedule) -> Option<P>,
) -> (Vec<P>, Tally) {
    let (mut predictions, mut tally) = (Vec::new(), Tally::default());
    for calls_by_cell in places(world).into_values() {
        let targets = calls_by_cell.into_iter().rev().map(|(cell, calls)| Target { cell, calls });
        // The last is next.
        let mut waiting = Vec::from_iter(targets);
        let (mut best, mut longest, mut improvements) = (None, usize::MAX, IMPROVEMENTS);
        let (mut is_cut_off, mut is_unconfirmed) = (false, false);
        while let Some(target) = waiting.pop().filter(|_| longest > 0 && improvements > 0) {
            if progress.is_cancelled() {
                return (predictions, tally);
            }
            improvements -= usize::from(best.is_some());
            let (is_shared, mut budget) = (target.calls.len() > 1, limits.states);
            let bounds =
                Bounds { events: longest, cells: if is_shared { SHARED_CELLS } else { CELLS } };
            let answer = shortest(world, &target, bounds, &mut budget);
            tally.states += limits.states - budget;
            match answer {
                Answer::Impossible => {}
                Answer::Found(ref schedule) if let Some(prediction) = confirm(schedule) => {
                    (best, longest) = (Some(prediction), schedule.events.len() - 1);
                }
                _ if is_shared => waiting.extend(target.calls.into_iter().map(|call| Target {
                    cell: target.cell,
                    calls: OrderedMap::from_iter([call]),
                })),
                Answer::Found(_) => is_unconfirmed = true,
                Answer::CutOff => is_cut_off = true,
            }
        }
        tally.places += 1;
        tally.cut_off += usize::from(best.is_none() && is_cut_off);
        tally.unconfirmed += usize::from(best.is_none() && is_unconfirmed && !is_cut_off);
        predictions.extend(best);
    }
    (predictions, tally)
}
