//! The events that could come next, for a user who makes a schedule by hand.

use super::told::event_title;
use super::{Predictor, Scenario, ruled};
use crate::base::Map;
use crate::predict::{EventId, Fork, Freedom, Prospect, Readiness, Schedule};
use crate::trace::{Row, Value};
use crate::workspace::Workspace;

/// So many occurrences of one callback on one object are tried.
const TRIED: usize = 8;

pub struct Choice {
    pub readiness: Readiness,
    /// The event's first callback, in the recording.
    pub entry: Row,
    pub title: String,
    /// The event is the first to show that callback's receiver, so it would make a new one.
    pub has_new_receiver: bool,
    /// The run that goes on with it.
    pub scenario: Scenario,
}

impl Workspace {
    /// What could follow the event around `row`. Past a finding, it is what could have come instead.
    pub fn choices_at(&self, source: usize, row: Row) -> Vec<Choice> {
        self.with_predictor(source, |predictor| {
            predictor.choices(predictor.world.events.fork_at(row), &[])
        })
    }

    /// What could follow the first `kept` events of the schedule of `scenario`.
    pub fn choices_after(&self, scenario: &Scenario, kept: usize) -> Vec<Choice> {
        let Schedule { fork, events, crash } = &scenario.schedule;
        let kept = kept.min(events.len() - usize::from(crash.is_some()));
        self.with_predictor(scenario.source, |predictor| predictor.choices(*fork, &events[..kept]))
    }

    fn with_predictor<T>(&self, source: usize, ask: impl FnOnce(&Predictor<'_>) -> T) -> T {
        let (groups, recording) = (ruled(self.checks()), (source, &self.sources[source]));
        ask(&Predictor::new(
            (self.book(), self.plan()),
            recording,
            &groups,
            self.findings(),
            Freedom::All,
        ))
    }
}

impl Predictor<'_> {
    /// One for each callback on each object: its occurrence that comes next, or else the last.
    fn choices(&self, fork: Fork, done: &[EventId]) -> Vec<Choice> {
        let (world, events) = (&self.world, &self.world.events);
        let all = events.of_run(fork.run);
        let next = fork.after.map_or(all.start, |after| after + 1);
        let (mut tries, mut choices) = (Map::default(), Vec::new());
        for event in (next..all.end).chain((all.start..next).rev()) {
            let left = tries.entry(events.kind(event)).or_insert(TRIED);
            let Some(remaining) = left.checked_sub(1) else { continue };
            *left = remaining;
            let crash = match world.prospect(event, fork, done) {
                None => continue,
                Some(Prospect::Ends) => None,
                Some(Prospect::Crashes(crash)) => Some(crash),
            };
            *left = 0;
            choices.push(Choice {
                readiness: world.readiness(event, fork, done),
                entry: events.entry(event),
                title: event_title(events, event),
                has_new_receiver: matches!(events.kind(event).1, Some(Value::Object(it)) if events.is_origin(event, it)),
                scenario: self.scenario(Schedule {
                    fork,
                    events: [done, &[event]].concat(),
                    crash,
                }),
            });
        }
        choices.sort_by_key(|choice| choice.readiness);
        choices
    }
}
