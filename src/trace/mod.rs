//! The call tree as flat, interned rows, and one reader for each format.

mod builder;
mod describe;
mod droidlife;
mod exceptions;
pub mod java;
mod json_array;
mod jsonl;
mod model;
mod predicted;
mod replay;
mod rewrite;
#[cfg(test)]
mod tests;
pub mod tracerunner;
pub mod writer;

pub use builder::{Builder, Entry};
pub use exceptions::Crash;
pub use model::{
    Call, Exception, Kind, MethodId, ObjectId, Outcome, Row, Symbol, Tick, Trace, Value,
};
pub use predicted::{PredictedRun, Provenance};
pub use replay::Replay;
pub use rewrite::write_trace;

use crate::base::{Problem, Warnings, stream::Stream};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    TraceRunner,
    TraceRunnerJson,
    DroidLife,
    JsonLines,
}

/// How many lines may stand before the header of JSON Lines, such as a program's own output.
const STRAY_LINES: usize = 50;

impl Format {
    /// Recognises the JSON formats by the start of their text.
    pub fn of_text(head: &str) -> Option<Self> {
        let mut head = head.trim_start();
        while jsonl::is_comment(head) {
            head = head.split_once(['\n', '\r'])?.1.trim_start();
        }
        let first_line = head.lines().next()?;
        let has = |text: &str, key: &str| text.to_ascii_lowercase().contains(&format!("\"{key}\""));
        let compact: String = head.chars().filter(|c| !c.is_whitespace()).take(16).collect();
        let is_header =
            |line: &str| line.trim_start().starts_with('{') && has(line, "lifestate_trace");
        if head.starts_with('[') && has(&compact, "msg") {
            Some(Self::TraceRunnerJson)
        } else if head.lines().take(STRAY_LINES + 1).any(is_header) {
            Some(Self::JsonLines)
        } else if !head.starts_with('{') {
            None
        } else if has(head, "callbackobjects") || compact.starts_with("{\"events\":[]") {
            Some(Self::DroidLife)
        } else {
            let is_call =
                has(first_line, "op") && (has(first_line, "method") || has(first_line, "evt"));
            is_call.then_some(Self::JsonLines)
        }
    }

    /// Reads all that can be read. Text formats take a stream of UTF-8.
    pub fn read(self, name: &str, stream: Stream) -> Result<Trace, Problem> {
        let builder = Builder::new(Warnings::new(name));
        match self {
            Self::TraceRunner => tracerunner::read_binary(builder, stream),
            Self::TraceRunnerJson => tracerunner::read_json(builder, stream),
            Self::DroidLife => droidlife::read(builder, stream),
            Self::JsonLines => jsonl::read(builder, stream),
        }
    }
}
