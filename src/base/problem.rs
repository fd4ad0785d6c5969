//! Errors and warnings that name the file, the place and the cause.

use std::{fmt, io};

use super::excerpt::{Excerpt, Line, Mark};
use super::{limits, text::visible};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    File,
    Byte(u64),
    Line(u64),
    /// Both count from 1; the column counts characters.
    Column(u64, usize),
    /// A call's position, in formats that have no lines.
    Position(u64),
}

/// Something wrong with an input or output. Its `Display` form is safe to print on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(crate) file: String,
    pub(crate) place: Place,
    pub(crate) cause: String,
    pub(crate) hint: Option<String>,
    /// The offending line, shown with a caret under the column.
    pub(crate) excerpt: Option<Box<str>>,
}

impl Problem {
    pub(crate) fn new(file: impl fmt::Display, place: Place, cause: impl Into<String>) -> Self {
        Self { file: file.to_string(), place, cause: cause.into(), hint: None, excerpt: None }
    }

    /// A problem that belongs to no file, such as a wrong combination of flags.
    pub(crate) fn general(cause: impl Into<String>) -> Self {
        Self::new("", Place::File, cause)
    }

    pub(crate) fn io(file: impl fmt::Display, error: &io::Error) -> Self {
        Self::new(file, Place::File, io_cause(error))
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub(crate) fn excerpt(mut self, line: &str) -> Self {
        self.excerpt = (line.len() <= 400).then(|| line.replace('\t', " ").into());
        self
    }

    /// File, place and cause on one line, unescaped.
    pub(crate) fn headline(&self) -> String {
        let Self { file, cause, .. } = self;
        match self.place {
            Place::File if file.is_empty() => cause.clone(),
            Place::File => format!("{file}: {cause}"),
            Place::Byte(offset) => format!("{file}: byte {offset}: {cause}"),
            Place::Line(line) => format!("{file}:{line}: {cause}"),
            Place::Column(line, column) => format!("{file}:{line}:{column}: {cause}"),
            Place::Position(position) => format!("{file}: position {position}: {cause}"),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&visible(&self.headline()))?;
        let (Some(text), Place::Column(number, column)) = (&self.excerpt, self.place) else {
            return self
                .hint
                .iter()
                .try_for_each(|hint| write!(f, "\n  = hint: {}", visible(hint)));
        };
        let mut starts = text.char_indices().map(|(at, _)| at).skip(column - 1);
        let span = starts.next().unwrap_or(text.len())..starts.next().unwrap_or(text.len());
        let mark = Some(Mark { span, label: String::new(), is_primary: true });
        let lines = vec![Line { text: text.to_string(), mark }];
        let mut excerpt =
            Excerpt { first_number: Some(number as usize), lines, ..Excerpt::default() };
        self.hint.iter().for_each(|hint| excerpt.remark("hint", hint));
        write!(f, "\n{}", excerpt.render(false))
    }
}

impl std::error::Error for Problem {}

/// The system's words for an error, without its number.
pub fn io_cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

/// The warnings about one file. Only the first few are kept: a file of noise would give millions.
#[derive(Debug)]
pub struct Warnings {
    file: String,
    kept: Vec<Problem>,
    dropped: usize,
}

impl Warnings {
    const KEPT: usize = 20;

    pub fn new(file: &str) -> Self {
        Self { file: file.to_owned(), kept: Vec::new(), dropped: 0 }
    }

    pub fn add(&mut self, place: Place, cause: impl Into<String>) {
        if self.kept.len() < Self::KEPT {
            self.kept.push(self.problem(place, cause));
        } else {
            self.dropped += 1;
        }
    }

    pub fn problem(&self, place: Place, cause: impl Into<String>) -> Problem {
        Problem::new(&self.file, place, cause)
    }

    /// A failed read ends the file with a warning, unless a limit was passed.
    pub fn read_failed(&mut self, place: Place, error: &io::Error) -> Result<(), Problem> {
        if limits::is_exceeded(error) {
            return Err(self.problem(place, io_cause(error)));
        }
        self.add(place, format!("reading stopped here, and the rest is lost: {}", io_cause(error)));
        Ok(())
    }

    pub fn finish(mut self) -> Vec<Problem> {
        if self.dropped > 0 {
            self.kept.push(self.problem(Place::File, format!("{} more warnings", self.dropped)));
        }
        self.kept
    }
}
