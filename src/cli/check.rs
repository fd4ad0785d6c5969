//! `lifestate check`.

use std::io::Write;

use serde::Serialize;

use super::console::{Console, Outcome, Stop};
use super::diagnostic;
use super::flags::{Format, FormatFlags, Paths, RuleFlags, SlicingFlags, SourceFlag, TypeFilter};
use super::sarif::Sarif;
use super::summary::summary;
use crate::base::{OrderedMap, Problem, text::visible};
use crate::workspace::{
    Account, AppCode, CheckedSlice, FindingKind, Grade, Report, Request, Rulebook,
};

/// So many notes on stuck steps that are no finding are printed; `--json` has all.
const DOUBTS_SHOWN: usize = 5;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lifestate check app.trace\n  lifestate check traces/ my.rules --accepted --json"
)]
pub struct Options {
    #[command(flatten)]
    paths: Paths,
    #[command(flatten)]
    only: TypeFilter,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    source: SourceFlag,
    /// Also exit with 1 for a crash that no rule explains, and for a rule that looks misspelt
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    slicing: SlicingFlags,
}

#[derive(Serialize)]
struct Json<'a> {
    slices: Vec<SliceRow<'a>>,
    findings: Vec<FindingRow<'a>>,
    notes: Vec<String>,
    caught: usize,
    unchecked: usize,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct SliceRow<'a> {
    trace: &'a str,
    r#type: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    protocol: Option<&'a str>,
    object: &'a str,
    #[serde(skip_serializing_if = "serde_json::Map::is_empty")]
    roles: serde_json::Map<String, serde_json::Value>,
    status: &'static str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    in_doubt: bool,
    step: Option<usize>,
    position: Option<u64>,
    signature: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<String>,
}

impl<'a> SliceRow<'a> {
    fn new(CheckedSlice { trace, group, slice, fault }: CheckedSlice<'a>, book: &Rulebook) -> Self {
        Self {
            trace,
            r#type: &group.name,
            protocol: group.scope.protocol.as_deref(),
            object: &slice.label,
            roles: slice
                .fillers
                .iter()
                .map(|filler| (filler.role.to_string(), (*filler.title).into()))
                .collect(),
            status: fault.map_or("sound", |fault| fault.status.word()),
            in_doubt: fault.is_some_and(|fault| fault.diagnosis.grade == Grade::InDoubt),
            step: fault.map(|fault| fault.diagnosis.number),
            position: fault.map(|fault| fault.position),
            signature: fault.map(|fault| fault.diagnosis.signature()),
            explanation: fault.map(|fault| fault.diagnosis.sentence(book)),
        }
    }
}

#[derive(Serialize)]
struct FindingRow<'a> {
    status: &'static str,
    trace: &'a str,
    position: u64,
    since: Option<u64>,
    r#type: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    protocol: Option<&'a str>,
    object: Option<&'a str>,
    signature: &'a str,
    explanation: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    predicted: bool,
}

impl<'a> FindingRow<'a> {
    fn new(finding: &'a Account, book: &Rulebook) -> Self {
        Self {
            status: finding.kind.word(),
            trace: &finding.trace,
            position: finding.position,
            since: finding.since,
            r#type: finding.object.as_ref().map(|object| &*object.type_name),
            protocol: finding.protocol.as_deref(),
            object: finding.object.as_ref().map(|object| &*object.label),
            signature: &finding.signature,
            explanation: finding.sentence(book),
            predicted: finding.is_predicted,
        }
    }
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    crate::rules::read_packs_ahead();
    let (format, code) = (options.format.format(), options.source.code()?);
    let inputs = console.discover_traces(&options.paths.paths)?;
    let book = console.rulebook(&inputs, options.rules.policy())?;
    let strays = book.stray_verdicts();
    console.warn(&strays);
    let request =
        Request { slicing: options.slicing.slicing(), only_type: options.only.query.as_deref() };
    let mut report = Report::new(&inputs, &book, request).map_err(Stop::Input)?;
    report.errors.iter().for_each(|problem| console.error(problem));
    console.warn(&report.warnings);
    let unexplained = report.count_of(FindingKind::Unexplained);
    console.found_fault = report.findings.len() > unexplained
        || (options.strict && unexplained + report.typos.len() > 0);
    let (doubts, is_unchecked) = (report.doubts(), report.files > 0 && report.tally.checked() == 0);
    if format == Format::Sarif {
        console.warn(&report.typos);
        let mut sarif = Sarif::new(&book, &code);
        report.findings.iter().for_each(|finding| sarif.add_finding(finding));
        let warnings = strays.iter().chain(&report.warnings).chain(&report.typos).chain(&doubts);
        let unchecked = is_unchecked.then(|| Problem::general(book.nothing_checked()));
        console.json(
            &sarif.finish(inputs.errors.iter().chain(&report.errors).chain(&unchecked), warnings),
        )?;
        unchecked.iter().for_each(|problem| console.note(&problem.cause));
    } else if format == Format::Json {
        console.warn(&report.typos);
        console.json(&Json {
            slices: report.checked_slices().map(|slice| SliceRow::new(slice, &book)).collect(),
            findings: report
                .findings
                .iter()
                .map(|finding| FindingRow::new(finding, &book))
                .collect(),
            notes: doubts.iter().map(Problem::headline).chain(book.rejections_note()).collect(),
            caught: report.caught,
            unchecked: report.tally.unchecked,
            warnings: strays
                .iter()
                .chain(&report.warnings)
                .chain(&report.typos)
                .map(Problem::headline)
                .collect(),
        })?;
        if is_unchecked {
            console.note(book.nothing_checked());
        }
    } else if report.files > 0 {
        report.seek_repairs(&book);
        write_findings(&report, &book, &code, console)?;
        for doubt in doubts.iter().take(DOUBTS_SHOWN) {
            writeln!(console.out, "note: {doubt}")?;
        }
        if doubts.len() > DOUBTS_SHOWN {
            writeln!(
                console.out,
                "note: {} more like these; --json lists all",
                doubts.len() - DOUBTS_SHOWN
            )?;
        }
        console.warn(&report.typos);
        writeln!(console.out, "{}", visible(&summary(&report, &book)))?;
    }
    // The program is about to end, and freeing every slice first would take a twentieth of its time.
    std::mem::forget((report, book));
    if is_unchecked { Err(Stop::Input(Vec::new())) } else { Ok(()) }
}

/// Findings that have the same cause share one diagnostic.
fn write_findings(
    report: &Report,
    book: &Rulebook,
    code: &AppCode,
    console: &mut Console,
) -> Outcome {
    let mut by_cause = OrderedMap::<_, Vec<&Account>>::default();
    report
        .findings
        .iter()
        .for_each(|finding| by_cause.entry(finding.likeness()).or_default().push(finding));
    for alike in by_cause.values() {
        let text = diagnostic::excerpt(book, code, alike[0], &alike[1..]).render(console.colours);
        writeln!(console.out, "{text}\n")?;
    }
    Ok(())
}
