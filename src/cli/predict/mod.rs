//! `lifestate predict`.

mod text;

use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::console::{Console, Outcome, Stop};
use super::flags::{Format, FormatFlags, Paths, RuleFlags, SlicingFlags, SourceFlag};
use super::mining::from_one_to;
use super::sarif::Sarif;
use crate::base::text::{count, visible};
use crate::base::{Place, Problem, save};
use crate::predict::{CELLS, Freedom, Limits};
use crate::trace::write_trace;
use crate::workspace::{Brief, Forecast, Input, Inputs, Prediction, Rulebook};

const EXAMPLES: &str = "\
Examples:
  lifestate predict run.jsonl
  lifestate predict run.jsonl -o crash.jsonl; lifestate crash.jsonl
  lifestate predict traces/ --format sarif --source src > lifestate.sarif

Exit status: 0 no prediction; 1 a possible crash; 2 bad input or usage, or nothing checked.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    paths: Paths,
    /// Also move the events that no step has enabled, such as clicks
    #[arg(long)]
    all: bool,
    /// Write the run of the first possible crash, as a trace
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// With -o: write that of this possible crash instead
    #[arg(long, value_name = "N", default_value_t = 1, requires = "output", value_parser = from_one_to(1_000_000))]
    pick: usize,
    /// The most states in the search for one call
    #[arg(long, value_name = "N", default_value_t = Brief::DEFAULT.limits.states, value_parser = from_one_to(1_000_000_000))]
    states: usize,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    source: SourceFlag,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    slicing: SlicingFlags,
}

#[derive(Serialize)]
struct Json<'a> {
    predictions: Vec<Row<'a>>,
    complete: bool,
    states: usize,
    with_findings: &'a [String],
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Row<'a> {
    /// Which possible crash it is, from 1.
    crash: usize,
    trace: &'a str,
    position: u64,
    r#type: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    protocol: Option<&'a str>,
    object: Option<&'a str>,
    signature: Option<String>,
    after: Option<u64>,
    schedule: Vec<u64>,
    since: Option<u64>,
    site: Option<&'a str>,
    explanation: &'a str,
    remedies: &'a [String],
    doubts: &'a [String],
}

impl<'a> Row<'a> {
    fn new(crash: usize, prediction: &'a Prediction) -> Self {
        let account = &prediction.account;
        Self {
            crash,
            trace: &account.trace,
            position: account.position,
            r#type: account.object.as_ref().map(|object| &*object.type_name),
            protocol: account.protocol.as_deref(),
            object: prediction.object.as_deref(),
            signature: account.diagnosis.as_ref().map(|it| it.why.signature.to_string()),
            after: prediction.after.as_ref().map(|event| event.position),
            schedule: prediction.schedule.iter().map(|event| event.position).collect(),
            since: account.since,
            site: account.site.as_deref(),
            explanation: &prediction.story,
            remedies: &prediction.remedies,
            doubts: &prediction.doubts,
        }
    }
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    crate::rules::read_packs_ahead();
    let code = options.source.code()?;
    let inputs = console.discover_traces(&options.paths.paths)?;
    let book = console.rulebook(&inputs, options.rules.policy())?;
    options.output.iter().try_for_each(|path| check_output(path, &inputs, &book))?;
    let brief = Brief {
        freedom: if options.all { Freedom::All } else { Freedom::Pending },
        limits: Limits { states: options.states },
        keeps_runs: options.output.is_some(),
    };
    let mut forecast =
        Forecast::new(&inputs, &book, options.slicing.slicing(), brief).map_err(Stop::Input)?;
    forecast.warnings.splice(0..0, book.stray_verdicts());
    forecast.errors.iter().for_each(|problem| console.error(problem));
    console.warn(&forecast.warnings);
    console.found_fault = !forecast.crashes.is_empty();
    let unchecked = (forecast.recordings > 0 && forecast.checked == 0)
        .then(|| Problem::general(book.nothing_checked()));
    let errors = Vec::from_iter(inputs.errors.iter().chain(&forecast.errors).chain(&unchecked));
    let numbered = (1..).zip(&forecast.crashes);
    match options.format.format() {
        Format::Text if forecast.checked == 0 => {}
        Format::Text => {
            for alike in &forecast.crashes {
                let text =
                    text::excerpt(&book, &code, &alike[0], &alike[1..]).render(console.colours);
                writeln!(console.out, "{text}\n")?;
            }
            writeln!(console.out, "{}", summary(&forecast, &book))?;
        }
        Format::Json => console.json(&Json {
            predictions: numbered
                .flat_map(|(crash, alike)| alike.iter().map(move |it| Row::new(crash, it)))
                .collect(),
            complete: forecast.search.is_complete() && errors.is_empty(),
            states: forecast.search.states,
            with_findings: &forecast.failing,
            warnings: forecast.warnings.iter().map(Problem::headline).collect(),
        })?,
        Format::Sarif => {
            let mut sarif = Sarif::new(&book, &code);
            forecast.crashes.iter().for_each(|alike| sarif.add_prediction(alike));
            let gap = (!forecast.search.is_complete()).then(|| Problem::general(forecast.extent()));
            console
                .json(&sarif.finish(errors.into_iter(), forecast.warnings.iter().chain(&gap)))?;
        }
    }
    if let Some(path) = &options.output {
        write_run(path, options.pick, &forecast, console)?;
    }
    unchecked.map_or(Ok(()), |problem| Err(problem.into()))
}

