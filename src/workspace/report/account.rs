//! One finding, with all that is told about it, so that it outlives its trace.

use std::sync::Arc;

use crate::rules::RuleId;
use crate::slice::{Signature, Step};
use crate::trace::{PredictedRun, Row, Trace};
use crate::workspace::findings::subject;
use crate::workspace::{
    Case, Checks, Diagnosis, Finding, FindingKind, Findings, Precedents, Repair, Rulebook,
    SliceRef, Source, earlier_steps, tie_text,
};

/// How many steps before the failing one are shown: where a rule has the reason, and where none.
const CONTEXT: usize = 2;
const CRASH_CONTEXT: usize = 5;
const SUSPECTS: usize = 5;

#[derive(Clone, Debug)]
pub struct ShownStep {
    pub number: usize,
    pub position: u64,
    pub text: String,
    pub site: Option<String>,
    signature: Signature,
}

/// The object that a finding is about.
#[derive(Clone, Debug)]
pub struct Object {
    pub type_name: Arc<str>,
    pub label: Box<str>,
    pub title: String,
}

#[derive(Clone, Debug)]
pub struct Account {
    pub kind: FindingKind,
    pub trace: Arc<str>,
    pub position: u64,
    /// The position of the cause.
    pub since: Option<u64>,
    pub object: Option<Object>,
    pub protocol: Option<Arc<str>>,
    pub signature: String,
    /// The line of the app that made the call.
    pub site: Option<String>,
    /// It is in a run that was predicted, and has not happened.
    pub is_predicted: bool,
    pub headline: String,
    /// `None` for an unexplained crash.
    pub diagnosis: Option<Diagnosis>,
    /// In order, ending with the failing step. Empty if that is in no slice.
    pub steps: Vec<ShownStep>,
    /// Of the whole slice.
    pub length: usize,
    /// How each role is tied.
    pub roles: Vec<String>,
    /// The event around the failing call, its site and its exception.
    pub circumstances: Vec<String>,
    /// The latest first.
    pub suspects: Vec<ShownStep>,
    /// Given for the first of the findings that are stuck alike.
    pub repair: Option<Repair>,
    pub(super) slice: Option<SliceRef>,
}

/// Equal for findings that have the same cause.
#[derive(PartialEq, Eq, Hash)]
pub struct Likeness<'a> {
    type_name: Option<&'a str>,
    headline: &'a str,
    rule: Option<RuleId>,
}

/// One file, checked.
pub struct Examined<'a> {
    pub book: &'a Rulebook,
    pub name: Arc<str>,
    pub source: &'a Source,
    pub checks: &'a Checks,
    pub findings: &'a Findings,
}

