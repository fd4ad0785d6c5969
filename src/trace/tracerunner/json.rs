//! Turns a record in protobuf's JSON form into its binary form, so that one decoder serves both.

use serde_json::Value as Json;

use super::wire::{Field, put_field};
use crate::trace::json_array::member;

enum Shape {
    Text,
    Number,
    Kind,
    Message(Schema),
}

use Shape::{Kind, Message, Number, Text};

/// Name, number and shape of the fields that we read.
type Schema = &'static [(&'static str, u64, Shape)];

const VALUE: Schema =
    &[("isNull", 1, Number), ("type", 2, Text), ("objectId", 4, Text), ("value", 5, Text)];
const OVERRIDE: Schema = &[("method", 1, Text), ("className", 2, Text), ("isInterface", 3, Number)];
const CALLIN: Schema = &[
    ("className", 1, Text),
    ("methodName", 2, Text),
    ("paramList", 3, Message(VALUE)),
    ("file", 5, Text),
    ("line", 6, Text),
];
const CALLBACK: Schema = &[
    ("className", 1, Text),
    ("methodName", 2, Text),
    ("paramList", 3, Message(VALUE)),
    ("callbackCallerClass", 4, Text),
    ("callbackCallerMethod", 5, Text),
    ("methodParameterTypes", 7, Text),
    ("frameworkOverrides", 9, Message(OVERRIDE)),
    ("receiverFirstFrameworkSuper", 10, Text),
];
const EXIT: Schema = &[("methodName", 2, Text), ("returnValue", 3, Message(VALUE))];
const EXCEPTION: Schema = &[
    ("throwingClassName", 1, Text),
    ("throwingMethodName", 2, Text),
    ("type", 3, Text),
    ("exceptionMessage", 4, Text),
];
const MESSAGE: Schema = &[
    ("type", 1, Kind),
    ("messageId", 2, Number),
    ("threadId", 3, Number),
    ("callinEntry", 5, Message(CALLIN)),
    ("callinExit", 6, Message(EXIT)),
    ("callinException", 7, Message(EXCEPTION)),
    ("callbackEntry", 8, Message(CALLBACK)),
    ("callbackExit", 9, Message(EXIT)),
    ("callbackException", 10, Message(EXCEPTION)),
    ("isActivityThread", 11, Number),
];

pub fn encode(record: &Json) -> Vec<u8> {
    encode_message(record, &[("msg", 1, Message(MESSAGE))])
}

/// Recurses on the schema, which is four deep, and not on the input.
fn encode_message(json: &Json, schema: Schema) -> Vec<u8> {
    let mut out = Vec::new();
    for (name, number, shape) in schema {
        let found = member(json, name);
        for value in found.as_array().map_or(std::slice::from_ref(found), Vec::as_slice) {
            let mut put = |content| put_field(&mut out, *number, content);
            match (shape, value) {
                (Message(schema), Json::Object(_)) => {
                    put(Field::Bytes(&encode_message(value, schema)))
                }
                (Text, Json::String(text)) => put(Field::Bytes(text.as_bytes())),
                (Text, Json::Number(_) | Json::Bool(_)) => {
                    put(Field::Bytes(value.to_string().as_bytes()))
                }
                (Number, Json::Bool(flag)) => put(Field::Number(u64::from(*flag))),
                (Number, Json::String(text)) => {
                    text.parse().into_iter().map(Field::Number).for_each(put)
                }
                (Kind, Json::String(name)) => {
                    kind_number(name).into_iter().map(Field::Number).for_each(put)
                }
                (Number | Kind, _) => value.as_u64().into_iter().map(Field::Number).for_each(put),
                _ => {}
            }
        }
    }
    out
}

fn kind_number(name: &str) -> Option<u64> {
    Some(match name.to_ascii_uppercase().as_str() {
        "APP" => 1,
        "CALLIN_ENTRY" => 2,
        "CALLIN_EXIT" => 3,
        // The first spelling is the schema's own.
        "CALLIN_EXEPION" | "CALLIN_EXCEPTION" => 4,
        "CALLBACK_ENTRY" => 5,
        "CALLBACK_EXIT" => 6,
        "CALLBACK_EXCEPTION" => 7,
        _ => return None,
    })
}
