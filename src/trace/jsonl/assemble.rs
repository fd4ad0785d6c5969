//! Adds the records of the lines to the trace, in their order.

use std::io;

use super::VERSION;
use super::record::{Call, Datum, Head, Header, Op, Record, Reference};
use crate::base::{Place, Problem, text::clip};
use crate::trace::java::{self, Plain};
use crate::trace::{Builder, Entry, Kind, ObjectId, Outcome, Symbol, Trace, Value};

const LOST_CALL: &str = "(lost call)";

pub struct Assembler {
    builder: Builder,
    /// The number of the last line.
    number: u64,
    /// By the symbol of an id: the last object that had it.
    objects: Vec<Option<ObjectId>>,
    /// The objects before this one are those of earlier runs.
    first_of_run: u32,
    values: Vec<Value>,
    seen_header: bool,
    last_thread: Symbol,
}

impl Assembler {
    pub fn new(mut builder: Builder) -> Self {
        builder.place_of = Place::Line;
        Self {
            builder,
            number: 0,
            objects: Vec::new(),
            first_of_run: 0,
            values: Vec::new(),
            seen_header: false,
            last_thread: Symbol::EMPTY,
        }
    }

    /// Takes in the next line.
    pub fn line(&mut self, record: &Record<'_>) -> Result<(), Problem> {
        self.number += 1;
        match record {
            Record::Blank => Ok(()),
            Record::Header(header) => self.header(header),
            Record::Damaged { line, column, cause } => self.damaged(line, *column, cause),
            Record::Op { thread, op } => {
                if !std::mem::replace(&mut self.seen_header, true) {
                    self.warn("the header {\"lifestate_trace\":1} is missing; read as version 1");
                }
                self.last_thread = self.builder.symbol_like(self.last_thread, thread);
                self.operation(op)
            }
        }
    }

    /// `failure` is why the next line could not be read.
    pub fn finish(mut self, failure: Option<io::Error>) -> Result<Trace, Problem> {
        if let Some(error) = failure {
            self.builder.warnings.read_failed(Place::Line(self.number + 1), &error)?;
        }
        Ok(self.builder.finish())
    }

    fn warn(&mut self, cause: impl Into<String>) {
        self.builder.warnings.add(Place::Line(self.number), cause);
    }

    fn header(&mut self, header: &Header<'_>) -> Result<(), Problem> {
        let Header { version, omits_callbacks, inherited_callbacks, predicted } = *header;
        if version != VERSION {
            let cause = format!(
                "the trace has format version {version}, and this lifestate reads version {VERSION}"
            );
            return Err(self.builder.warnings.problem(Place::Line(self.number), cause));
        }
        if std::mem::replace(&mut self.seen_header, true) {
            self.builder.abandon_open_calls();
            self.builder.next_run();
            self.first_of_run = self.builder.trace().objects().len() as u32;
        }
        self.builder.set_omits_callbacks(omits_callbacks || self.builder.trace().omits_callbacks);
        self.builder.state_inherited_callbacks(inherited_callbacks);
        if let Some(provenance) = predicted.and_then(|json| serde_json::from_str(json).ok()) {
            self.builder.state_provenance(provenance);
        }
        Ok(())
    }

    /// Keeps what the line did to the stack if its `op` is legible, so that later calls still nest.
    fn damaged(&mut self, line: &str, column: usize, cause: &str) -> Result<(), Problem> {
        let place = Place::Column(self.number, column);
        self.builder.warnings.add(place, format!("the line is lost: {cause}"));
        match line.split_once("\"op\"").and_then(|(_, rest)| rest.split('"').nth(1)) {
            Some("evt" | "cb" | "ci") => self.enter_named(Kind::Heading, LOST_CALL),
            Some("ret") => self.operation(&Op::Return(None)),
            Some("throw") => self.operation(&Op::Throw { class: "", message: "" }),
            Some("end") => self.operation(&Op::End),
            _ => Ok(()),
        }
    }

    fn enter_named(&mut self, kind: Kind, name: &str) -> Result<(), Problem> {
        self.builder.enter_named(self.last_thread, self.number, kind, name).map(drop)
    }

