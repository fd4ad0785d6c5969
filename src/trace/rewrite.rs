//! Writes a trace that is in memory, and has one run, as JSON Lines.

use std::io::{self, Write};

use serde_json::json;

use super::replay::Moment;
use super::writer::{self, Op, write_end, write_op};
use super::{Call, Kind, Outcome, Symbol, Trace, Value};
use crate::base::{Map, text::safe_json};

struct Rewriter<'a> {
    trace: &'a Trace,
    /// By class, until its first object is written.
    supertypes: Map<Symbol, Vec<String>>,
}

pub fn write_trace(out: &mut impl Write, trace: &Trace) -> io::Result<()> {
    let mut header = json!({ "lifestate_trace": super::jsonl::VERSION });
    if trace.omits_callbacks {
        header["omits_callbacks"] = true.into();
        header["inherited_callbacks"] = json!(trace.inherited_callbacks);
    }
    if let Some(predicted) = trace.predicted.first() {
        header["predicted"] = json!(predicted.provenance);
    }
    writeln!(out, "{}", safe_json(&header))?;
    let mut rewriter = Rewriter { trace, supertypes: Map::default() };
    for &(class, supertype) in &trace.supertypes {
        rewriter.supertypes.entry(class).or_default().push(trace[supertype].to_owned());
    }
    for Moment { row, is_end, .. } in trace.moments(trace.rows()) {
        let call = &trace[row];
        let op = if is_end { rewriter.end(call) } else { rewriter.start(call) };
        write_op(out, &op, Some(&trace[call.thread]).filter(|name| !name.is_empty()))?;
    }
    write_end(out)
}

impl Rewriter<'_> {
    fn start(&mut self, call: &Call) -> Op {
        let (trace, method) = (self.trace, &self.trace[call.method]);
        let op = match call.kind {
            Kind::Event | Kind::Heading => return Op::Evt { name: trace[method.name].to_owned() },
            Kind::Callback => Op::Cb,
            Kind::Callin => Op::Ci,
        };
        let mut values = trace.values(call).iter().map(|&value| self.value(value));
        op(writer::Call {
            class: trace[method.class].to_owned(),
            method: trace[method.name].to_owned(),
            params: method.params.iter().map(|&param| trace[param].to_owned()).collect(),
            this: values.next().filter(|this| *this != writer::Value::Null),
            args: values.collect(),
            at: Some(trace[call.site].to_owned()).filter(|site| !site.is_empty()),
        })
    }

    fn end(&mut self, call: &Call) -> Op {
        let trace = self.trace;
        match call.outcome {
            Outcome::Threw(id) => Op::Throw {
                r#type: trace[trace[id].class].to_owned(),
                message: Some(trace[trace[id].message].to_owned()).filter(|text| !text.is_empty()),
            },
            _ => Op::Ret { value: trace.result(call).map(|value| self.value(value)) },
        }
    }

    fn value(&mut self, value: Value) -> writer::Value {
        let trace = self.trace;
        match value {
            Value::Null => writer::Value::Null,
            Value::Bool(value) => writer::Value::Bool(value),
            Value::Number(text) => match (trace[text].parse(), trace[text].parse::<f64>()) {
                (Ok(integer), _) => writer::Value::Integer(integer),
                (_, Ok(real)) if real.is_finite() => writer::Value::Real(real),
                _ => writer::Value::Text(trace[text].to_owned()),
            },
            Value::Text(text) => writer::Value::Text(trace[text].to_owned()),
            Value::Opaque(text) if trace[text].starts_with('[') => {
                writer::Value::Opaque { r#type: "Object[]".to_owned() }
            }
            Value::Opaque(text) => writer::Value::Opaque { r#type: trace[text].to_owned() },
            Value::Object(id) => {
                let object = &trace[id];
                let supertypes = self.supertypes.remove(&object.class).unwrap_or_default();
                let (framework_type, class) = (&trace[object.framework_type], &trace[object.class]);
                writer::Value::object(&trace[object.label], framework_type, class, supertypes)
            }
        }
    }
}
