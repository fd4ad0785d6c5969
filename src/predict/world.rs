//! One recording under its rules: which events can run at any point of a schedule.

use std::cell::RefCell;
use std::rc::Rc;

use super::cells::{Assignment, Cell, History, SliceSignature, Value};
use super::deeds::{Deed, Deeds, Need};
use super::{EventId, Events, Fork};
use crate::base::{Map, OrderedMap};
use crate::rules::{Link, Stepper};
use crate::slice::{Group, SignatureId};
use crate::trace::{Outcome, Row, Tick};

/// Slices, with the rules in force for them.
#[derive(Clone, Copy)]
pub struct Ruled<'a> {
    pub group: &'a Group,
    pub stepper: &'a Stepper,
}

impl Ruled<'_> {
    /// Whether a step with `signature` can fail.
    pub(super) fn judges(self, signature: SignatureId) -> bool {
        self.stepper.targets(signature) || !self.stepper.initial()[signature]
    }
}

/// Which events may leave their recorded place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freedom {
    /// Those that a step has enabled. Any other may only run again directly after itself.
    Pending,
    All,
}

/// A disallowed callin, and the slice that disallows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crash {
    pub row: Row,
    pub(super) site: SliceSignature,
}

/// What becomes of an event that is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prospect {
    Ends,
    Crashes(Crash),
}

/// Why an event may come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Readiness {
    Pending,
    /// The rules permit it without a step.
    Enabled,
    Unruled,
}

pub struct World<'a> {
    pub events: Events<'a>,
    pub groups: &'a [Ruled<'a>],
    pub(super) freedom: Freedom,
    pub(super) deeds: Deeds,
    histories: RefCell<Map<Cell, Rc<History>>>,
    /// With the objects and the thread.
    needs: RefCell<Map<EventId, Rc<OrderedMap<Cell, Need>>>>,
}