    fn operation(&mut self, op: &Op<'_>) -> Result<(), Problem> {
        match *op {
            Op::Call(call) => self.call(call)?,
            Op::Return(value) => {
                let outcome = Outcome::Returned(value.map(|value| self.value(value)));
                self.builder.exit(self.last_thread, self.number, None, outcome);
            }
            Op::Constructed(object) => {
                let object = self.value(object);
                self.builder.correct_new_object(self.last_thread, object);
                self.builder.exit(self.last_thread, self.number, None, Outcome::Returned(None));
            }
            Op::Throw { class, message } => {
                let outcome = self.builder.thrown(class, message);
                self.builder.exit(self.last_thread, self.number, None, outcome);
            }
            Op::Event { name, has_values } => {
                if has_values {
                    self.warn("an event has only a name, so its objects are lost; a callback is a \"cb\" with a \"method\"");
                }
                self.enter_named(Kind::Event, name)?;
            }
            Op::End => self.builder.end_run(),
            Op::Unknown(word) => self.warn(format!(
                "the line is lost: its \"op\" is \"{}\", not evt, cb, ci, ret, throw or end",
                clip(word, 40)
            )),
        }
        Ok(())
    }

    fn call(&mut self, call: &Call<'_>) -> Result<(), Problem> {
        if call.method.is_empty() {
            self.warn("the call is lost: it has no \"method\"");
            return self.enter_named(Kind::Heading, LOST_CALL);
        }
        let known = call.head.get();
        let method = match known {
            Some(head) => head.method,
            None => self.builder.method(call.class, call.method, call.param_types()),
        };
        self.values.clear();
        for &datum in [&call.this].into_iter().chain(call.args) {
            let value = self.value(datum);
            self.values.push(value);
        }
        let values = self.builder.values(&self.values, self.number)?;
        let site = known.map_or_else(|| self.builder.symbol(call.site), |head| head.site);
        call.head.set(Some(Head { method, site }));
        let entry = Entry { kind: call.kind, method, site, values };
        self.builder.enter(self.last_thread, self.number, entry).map(drop)
    }

    fn value(&mut self, datum: Datum<'_>) -> Value {
        match datum {
            Datum::Null => Value::Null,
            Datum::Bool(value) => Value::Bool(value),
            Datum::Number(text) => Value::Number(self.builder.symbol(text)),
            Datum::Text(text) => Value::Text(self.builder.symbol(text)),
            Datum::Array => Value::Opaque(self.builder.symbol("[...]")),
            Datum::Object(reference) => self.reference(reference),
        }
    }

    fn reference(&mut self, reference: &Reference<'_>) -> Value {
        let class = reference.class.unwrap_or(reference.framework_type);
        match (reference.plain, reference.value) {
            (Some(Plain::Text | Plain::Boolean | Plain::Number), Some(value)) => self.value(value),
            (None, _) if !reference.id.is_empty() => Value::Object(self.object(reference, class)),
            _ => Value::Opaque(self.builder.symbol(java::simple_name(&java::array_name(class)))),
        }
    }

    fn object(&mut self, reference: &Reference<'_>, class: &str) -> ObjectId {
        let label = self.builder.symbol(reference.id);
        let index = label.0 as usize;
        if self.objects.len() <= index {
            self.objects.resize(index + 1, None);
        }
        let known = self.objects[index].filter(|object| object.0 >= self.first_of_run);
        let id = known.unwrap_or_else(|| self.builder.labelled_object(label, class));
        self.objects[index] = Some(id);
        // A later mention may know more than the first did.
        let mut object = self.builder.trace()[id];
        if known.is_none() || &self.builder.trace()[object.framework_type] == java::OBJECT {
            object.framework_type =
                self.builder.symbol_like(object.framework_type, reference.framework_type);
        }
        if reference.class.is_some() {
            object.class = self.builder.symbol_like(object.class, class);
        }
        self.builder.objects_mut()[id.0 as usize] = object;
        for supertype in reference.supertypes {
            let supertype = self.builder.symbol(supertype.text());
            self.builder.state_supertype(object.class, supertype);
        }
        for name in reference.unseen_callbacks {
            self.builder.doubt_inherited_callback(name.text());
        }
        id
    }
}
