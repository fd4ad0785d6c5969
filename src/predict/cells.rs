//! The facts that decide whether an event can run, and what the recording does to each.

use super::{EventId, Events, Ruled};
use crate::base::OrderedMap;
use crate::slice::{SignatureId, Step, Word};
use crate::trace::{self, ObjectId, Row, Symbol, Tick};

/// One signature of one slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SliceSignature {
    pub group: usize,
    pub slice: usize,
    pub signature: SignatureId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    /// The signature is permitted.
    Permitted(SliceSignature),
    /// It would be for a new object with the same roles, whose slice has only their steps.
    Newborn(SliceSignature),
    /// Some event has shown the object.
    Shown(ObjectId),
    /// The thread is inside no event.
    Idle { run: usize, thread: Symbol },
}

impl Cell {
    pub fn site(self) -> Option<SliceSignature> {
        match self {
            Self::Permitted(site) | Self::Newborn(site) => Some(site),
            Self::Shown(_) | Self::Idle { .. } => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    No,
    /// A step has prohibited it.
    Forbidden,
    Yes,
    /// A step has enabled the callback, so it may come at any time.
    Pending,
}

impl Value {
    pub fn holds(self) -> bool {
        matches!(self, Self::Yes | Self::Pending)
    }
}

/// What running an event does to a cell. `C` names cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Assignment<C> {
    Set(Value),
    /// The slice's object is a new one, so it takes the value of that cell.
    Renew(C),
}

#[derive(Clone, Copy)]
pub struct Change {
    pub tick: Tick,
    pub row: Row,
    pub value: Value,
    /// The signature of the step that makes it, if a step does.
    pub trigger: Option<SignatureId>,
}

pub struct History {
    initial: Value,
    /// In the recording.
    pub changes: Vec<Change>,
    pub effects: OrderedMap<EventId, Assignment<Cell>>,
    pub can_be_pending: bool,
    pub can_be_forbidden: bool,
}

impl History {
    fn new(initial: Value) -> Self {
        let (changes, effects) = Default::default();
        Self { initial, changes, effects, can_be_pending: false, can_be_forbidden: false }
    }

    /// The last change up to and with the moment `tick`.
    pub fn change_at(&self, tick: Option<Tick>) -> Option<&Change> {
        self.changes[..self.changes.partition_point(|change| Some(change.tick) <= tick)].last()
    }

    pub fn at(&self, tick: Option<Tick>) -> Value {
        self.change_at(tick).map_or(self.initial, |change| change.value)
    }

    fn add(&mut self, events: &Events<'_>, change: Change) {
        self.changes.push(change);
        self.effects.insert(events.around(change.row), Assignment::Set(change.value));
        self.can_be_pending |= change.value == Value::Pending;
        self.can_be_forbidden |= change.value == Value::Forbidden;
    }

    pub fn of_object(events: &Events<'_>, object: ObjectId) -> Self {
        let mut history = Self::new(Value::No);
        if let Some(showing) = events.showing(object) {
            let row = events.row(showing.event);
            history
                .add(events, Change { tick: showing.tick, row, value: Value::Yes, trigger: None });
        }
        history
    }

    /// An event that is moved runs whole, and so leaves its thread as it was.
    pub fn of_thread(events: &Events<'_>, run: usize, thread: Symbol) -> Self {
        let mut history = Self::new(Value::Yes);
        for event in events.of_run(run).filter(|&event| events.call(event).thread == thread) {
            let (call, row) = (events.call(event), events.row(event));
            history.changes.push(Change { tick: call.began, row, value: Value::No, trigger: None });
            history.changes.extend(call.ended.map(|tick| Change {
                tick,
                row,
                value: Value::Yes,
                trigger: None,
            }));
        }
        history
    }

    /// `newborn` is the cell that a new object starts from, if the slice has roles.
    pub fn of_signature(
        events: &Events<'_>,
        ruled: Ruled<'_>,
        site: SliceSignature,
        newborn: Option<Cell>,
    ) -> Self {
        let slice = &ruled.group.slices[site.slice];
        let mut history = Self::of_steps(events, ruled, site.signature, slice.steps.iter());
        if let Some(showing) = slice.object.and_then(|object| events.showing(object)) {
            let renewal = newborn.map_or(Assignment::Set(history.initial), Assignment::Renew);
            history.effects.entry(showing.event).or_insert(renewal);
        }
        history
    }

    pub fn of_newborn(events: &Events<'_>, ruled: Ruled<'_>, site: SliceSignature) -> Self {
        let (trace, slice) = (events.trace, &ruled.group.slices[site.slice]);
        let has = |row: Row, object: ObjectId| {
            trace.values(&trace[row]).contains(&trace::Value::Object(object))
        };
        let lacks_this = |step: &Step| {
            let result = trace.result(&trace[step.row]).filter(|_| step.is_end());
            !slice.object.is_some_and(|this| {
                has(step.row, this) || result == Some(trace::Value::Object(this))
            })
        };
        let mut history =
            Self::of_steps(events, ruled, site.signature, slice.steps.iter().filter(lacks_this));
        // If one role makes all the changes, a new object in that role starts afresh.
        let fillers = slice.fillers.iter().filter_map(|filler| Some(filler.tie.as_ref()?.object));
        let deciding =
            fillers.filter(|&object| history.changes.iter().all(|change| has(change.row, object)));
        for showing in Vec::from_iter(deciding.flat_map(|object| events.showing(object))) {
            history.effects.entry(showing.event).or_insert(Assignment::Set(history.initial));
        }
        history
    }

    fn of_steps(
        events: &Events<'_>,
        Ruled { group, stepper }: Ruled<'_>,
        target: SignatureId,
        steps: impl Iterator<Item = Step>,
    ) -> Self {
        let is_default = stepper.initial()[target];
        let is_callback = !group.alphabet[target].is_callin() && !group.alphabet[target].is_end();
        let mut history = Self::new(if is_default { Value::Yes } else { Value::No });
        // A switch such as `setEnabled(true)` only restores the default, and asks for nothing.
        let is_switch = |step: Step| {
            is_default && group.alphabet[step.signature()].params().any(Word::is_boolean)
        };
        for step in steps {
            let value = match stepper.effect(step, target) {
                Some(true) if is_callback && !is_switch(step) => Value::Pending,
                Some(true) => Value::Yes,
                Some(false) => Value::Forbidden,
                // What needs no step to enable it was only asked for by one, and has now come.
                None if is_callback && is_default && step.signature() == target => Value::Yes,
                None => continue,
            };
            let (tick, trigger) = (step.tick(events.trace), Some(step.signature()));
            history.add(events, Change { tick, row: step.row, value, trigger });
        }
        history
    }
}
