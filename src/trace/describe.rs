//! Calls and values in words, for both front ends. The text is not yet escaped.

use super::java::simple_name;
use super::{Call, Exception, Kind, ObjectId, Outcome, Trace, Value};
use crate::base::text::clip;

impl Trace {
    /// `evt`, `cb` or `ci`.
    pub fn kind_word(&self, call: &Call) -> &'static str {
        match call.kind {
            _ if call.is_event() => "evt",
            Kind::Callback => "cb",
            Kind::Callin => "ci",
            Kind::Event | Kind::Heading => "",
        }
    }

    /// `Fragment.onDetach`, or an event's name.
    pub fn title(&self, call: &Call) -> String {
        match &self[self[call.method].class] {
            "" => self.method_name(call).to_owned(),
            class => format!("{}.{}", simple_name(class), self.method_name(call)),
        }
    }

    /// `Integer.parseInt(String)`, or an event's name.
    pub fn declaration(&self, call: &Call) -> String {
        let params: Vec<&str> =
            self[call.method].params.iter().map(|&param| simple_name(&self[param])).collect();
        match call.kind {
            Kind::Event | Kind::Heading => self.title(call),
            Kind::Callback | Kind::Callin => format!("{}({})", self.title(call), params.join(", ")),
        }
    }

    /// `(false, Intent@2b5d)`; the declared types where no values were recorded.
    pub fn arguments(&self, call: &Call) -> String {
        if matches!(call.kind, Kind::Event | Kind::Heading) {
            return String::new();
        }
        let params = &self[call.method].params;
        let values = self.values(call).get(1..).unwrap_or_default();
        let shown = (0..params.len().max(values.len())).map(|index| match values.get(index) {
            Some(&value) => self.value_text(value),
            None => simple_name(&self[params[index]]).to_owned(),
        });
        format!("({})", shown.collect::<Vec<_>>().join(", "))
    }

    /// `on Main@5b52`, unless the call is static.
    pub fn receiver_text(&self, call: &Call) -> Option<String> {
        let receiver = self.receiver(call).filter(|&receiver| receiver != Value::Null)?;
        Some(format!("on {}", self.value_text(receiver)))
    }

    /// `at Main.java:12` for a callin, `from Handler.dispatch` for a callback.
    pub fn site_text(&self, call: &Call) -> Option<String> {
        let word = if call.kind == Kind::Callin { "at" } else { "from" };
        Some(&self[call.site]).filter(|site| !site.is_empty()).map(|site| format!("{word} {site}"))
    }

    /// `thread 12`, if the trace has several.
    pub fn thread_text(&self, call: &Call) -> Option<String> {
        let name = &self[call.thread];
        (self.threads.len() > 1 && !name.is_empty()).then(|| format!("thread {name}"))
    }

    pub fn object_text(&self, object: ObjectId) -> String {
        let object = &self[object];
        format!("{}@{}", simple_name(&self[object.class]), &self[object.label])
    }

    pub fn value_text(&self, value: Value) -> String {
        match value {
            Value::Null => "null".to_owned(),
            Value::Bool(value) => value.to_string(),
            Value::Number(text) | Value::Opaque(text) => clip(&self[text], 200).into_owned(),
            Value::Text(text) => format!("\"{}\"", clip(&self[text], 200)),
            Value::Object(object) => self.object_text(object),
        }
    }

    /// `= 3`, `threw IllegalStateException: why`, or nothing for a plain return.
    pub fn outcome_text(&self, call: &Call) -> Option<String> {
        Some(match call.outcome {
            Outcome::Returned(value) => format!("= {}", self.value_text(value?)),
            Outcome::Unfinished => "never returned".to_owned(),
            Outcome::Threw(exception) => {
                let Exception { class, message } = self[exception];
                match (simple_name(&self[class]), &self[message]) {
                    ("", "") => "threw".to_owned(),
                    (only, "") | ("", only) => format!("threw {}", clip(only, 400)),
                    (class, message) => format!("threw {class}: {}", clip(message, 400)),
                }
            }
        })
    }
}
