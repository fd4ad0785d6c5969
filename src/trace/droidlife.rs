//! Reads the JSON of DroidLife, the paper's own recorder.

use serde_json::Value as Json;

use super::json_array::{self, items, member, string};
use super::{Builder, Entry, Kind, MethodId, ObjectId, Outcome, Symbol, Trace, Value, java};
use crate::base::text::{clip, count};
use crate::base::{Map, Place, Problem, stream::Stream};

/// DroidLife watches only the UI thread.
const THREAD: Symbol = Symbol::EMPTY;

struct Reader {
    builder: Builder,
    methods: Map<Box<str>, MethodId>,
    objects: Map<Box<str>, ObjectId>,
    /// For each dynamic class, the class in the signature of the first call that it received.
    framework_types: Map<Symbol, Symbol>,
    calls: u64,
    events: usize,
}

pub fn read(mut builder: Builder, stream: Stream) -> Result<Trace, Problem> {
    builder.set_omits_callbacks(true);
    let mut reader = Reader {
        builder,
        objects: Map::default(),
        methods: Map::default(),
        framework_types: Map::default(),
        calls: 0,
        events: 0,
    };
    if let Err(error) = json_array::for_each(stream, "events", &mut |event| reader.event(event))? {
        json_array::report(error, &count(reader.events, "event"), &mut reader.builder.warnings)?;
    }
    for object in reader.builder.objects_mut() {
        object.framework_type = *reader.framework_types.get(&object.class).unwrap_or(&object.class);
    }
    Ok(reader.builder.finish())
}

impl Reader {
    fn event(&mut self, event: &Json) -> Result<(), Problem> {
        let callbacks = items(event, "callbackObjects");
        if !member(event, "callbackObjects").is_array() {
            let cause = format!(
                "event {} has no list \"callbackObjects\"; its calls are lost",
                self.events + 1
            );
            self.builder.warnings.add(Place::Position(self.calls), cause);
        }
        if member(event, "initial") == true || string(event, "initial").eq_ignore_ascii_case("true")
        {
            if self.events > 0 {
                self.builder.next_run();
                self.objects.clear();
            }
            if callbacks.is_empty() {
                return Ok(());
            }
            self.builder.enter_named(THREAD, self.calls, Kind::Heading, "init")?;
        } else {
            self.events += 1;
            let name = event_name(string(event, "signature"));
            self.builder.enter_named(THREAD, self.calls, Kind::Event, &name)?;
        }
        for callback in callbacks {
            self.enter(Kind::Callback, callback)?;
            for callin in items(callback, "callinList") {
                self.enter(Kind::Callin, callin)?;
                self.exit();
            }
            self.exit();
        }
        self.exit();
        Ok(())
    }

    fn exit(&mut self) {
        self.builder.exit(THREAD, self.calls, None, Outcome::Returned(None));
    }

    fn enter(&mut self, kind: Kind, call: &Json) -> Result<(), Problem> {
        let position = self.calls;
        self.calls += 1;
        let signature = string(call, "signature");
        let Some(method) = self.method(signature) else {
            let cause = format!("the call is lost: \"{}\" is no signature", clip(signature, 60));
            self.builder.warnings.add(Place::Position(position), cause);
            return self
                .builder
                .enter_named(THREAD, position, Kind::Heading, "(lost call)")
                .map(drop);
        };

        let values: Vec<Value> =
            items(call, "concreteArgs").iter().map(|value| self.value(value)).collect();
        let trace = self.builder.trace();
        if let Some(&Value::Object(receiver)) =
            values.first().filter(|_| &trace[trace[method].class] != java::OBJECT)
        {
            self.framework_types.entry(trace[receiver].class).or_insert(trace[method].class);
        }
        let values = self.builder.values(&values, position)?;
        self.builder
            .enter(THREAD, position, Entry { kind, method, site: Symbol::EMPTY, values })
            .map(drop)
    }

    fn method(&mut self, signature: &str) -> Option<MethodId> {
        if let Some(&method) = self.methods.get(signature) {
            return Some(method);
        }
        let (class, name, params) = parse_signature(signature)?;
        let method = self.builder.method(class, name, params.iter().map(String::as_str));
        self.methods.insert(signature.into(), method);
        Some(method)
    }

    fn value(&mut self, json: &Json) -> Value {
        let text = match json {
            Json::String(text) => text.as_str(),
            Json::Bool(value) => return Value::Bool(*value),
            _ => return Value::Null,
        };
        let description = match (text, text.strip_prefix("pObj_").zip(text.rsplit_once('@'))) {
            ("null", _) => return Value::Null,
            ("true" | "false", _) => return Value::Bool(text == "true"),
            (_, Some((typed, (_, id)))) => match class_name(typed.trim_start_matches("array ")) {
                class if typed.starts_with("array") || java::plain_class(class).is_some() => {
                    java::simple_name(class)
                }
                class => return Value::Object(self.object(text, id, class)),
            },
            _ => text.strip_suffix("_v").unwrap_or(text),
        };
        Value::Opaque(self.builder.symbol(description))
    }

    fn object(&mut self, key: &str, id: &str, class: &str) -> ObjectId {
        if let Some(&object) = self.objects.get(key) {
            return object;
        }
        let object = self.builder.object(id, class);
        self.objects.insert(key.into(), object);
        object
    }
}

/// The name in `class a.B (no class loader)`.
fn class_name(text: &str) -> &str {
    text.split([' ', '@']).nth(1).unwrap_or(text)
}

/// Class, method and parameter types of `class a.B (no class loader).run(I)V`.
fn parse_signature(signature: &str) -> Option<(&str, &str, Vec<String>)> {
    let (head, descriptor) = signature.rsplit_once('(')?;
    let (owner, name) = head.rsplit_once('.')?;
    Some((class_name(owner), name, java::descriptor_types(descriptor.split_once(')')?.0)?))
}

/// The handler, then the posted runnable if there is one, then the message code.
fn event_name(signature: &str) -> String {
    let Ok(fields @ Json::Object(_)) = serde_json::from_str(signature) else {
        return signature.to_owned();
    };
    let class = |key| class_name(string(&fields, key)).rsplit('.').next().unwrap_or_default();
    let what = member(&fields, "what");
    let parts = [class("targetField"), class("callbackField"), &format!("what={what}")];
    parts.iter().filter(|part| !part.is_empty()).copied().collect::<Vec<_>>().join(" ")
}
