//! Writes the project's JSON Lines.

use std::io::{self, Write};

use serde::Serialize;

use crate::base::text::safe_json;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Value {
    Null,
    Bool(bool),
    Integer(i64),
    Real(f64),
    Text(String),
    Object {
        id: String,
        r#type: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        class: Option<String>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        supertypes: Vec<String>,
    },
    /// Of this, only the type is known.
    Opaque {
        r#type: String,
    },
}

impl Value {
    pub fn object(
        id: impl ToString,
        framework_type: &str,
        class: &str,
        supertypes: Vec<String>,
    ) -> Self {
        Self::Object {
            id: id.to_string(),
            r#type: framework_type.to_owned(),
            class: (class != framework_type).then(|| class.to_owned()),
            supertypes,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Call {
    pub class: String,
    pub method: String,
    pub params: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub this: Option<Value>,
    pub args: Vec<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "op", rename_all = "lowercase")]
pub enum Op {
    Evt {
        name: String,
    },
    Cb(Call),
    Ci(Call),
    Ret {
        #[serde(skip_serializing_if = "Option::is_none")]
        value: Option<Value>,
    },
    Throw {
        r#type: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        message: Option<String>,
    },
}

/// Starts a recording. `omits_callbacks` says that only overridden callbacks can be seen.
pub fn write_header(out: &mut impl Write, omits_callbacks: bool) -> io::Result<()> {
    let extra = if omits_callbacks { ",\"omits_callbacks\":true" } else { "" };
    writeln!(out, "{{\"lifestate_trace\":{}{extra}}}", super::jsonl::VERSION)
}

/// The line is written in one piece, so that a reader never sees half of it for long.
pub fn write_op(out: &mut impl Write, op: &Op, thread: Option<&str>) -> io::Result<()> {
    #[derive(Serialize)]
    struct Line<'a> {
        #[serde(flatten)]
        op: &'a Op,
        #[serde(skip_serializing_if = "Option::is_none")]
        thread: Option<&'a str>,
    }
    out.write_all((safe_json(&Line { op, thread }) + "\n").as_bytes())
}

/// Ends a run in good order: the calls that are still open are no sign of damage.
pub fn write_end(out: &mut impl Write) -> io::Result<()> {
    out.write_all(b"{\"op\":\"end\"}\n")
}

/// A whole recording of one thread.
pub fn write_run(out: &mut impl Write, ops: &[Op]) -> io::Result<()> {
    write_header(out, false)?;
    ops.iter().try_for_each(|op| write_op(out, op, None))
}
