//! One prediction in plain words, so that it outlives its recording.

use super::{Predictor, Scenario, advice};
use crate::base::text::listed;
use crate::predict::{CallSite, EventId, Events, Schedule};
use crate::rules::RuleId;
use crate::trace::{Row, Trace};
use crate::workspace::report::Examined;
use crate::workspace::telling::{app_title, moment, step_title};
use crate::workspace::{Account, Finding};

/// An event is named by at most so many of its callbacks.
const NAMED: usize = 3;

/// An event or a call of the recording.
#[derive(Clone, Debug)]
pub struct Landmark {
    pub position: u64,
    /// `CountdownFragment.onPause`.
    pub title: String,
    /// The line of the app that made it, for a callin.
    pub site: Option<String>,
}

impl Landmark {
    fn of(trace: &Trace, row: Row) -> Self {
        Self {
            position: trace[row].position,
            title: app_title(trace, row),
            site: trace.callin_site(row).map(str::to_owned),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Prediction {
    pub scenario: Scenario,
    /// What `check` says of the predicted run. Its positions are the recording's.
    pub account: Account,
    /// The label that the call's object has in the recording.
    pub object: Option<String>,
    /// The prefix's last event.
    pub after: Option<Landmark>,
    /// The events that follow it.
    pub schedule: Vec<Landmark>,
    /// The call that disallows, and the index in `schedule` of its event, unless the prefix has it.
    pub cause: Option<(Landmark, Option<usize>)>,
    /// The call of the prefix that has made the last event pending.
    pub pending_since: Option<Landmark>,
    /// `CountdownFragment.getString`. With `predicate`, it makes a headline.
    pub subject: String,
    pub predicate: String,
    /// The schedule, as one sentence.
    pub story: String,
    /// The app's callback around the call.
    pub inside: Option<String>,
    pub rule: Option<RuleId>,
    pub remedies: Vec<String>,
    /// What the recording shows against it.
    pub doubts: Vec<String>,
    /// The recording has a finding at the same place in the app.
    pub has_happened: bool,
    /// An event must come twice in a row, and nothing tells that it can.
    is_far_fetched: bool,
}

/// Equal for predictions of one crash, in any recording.
#[derive(PartialEq, Eq, Hash)]
pub struct Likeness<'a> {
    subject: &'a str,
    /// The call's line, or else the callback around it.
    place: Option<&'a str>,
    rule: Option<RuleId>,
}

impl Prediction {
    /// `finding` is the violation of the predicted `run`.
    pub(super) fn new(
        predictor: &Predictor<'_>,
        scenario: Scenario,
        run: &Examined<'_>,
        finding: &Finding,
    ) -> Option<Self> {
        let (world, schedule, predicted) =
            (&predictor.world, &scenario.schedule, &run.source.trace);
        let (events, account) = (&world.events, run.account(finding));
        let (case, diagnosis) = (run.case(finding.step?.0), account.diagnosis.as_ref()?);
        let event = |event: EventId| Landmark {
            position: events.call(event).position,
            title: event_title(events, event) + &distinction(events, schedule, event),
            site: None,
        };
        let moved = &predicted.predicted_run(finding.row)?.moved;
        let cause = diagnosis
            .cause_row
            .map(|row| (Landmark::of(predicted, row), moved.iter().rposition(|&root| root <= row)));
        let last = *schedule.events.last()?;
        let pending_since = world.pending_since(last, schedule.fork);
        let (method, doubts) =
            (diagnosis.why.signature.method(), advice::doubts(predictor, schedule));
        Some(Self {
            object: account
                .object
                .as_ref()
                .map(|object| recorded_label(events.trace, &object.label)),
            after: schedule.fork.after.map(event),
            schedule: schedule.events.iter().copied().map(event).collect(),
            cause,
            pending_since: pending_since.map(|row| Landmark::of(events.trace, row)),
            subject: step_title(case, &diagnosis.why.signature),
            predicate: format!(" can be called {}", moment(case, diagnosis)),
            story: format!(
                "{} calls {method}, which is then disallowed.",
                condition(events, schedule, pending_since.is_some())
            ),
            inside: predicted.callback_around(finding.row).map(|row| app_title(predicted, row)),
            rule: diagnosis.why.fired().map(|(rule, _)| rule),
            remedies: advice::remedies(predictor, schedule, run, diagnosis),
            doubts,
            has_happened: schedule.crash.is_some_and(|crash| {
                predictor.failed.contains(&CallSite::of(events.trace, crash.row))
            }),
            is_far_fetched: advice::unruled_repeat(world, schedule).is_some(),
            account,
            scenario,
        })
    }

    pub fn headline(&self) -> String {
        format!("{}{}", self.subject, self.predicate)
    }

    pub fn likeness(&self) -> Likeness<'_> {
        let has_line = |site: &&str| site.rsplit_once(':').is_some_and(|(_, line)| line != "0");
        let line = self.account.site.as_deref().filter(has_line);
        Likeness { subject: &self.subject, place: line.or(self.inside.as_deref()), rule: self.rule }
    }

    /// The least is the likeliest, and the easiest to follow.
    pub(super) fn rank(&self) -> (bool, bool, bool) {
        (self.has_happened, self.is_far_fetched, !self.doubts.is_empty())
    }
}

/// An object that a repeated event makes anew has primes after the label of its original.
fn recorded_label(recording: &Trace, mut label: &str) -> String {
    let is_recorded =
        |label: &str| recording.objects().iter().any(|object| &recording[object.label] == label);
    while let Some(shorter) = label.strip_suffix('\'').filter(|_| !is_recorded(label)) {
        label = shorter;
    }
    label.to_owned()
}

/// "If onPause and onStop come while onFinish is pending, onFinish".
fn condition(events: &Events<'_>, schedule: &Schedule, is_pending: bool) -> String {
    let names = |&event: &EventId| {
        events.entries(event).take(NAMED).map(|row| call_name(events.trace, row))
    };
    let told = |(index, event)| {
        names(event).map(
            move |name| if schedule.is_repeat(index) { format!("a second {name}") } else { name },
        )
    };
    let Some((&last, earlier)) = schedule.events.split_last() else { return String::new() };
    let (before, last) =
        (Vec::from_iter(earlier.iter().enumerate().flat_map(told)), event_name(events, last));
    let verb = if before.len() == 1 { "comes" } else { "come" };
    match (&before[..], schedule.fork.after) {
        ([], _) if schedule.is_repeat(0) => format!("If {last} comes twice in a row, it"),
        ([], Some(after)) => {
            format!("If {last} comes after {}, it", listed(&Vec::from_iter(names(&after))))
        }
        ([], None) => format!("If {last} comes first, it"),
        _ if is_pending && !before.contains(&last) => {
            let subject = if last.contains('.') { "the latter" } else { &last };
            format!("If {} {verb} while {last} is pending, {subject}", listed(&before))
        }
        _ => format!("If {} {verb}, and then {last}, it", listed(&before)),
    }
}

/// " on Timer@t", if another event of `schedule` is the same callback on another object.
fn distinction(events: &Events<'_>, schedule: &Schedule, event: EventId) -> String {
    let is_twin = |&other: &EventId| {
        events.kind(other) != events.kind(event)
            && event_title(events, other) == event_title(events, event)
    };
    let receiver = events.trace.receiver_text(&events.trace[events.entry(event)]);
    receiver
        .filter(|_| schedule.events.iter().any(is_twin))
        .map(|text| format!(" {text}"))
        .unwrap_or_default()
}

pub(super) fn event_name(events: &Events<'_>, event: EventId) -> String {
    call_name(events.trace, events.entry(event))
}

/// A callback by its method. `run` and its like say too little without their class.
fn call_name(trace: &Trace, row: Row) -> String {
    match trace.method_name(&trace[row]) {
        method if method.contains(char::is_uppercase) => method.to_owned(),
        _ => app_title(trace, row),
    }
}

/// "CheckoutActivity.onPause, onStop".
pub(super) fn event_title(events: &Events<'_>, event: EventId) -> String {
    let trace = events.trace;
    let others =
        events.entries(event).take(NAMED).skip(1).map(|row| trace.method_name(&trace[row]));
    others.fold(app_title(trace, events.entry(event)), |title, method| title + ", " + method)
}
