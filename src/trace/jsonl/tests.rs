//! Holds the quick ways of reading against the general one.

use fastrand::Rng;

use super::*;
use crate::base::{Warnings, lines::Lines};
use crate::testing::mutate;
use crate::testing::sketch::stream;

const NAMES: &[&str] = &[
    r#""a""#,
    r#""b""#,
    r#""""#,
    r#""java.lang.Object""#,
    r#""java.lang.Integer""#,
    r#""[I""#,
    r#""a name that is much longer than one look at the bytes""#,
    r#""caf\u00e9 \ud83d\ude00""#,
    r#""café""#,
    r#""\u0061""#,
    r#""\"\\""#,
    "7",
];
const NUMBERS: &[&str] = &[
    "0",
    "-0",
    "-12",
    "1.50",
    "1E3",
    "999999999999999999",
    "-9999999999999999999",
    "99999999999999999999",
];
const ODD: &[&str] = &[
    "null",
    "true",
    "false",
    "[]",
    "[1,[2]]",
    "{}",
    "01",
    "1.",
    "-",
    "+1",
    "1e999",
    "nul",
    "truer",
    r#""\ud800""#,
    r#""\x""#,
    "\"\t\"",
    "\"\\\n\"",
    "\"\\é\"",
    "\"",
    "",
];
const OPS: &[&str] = &["ci", "ci", "cb", "evt", "ret", "ret", "ret", "throw", "CI", "end", "no"];
const KEYS: &[&str] = &[
    "thread", "name", "class", "method", "params", "this", "args", "at", "value", "type",
    "message", "other",
];
const OBJECT_KEYS: &[&str] =
    &["id", "type", "class", "supertypes", "unseen_callbacks", "value", "other"];
const ODD_KEYS: &[&str] =
    &["op", "this", "value", "id", r"\u006fp", "omits_callbacks", "inherited_callbacks", ""];
const ODD_LINES: &[&str] = &[
    r#"{"lifestate_trace":1}"#,
    r#"{"op":"ret","lifestate_trace":1,"inherited_callbacks":["a"]}"#,
    "# a comment",
    "\u{feff}{\"op\":\"ret\"}\u{a0}",
    r#"{"op":"ret"} {"op":"ret"}"#,
    r#"{"op":"ret",}"#,
    "",
];

/// Writes random lines, most of them plain.
struct Writer(Rng);

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.usize(..choices.len())]
    }

    fn is_rare(&mut self) -> bool {
        self.0.u32(..50) == 0
    }

    fn padded(&mut self, text: &str) -> String {
        let blanks = ["", "", "", "", " ", "\t "];
        [self.pick(&blanks), text, self.pick(&blanks)].concat()
    }

    fn value(&mut self, key: &str) -> String {
        let text = match (key, self.0.u32(..6)) {
            _ if self.is_rare() => self.pick(ODD).to_owned(),
            ("op", _) => format!("\"{}\"", self.pick(OPS)),
            ("params" | "supertypes" | "unseen_callbacks" | "args", length) => {
                let item = if key == "args" { "value" } else { "name" };
                format!("[{}]", Vec::from_iter((0..length / 2).map(|_| self.value(item))).join(","))
            }
            ("this" | "value", 0..2) => self.object(OBJECT_KEYS, None),
            ("this" | "value" | "other", 2) => self.pick(NUMBERS).to_owned(),
            ("this" | "value" | "other", 3 | 4) => self.pick(&ODD[..3]).to_owned(),
            _ => self.pick(NAMES).to_owned(),
        };
        self.padded(&text)
    }

    fn object(&mut self, keys: &[&'static str], always: Option<&'static str>) -> String {
        let mut keys: Vec<&str> = keys.iter().copied().filter(|_| self.0.bool()).collect();
        keys.extend(always.into_iter().chain(self.is_rare().then(|| self.pick(ODD_KEYS))));
        self.0.shuffle(&mut keys);
        let member = |key| format!("{}:{}", self.padded(&format!("\"{key}\"")), self.value(key));
        format!("{{{}}}", Vec::from_iter(keys.into_iter().map(member)).join(","))
    }

    fn line(&mut self) -> String {
        let line = match self.0.u32(..12) {
            0 => self.pick(ODD_LINES).to_owned(),
            _ => self.object(KEYS, Some("op")),
        };
        self.padded(&line) + self.pick(&["\n", "\n", "\r\n", "\r"])
    }
}

