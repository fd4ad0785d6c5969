//! The events of a recording: when each ends, and which objects it is the first to show.

use std::ops::Range;

use crate::base::Map;
use crate::trace::{Call, Kind, MethodId, ObjectId, Row, Tick, Trace, Value};

/// The number of a call that is inside no other. Not each of those is an event that can be moved.
pub type EventId = usize;

/// Where a schedule leaves the recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fork {
    pub run: usize,
    /// The prefix is all that happens until this event ends. `None` is the start of the run.
    pub after: Option<EventId>,
}

#[derive(Clone, Copy)]
pub(super) struct Showing {
    pub tick: Tick,
    pub event: EventId,
    /// Some other event has the object too.
    pub is_shared: bool,
}

pub struct Events<'a> {
    pub trace: &'a Trace,
    rows: Vec<Row>,
    /// Those that end, in that order.
    endings: Vec<(Tick, EventId)>,
    /// By object: the first time that it is shown.
    showings: Vec<Option<Showing>>,
    /// The first finding of each run that has one.
    limits: Map<usize, Tick>,
}

impl<'a> Events<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        let rows = Vec::from_iter(trace.roots());
        let ending = |(event, &row): (EventId, &Row)| Some((trace[row].ended?, event));
        let mut endings = Vec::from_iter(rows.iter().enumerate().filter_map(ending));
        endings.sort_unstable();
        let mut events =
            Self { trace, rows, endings, showings: Vec::new(), limits: Map::default() };
        let mut showings: Vec<Option<Showing>> = vec![None; trace.objects().len()];
        for event in 0..events.rows.len() {
            for (tick, object) in events.uses(event) {
                let now = Showing { tick, event, is_shared: false };
                let first = showings[object.0 as usize].get_or_insert(now);
                let is_shared = first.is_shared || first.event != event;
                *first = Showing { is_shared, ..if tick < first.tick { now } else { *first } };
            }
        }
        events.showings = showings;
        events
    }

    /// The same, for a recording that has findings at these moments.
    pub fn with_findings(mut self, moments: impl Iterator<Item = Tick>) -> Self {
        for tick in moments {
            let first = self.limits.entry(self.trace.run_at(tick)).or_insert(tick);
            *first = tick.min(*first);
        }
        self
    }

    /// A prefix of `run` ends before this moment.
    pub(super) fn limit(&self, run: usize) -> Tick {
        self.limits.get(&run).copied().unwrap_or(Tick::MAX)
    }

    pub fn row(&self, event: EventId) -> Row {
        self.rows[event]
    }

    pub fn call(&self, event: EventId) -> &'a Call {
        &self.trace[self.rows[event]]
    }

    /// The event's own row, and those of the calls inside it.
    pub fn rows(&self, event: EventId) -> Range<Row> {
        self.rows[event]..self.call(event).end
    }

    /// The event that the call at `row` is in.
    pub fn around(&self, row: Row) -> EventId {
        self.rows.partition_point(|&root| root <= row) - 1
    }

    /// The calls that say most about an event: its outermost callbacks, or else itself.
    pub fn entries(&self, event: EventId) -> impl Iterator<Item = Row> {
        let (trace, row) = (self.trace, self.rows[event]);
        let inside = (trace[row].kind == Kind::Event).then(|| trace.children(row));
        let mut callbacks =
            inside.into_iter().flatten().filter(|&it| trace[it].kind == Kind::Callback);
        [callbacks.next().unwrap_or(row)].into_iter().chain(callbacks)
    }

    /// The first of them.
    pub fn entry(&self, event: EventId) -> Row {
        self.entries(event).next().unwrap_or(self.rows[event])
    }

    /// Equal for the occurrences of one callback on one object.
    pub fn kind(&self, event: EventId) -> (MethodId, Option<Value>) {
        let call = &self.trace[self.entry(event)];
        (call.method, self.trace.receiver(call))
    }

    pub fn run_of(&self, event: EventId) -> usize {
        self.trace.run_at(self.call(event).began)
    }

    pub fn of_run(&self, run: usize) -> Range<EventId> {
        let before =
            |run| self.rows.partition_point(|&row| self.trace.run_at(self.trace[row].began) < run);
        before(run)..before(run + 1)
    }

    /// The last moment of the prefix; `None` if that is empty.
    pub fn moment(&self, fork: Fork) -> Option<Tick> {
        self.call(fork.after?).ended
    }

    /// The first event to end at `tick` or later, and when it does.
    pub(super) fn first_ending(&self, tick: Tick) -> Option<(Tick, EventId)> {
        self.endings.get(self.endings.partition_point(|&(end, _)| end < tick)).copied()
    }

    /// The fork after the event around `row`, or the last before it that a prefix can end at.
    pub fn fork_at(&self, row: Row) -> Fork {
        let event = self.around(row);
        let (run, call) = (self.run_of(event), self.call(event));
        let limit = self.limit(run);
        let last = call.ended.filter(|&end| end < limit).unwrap_or(call.began);
        let ended = self.endings.partition_point(|&(end, _)| end <= last && end < limit);
        let after = self.endings[..ended].last().map(|&(_, event)| event);
        Fork { run, after: after.filter(|&event| self.run_of(event) == run) }
    }

    /// `None` for an object that no call has.
    pub(super) fn showing(&self, object: ObjectId) -> Option<Showing> {
        self.showings[object.0 as usize]
    }

    /// Whether `event` is the first to show `object`.
    pub fn is_origin(&self, event: EventId, object: ObjectId) -> bool {
        self.showing(object).is_some_and(|showing| showing.event == event)
    }

    /// Each time that a call of `event` has an object, or returns one.
    pub(super) fn uses(&self, event: EventId) -> impl Iterator<Item = (Tick, ObjectId)> {
        let trace = self.trace;
        let values = self.rows(event).flat_map(move |row| {
            let call = &trace[row];
            let given = trace.values(call).iter().map(|&value| (call.began, value));
            given.chain(call.ended.zip(trace.result(call)))
        });
        values.filter_map(|(tick, value)| Some((tick, value.object()?)))
    }
}
