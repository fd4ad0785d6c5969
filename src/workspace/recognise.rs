//! Tells what kind of file something is, by its first bytes.

use crate::base::scanner::Scanner;
use crate::base::{Problem, decode, stream::Stream, text::closest};
use crate::rules::{DIRECTIVES, PACKS};
use crate::trace::{Format, tracerunner};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Trace(Format),
    Slices,
    Rules,
    Journal,
    Empty,
    /// Another tool's file, which people take for one that lifestate reads.
    Foreign(Foreign),
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    MethodTrace,
    Perfetto,
    ChromeTrace,
    FlightRecording,
    VerivitaSpec,
}

impl Foreign {
    /// What it is and why it will not do; and what will.
    pub fn refusal(self) -> (String, &'static str) {
        let what = match self {
            Self::MethodTrace => "an Android Studio method trace",
            Self::Perfetto => "a Perfetto or systrace recording",
            Self::ChromeTrace => "a trace in Chrome's trace event format",
            Self::FlightRecording => "a Java Flight Recorder (JFR) recording",
            Self::VerivitaSpec => {
                let cause = "is a Verivita specification, whose rules are regular expressions over a whole trace, not over one object's slice";
                return (
                    cause.to_owned(),
                    "write them as a .rules file; `lifestate export` prints examples",
                );
            }
        };
        let cause =
            format!("is {what}, which times methods but names no objects, so it cannot be sliced");
        (cause, "make a trace with `lifestate record`, or with TraceRunner")
    }

    fn of_bytes(name: &str, head: &[u8]) -> Option<Self> {
        if head.starts_with(b"*version") || head.starts_with(b"SLOW") {
            Some(Self::MethodTrace)
        } else if head.starts_with(b"FLR\0") {
            Some(Self::FlightRecording)
        } else {
            let is_named = [".pftrace", ".perfetto-trace", ".perfetto"]
                .iter()
                .any(|ending| name.ends_with(ending));
            (is_perfetto(head) || (is_named && head.starts_with(b"\n"))).then_some(Self::Perfetto)
        }
    }

    fn of_text(head: &str) -> Option<Self> {
        let start = head.trim_start();
        let is_chrome = start.starts_with(['{', '['])
            && (head.contains("\"traceEvents\"")
                || (head.contains("\"ph\"") && head.contains("\"pid\"")));
        let is_spec = |line: &str| {
            ["SPEC ", "REGEXP "].iter().any(|word| line.trim_start().starts_with(word))
        };
        if is_chrome {
            Some(Self::ChromeTrace)
        } else if start.starts_with("# tracer:") || start.starts_with("TRACE:") {
            Some(Self::Perfetto)
        } else {
            (head.lines().any(is_spec) && (head.contains("[CB]") || head.contains("[CI]")))
                .then_some(Self::VerivitaSpec)
        }
    }
}

/// A Perfetto trace is nothing but packets, each a protobuf field 1 with its length.
fn is_perfetto(head: &[u8]) -> bool {
    let (mut rest, mut packets) = (head, 0);
    while let [b'\n', after_tag @ ..] = rest {
        let Some(last) = after_tag.iter().take(4).position(|&byte| byte < 0x80) else { break };
        let length = after_tag[..=last]
            .iter()
            .rev()
            .fold(0, |length, &byte| length << 7 | usize::from(byte & 0x7f));
        packets += 1;
        rest = after_tag.get(last + 1 + length..).unwrap_or_default();
    }
    let is_binary = head.iter().any(|&byte| byte < b' ' && !byte.is_ascii_whitespace());
    rest.is_empty() && packets > 0 && is_binary && !head.starts_with(b"\n\0")
}

pub fn recognise(name: &str, stream: Stream) -> Result<(Content, Stream), Problem> {
    if tracerunner::recognise(stream.head()) {
        return Ok((Content::Trace(Format::TraceRunner), stream));
    }
    let foreign = Foreign::of_bytes(name, stream.head());
    let stream = decode::to_utf8(stream);
    let head = String::from_utf8_lossy(stream.head());
    let content = match Format::of_text(&head) {
        Some(format) => Content::Trace(format),
        None if head.trim_start().starts_with("{\"lifestate_triage\"") => Content::Journal,
        None if head.trim().is_empty() && stream.is_short() => Content::Empty,
        None => foreign
            .or_else(|| Foreign::of_text(&head))
            .map_or_else(|| recognise_lines(name, &head), Content::Foreign),
    };
    match (content, stream.failure()) {
        (Content::Empty | Content::Unknown, Some(error)) => Err(Problem::io(name, error)),
        _ => Ok((content, stream)),
    }
}

/// Rules and slices both start with `type`; the first other line tells them apart.
fn recognise_lines(name: &str, head: &str) -> Content {
    let lines = || {
        head.split(['\n', '\r'])
            .map(|line| Scanner::new(line.trim_start_matches('\u{feff}')))
            .filter(|line| !line.at_end())
    };
    let starts = |line: &Scanner<'_>, words: &[&str]| {
        words.iter().any(|word| line.clone().eat_keyword(word))
    };
    let has_effect = |line: &Scanner<'_>| {
        let code = line.rest().split('#').next().unwrap_or_default().to_lowercase();
        code.split(|c: char| !c.is_alphanumeric() && c != '.')
            .any(|word| ["enables", "disables", "allows", "disallows"].contains(&word))
    };
    let is_message = |line: &Scanner<'_>| starts(line, &["init", "evt", "ci", "dis", "after"]);
    // Prose and programs start with `use` too.
    let is_directive = |line: &Scanner<'_>| {
        let mut rest = *line;
        let names_pack = |word| closest(word, PACKS.iter().map(|pack| pack.name)).is_some();
        if rest.eat_keyword("use") { names_pack(rest.word()) } else { starts(line, &DIRECTIVES) }
    };
    // Where the content is too broken to tell, the name picks the parser that can say why.
    let by_name = match name.trim_end_matches(".gz").rsplit('.').next() {
        Some("rules") => Content::Rules,
        Some("slices") => Content::Slices,
        _ => Content::Unknown,
    };
    let is_typed = lines().next().is_some_and(|line| is_directive(&line));
    match lines().find(|line| !is_directive(line)) {
        _ if head.contains('\0') => Content::Unknown,
        Some(line) if starts(&line, &["slice"]) => Content::Slices,
        Some(line) if (is_typed || is_message(&line)) && has_effect(&line) => Content::Rules,
        _ if by_name != Content::Unknown => by_name,
        Some(line) if is_typed && is_message(&line) => Content::Rules,
        None if is_typed => Content::Rules,
        _ => Content::Unknown,
    }
}
