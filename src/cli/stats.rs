//! `lifestate stats`.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::console::{Console, Outcome, Stop};
use super::flags::{Paths, SlicingFlags, TypeFilter};
use super::table::Table;
use crate::base::{OrderedMap, OrderedSet, Problem};
use crate::slice::{Signature, Summary};
use crate::workspace::{plain_plan, resolve_type};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  lifestate stats traces/ --json")]
pub struct Options {
    #[command(flatten)]
    paths: Paths,
    #[command(flatten)]
    only: TypeFilter,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    slicing: SlicingFlags,
}

#[derive(Default, Serialize)]
struct Report {
    traces: Vec<TraceRow>,
    types: Vec<Summary>,
}

#[derive(Serialize)]
struct TraceRow {
    path: String,
    events: usize,
    callbacks: usize,
    callins: usize,
    threads: usize,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    predicted: bool,
    warnings: Vec<String>,
}

#[derive(Default)]
struct Totals {
    alphabet: OrderedSet<Signature>,
    slices: usize,
    steps: usize,
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    let inputs = console.discover_traces(&options.paths.paths)?;
    let (mut report, plan) = (Report::default(), plain_plan(options.slicing.slicing()));
    let mut totals = OrderedMap::<Arc<str>, Totals>::default();
    inputs.for_each(
        |input| {
            let (source, groups) = input.load(&plan, &|_| true, &inputs.progress)?;
            let (counts, warnings) = (source.trace.counts(), source.trace.warnings);
            let row = TraceRow {
                path: source.name,
                events: counts.events,
                callbacks: counts.callbacks,
                callins: counts.callins,
                threads: source.trace.threads.len(),
                predicted: !source.trace.predicted.is_empty(),
                warnings: warnings.iter().map(Problem::headline).collect(),
            };
            Ok((row, warnings, groups))
        },
        |result| {
            let Some((row, warnings, groups)) = console.accept(result) else {
                return Ok::<_, Stop>(());
            };
            console.warn(&warnings);
            report.traces.push(row);
            for group in groups.into_groups() {
                let total = totals.entry(group.name.clone()).or_default();
                total.slices += group.slices.len();
                total.steps += group.step_count();
                total.alphabet.extend(group.alphabet);
            }
            Ok(())
        },
    )?;
    let only = options
        .only
        .query
        .as_deref()
        .map(|query| resolve_type(totals.keys().map(|name| &**name), query))
        .transpose()?;
    let wanted = totals.iter().filter(|(name, _)| only.is_none_or(|only| only == &***name));
    report.types = wanted
        .map(|(name, total)| Summary::new(name, &total.alphabet, total.slices, total.steps))
        .collect();
    report.types.sort_by(|a, b| b.steps.cmp(&a.steps).then_with(|| a.r#type.cmp(&b.r#type)));
    match (options.json, report.traces.is_empty()) {
        (true, _) => console.json(&report),
        (false, true) => Ok(()),
        (false, false) => Ok(write_text(&mut console.out, &report)?),
    }
}

fn write_text(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let mut traces =
        Table::new(&["events", "callbacks", "callins", "threads", "warnings", "<trace"]);
    for row in &report.traces {
        traces.row(&[
            &row.events,
            &row.callbacks,
            &row.callins,
            &row.threads,
            &row.warnings.len(),
            &format!("{}{}", row.path, if row.predicted { " (predicted)" } else { "" }),
        ]);
    }
    traces.write(out)?;
    writeln!(out)?;
    data_set_table(&report.types).write(out)
}

pub fn data_set_table<'a>(types: impl IntoIterator<Item = &'a Summary>) -> Table {
    let mut table =
        Table::new(&["slices", "mean length", "events", "callins", "rule space", "<type"]);
    for row in types {
        table.row(&[
            &row.slices,
            &format!("{:.1}", row.mean_length),
            &row.events,
            &row.callins,
            &row.rule_space,
            &row.r#type,
        ]);
    }
    table
}