impl<'a> World<'a> {
    /// The recording has the index `source` in the slices of `groups`.
    pub fn new(
        events: Events<'a>,
        source: usize,
        groups: &'a [Ruled<'a>],
        freedom: Freedom,
    ) -> Self {
        let deeds = Deeds::new(&events, groups, source);
        let (histories, needs) = Default::default();
        Self { events, groups, freedom, deeds, histories, needs }
    }

    pub(super) fn history(&self, cell: Cell) -> Rc<History> {
        let events = &self.events;
        let make = || match cell {
            Cell::Permitted(site) => {
                let ruled = self.groups[site.group];
                History::of_signature(events, ruled, site, self.deeds.newborn(ruled, site))
            }
            Cell::Newborn(site) => History::of_newborn(events, self.groups[site.group], site),
            Cell::Shown(object) => History::of_object(events, object),
            Cell::Idle { run, thread } => History::of_thread(events, run, thread),
        };
        self.histories.borrow_mut().entry(cell).or_insert_with(|| Rc::new(make())).clone()
    }

    fn deed(&self, event: EventId) -> Option<&Deed> {
        self.deeds.by_event.get(&event)
    }

    pub(super) fn cues(&self, event: EventId) -> &[Cell] {
        self.deed(event).map_or(&[], |deed| &deed.cues)
    }

    /// What `cell` was in the recording, just before the step that has that need.
    pub(super) fn recorded(&self, cell: Cell, need: &Need) -> Value {
        self.history(cell).at(Tick::new(need.tick.get() - 1))
    }

    /// Those of its steps come first. A step that is only in doubt in the recording has none.
    pub(super) fn needs(&self, event: EventId) -> Rc<OrderedMap<Cell, Need>> {
        let make = || {
            let mut needs = self.deed(event).map(|deed| deed.needs.clone()).unwrap_or_default();
            let (events, call) = (&self.events, self.events.call(event));
            let limit = events.limit(events.run_of(event));
            needs.retain(|&cell, need| need.tick >= limit || self.recorded(cell, need).holds());
            let idle = Cell::Idle { run: events.run_of(event), thread: call.thread };
            needs.insert(idle, Need { tick: call.began, callin: None });
            for (tick, object) in events.uses(event).filter(|&(_, it)| !events.is_origin(event, it))
            {
                let first = needs.entry(Cell::Shown(object)).or_insert(Need { tick, callin: None });
                first.tick = tick.min(first.tick);
            }
            Rc::new(needs)
        };
        self.needs.borrow_mut().entry(event).or_insert_with(make).clone()
    }

    /// Whether `event` can get as far as the moment `tick`, given what it needs.
    pub(super) fn can_reach(&self, event: EventId, tick: Tick) -> bool {
        let blocked_at = self.deed(event).and_then(|deed| deed.blocked_at);
        self.events.call(event).is_event() && blocked_at.is_none_or(|blocked| tick < blocked)
    }

    /// Whether it can be followed by another, given what it needs.
    pub(super) fn can_end(&self, event: EventId) -> bool {
        let call = self.events.call(event);
        matches!(call.outcome, Outcome::Returned(_))
            && call.ended.is_some_and(|end| self.can_reach(event, end))
    }

    /// After the prefix of `fork`, and then the events `done`.
    pub(super) fn value(&self, mut cell: Cell, fork: Fork, done: &[EventId]) -> Value {
        let mut history = self.history(cell);
        for event in done.iter().rev() {
            match history.effects.get(event) {
                Some(&Assignment::Set(value)) => return value,
                Some(&Assignment::Renew(newborn)) => cell = newborn,
                None => continue,
            }
            history = self.history(cell);
        }
        history.at(self.events.moment(fork))
    }

    /// Whether a rule says when `event` comes.
    pub fn is_ruled(&self, event: EventId) -> bool {
        self.deed(event).is_some_and(|deed| deed.is_ruled)
    }

    pub fn readiness(&self, event: EventId, fork: Fork, done: &[EventId]) -> Readiness {
        let is_pending = |&cue: &Cell| self.value(cue, fork, done) == Value::Pending;
        match self.cues(event) {
            _ if !self.is_ruled(event) => Readiness::Unruled,
            cues if cues.iter().any(is_pending) => Readiness::Pending,
            _ => Readiness::Enabled,
        }
    }

    /// The cells that keep `event` from running next: to its end, or up to the callin `crash`.
    /// `None` if there are none.
    pub(super) fn obstacles(
        &self,
        event: EventId,
        crash: Option<Row>,
        fork: Fork,
        done: &[EventId],
    ) -> Option<Vec<Cell>> {
        let needs = self.needs(event);
        let unmet = needs.iter().filter(|&(&cell, need)| {
            self.comes_before(need, crash) && !self.value(cell, fork, done).holds()
        });
        let mut cells = Vec::from_iter(unmet.map(|(&cell, _)| cell));
        let is_free = self.freedom == Freedom::All
            || done.last().copied().or(fork.after) == Some(event)
            || self.readiness(event, fork, done) == Readiness::Pending;
        if !is_free {
            cells.splice(0..0, self.cues(event).iter().copied());
        }
        (!is_free || !cells.is_empty()).then_some(cells)
    }

    /// Whether an event that ends at the callin `crash` has that need. Other slices may have their
    /// say about the callin itself.
    pub(super) fn comes_before(&self, need: &Need, crash: Option<Row>) -> bool {
        crash.is_none_or(|row| need.tick <= self.events.trace[row].began && need.callin != crash)
    }

    /// Whether `value` of a callin's cell makes it crash. That it was never allowed does not, if
    /// the recorder may have left out what allows it.
    pub(super) fn is_fatal(&self, site: SliceSignature, value: Value) -> bool {
        let Ruled { group, stepper } = self.groups[site.group];
        let may_be_unseen = || {
            let slice = &group.slices[site.slice];
            let links = stepper.links_onto(site.signature, true);
            // A trigger that no slice has is past the end of the alphabet.
            let mut triggers = links.flat_map(|link| link.triggers.as_deref()).flatten();
            slice.recording.omits_callbacks
                && triggers.any(|&id| {
                    group.alphabet.get_index(id).is_none_or(|it| group.may_lack(slice, it))
                })
        };
        value == Value::Forbidden || (value == Value::No && !may_be_unseen())
    }

    /// What `event` would do if it ran next; `None` if it cannot.
    pub fn prospect(&self, event: EventId, fork: Fork, done: &[EventId]) -> Option<Prospect> {
        let crash = |(&cell, need): (&Cell, &Need)| {
            let crash = Crash { row: need.callin?, site: cell.site()? };
            let is_fatal = |value| self.is_fatal(crash.site, value);
            (is_fatal(self.value(cell, fork, done)) && !is_fatal(self.recorded(cell, need)))
                .then_some(crash)
        };
        let needs = self.deed(event).into_iter().flat_map(|deed| &deed.needs);
        let first = needs.filter_map(crash).min_by_key(|crash| crash.row);
        let is_possible = match first {
            Some(crash) => self.can_reach(event, self.events.trace[crash.row].began),
            None => self.can_end(event),
        };
        let is_free = || self.obstacles(event, first.map(|crash| crash.row), fork, done).is_none();
        (is_possible && is_free()).then_some(first.map_or(Prospect::Ends, Prospect::Crashes))
    }

    /// The rules that disallow the call of `crash`; first those that have fired after `done`.
    pub fn prohibitions(
        &self,
        Crash { site, .. }: Crash,
        fork: Fork,
        done: &[EventId],
    ) -> Vec<&Link> {
        let history = self.history(Cell::Permitted(site));
        let last_in = |&event: &EventId| {
            history.changes.iter().rfind(|it| self.events.around(it.row) == event)
        };
        let change =
            done.iter().rev().find_map(last_in).or(history.change_at(self.events.moment(fork)));
        let mut links =
            Vec::from_iter(self.groups[site.group].stepper.links_onto(site.signature, false));
        links.sort_by_key(|link| !link.fires_on(change.and_then(|change| change.trigger)));
        links
    }

    /// The group and the signature of each outermost callback of `event` that has rules.
    pub fn cue_signatures(&self, event: EventId) -> impl Iterator<Item = (usize, SignatureId)> {
        self.cues(event).iter().flat_map(|cue| cue.site()).map(|site| (site.group, site.signature))
    }

    /// Whether a rule says when the call at `row` can have the result that it has.
    pub fn needs_result(&self, row: Row) -> bool {
        let needs =
            self.deed(self.events.around(row)).into_iter().flat_map(|deed| deed.needs.values());
        needs.into_iter().any(|need| Some(need.tick) == self.events.trace[row].ended)
    }

    /// The call of the prefix that has made `event` pending.
    pub fn pending_since(&self, event: EventId, fork: Fork) -> Option<Row> {
        self.cues(event).iter().find_map(|&cue| {
            let change = *self.history(cue).change_at(self.events.moment(fork))?;
            (change.value == Value::Pending).then_some(change.row)
        })
    }
}
