//! One incident in plain words.

use super::{Case, Diagnosis, Gravity, Incident, Rulebook, Workspace};
use crate::base::OrderedSet;
use crate::rules::RuleId;
use crate::slice::{Moment, Signature, Step, Word};
use crate::trace::{Kind, Row, Trace, Value, java::simple_name};

/// So many of the steps that would have permitted a call are named.
const NAMED: usize = 2;

pub struct Telling {
    /// `Fragment.getString`. With `predicate`, it makes one sentence.
    pub subject: String,
    pub predicate: String,
    /// "it threw IllegalStateException: not attached".
    pub exception: Option<String>,
    /// The line of the app that made the call, if the recording has it.
    pub site: Option<String>,
    /// The app's callback around the call.
    pub inside: Option<String>,
    /// The rule that prohibited the step.
    pub rule: Option<RuleId>,
    /// The step at which it fired.
    pub cause_step: Option<usize>,
    pub remarks: Vec<String>,
}

impl Telling {
    pub fn new(workspace: &Workspace, incident: Incident, gravity: Gravity) -> Self {
        let (trace, row) = (&workspace.sources[incident.source].trace, incident.row);
        let mut telling = Self {
            subject: app_title(trace, row),
            predicate: " threw, and no rule explains it.".to_owned(),
            exception: trace.exception_text(row).filter(|text| text != "it threw"),
            site: trace.callin_site(row).map(str::to_owned),
            inside: trace.callback_around(row).map(|outer| app_title(trace, outer)),
            rule: None,
            cause_step: None,
            remarks: Vec::new(),
        };
        let lapse = incident.lapse(workspace.checks()).filter(|_| gravity != Gravity::Unexplained);
        if let Some(((at, _), lapse)) = incident.step.zip(lapse) {
            let diagnosis = workspace.diagnose(at, lapse);
            let case = workspace.case(at);
            telling.subject = step_title(case, &diagnosis.why.signature);
            telling.predicate = predicate(case.book, &diagnosis, &moment(case, &diagnosis));
            telling.rule = diagnosis.why.fired().map(|(rule, _)| rule);
            telling.cause_step = lapse.trigger;
            telling.remarks = diagnosis.remarks;
        }
        telling
    }
}

/// A callback by the app's class, which is where its code is.
pub(super) fn app_title(trace: &Trace, row: Row) -> String {
    let call = &trace[row];
    match trace.receiver(call) {
        Some(Value::Object(object)) if call.kind == Kind::Callback => {
            let class = trace[trace[object].class].rsplit('.').next().unwrap_or_default();
            format!("{class}.{}", trace.method_name(call))
        }
        _ => trace.title(call),
    }
}

/// `CountdownFragment.getString`, or `host.onStop`.
pub(super) fn step_title(case: Case<'_>, signature: &Signature) -> String {
    let group = &case.check.group;
    let class = Some(&group.slices[case.slice].class.name).filter(|class| !class.is_empty());
    let own = simple_name(class.unwrap_or(&group.name));
    let receiver =
        if *signature.receiver() == Word::This { own } else { signature.receiver().text() };
    format!("{receiver}.{}", method_text(signature))
}

/// The method's name, with its parameters only where a value among them matters.
pub(super) fn method_text(signature: &Signature) -> String {
    match signature.params().any(|word| matches!(word, Word::Value(_))) {
        true => {
            let params = Vec::from_iter(signature.params().map(Word::text));
            format!("{}({})", signature.method(), params.join(", "))
        }
        false => signature.method().to_owned(),
    }
}

/// "after onDetach", "during onBind", or "before onAttach".
pub(super) fn moment(case: Case<'_>, diagnosis: &Diagnosis) -> String {
    let (group, set, why) = (&case.check.group, case.book.set(), &diagnosis.why);
    let slice = &group.slices[case.slice];
    let name = |trigger: &Signature| {
        let result =
            trigger.parts().result().map(|result| format!(" returning {}", result.shown.text()));
        let method = method_text(trigger) + &result.unwrap_or_default();
        match trigger.receiver() {
            Word::This => method,
            role if slice.filler(role.text()).is_some() => {
                format!("its {}'s {method}", role.text())
            }
            other => format!("{}.{method}", other.text()),
        }
    };
    let cause = why.fired().filter(|&(_, step)| step > 0).map(|(_, step)| slice.steps.at(step));
    let trigger = cause.map(|step| &group.alphabet[step.signature()]);
    let is_around = |cause: Step| {
        !cause.is_end() && case.trace.ancestry(diagnosis.step.row).any(|row| row == cause.row)
    };
    let openers = why.could_reverse.iter().filter_map(|&rule| set.rule(rule).trigger.as_ref());
    let openers = OrderedSet::from_iter(openers.map(|opener| name(opener.shape())));
    match trigger {
        _ if let Some(unseen) = diagnosis.unseen_cause() => unseen.to_owned(),
        Some(same) if name(same) == name(&why.signature) => "a second time".to_owned(),
        Some(trigger) if cause.is_some_and(is_around) => format!("during {}", name(trigger)),
        Some(trigger) => format!("after {}", name(trigger)),
        None if openers.is_empty() => "with no step to permit it".to_owned(),
        None => {
            let more = if openers.len() > NAMED { " or the like" } else { "" };
            format!("before {}{more}", Vec::from_iter(openers.into_iter().take(NAMED)).join(" or "))
        }
    }
}

fn predicate(book: &Rulebook, diagnosis: &Diagnosis, moment: &str) -> String {
    let signature = &diagnosis.why.signature;
    let is_guess = match diagnosis.why.fired() {
        Some((rule, _)) => book.is_undecided_candidate(rule),
        None => diagnosis.why.could_reverse.iter().any(|&rule| book.is_undecided_candidate(rule)),
    };
    match (diagnosis.step.is_dis(), diagnosis.why.standing.permitted, &signature.parts().moment) {
        (true, false, _) if is_guess => {
            format!(" threw. It was called {moment}, which only an undecided candidate disallows.")
        }
        (true, false, _) => format!(" threw, because it was called {moment}."),
        (true, true, _) => " threw, although the rules allow it here.".to_owned(),
        (false, _, Moment::Result(result)) => {
            format!(" returned {} {moment}, which the rules do not expect.", result.shown.text())
        }
        _ if signature.is_callin() => format!(" was called {moment}, which the rules disallow."),
        _ => format!(" came {moment}, which the rules do not expect."),
    }
}
