//! One journal file: append-only JSON Lines, each line complete in itself so that git can merge.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::{Judgement, Verdict};
use crate::base::text::{clip, safe_json};
use crate::base::{
    Place, Problem, Warnings, decode, lines::Lines, problem::io_cause, save, stream::Stream,
};
use crate::rules::{RuleKey, parse_rule};
use crate::slice::Block;

/// How each line starts.
const MARK: &str = "{\"lifestate_triage\":";

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: RuleKey,
    pub judgement: Judgement,
    pub at: SystemTime,
}

#[derive(Serialize, Deserialize)]
struct Line {
    #[serde(default)]
    lifestate_triage: u32,
    r#type: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    protocol: Option<String>,
    rule: String,
    verdict: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    note: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    defines_rule: bool,
    #[serde(default)]
    at: String,
}

impl Line {
    fn of(entry: &Entry) -> Self {
        Self {
            lifestate_triage: 1,
            r#type: entry.key.block.type_name.to_string(),
            protocol: entry.key.block.protocol.as_deref().map(str::to_owned),
            rule: entry.key.rule.to_string(),
            verdict: entry.judgement.verdict.word().to_owned(),
            note: entry.judgement.note.clone(),
            defines_rule: entry.judgement.defines_rule,
            at: humantime::format_rfc3339_micros(entry.at).to_string(),
        }
    }

    /// A line without a time counts as written at `fallback`.
    fn parse(text: &str, fallback: SystemTime) -> Result<Entry, String> {
        let line: Self = serde_json::from_str(text).map_err(|_| "it is cut short or damaged")?;
        let verdict = Verdict::ALL
            .into_iter()
            .find(|verdict| verdict.word().eq_ignore_ascii_case(&line.verdict));
        let verdict = verdict.ok_or_else(|| {
            format!("\"{}\" is no verdict that this version knows", clip(&line.verdict, 40))
        })?;
        let rule =
            parse_rule(&line.rule).map_err(|error| format!("in its rule, {}", error.cause))?;
        Ok(Entry {
            key: RuleKey {
                block: Block {
                    type_name: line.r#type.into(),
                    protocol: line.protocol.map(Into::into),
                },
                rule,
            },
            judgement: Judgement { verdict, note: line.note, defines_rule: line.defines_rule },
            at: humantime::parse_rfc3339_weak(&line.at).unwrap_or(fallback),
        })
    }
}

/// Tells whether a file has changed.
type Stamp = Option<(u64, Option<SystemTime>)>;

#[derive(Clone, Debug)]
pub struct Journal {
    pub path: PathBuf,
    /// The file as it was when all of it was last known.
    seen: Stamp,
}

impl Journal {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), seen: None }
    }

    fn stamp(&self) -> Stamp {
        let metadata = fs::metadata(&self.path).ok()?;
        Some((metadata.len(), metadata.modified().ok()))
    }

    pub fn has_changed(&self) -> bool {
        self.stamp() != self.seen
    }

    /// The entries, and warnings about lines that are none. A missing file is an empty journal.
    pub fn read(&mut self) -> Result<(Vec<Entry>, Vec<Problem>), Problem> {
        let name = self.path.display().to_string();
        let stamp = self.stamp();
        let mut entries: Vec<Entry> = Vec::new();
        let mut warnings = Warnings::new(&name);
        if self.path.is_dir() {
            return Err(warnings.problem(Place::File, "is a folder, not a triage journal"));
        }
        if self.path.is_file() {
            let file = File::open(&self.path).map_err(|error| Problem::io(&name, &error))?;
            let mut lines = Lines::new(decode::to_utf8(Stream::peek(file)));
            let (mut is_ours, mut is_foreign) = (false, false);
            while let Some((number, text)) =
                lines.next().map_err(|error| Problem::io(&name, &error))?
            {
                // A crash can leave zeros where a line was about to be.
                let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
                if text.is_empty() || is_conflict_marker(text) {
                    continue;
                }
                let previous = entries.last().map_or(SystemTime::UNIX_EPOCH, |entry| entry.at);
                match Line::parse(text, previous) {
                    Ok(entry) => entries.push(entry),
                    Err(why) => {
                        warnings.add(Place::Line(number), format!("the line is left out: {why}"));
                        is_ours |=
                            text.starts_with(MARK) || (MARK.starts_with(text) && text.len() > 1);
                        is_foreign |= !MARK.starts_with(text);
                    }
                }
            }
            // Appending to it would damage somebody's file.
            if entries.is_empty() && is_foreign && !is_ours {
                return Err(warnings
                    .problem(Place::File, "is no triage journal")
                    .hint("name a journal, or a file that does not exist yet"));
            }
        }
        self.seen = stamp;
        Ok((entries, warnings.finish()))
    }

    /// Why a verdict could not be saved here, as far as that shows without writing.
    pub fn obstacle(&self) -> Option<Problem> {
        save::check_writable(&self.path).err().map(|error| self.unsaved(&error))
    }

    /// Returns once all of `entries` are on disk; after a failure, none are.
    pub fn append(&mut self, entries: &[Entry]) -> Result<(), Problem> {
        let text: String = entries.iter().map(|entry| safe_json(&Line::of(entry)) + "\n").collect();
        save::check_writable(&self.path)
            .and_then(|()| self.append_text(text))
            .map_err(|error| self.unsaved(&error))
    }

    fn append_text(&mut self, mut text: String) -> io::Result<()> {
        let mut file = File::options().read(true).append(true).create(true).open(&self.path)?;
        // Some network file systems have no locks; there, appending alone keeps lines apart.
        let _ = file.lock();
        let length = file.metadata()?.len();
        let was_current = !self.has_changed() || length == 0;
        if length > 0 {
            let (mut first, mut last) = ([0], [0]);
            file.read_exact(&mut first)?;
            if first[0] >= 0xfe {
                return Err(io::Error::other("the journal was saved as UTF-16; save it as UTF-8"));
            }
            file.seek(SeekFrom::End(-1))?;
            file.read_exact(&mut last)?;
            if last != *b"\n" {
                text.insert(0, '\n');
            }
        }
        if let Err(error) = file.write_all(text.as_bytes()).and_then(|()| file.sync_data()) {
            let _ = file.set_len(length);
            return Err(error);
        }
        if length == 0 {
            save::sync_folder_of(&self.path);
        }
        if was_current {
            self.seen = self.stamp();
        }
        Ok(())
    }

    fn unsaved(&self, error: &io::Error) -> Problem {
        Problem::new(
            self.path.display(),
            Place::File,
            format!("cannot save verdicts: {}", io_cause(error)),
        )
    }
}

/// Both sides of a merge conflict hold, so its markers need no resolving.
fn is_conflict_marker(line: &str) -> bool {
    ["<<<<<<<", "|||||||", "=======", ">>>>>>>"].iter().any(|marker| line.starts_with(marker))
}