/// The last lines: what limits the result, and the result.
fn summary(forecast: &Forecast, book: &Rulebook) -> String {
    let mut notes = Vec::from_iter(book.rejections_note());
    let failing = match &forecast.failing[..] {
        [] => None,
        [only] => Some(format!("{only} has")),
        several => Some(format!("{} recordings have", several.len())),
    };
    notes.extend(failing.map(|they| {
        format!("{they} a finding, which `lifestate check` explains; no schedule starts after it")
    }));
    notes.extend((forecast.search.cut_off > 0).then(|| {
        format!("a search ends after {CELLS} cells, or after the states that --states allows")
    }));
    if forecast.search.places == 0 {
        notes.push(
            "no recorded step disallows a recorded call; record the user leaving, too".to_owned(),
        );
    }
    let found = match forecast.crashes.len() {
        0 => "no crash predicted".to_owned(),
        crashes => count(crashes, "possible crash"),
    };
    if !forecast.crashes.is_empty() {
        notes.push(
            "a recording does not show the app's own flags, and one may prevent a crash".to_owned(),
        );
    }
    format!(
        "{}searched {} in {}: {found}; {}",
        String::from_iter(notes.iter().map(|note| format!("note: {}\n", visible(note)))),
        count(forecast.search.places, "call site"),
        count(forecast.recordings, "recording"),
        forecast.extent()
    )
}

fn check_output(path: &Path, inputs: &Inputs, book: &Rulebook) -> Result<(), Problem> {
    let given = inputs.data.iter().filter_map(|input| input.path());
    let refusal = |cause| Err(Problem::new(path.display(), Place::File, cause));
    save::check_output(path, given.chain(book.paths()))?;
    if path == Path::new("-") {
        return refusal("-o needs a file, since standard output has the report");
    }
    let there = path.exists().then(|| Inputs::discover(&[path.to_owned()], &inputs.progress));
    let is_predicted =
        |input: &Input| input.read(&inputs.progress).is_ok_and(|it| !it.trace.predicted.is_empty());
    if there.is_some_and(|there| !there.rules.is_empty() || !there.data.iter().all(is_predicted)) {
        return refusal("holds a recording or rules; -o replaces only a predicted run");
    }
    save::check_writable(path).map_err(|error| Problem::io(path.display(), &error))
}

fn write_run(path: &Path, number: usize, forecast: &Forecast, console: &mut Console) -> Outcome {
    let Some(run) = forecast.runs.get(number - 1) else {
        let cause = format!("is not written, as there is no possible crash {number}");
        if !forecast.runs.is_empty() {
            return Err(Problem::new(path.display(), Place::File, cause).into());
        }
        console.note(format!("{} is not written, as no crash is predicted", path.display()));
        return Ok(());
    };
    let mut text = Vec::new();
    write_trace(&mut text, run)?;
    save::write_whole(path, &String::from_utf8_lossy(&text))
        .map_err(|error| Problem::io(path.display(), &error))?;
    let others = if forecast.runs.len() > 1 { "; --pick N writes another" } else { "" };
    console.note(format!("{} has the run of possible crash {number}{others}", path.display()));
    Ok(())
}
