//! Reads the project's own format, JSON Lines.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny};

use super::java::{self, Plain};
use super::{Builder, Entry, Kind, ObjectId, Outcome, Symbol, Trace, Value};
use crate::base::{Map, Place, Problem, lines::Lines, stream::Stream, text::clip};

pub const VERSION: u64 = 1;

pub fn is_comment(line: &str) -> bool {
    line.starts_with('#') || line.starts_with("//")
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "a JSON object")]
struct Record<'a> {
    lifestate_trace: Option<u64>,
    omits_callbacks: bool,
    #[serde(borrow)]
    op: Option<Json<'a>>,
    thread: Option<Json<'a>>,
    name: Option<Json<'a>>,
    class: Option<Json<'a>>,
    method: Option<Json<'a>>,
    params: Option<Vec<Json<'a>>>,
    this: Option<Json<'a>>,
    args: Option<Vec<Json<'a>>>,
    at: Option<Json<'a>>,
    #[serde(deserialize_with = "null_is_a_value")]
    value: Option<Json<'a>>,
    r#type: Option<Json<'a>>,
    message: Option<Json<'a>>,
}

fn null_is_a_value<'de: 'a, 'a, D: Deserializer<'de>>(
    json: D,
) -> Result<Option<Json<'a>>, D::Error> {
    Json::deserialize(json).map(Some)
}

/// Any JSON value, borrowing its strings from the line where it can.
enum Json<'a> {
    Null,
    Bool(bool),
    Number(String),
    Text(Cow<'a, str>),
    Array,
    Object(Box<Reference<'a>>),
}

#[derive(Deserialize)]
struct Reference<'a> {
    #[serde(borrow)]
    id: Option<Json<'a>>,
    r#type: Option<Json<'a>>,
    class: Option<Json<'a>>,
    supertypes: Option<Vec<Json<'a>>>,
    value: Option<Json<'a>>,
}

impl Json<'_> {
    fn text(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Number(text) => text,
            _ => "",
        }
    }

    /// What stands for the declared type when a call gives `args` but no `params`.
    fn evident_type(&self) -> &str {
        match self {
            Self::Bool(_) => "boolean",
            Self::Number(text) if text.parse::<i64>().is_ok() => "int",
            Self::Number(_) => "double",
            Self::Text(_) => "java.lang.String",
            Self::Array => "java.lang.Object[]",
            Self::Object(object) => object.framework_type(),
            Self::Null => java::OBJECT,
        }
    }
}

impl Reference<'_> {
    fn framework_type(&self) -> &str {
        self.r#type.as_ref().or(self.class.as_ref()).map_or(java::OBJECT, Json::text)
    }
}

fn text<'a>(field: &'a Option<Json<'_>>) -> &'a str {
    field.as_ref().map_or("", Json::text)
}

impl<'de: 'a, 'a> Deserialize<'de> for Json<'a> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(JsonVisitor)
    }
}

struct JsonVisitor;

impl<'de> de::Visitor<'de> for JsonVisitor {
    type Value = Json<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value")
    }
    fn visit_unit<E>(self) -> Result<Json<'de>, E> {
        Ok(Json::Null)
    }
    fn visit_bool<E>(self, value: bool) -> Result<Json<'de>, E> {
        Ok(Json::Bool(value))
    }
    fn visit_i64<E>(self, value: i64) -> Result<Json<'de>, E> {
        Ok(Json::Number(value.to_string()))
    }
    fn visit_u64<E>(self, value: u64) -> Result<Json<'de>, E> {
        Ok(Json::Number(value.to_string()))
    }
    fn visit_f64<E>(self, value: f64) -> Result<Json<'de>, E> {
        Ok(Json::Number(format!("{value:?}")))
    }
    fn visit_borrowed_str<E>(self, value: &'de str) -> Result<Json<'de>, E> {
        Ok(Json::Text(value.into()))
    }
    fn visit_str<E>(self, value: &str) -> Result<Json<'de>, E> {
        Ok(Json::Text(value.to_owned().into()))
    }
    fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<Json<'de>, A::Error> {
        IgnoredAny.visit_seq(items).map(|_| Json::Array)
    }
    fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<Json<'de>, A::Error> {
        Deserialize::deserialize(de::value::MapAccessDeserializer::new(map)).map(Json::Object)
    }
}