impl Examined<'_> {
    pub fn case(&self, at: SliceRef) -> Case<'_> {
        Case {
            book: self.book,
            check: &self.checks[at.group],
            slice: at.slice,
            trace: &self.source.trace,
            findings: self.findings,
        }
    }

    pub fn account(&self, finding: &Finding) -> Account {
        let (trace, row) = (&self.source.trace, finding.row);
        let object = subject(trace, row).map(|id| Object {
            type_name: trace[trace[id].framework_type].into(),
            label: trace[trace[id].label].into(),
            title: trace.object_text(id),
        });
        let keyword = if trace[row].is_dis { "dis" } else { "evt" };
        let mut account = Account {
            kind: finding.kind,
            trace: self.name.clone(),
            position: trace[row].position,
            since: None,
            object,
            protocol: None,
            signature: format!("{keyword} {}", trace.declaration(&trace[row])),
            site: trace.callin_site(row).map(str::to_owned),
            is_predicted: trace.predicted_run(row).is_some(),
            headline: crash_headline(trace, row),
            diagnosis: None,
            steps: Vec::new(),
            length: 0,
            roles: Vec::new(),
            circumstances: Vec::from_iter(whereabouts(trace, row)),
            suspects: Vec::new(),
            repair: None,
            slice: None,
        };
        if let Some((at, number)) = finding.step {
            self.add_slice(&mut account, at, number);
        }
        let provenance = trace.predicted_run(row).map(PredictedRun::text);
        account
            .circumstances
            .extend(provenance.map(|text| format!("this has not happened: it is {text}")));
        account
    }

    fn add_slice(&self, account: &mut Account, at: SliceRef, number: usize) {
        let (check, slice, trace) =
            (&self.checks[at.group], self.checks.slice(at), &self.source.trace);
        let show = |(number, step): (usize, Step)| ShownStep {
            number,
            position: trace[step.row].position,
            text: check.group.describe(step),
            site: trace.callin_site(step.row).map(str::to_owned),
            signature: check.group.alphabet[step.signature()].clone(),
        };
        let lapse =
            check.lapse_at(at.slice, number).filter(|_| account.kind != FindingKind::Unexplained);
        let first =
            number.saturating_sub(if lapse.is_some() { CONTEXT } else { CRASH_CONTEXT }).max(1);
        let cause = lapse.and_then(|lapse| lapse.trigger).filter(|&cause| cause < first);
        let step = slice.steps.at(number);
        account.steps = cause
            .into_iter()
            .chain(first..=number)
            .map(|number| show((number, slice.steps.at(number))))
            .collect();
        account.object = Some(Object {
            type_name: check.group.name.clone(),
            label: slice.label.clone(),
            title: slice.title(),
        });
        account.protocol = check.group.scope.protocol.clone();
        account.roles = slice.fillers.iter().map(|filler| tie_text(filler, trace)).collect();
        (account.signature, account.length, account.slice) =
            (check.group.describe(step), slice.steps.len(), Some(at));
        match lapse.map(|lapse| Diagnosis::new(self.case(at), lapse)) {
            Some(diagnosis) => {
                account.circumstances.extend(trace.exception_text(step.row));
                account.since = diagnosis.cause_row.map(|row| trace[row].position);
                (account.headline, account.diagnosis) = (diagnosis.headline(), Some(diagnosis));
            }
            // Every earlier step is a suspect until all that is loaded has been seen.
            None => account.suspects = earlier_steps(slice, number).into_iter().map(show).collect(),
        }
    }
}

/// "`close` threw IOException: why, and no rule explains it".
pub fn crash_headline(trace: &Trace, row: Row) -> String {
    let origin = &trace[trace.exception_origin(row)];
    format!(
        "{} {}, and no rule explains it",
        trace.title(&trace[row]),
        trace.outcome_text(origin).unwrap_or_default()
    )
}

fn whereabouts(trace: &Trace, row: Row) -> Option<String> {
    let callback = trace.callback_around(row);
    let inside = callback.map(|outer| format!("inside {}", trace.title(&trace[outer])));
    let parts: Vec<String> = [inside, trace.site_text(&trace[row]), trace.thread_text(&trace[row])]
        .into_iter()
        .flatten()
        .collect();
    (!parts.is_empty()).then(|| format!("called {}", parts.join(", ")))
}

impl Account {
    pub fn likeness(&self) -> Likeness<'_> {
        Likeness {
            type_name: self.object.as_ref().map(|object| &*object.type_name),
            headline: &self.headline,
            rule: self.diagnosis.as_ref().and_then(|diagnosis| Some(diagnosis.why.fired()?.0)),
        }
    }

    /// The type and the signature of an unexplained callin, if it has steps before it.
    pub(super) fn suspected_call(&self) -> Option<(&Arc<str>, &Signature)> {
        let call = &self.steps.last().filter(|_| !self.suspects.is_empty())?.signature;
        call.is_callin().then_some((&self.object.as_ref()?.type_name, call))
    }

    /// Keeps the earlier steps that `precedents` leave as suspects.
    pub(super) fn sift_suspects(&mut self, precedents: Option<&Precedents>) {
        self.suspects.retain(|step| {
            precedents.is_some_and(|precedents| precedents.suspects(&step.signature))
        });
        self.suspects.truncate(SUSPECTS);
        if let Some((precedents, failing)) = precedents.zip(self.steps.last()) {
            self.circumstances
                .push(precedents.verdict_text(failing.signature.method(), self.suspects.len()));
        }
    }

    /// All of it, in one line.
    pub fn sentence(&self, book: &Rulebook) -> String {
        let suspects: Vec<&str> = self.suspects.iter().map(|step| &*step.text).collect();
        match &self.diagnosis {
            Some(diagnosis) => diagnosis.sentence(book),
            None if suspects.is_empty() => self.headline.clone(),
            None => format!("{}; suspects: {}", self.headline, suspects.join(", ")),
        }
    }
}
