//! Checks tiny traces, written as in [`sketch`], against rules.

mod findings;
mod inherited;
mod language;
mod lessons;
mod naive;
mod packs;
mod prediction;

use super::{Input, Inputs, Policy, Report, Request, Rulebook};
use crate::base::Problem;
use crate::slice::file;
use crate::testing::sketch;

struct Checked {
    book: Rulebook,
    report: Report,
}

fn inputs(files: &[&str]) -> Inputs {
    let mut inputs = Inputs::default();
    files
        .iter()
        .filter(|text| !text.is_empty())
        .for_each(|text| inputs.add(Input::from_memory("f", text.as_bytes())));
    inputs
}

/// Each of `files` is a trace, slices or rules. Without rules, the built-in ones apply.
fn try_check_files(files: &[&str], policy: Policy) -> Result<Checked, Vec<Problem>> {
    let inputs = inputs(files);
    assert_eq!(inputs.errors, []);
    let book = inputs.rulebook(policy, &mut Vec::new())?;
    let report = Report::new(&inputs, &book, Request::default())?;
    if report.errors.is_empty() { Ok(Checked { book, report }) } else { Err(report.errors) }
}

fn check_files(files: &[&str]) -> Checked {
    try_check_files(files, Policy::default()).unwrap()
}

fn check(rules: &str, outline: &str) -> Checked {
    check_files(&[rules, &sketch::jsonl(outline)])
}

/// The first error, without its excerpt.
fn refusal(rules: &str, outline: &str) -> String {
    let problems =
        try_check_files(&[rules, &sketch::jsonl(outline)], Policy::default()).err().unwrap();
    format!("{}; {}", problems[0].headline(), problems[0].hint.as_deref().unwrap_or_default())
}

/// The `.slices` file of `trace`, made for `rules`; without any, for no rules.
fn sliced(rules: &str, trace: &str) -> String {
    let inputs = inputs(&[rules, trace]);
    let (plan, exceptions) = match rules {
        "" => (super::plain_plan(Default::default()), file::Exceptions::Bare),
        _ => (
            inputs.rulebook(Policy::default(), &mut Vec::new()).unwrap().plan(Default::default()),
            file::Exceptions::Marked,
        ),
    };
    let (source, groups) = inputs.data[0].load(&plan, &|_| true, &Default::default()).unwrap();
    String::from_utf8(
        file::write(&groups, &source.trace, exceptions)
            .into_iter()
            .flat_map(|(_, text)| text)
            .collect(),
    )
    .unwrap()
}

impl Checked {
    /// As in `violation t dis this.run()`.
    fn findings(&self) -> Vec<String> {
        let line = |finding: &super::Account| {
            let object = finding.object.as_ref().map_or("-", |object| &object.label);
            format!("{} {object} {}", finding.kind.word(), finding.signature)
        };
        self.report.findings.iter().map(line).collect()
    }

    /// As in `t as once host=A@a: 3 steps, stuck at 2`, sorted.
    fn slices(&self) -> Vec<String> {
        let line = |checked: super::CheckedSlice<'_>| {
            let protocol: String =
                checked.group.scope.protocol.iter().map(|name| format!(" as {name}")).collect();
            let fillers: String = checked
                .slice
                .fillers
                .iter()
                .map(|filler| format!(" {}={}", filler.role, filler.title))
                .collect();
            let status = checked.fault.map_or("sound".to_owned(), |fault| {
                format!("{} at {}", fault.status.word(), fault.diagnosis.number)
            });
            format!(
                "{}{protocol}{fillers}: {} steps, {status}",
                checked.slice.label,
                checked.slice.steps.len()
            )
        };
        let mut lines: Vec<String> = self.report.checked_slices().map(line).collect();
        lines.sort();
        lines
    }

    fn sentence(&self, finding: usize) -> String {
        self.report.findings[finding].sentence(&self.book)
    }
}
