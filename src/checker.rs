//! The library's interface: what `lifestate check` does, for other programs.

use std::path::Path;

use crate::base::{Map, Problem};
use crate::rules::Mode;
use crate::workspace::{
    self, Account, CheckedSlice, FindingKind, Input, Inputs, Policy, Request, Rulebook,
};

/// Collects traces and rules, and checks the one against the other.
///
/// Inputs are recognised by content, in every format that the command line reads. Without rules,
/// the built-in rules apply. A rules file's triage journal is honoured.
#[derive(Default)]
pub struct Checker {
    inputs: Inputs,
    policy: Policy,
}

/// What a [`Checker`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// What went wrong, in the order of the traces.
    pub findings: Vec<Finding>,
    /// Every slice that has rules, type by type. If there is none, nothing was checked.
    pub slices: Vec<SliceReport>,
    /// Damage in the traces, rules that look misspelt, and verdicts that match no rule.
    pub warnings: Vec<Problem>,
}

/// One thing that went wrong in a trace.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of thing.
    pub status: FindingStatus,
    /// The name of the input that it is in.
    pub trace: String,
    /// The call's position there.
    pub position: u64,
    /// The position of the cause, if a call is to blame.
    pub since: Option<u64>,
    /// The object's framework type; `None` if the call has no object.
    pub type_name: Option<String>,
    /// The object's id in the trace.
    pub object: Option<String>,
    /// As in `dis this.commit()`.
    pub signature: String,
    /// Why, in one sentence. The wording may change between versions.
    pub explanation: String,
}

/// The kinds of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FindingStatus {
    /// A disallowed call threw.
    Violation,
    /// A step cannot be taken.
    Stuck,
    /// An exception that no rule predicts ended an event.
    Unexplained,
}

/// The status of the steps of one object.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SliceReport {
    /// The name of the input that it comes from.
    pub trace: String,
    /// The object's framework type.
    pub type_name: String,
    /// The name after `as`, for a slice of a named protocol.
    pub protocol: Option<String>,
    /// The object's id in the trace.
    pub object: String,
    /// `None` if the slice is sound.
    pub fault: Option<Fault>,
}

/// The step at which a slice is stuck, or violates the rules.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// True if the step cannot be taken; false if it is an exception that the rules predicted.
    pub is_stuck: bool,
    /// From 1.
    pub step: usize,
    /// The call's position in its trace.
    pub position: u64,
    /// As in `ci this.start()`.
    pub signature: String,
    /// Why, in one sentence. The wording may change between versions.
    pub explanation: String,
}

impl Checker {
    /// A checker with no input yet, which steps in the open mode.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a trace, slices or rules file, or a folder of them.
    pub fn path(mut self, path: impl AsRef<Path>) -> Self {
        self.inputs.add_path(path.as_ref());
        self
    }

    /// Adds the content of such a file. `name` is what reports call it.
    pub fn bytes(mut self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.inputs.add(Input::from_memory(name, content.as_ref()));
        self
    }

    /// Whether only what `init` permits starts permitted, as in the paper's Definition 1.
    pub fn closed(mut self, is_closed: bool) -> Self {
        self.policy.mode = if is_closed { Mode::Closed } else { Mode::Open };
        self
    }

    /// Reads and checks everything.
    ///
    /// # Errors
    ///
    /// The first input that cannot be read, or the first mistake in the rules.
    pub fn check(self) -> Result<Report, Problem> {
        let first = |problems: &[Problem]| problems.first().cloned().map_or(Ok(()), Err);
        first(&self.inputs.errors)?;
        let mut warnings = self.inputs.warnings.clone();
        let book = self
            .inputs
            .rulebook(self.policy, &mut warnings)
            .map_err(|mut problems| problems.remove(0))?;
        let request = Request::default();
        let report = workspace::Report::new(&self.inputs, &book, request)
            .map_err(|mut problems| problems.remove(0))?;
        first(&report.errors)?;
        if report.files == 0 {
            return Err(Problem::general("no trace or slices file is given"));
        }
        warnings.extend(
            [report.typos.clone(), book.stray_verdicts(), report.warnings.clone()].concat(),
        );
        if report.tally.checked() == 0 {
            warnings.push(Problem::general(book.nothing_checked()));
        }
        let (mut slices, mut ranks) = (Vec::from_iter(report.checked_slices()), Map::default());
        slices.sort_by_cached_key(|checked| {
            let next = ranks.len();
            *ranks.entry(checked.group.name.clone()).or_insert(next)
        });
        Ok(Report {
            findings: report.findings.iter().map(|account| finding(account, &book)).collect(),
            slices: slices.into_iter().map(|checked| slice_report(checked, &book)).collect(),
            warnings,
        })
    }
}

fn finding(account: &Account, book: &Rulebook) -> Finding {
    Finding {
        status: match account.kind {
            FindingKind::Violation => FindingStatus::Violation,
            FindingKind::Stuck => FindingStatus::Stuck,
            FindingKind::Unexplained => FindingStatus::Unexplained,
        },
        trace: account.trace.to_string(),
        position: account.position,
        since: account.since,
        type_name: account.object.as_ref().map(|object| object.type_name.to_string()),
        object: account.object.as_ref().map(|object| object.label.to_string()),
        signature: account.signature.clone(),
        explanation: account.sentence(book),
    }
}

fn slice_report(
    CheckedSlice { trace, group, slice, fault }: CheckedSlice<'_>,
    book: &Rulebook,
) -> SliceReport {
    SliceReport {
        trace: trace.to_owned(),
        type_name: group.name.to_string(),
        protocol: group.scope.protocol.as_deref().map(str::to_owned),
        object: slice.label.to_string(),
        fault: fault.map(|fault| Fault {
            is_stuck: fault.status.is_stuck(),
            step: fault.diagnosis.number,
            position: fault.position,
            signature: fault.diagnosis.signature(),
            explanation: fault.diagnosis.sentence(book),
        }),
    }
}
