//! `lifestate eval`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::console::{Console, Outcome};
use super::flags::{JournalFlag, Paths, SlicingFlags, TypeFilter};
use super::mining::{MiningFlags, chosen_type, load_sources, name_some, with_progress};
use super::stats::data_set_table;
use super::table::Table;
use crate::mine::ENOUGH_SLICES;
use crate::mine::eval::{self, FOLDS, MethodReport, TOP, TypeReport};
use crate::slice::Group;
use crate::workspace::{Policy, Standard, material, plain_plan, short_names};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lifestate eval traces/ --type Button\n  lifestate eval traces/ --triage mined.triage\n  lifestate eval runs.jsonl --truth model.rules"
)]
pub struct Options {
    #[command(flatten)]
    paths: Paths,
    #[command(flatten)]
    only: TypeFilter,
    /// Judge the candidates by these true rules, instead of by a triage journal
    #[arg(long, value_name = "RULES", conflicts_with = "triage")]
    truth: Option<PathBuf>,
    #[command(flatten)]
    journal: JournalFlag,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    mining: MiningFlags,
    #[command(flatten)]
    slicing: SlicingFlags,
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    let inputs = console.discover_traces(&options.paths.paths)?;
    let (book, standard) = match &options.truth {
        Some(path) => (console.rules_file(path, "--truth", Policy::default())?, Standard::Truth),
        None => (console.rulebook(&inputs, options.journal.policy())?, Standard::Verdicts),
    };
    let material =
        material(&load_sources(&inputs, console), &plain_plan(options.slicing.slicing()));
    let only = chosen_type(&options.only, &material, &[])?;
    let (groups, settings) = (material.groups_named(only), options.mining.settings());
    let evaluate = |group: &Group, progress| {
        let judge = standard.judge(&book, group);
        eval::evaluate(&material, group, &settings, judge.as_deref(), &progress)
    };
    let reports = with_progress("evaluating", |progress| {
        progress.share_out(&groups, Group::step_count, evaluate)
    });
    if options.json {
        console.json(&serde_json::json!({ "types": reports }))?;
    } else if !reports.is_empty() {
        write_tables(&mut console.out, &reports)?;
    }
    if let Some(names) = name_some(
        groups.iter().filter(|group| group.slices.len() < ENOUGH_SLICES).map(|group| &*group.name),
    ) {
        console.note(format!(
            "too little data (fewer than {ENOUGH_SLICES} slices) to evaluate {names}"
        ));
    }
    Ok(())
}

fn bar(share: f64) -> String {
    format!("{share:.2} {:.<10}", "#".repeat((share * 10.0).round() as usize))
}

fn write_tables(out: &mut impl Write, reports: &[TypeReport]) -> io::Result<()> {
    let names = short_names(&reports.iter().map(|report| &*report.data.r#type).collect::<Vec<_>>());
    let rows: Vec<(&String, &MethodReport)> = names
        .iter()
        .zip(reports)
        .flat_map(|(name, report)| report.methods.iter().map(move |method| (name, method)))
        .collect();
    writeln!(out, "Data set\n")?;
    data_set_table(reports.iter().map(|report| &report.data)).write(out)?;
    if rows.is_empty() {
        return Ok(());
    }

    writeln!(out, "\nRules by kind, on the first training set\n")?;
    let mut kinds = Table::new(&["<method", "enables", "disables", "allows", "disallows", "<type"]);
    for (name, MethodReport { method, rules, .. }) in
        rows.iter().filter(|(_, method)| method.is_miner())
    {
        kinds.row(&[
            method,
            &rules.enables,
            &rules.disables,
            &rules.allows,
            &rules.disallows,
            name,
        ]);
    }
    kinds.write(out)?;

    writeln!(out, "\nSufficiency by {FOLDS}-fold cross-validation, and broken slices caught\n")?;
    sufficiency_table(&rows).write(out)?;

    writeln!(out, "\nVeracity of the top {TOP}\n")?;
    match reports.iter().any(|report| report.total_unique.is_some()) {
        true => veracity_table(&names, reports).write(out),
        false => writeln!(
            out,
            "No rule of these types is judged. Give a journal with --triage, or true rules with --truth."
        ),
    }
}

fn sufficiency_table(rows: &[(&String, &MethodReport)]) -> Table {
    let mut table = Table::new(&["<method", "<open", "<closed", "caught", "<type"]);
    let mut add = |name: &str, method: &str, all: &[&MethodReport]| {
        let mean = |share: fn(&MethodReport) -> f64| {
            bar(all.iter().map(|report| share(report)).sum::<f64>() / all.len() as f64)
        };
        let (caught, broken) = all.iter().fold((0, 0), |sum, report| {
            (sum.0 + report.sufficiency.caught, sum.1 + report.sufficiency.broken)
        });
        table.row(&[
            &method,
            &mean(|report| report.sufficiency.open),
            &mean(|report| report.sufficiency.closed),
            &format!("{caught} of {broken}"),
            &name,
        ]);
    };
    rows.iter().for_each(|&(name, report)| add(name, report.method, &[report]));
    for (_, first) in rows.iter().take_while(|(name, _)| *name == rows[0].0) {
        let all: Vec<&MethodReport> = rows
            .iter()
            .map(|&(_, report)| report)
            .filter(|report| report.method == first.method)
            .collect();
        if all.len() > 1 {
            add("all types", first.method, &all);
        }
    }
    table
}

fn veracity_table(names: &[String], reports: &[TypeReport]) -> Table {
    let mut table = Table::new(&[
        "<method",
        "rules",
        "actual",
        "direct",
        "unjudged",
        "true rules found",
        "<type",
    ]);
    for (name, report) in names.iter().zip(reports) {
        let each = report
            .methods
            .iter()
            .map(|method| (method.method, &method.veracity))
            .chain([("total unique", &report.total_unique)]);
        for (method, veracity) in
            each.filter_map(|(method, veracity)| Some((method, veracity.as_ref()?)))
        {
            let found = veracity
                .true_rules_found
                .zip(veracity.true_rules_exercised)
                .map_or_else(|| "-".to_owned(), |(found, all)| format!("{found} of {all}"));
            table.row(&[
                &method,
                &veracity.rules,
                &veracity.actual,
                &veracity.direct,
                &veracity.unjudged,
                &found,
                name,
            ]);
        }
    }
    table
}
