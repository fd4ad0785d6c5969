//! Makes a new trace out of the calls of a recorded one, in another order.

use std::ops::Range;

use super::{
    Builder, Entry, MethodId, ObjectId, Outcome, Provenance, Row, Symbol, Tick, Trace, Value,
};
use crate::base::{Map, Problem, Set, Warnings};

/// The start or the end of a call.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment {
    tick: Tick,
    pub row: Row,
    pub is_end: bool,
}

impl Trace {
    /// Those of `rows`, as they happened.
    pub(super) fn moments(&self, rows: Range<Row>) -> Vec<Moment> {
        let both = |row: Row| {
            let moment = move |tick, is_end| Moment { tick, row, is_end };
            [Some(moment(self[row].began, false)), self[row].ended.map(|tick| moment(tick, true))]
        };
        let mut moments = Vec::from_iter(rows.flat_map(both).flatten());
        moments.sort_unstable();
        moments
    }
}

/// The calls keep the positions that they have in the recording.
pub struct Replay<'a> {
    recording: &'a Trace,
    builder: Builder,
    symbols: Map<Symbol, Symbol>,
    methods: Map<MethodId, MethodId>,
    /// The latest copy of each object.
    objects: Map<ObjectId, ObjectId>,
    labels: Set<Symbol>,
}

impl<'a> Replay<'a> {
    pub fn new(recording: &'a Trace, provenance: Provenance) -> Self {
        let mut builder = Builder::new(Warnings::new(&provenance.recording));
        builder.set_omits_callbacks(recording.omits_callbacks);
        builder.state_inherited_callbacks(&Vec::from_iter(
            recording.inherited_callbacks.iter().map(|name| &**name),
        ));
        builder.state_provenance(provenance);
        let (symbols, methods, objects, labels) = Default::default();
        let mut replay = Self { recording, builder, symbols, methods, objects, labels };
        for (class, supertype) in recording.supertypes.iter().copied().chain(recording.declarers())
        {
            let (class, supertype) = (replay.symbol(class), replay.symbol(supertype));
            replay.builder.state_supertype(class, supertype);
        }
        replay
    }

    /// Copies what happens in `rows` up to and with the moment `last`.
    pub fn copy(&mut self, rows: Range<Row>, last: Tick) -> Result<(), Problem> {
        let moments = self.recording.moments(rows).into_iter();
        for Moment { row, is_end, .. } in moments.take_while(|moment| moment.tick <= last) {
            let call = &self.recording[row];
            let thread = self.symbol(call.thread);
            if is_end {
                let outcome = self.outcome(call.outcome);
                self.builder.exit(thread, call.position, None, outcome);
                continue;
            }
            let values =
                Vec::from_iter(self.recording.values(call).iter().map(|&it| self.value(it)));
            let entry = Entry {
                kind: call.kind,
                method: self.method(call.method),
                site: self.symbol(call.site),
                values: self.builder.values(&values, call.position)?,
            };
            self.builder.enter(thread, call.position, entry)?;
        }
        Ok(())
    }

    /// From now on, the objects that `is_new` picks are other ones than before.
    pub fn renew(&mut self, is_new: impl Fn(ObjectId) -> bool) {
        self.objects.retain(|&object, _| !is_new(object));
    }

    /// The call at `row` has just been entered. It throws, and nothing catches that.
    pub fn throw(&mut self, row: Row, class: &str, message: &str) {
        let (call, outcome) = (&self.recording[row], self.builder.thrown(class, message));
        let thread = self.symbol(call.thread);
        (0..=call.depth).for_each(|_| self.builder.exit(thread, call.position, None, outcome));
    }

    pub fn finish(mut self) -> Trace {
        self.builder.end_run();
        self.builder.finish()
    }

    fn symbol(&mut self, symbol: Symbol) -> Symbol {
        *self.symbols.entry(symbol).or_insert_with(|| self.builder.symbol(&self.recording[symbol]))
    }

    fn method(&mut self, id: MethodId) -> MethodId {
        let (trace, method) = (self.recording, &self.recording[id]);
        let params = method.params.iter().map(|&param| &trace[param]);
        let copy = || self.builder.method(&trace[method.class], &trace[method.name], params);
        *self.methods.entry(id).or_insert_with(copy)
    }

    fn outcome(&mut self, outcome: Outcome) -> Outcome {
        match outcome {
            Outcome::Unfinished => outcome,
            Outcome::Returned(value) => Outcome::Returned(value.map(|value| self.value(value))),
            Outcome::Threw(id) => {
                let (trace, exception) = (self.recording, self.recording[id]);
                self.builder.thrown(&trace[exception.class], &trace[exception.message])
            }
        }
    }

    fn value(&mut self, value: Value) -> Value {
        match value {
            Value::Null | Value::Bool(_) => value,
            Value::Number(text) => Value::Number(self.symbol(text)),
            Value::Text(text) => Value::Text(self.symbol(text)),
            Value::Opaque(text) => Value::Opaque(self.symbol(text)),
            Value::Object(object) => Value::Object(self.object(object)),
        }
    }

    /// A further copy of the object `t` is `t'`.
    fn object(&mut self, id: ObjectId) -> ObjectId {
        if let Some(&copy) = self.objects.get(&id) {
            return copy;
        }
        let (trace, object) = (self.recording, self.recording[id]);
        let mut label = self.symbol(object.label);
        while !self.labels.insert(label) {
            label = self.builder.symbol(&format!("{}'", &self.builder.trace()[label]));
        }
        let copy = self.builder.labelled_object(label, &trace[object.class]);
        self.builder.objects_mut()[copy.0 as usize].framework_type =
            self.symbol(object.framework_type);
        self.objects.insert(id, copy);
        copy
    }
}

impl Trace {
    /// Each class, with each class that declares a call on it. Those are supertypes, and a part of
    /// the recording may not show them all.
    fn declarers(&self) -> impl Iterator<Item = (Symbol, Symbol)> {
        let mut seen = Set::default();
        let pairs = self.calls().iter().filter_map(|call| {
            Some((self[self.receiver(call)?.object()?].class, self[call.method].class))
        });
        pairs.filter(move |&pair| {
            seen.insert(pair) && !matches!(&self[pair.0], super::java::OBJECT | "")
        })
    }
}
