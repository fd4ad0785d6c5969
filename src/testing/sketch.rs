//! Tiny traces for tests, written as indented outlines.
//!
//! `ci t:Task.run(b:Button, false) !Boom` is a callin on the Task `t` that throws `Boom`.
//! With ` = t:Task` in place of ` !Boom`, it returns that.

use serde_json::{Value as Json, json};

use crate::base::stream::Stream;
use crate::trace::{Format, Trace, tracerunner};

/// The outline as JSON Lines.
pub fn jsonl(outline: &str) -> String {
    let mut records = vec![json!({"lifestate_trace": 1})];
    let mut open: Vec<(usize, Json)> = Vec::new();
    for line in outline.lines().filter(|line| !line.trim().is_empty()) {
        let indent = line.len() - line.trim_start().len();
        while let Some((_, end)) = open.pop_if(|(depth, _)| *depth >= indent) {
            records.push(end);
        }
        let (call, end) = match line.trim().split_once(" !") {
            Some((call, thrown)) => (call, json!({"op": "throw", "type": thrown})),
            None => match line.trim().split_once(" = ") {
                Some((call, result)) => (call, json!({"op": "ret", "value": value(result)})),
                None => (line.trim(), json!({"op": "ret"})),
            },
        };
        records.push(entry(call));
        open.push((indent, end));
    }
    records.extend(open.into_iter().rev().map(|(_, end)| end));
    records.iter().map(|record| format!("{record}\n")).collect()
}

fn entry(call: &str) -> Json {
    let (op, rest) = call.split_once(' ').unwrap();
    let Some((head, args)) = rest.trim_end_matches(')').split_once('(') else {
        return json!({"op": op, "name": rest});
    };
    let (receiver, method) = head.rsplit_once('.').unwrap();
    let args: Vec<Json> = args.split(", ").filter(|arg| !arg.is_empty()).map(value).collect();
    match receiver.split_once(':') {
        Some(_) => json!({"op": op, "method": method, "this": value(receiver), "args": args}),
        None => json!({"op": op, "method": method, "class": receiver, "args": args}),
    }
}

fn value(text: &str) -> Json {
    match text.split_once(':') {
        Some((id, class)) => json!({"id": id, "type": class}),
        None => serde_json::from_str(text).unwrap(),
    }
}

pub fn stream(bytes: impl Into<Vec<u8>>) -> Stream {
    Stream::new(std::io::Cursor::new(bytes.into()))
}

pub fn trace(outline: &str) -> Trace {
    Format::JsonLines.read("test", stream(jsonl(outline))).unwrap()
}

/// TraceRunner's stream, from its records in JSON form.
pub fn binary(records: &[serde_json::Value]) -> Vec<u8> {
    records.iter().flat_map(tracerunner::framed).collect()
}
