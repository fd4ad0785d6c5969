//! What would prevent a predicted crash, and what speaks against it.

use super::Predictor;
use super::told::event_name;
use crate::base::OrderedSet;
use crate::predict::{EventId, Prospect, Schedule, World};
use crate::rules::Link;
use crate::slice::{Pattern, Slice, Word};
use crate::trace::{Kind, Row, Tick, Value};
use crate::workspace::report::Examined;
use crate::workspace::telling::method_text;
use crate::workspace::{Diagnosis, TypeCheck};

/// So many remedies of each kind are told.
const TOLD: usize = 2;

/// Calls that disable the last event, and results that tell the app that the call is disallowed.
pub(super) fn remedies(
    predictor: &Predictor<'_>,
    schedule: &Schedule,
    run: &Examined<'_>,
    diagnosis: &Diagnosis,
) -> Vec<String> {
    let (world, set, predicted) = (&predictor.world, predictor.book.set(), &run.source.trace);
    let when = diagnosis.cause_row.map(|row| {
        let word = if predicted[row].kind == Kind::Callin { "along with" } else { "before" };
        format!("{word} {}", predicted.method_name(&predicted[row]))
    });
    let cues = schedule.events.last().into_iter().flat_map(|&last| world.cue_signatures(last));
    let disablers =
        cues.flat_map(|(group, cue)| world.groups[group].stepper.links_onto(cue, false));
    let cancellation = |link: &Link| {
        let rule = set.rule(link.rule);
        let call = rule.trigger.as_ref().map(Pattern::shape).filter(|call| call.is_callin())?;
        Some(format!(
            "{} disables {}, so call it {}",
            method_text(call),
            rule.target.shape().method(),
            when.as_ref()?
        ))
    };
    let cancellations = OrderedSet::from_iter(disablers.filter_map(cancellation));

    let guard = |link: &Link| {
        let target = set.rule(link.rule).target.shape();
        let result = &target.parts().result()?.shown;
        let expected = if matches!(result, Word::Value(_)) { result.text() } else { "an object" };
        let call = diagnosis.why.signature.method();
        Some(format!("call {call} only if {}() gives {expected}", target.method()))
    };
    let cause = diagnosis.cause_row.into_iter();
    let fired =
        cause.flat_map(|row| run.checks.iter().flat_map(move |check| fired_at(check, run, row)));
    let guards = OrderedSet::from_iter(fired.filter(|link| !link.permits).filter_map(guard));
    [cancellations, guards].into_iter().flat_map(|kind| kind.into_iter().take(TOLD)).collect()
}

/// The rules that the call at `row` fires in the slices of its own receiver.
fn fired_at<'a>(check: &'a TypeCheck, run: &Examined<'_>, row: Row) -> Vec<&'a Link> {
    let (trace, call) = (&run.source.trace, &run.source.trace[row]);
    let is_own = |slice: &&Slice| slice.object.map(Value::Object) == trace.receiver(call);
    let step_at = |slice: &Slice, tick: Tick| {
        let number =
            Some(slice.steps.count_before(tick, trace) + 1).filter(|&it| it <= slice.steps.len());
        number.map(|number| slice.steps.at(number)).filter(|step| step.row == row)
    };
    let slices = check.group.slices.iter().filter(is_own);
    let steps =
        slices.flat_map(|slice| [Some(call.began), call.ended].map(|tick| step_at(slice, tick?)));
    let signatures = OrderedSet::from_iter(steps.flatten().map(|step| step.signature()));
    let fires = |link: &&Link| signatures.iter().any(|&signature| link.fires_on(Some(signature)));
    check.stepper.links().iter().filter(fires).collect()
}

pub(super) fn doubts(predictor: &Predictor<'_>, schedule: &Schedule) -> Vec<String> {
    [
        unruled_test(predictor, schedule),
        other_occurrence(predictor, schedule),
        repeat(predictor, schedule),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The app has asked the object something just before, and may act on the answer.
fn unruled_test(predictor: &Predictor<'_>, schedule: &Schedule) -> Option<String> {
    let (trace, row) = (predictor.world.events.trace, schedule.crash?.row);
    let receiver = trace.receiver(&trace[row]).filter(|it| matches!(it, Value::Object(_)))?;
    let is_test = |&other: &Row| {
        let call = &trace[other];
        call.kind == Kind::Callin
            && trace.values(call) == [receiver]
            && matches!(trace.result(call), Some(Value::Bool(_)))
            && !predictor.world.needs_result(other)
    };
    let earlier = trace.children(trace[row].parent()?).take_while(|&other| other < row);
    let test = &trace[earlier.filter(is_test).last()?];
    Some(format!(
        "the app first asks {}(), and no rule says what that gives then; if it guards the call, there is no crash",
        trace.method_name(test)
    ))
}

/// A callback is taken from one place, though the same callback, where it came next, avoids the crash.
fn other_occurrence(predictor: &Predictor<'_>, schedule: &Schedule) -> Option<String> {
    let (world, events) = (&predictor.world, &predictor.world.events);
    let later =
        schedule.fork.after.map_or(0, |after| after + 1)..events.of_run(schedule.fork.run).end;
    schedule.before_last().iter().enumerate().find_map(|(index, &taken)| {
        let next = later.clone().find(|&other| events.kind(other) == events.kind(taken))?;
        let mut changed = schedule.events.clone();
        changed[index] = next;
        let prospect =
            |index: usize| world.prospect(changed[index], schedule.fork, &changed[..index]);
        let still_crashes = matches!(prospect(changed.len() - 1), Some(Prospect::Crashes(_)));
        let position = |event: EventId| events.call(event).position;
        (prospect(index) == Some(Prospect::Ends) && !still_crashes).then(|| {
            format!(
                "this needs {} as it ran at position {}; as it ran at {}, it prevents the crash",
                event_name(events, taken),
                position(taken),
                position(next)
            )
        })
    })
}

/// An event that has to come directly after itself, though nothing tells that it can.
pub(super) fn unruled_repeat(world: &World<'_>, schedule: &Schedule) -> Option<EventId> {
    let repeats = (0..schedule.events.len()).filter(|&index| schedule.is_repeat(index));
    repeats.map(|index| schedule.events[index]).find(|&event| !world.is_ruled(event))
}

fn repeat(Predictor { world, .. }: &Predictor<'_>, schedule: &Schedule) -> Option<String> {
    let name = event_name(&world.events, unruled_repeat(world, schedule)?);
    Some(format!("no rule says when {name} comes, so it may never come twice"))
}