struct Reader {
    builder: Builder,
    objects: Map<Box<str>, ObjectId>,
    values: Vec<Value>,
    seen_header: bool,
    last_thread: Symbol,
}

pub fn read(mut builder: Builder, stream: Stream) -> Result<Trace, Problem> {
    builder.place_of = Place::Line;
    let mut reader = Reader {
        builder,
        objects: Map::default(),
        values: Vec::new(),
        seen_header: false,
        last_thread: Symbol::EMPTY,
    };
    let mut lines = Lines::new(stream);
    loop {
        match lines.next() {
            Ok(Some((number, line))) => reader.line(number, line.trim())?,
            Ok(None) => break,
            Err(error) => break reader.builder.warnings.read_failed(lines.place(), &error)?,
        }
    }
    Ok(reader.builder.finish())
}

impl Reader {
    fn line(&mut self, number: u64, line: &str) -> Result<(), Problem> {
        if line.is_empty() || is_comment(line) {
            return Ok(());
        }
        let record: Record<'_> = match serde_json::from_str(line) {
            Ok(record) => record,
            Err(error) => return self.damaged(number, line, &error),
        };
        if let Some(version) = record.lifestate_trace {
            return self.header(number, version, record.omits_callbacks);
        }
        if !std::mem::replace(&mut self.seen_header, true) {
            let cause = "the header {\"lifestate_trace\":1} is missing; read as version 1";
            self.builder.warnings.add(Place::Line(number), cause);
        }
        self.last_thread = self.builder.symbol(text(&record.thread));
        self.operation(number, text(&record.op), &record)
    }

    fn header(&mut self, number: u64, version: u64, omits_callbacks: bool) -> Result<(), Problem> {
        if version != VERSION {
            let cause = format!(
                "the trace has format version {version}, and this lifestate reads version {VERSION}"
            );
            return Err(self.builder.warnings.problem(Place::Line(number), cause));
        }
        if std::mem::replace(&mut self.seen_header, true) {
            self.builder.abandon_open_calls();
            self.builder.next_run();
            self.objects.clear();
        }
        self.builder.set_omits_callbacks(omits_callbacks || self.builder.trace().omits_callbacks);
        Ok(())
    }

    /// Keeps what the line did to the stack if its `op` is legible, so that later calls still nest.
    fn damaged(
        &mut self,
        number: u64,
        line: &str,
        error: &serde_json::Error,
    ) -> Result<(), Problem> {
        let cause = format!("the line is lost: {}", super::json_array::cause(error));
        self.builder.warnings.add(Place::Column(number, error.column().max(1)), cause);
        match line.split_once("\"op\"").and_then(|(_, rest)| rest.split('"').nth(1)) {
            Some("evt" | "cb" | "ci") => self.enter_lost(number),
            Some(op @ ("ret" | "throw" | "end")) => self.operation(number, op, &Record::default()),
            _ => Ok(()),
        }
    }

    fn enter_lost(&mut self, number: u64) -> Result<(), Problem> {
        self.builder.enter_named(self.last_thread, number, Kind::Heading, "(lost call)").map(drop)
    }

    fn operation(&mut self, number: u64, op: &str, record: &Record<'_>) -> Result<(), Problem> {
        let thread = self.last_thread;
        let is = |word: &str| op.eq_ignore_ascii_case(word);
        // Rules write a callback as `evt`, and so do people who write a trace.
        let has_values = record.this.is_some() || record.args.is_some();
        let is_call_as_event = is("evt") && has_values && record.method.is_some();
        if is("ci") || is("cb") || is_call_as_event {
            self.call(number, if is("ci") { Kind::Callin } else { Kind::Callback }, record)?;
        } else if is("ret") {
            let value = record.value.as_ref().map(|value| self.value(value));
            self.builder.exit(thread, number, None, Outcome::Returned(value));
        } else if is("throw") {
            let outcome = self.builder.thrown(text(&record.r#type), text(&record.message));
            self.builder.exit(thread, number, None, outcome);
        } else if is("evt") {
            if has_values {
                let cause = "an event has only a name, so its objects are lost; a callback is a \"cb\" with a \"method\"";
                self.builder.warnings.add(Place::Line(number), cause);
            }
            self.builder.enter_named(thread, number, Kind::Event, text(&record.name))?;
        } else if is("end") {
            self.builder.end_run();
        } else {
            let cause = format!(
                "the line is lost: its \"op\" is \"{}\", not evt, cb, ci, ret, throw or end",
                clip(op, 40)
            );
            self.builder.warnings.add(Place::Line(number), cause);
        }
        Ok(())
    }

    fn call(&mut self, number: u64, kind: Kind, record: &Record<'_>) -> Result<(), Problem> {
        let name = text(&record.method);
        if name.is_empty() {
            self.builder
                .warnings
                .add(Place::Line(number), "the call is lost: it has no \"method\"");
            return self.enter_lost(number);
        }
        let args = record.args.as_deref().unwrap_or_default();
        let class = match (text(&record.class), &record.this) {
            ("", Some(receiver)) => receiver.evident_type(),
            (class, _) => class,
        };
        let params = record.params.as_deref().unwrap_or_default();
        let undeclared = args.iter().skip(params.len()).map(Json::evident_type);
        let method =
            self.builder.method(class, name, params.iter().map(Json::text).chain(undeclared));
        self.values.clear();
        for json in [record.this.as_ref().unwrap_or(&Json::Null)].into_iter().chain(args) {
            let value = self.value(json);
            self.values.push(value);
        }
        let values = self.builder.values(&self.values, number)?;
        let site = self.builder.symbol(text(&record.at));
        self.builder.enter(self.last_thread, number, Entry { kind, method, site, values }).map(drop)
    }

    fn value(&mut self, json: &Json<'_>) -> Value {
        match json {
            Json::Null => Value::Null,
            Json::Bool(value) => Value::Bool(*value),
            Json::Number(text) => Value::Number(self.builder.symbol(text)),
            Json::Text(text) => Value::Text(self.builder.symbol(text)),
            Json::Array => Value::Opaque(self.builder.symbol("[...]")),
            Json::Object(reference) => self.reference(reference),
        }
    }

    fn reference(&mut self, reference: &Reference<'_>) -> Value {
        let (id, framework_type) = (text(&reference.id), reference.framework_type());
        let class = reference.class.as_ref().map_or(framework_type, Json::text);
        match (java::plain_class(class), &reference.value) {
            (Some(Plain::Text | Plain::Boolean | Plain::Number), Some(value)) => {
                return self.value(value);
            }
            (None, _) if !id.is_empty() => {}
            _ => {
                return Value::Opaque(
                    self.builder.symbol(java::simple_name(&java::array_name(class))),
                );
            }
        }
        let known = self.objects.get(id).copied();
        let object = known.unwrap_or_else(|| self.builder.object(id, class));
        if known.is_none() {
            self.objects.insert(id.into(), object);
        }
        // A later mention may know more than the first did.
        let trace = self.builder.trace();
        if known.is_none() || &trace[trace[object].framework_type] == java::OBJECT {
            let symbol = self.builder.symbol(framework_type);
            self.builder.objects_mut()[object.0 as usize].framework_type = symbol;
        }
        if reference.class.is_some() {
            let symbol = self.builder.symbol(class);
            self.builder.objects_mut()[object.0 as usize].class = symbol;
        }
        for supertype in reference.supertypes.iter().flatten() {
            let class = self.builder.trace()[object].class;
            let supertype = self.builder.symbol(supertype.text());
            self.builder.state_supertype(class, supertype);
        }
        Value::Object(object)
    }
}
