//! Results go to standard output, problems to standard error, and both decide the exit status.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::num::NonZeroU8;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};

use crate::base::{Place, Problem, save::FileId, stream::ByteCount, text::safe_json};
use crate::workspace::{Inputs, Policy, Rulebook};

const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
const MARGIN: Style = AnsiColor::Blue.on_default().bold();

/// Why a command stopped early.
pub enum Stop {
    Input(Vec<Problem>),
    Output(io::Error),
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Input(vec![problem])
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub type Outcome = Result<(), Stop>;

pub struct Console {
    pub out: BufWriter<Stdout>,
    /// Whether `out` may hold colours.
    pub colours: bool,
    /// Something is stuck or violated.
    pub found_fault: bool,
    /// The status of a command that we ran and that failed. It goes before our own.
    pub failed_command: Option<NonZeroU8>,
    had_bad_input: bool,
}

impl Console {
    pub fn new() -> Self {
        let colours = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        Self {
            out: BufWriter::with_capacity(64 << 10, io::stdout()),
            colours,
            found_fault: false,
            failed_command: None,
            had_bad_input: false,
        }
    }

    fn say(&mut self, style: Style, label: &str, problem: &Problem) {
        if io::stdout().is_terminal() {
            let _ = self.out.flush();
        }
        // With standard error gone there is nobody left to tell.
        let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {problem}");
    }

    pub fn error(&mut self, problem: &Problem) {
        self.had_bad_input = true;
        self.say(ERROR, "error", problem);
    }

    pub fn warn<'a>(&mut self, problems: impl IntoIterator<Item = &'a Problem>) {
        problems.into_iter().for_each(|problem| self.say(WARNING, "warning", problem));
    }

    pub fn fault(&mut self, label: &str, problem: &Problem) {
        self.say(ERROR, label, problem);
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.say(MARGIN, "note", &Problem::general(text));
    }

    /// The value of `result`; a bad file is named, and the rest go on.
    pub fn accept<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.error(&problem)).ok()
    }

    pub fn json(&mut self, report: &impl serde::Serialize) -> Outcome {
        Ok(writeln!(self.out, "{}", safe_json(report))?)
    }

    pub fn discover(&mut self, paths: &[PathBuf]) -> Inputs {
        let inputs =
            Inputs::discover_for(FileId::of_stream(io::stdout()), paths, &ByteCount::default());
        inputs.errors.iter().for_each(|problem| self.error(problem));
        self.warn(&inputs.warnings);
        inputs
    }

    /// As [`Self::discover`], for a command that has nothing to do without a trace.
    pub fn discover_traces(&mut self, paths: &[PathBuf]) -> Result<Inputs, Stop> {
        let inputs = self.discover(paths);
        match (inputs.data.is_empty(), inputs.rules.first()) {
            _ if inputs.is_blocked() => Err(Stop::Input(Vec::new())),
            (false, _) => Ok(inputs),
            (true, Some(rules)) if inputs.errors.is_empty() => Err(Problem::new(
                &rules.name,
                Place::File,
                "holds rules, and no trace or slices file is given",
            )
            .into()),
            (true, _) => Err(Stop::Input(Vec::new())),
        }
    }

    pub fn rulebook(&mut self, inputs: &Inputs, policy: Policy) -> Result<Rulebook, Stop> {
        let mut warnings = Vec::new();
        if let Some(path) = policy.triage.as_ref().filter(|path| !path.exists()) {
            warnings.push(Problem::new(
                path.display(),
                Place::File,
                "there is no such journal, so no rule has a verdict",
            ));
        }
        let book = inputs.rulebook(policy, &mut warnings);
        self.warn(&warnings);
        let book = book.map_err(Stop::Input)?;
        let output = FileId::of_stream(io::stdout());
        let is_output = |path: &&Path| {
            output.is_some() && path.metadata().ok().and_then(|file| FileId::of(&file)) == output
        };
        if let Some(journal) = book.paths().find(is_output) {
            return Err(Problem::new(
                journal.display(),
                Place::File,
                "is a journal, and the output goes there too",
            )
            .into());
        }
        Ok(book)
    }

    /// The rules in the file that `flag` names.
    pub fn rules_file(
        &mut self,
        path: &Path,
        flag: &str,
        policy: Policy,
    ) -> Result<Rulebook, Stop> {
        let inputs = self.discover(&[path.to_owned()]);
        if inputs.rules.is_empty() {
            return Err(Problem::new(
                path.display(),
                Place::File,
                format!("{flag} needs a rules file"),
            )
            .into());
        }
        self.rulebook(&inputs, policy)
    }

    pub fn finish(mut self, outcome: Outcome) -> ExitCode {
        let flushed = self.out.flush().map_err(Stop::Output);
        match outcome.and(flushed) {
            Ok(()) => {}
            // The reader has seen enough, as with `| head`.
            Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
            Err(Stop::Output(error)) => self.error(&Problem::io("standard output", &error)),
            Err(Stop::Input(problems)) => {
                self.had_bad_input = true;
                problems.iter().for_each(|problem| self.error(problem));
            }
        }
        let own = if self.had_bad_input { 2 } else { u8::from(self.found_fault) };
        ExitCode::from(self.failed_command.map_or(own, NonZeroU8::get))
    }
}
