//! Parses any line, with serde. This defines what a line means, and what is wrong with it.

use std::borrow::Cow;
use std::fmt;

use bumpalo::Bump;
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny};

use super::is_comment;
use super::record::{Datum, Fields, Header, ObjectFields, Record};
use crate::trace::json_array;

pub fn parse<'a>(line: &'a str, arena: &'a Bump) -> Record<'a> {
    let line = line.trim();
    if line.is_empty() || is_comment(line) {
        return Record::Blank;
    }
    match serde_json::from_str::<Line<'_>>(line) {
        Ok(parsed) => parsed.record(arena),
        Err(error) => {
            let cause = arena.alloc_str(&json_array::cause(&error));
            Record::Damaged { line, column: error.column().max(1), cause }
        }
    }
}

/// What one JSON string or number says.
pub fn text_of<'a>(token: &'a str, arena: &'a Bump) -> Option<&'a str> {
    Some(serde_json::from_str::<Json<'_>>(token).ok()?.datum(arena).text())
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "a JSON object")]
struct Line<'a> {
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
    inherited_callbacks: Option<Vec<String>>,
    predicted: Option<serde_json::Value>,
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
    unseen_callbacks: Option<Vec<Json<'a>>>,
    value: Option<Json<'a>>,
}

impl<'a> Line<'a> {
    fn record(self, arena: &'a Bump) -> Record<'a> {
        if let Some(version) = self.lifestate_trace {
            let names = self.inherited_callbacks.unwrap_or_default();
            let names = names.iter().map(|name| &*arena.alloc_str(name));
            return Record::Header(Header {
                version,
                omits_callbacks: self.omits_callbacks,
                inherited_callbacks: arena.alloc_slice_fill_iter(names),
                predicted: self.predicted.map(|json| &*arena.alloc_str(&json.to_string())),
            });
        }
        let fields = Fields {
            op: text(self.op, arena),
            thread: text(self.thread, arena),
            name: text(self.name, arena),
            class: text(self.class, arena),
            method: text(self.method, arena),
            params: list(self.params, arena),
            this: self.this.map(|json| json.datum(arena)),
            args: list(self.args, arena),
            at: text(self.at, arena),
            value: self.value.map(|json| json.datum(arena)),
            r#type: text(self.r#type, arena),
            message: text(self.message, arena),
        };
        fields.record(arena)
    }
}

impl<'a> Json<'a> {
    fn datum(self, arena: &'a Bump) -> Datum<'a> {
        match self {
            Self::Null => Datum::Null,
            Self::Bool(value) => Datum::Bool(value),
            Self::Number(text) => Datum::Number(arena.alloc_str(&text)),
            Self::Text(Cow::Borrowed(text)) => Datum::Text(text),
            Self::Text(Cow::Owned(text)) => Datum::Text(arena.alloc_str(&text)),
            Self::Array => Datum::Array,
            Self::Object(object) => {
                let fields = ObjectFields {
                    id: text(object.id, arena),
                    r#type: text(object.r#type, arena),
                    class: text(object.class, arena),
                    supertypes: list(object.supertypes, arena),
                    unseen_callbacks: list(object.unseen_callbacks, arena),
                    value: object.value.map(|json| json.datum(arena)),
                };
                fields.datum(arena)
            }
        }
    }
}

fn text<'a>(field: Option<Json<'a>>, arena: &'a Bump) -> Option<&'a str> {
    Some(field?.datum(arena).text())
}

fn list<'a>(field: Option<Vec<Json<'a>>>, arena: &'a Bump) -> Option<&'a [Datum<'a>]> {
    Some(arena.alloc_slice_fill_iter(field?.into_iter().map(|json| json.datum(arena))))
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
