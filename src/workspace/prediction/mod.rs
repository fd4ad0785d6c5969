//! Crashes that another order of a recording's events would cause. Each is confirmed by making
//! that run and checking it.

mod advice;
mod choices;
mod forecast;
mod told;

use std::sync::Arc;

pub use choices::Choice;
pub use forecast::{Brief, Forecast};
pub use told::{Landmark, Prediction};

use super::report::Examined;
use super::{Checks, FindingKind, Findings, Rulebook, Source};
use crate::base::{Problem, Set, progress::Progress};
use crate::predict::{
    self, CallSite, Coverage, Crash, Events, Freedom, Limits, Ruled, Schedule, World,
};
use crate::slice::Plan;
use crate::trace::java;

/// A run that is made from one recording.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scenario {
    pub source: usize,
    pub schedule: Schedule,
    /// The class of what its crash throws, if it has one.
    exception: Arc<str>,
}

impl Scenario {
    pub fn run(&self, recording: &Source) -> Result<Source, Problem> {
        self.run_among(&Events::new(&recording.trace), &recording.name)
    }

    fn run_among(&self, events: &Events<'_>, name: &str) -> Result<Source, Problem> {
        let trace = self.schedule.replay(events, name, &self.exception)?;
        Ok(Source { name: name.to_owned(), trace, written: None })
    }
}

/// One recording, under the rules in force.
struct Predictor<'a> {
    book: &'a Rulebook,
    plan: &'a Plan,
    recording: &'a Source,
    source: usize,
    world: World<'a>,
    /// The places of the recording's own findings.
    failed: Set<CallSite>,
}

impl<'a> Predictor<'a> {
    fn new(
        (book, plan): (&'a Rulebook, &'a Plan),
        (source, recording): (usize, &'a Source),
        groups: &'a [Ruled<'a>],
        findings: &Findings,
        freedom: Freedom,
    ) -> Self {
        let own = findings.of_source(source);
        let events = Events::new(&recording.trace).with_findings(own.iter().map(|it| it.tick));
        let world = World::new(events, source, groups, freedom);
        let failed =
            own.iter().map(|finding| CallSite::of(&recording.trace, finding.row)).collect();
        Self { book, plan, recording, source, world, failed }
    }

    fn scenario(&self, schedule: Schedule) -> Scenario {
        let listed = |crash: Crash| {
            let link =
                *self.world.prohibitions(crash, schedule.fork, schedule.before_last()).first()?;
            self.book.set().rule(link.rule).throws.first().cloned()
        };
        let exception = schedule.crash.and_then(listed).unwrap_or_else(|| java::DISALLOWED.into());
        Scenario { source: self.source, schedule, exception }
    }

    fn search(&self, limits: Limits, progress: &Progress) -> (Vec<Prediction>, Coverage) {
        predict::search(&self.world, limits, progress, |schedule| self.confirm(schedule))
    }

    /// `None` unless the run of `schedule` fails at its last call, and nowhere earlier.
    fn confirm(&self, schedule: &Schedule) -> Option<Prediction> {
        let scenario = self.scenario(schedule.clone());
        let run = scenario.run_among(&self.world.events, &self.recording.name).ok()?;
        let sliced = run.slice(&self.plan.for_ruled_objects(), &|_| true).ok()?;
        let checks = Checks::new(sliced.groups.into_groups(), self.book);
        let findings = Findings::new(&checks, std::slice::from_ref(&run));
        let last_call = run.trace.rows().last()?;
        let first = findings.all.first()?;
        if (first.kind, first.row) != (FindingKind::Violation, last_call) {
            return None;
        }
        let (book, name) = (self.book, run.name.as_str().into());
        let examined = Examined { book, name, source: &run, checks: &checks, findings: &findings };
        Prediction::new(self, scenario, &examined, first)
    }
}

fn ruled(checks: &Checks) -> Vec<Ruled<'_>> {
    checks.iter().map(|check| Ruled { group: &check.group, stepper: &check.stepper }).collect()
}