fn builder() -> Builder {
    Builder::new(Warnings::new("t"))
}

/// Line by line, on one thread, and all by serde.
fn read_generally(bytes: &[u8]) -> Result<Trace, Problem> {
    let (mut assembler, mut lines) = (Assembler::new(builder()), Lines::new(bytes));
    loop {
        match lines.next() {
            Ok(Some((_, line))) => assembler.line(&general::parse(line, &Bump::new()))?,
            last => return assembler.finish(last.err()),
        }
    }
}

/// All that was read. The strings are apart, since their table prints in no fixed order.
fn dump(read: Result<Trace, Problem>) -> Result<(Vec<String>, String), Problem> {
    let mut trace = read?;
    let symbols = std::mem::take(&mut trace.symbols).texts();
    Ok((symbols, format!("{trace:?}")))
}

fn assert_same_trace(bytes: &[u8], block_bytes: usize, threads: usize) {
    let quickly = read_blocks(builder(), Blocks::new(stream(bytes), block_bytes), threads);
    assert_eq!(dump(quickly), dump(read_generally(bytes)), "{}", bytes.escape_ascii());
}

#[test]
fn a_plain_line_means_what_serde_says() {
    let (mut writer, mut plain_lines) = (Writer(Rng::with_seed(1)), 0);
    for _ in 0..20_000 {
        let (text, arena) = (writer.line() + &writer.line(), Bump::new());
        if let Some(parsed) = PlainParser::new(&arena).line(&text) {
            let (line, rest) = split_line(&text);
            assert_eq!(parsed, (general::parse(line, &arena), rest), "{line}");
            plain_lines += 1;
        }
    }
    assert!((10_000..18_000).contains(&plain_lines), "{plain_lines} lines were plain");
}

#[test]
fn blocks_and_threads_change_neither_the_trace_nor_its_warnings() {
    let mut writer = Writer(Rng::with_seed(2));
    for round in 0..200 {
        let mut lines: Vec<String> = (0..writer.0.usize(..60)).map(|_| writer.line()).collect();
        if round % 10 == 0 {
            lines.insert(lines.len() / 2, "{\"lifestate_trace\":2}\n".to_owned());
        }
        assert_same_trace(lines.concat().as_bytes(), 1 << writer.0.u32(4..14), 1 + round % 4);
    }
}

#[test]
fn damage_anywhere_is_read_as_serde_reads_it() {
    let mut writer = Writer(Rng::with_seed(3));
    let seed: String = (0..6).map(|_| writer.line()).collect();
    mutate::fuzz(seed.as_bytes(), |bytes| {
        assert_same_trace(bytes, 200, 1);
        true
    });
}

#[test]
fn what_recorders_write_is_plain() {
    let compact = r#"{"op":"ci","class":"a.B","method":"f","params":["int","a.C"],"this":{"id":"1","type":"a.B","class":"app.D","supertypes":["a.E"]},"args":[-1.5,null],"at":"D.java:7","thread":"w\u00e4hlen"}"#;
    let spaced = compact.replace("\":", "\": ").replace(',', ", ");
    let sorted = serde_json::from_str::<serde_json::Value>(compact).unwrap().to_string();
    let arena = Bump::new();
    for line in [compact, &spaced, &sorted] {
        let parsed = PlainParser::new(&arena).line(line);
        assert_eq!(parsed, Some((general::parse(compact, &arena), "")), "{line}");
    }
}
