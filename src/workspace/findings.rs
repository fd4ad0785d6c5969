//! What went wrong in the traces: each violation, stuck step and unexplained crash, once.

use std::ops::Range;

use super::{Checks, Grade, Lapse, SliceRef, Source};
use crate::base::{Map, Set};
use crate::rules::Failure;
use crate::slice::{Throw, Word};
use crate::trace::{Crash, ObjectId, Row, Tick, Trace};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FindingKind {
    /// A disallowed call threw.
    Violation,
    Stuck,
    /// An exception that no rule predicts ended an event.
    Unexplained,
}

impl FindingKind {
    pub fn word(self) -> &'static str {
        match self {
            Self::Violation => "violation",
            Self::Stuck => "stuck",
            Self::Unexplained => "unexplained",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Finding {
    pub kind: FindingKind,
    pub source: usize,
    pub row: Row,
    /// The slice and the step's number. A crash may be a step of none.
    pub step: Option<(SliceRef, usize)>,
    pub(super) tick: Tick,
    has_thrown: bool,
}

#[derive(Clone, Default)]
pub struct Findings {
    /// In the order of the traces.
    pub all: Vec<Finding>,
    /// How many exceptions there are that the app caught, and that no rule predicts.
    pub caught: usize,
    /// By source: the exceptions that ended an event and that no rule predicts, as they happened.
    crashes: Vec<Vec<Crash>>,
    /// The slices in which an unexplained crash is a step.
    crashed: Set<SliceRef>,
}

/// Equal for lapses that tell of the same thing.
#[derive(PartialEq, Eq, Hash)]
enum Matter<'a> {
    /// An exception; for a violation, of which object.
    Throw(Throw, Option<(&'a str, &'a str)>),
    /// A moment, and the object if the step is one of its own.
    Step(usize, Tick, Option<(&'a str, &'a str)>),
}

impl<'a> Matter<'a> {
    fn of(checks: &'a Checks, at: SliceRef, failure: Failure, tick: Tick) -> Self {
        let (group, slice, step) = (&checks[at.group].group, checks.slice(at), failure.step);
        let mut slots = group.alphabet[step.signature()].parts().slots();
        let is_own = slots.any(|slot| slot.shown == Word::This);
        let object = is_own.then_some((&*group.name, &*slice.label));
        match (step.threw(), failure.is_stuck) {
            (true, true) => Self::Throw(slice.throw(step.row), None),
            (true, false) => Self::Throw(slice.throw(step.row), object),
            (false, _) => Self::Step(slice.source, tick, object),
        }
    }
}

impl Findings {
    pub fn new(checks: &Checks, sources: &[Source]) -> Self {
        let mut findings = Self { all: of_slices(checks, sources), ..Self::default() };
        let mut told: Set<Throw> = checks.predicted().clone();
        let stuck = findings.all.iter().filter(|finding| finding.kind == FindingKind::Stuck);
        told.extend(
            stuck
                .clone()
                .filter(|finding| finding.has_thrown)
                .filter_map(|finding| Some(checks.slice(finding.step?.0).throw(finding.row))),
        );
        for (source, file) in sources.iter().enumerate() {
            let is_predicted =
                |crash: &Crash| checks.predicted().contains(&Throw { source, row: crash.origin });
            let mut crashes = if file.is_slices() { Vec::new() } else { file.trace.crashes() };
            crashes.retain(|crash| !is_predicted(crash));
            crashes.sort_by_key(|crash| thrown_at(&file.trace, crash));
            findings.crashes.push(crashes);
        }
        // An exception that is no call's needs no finding of its own once a stuck step tells of it.
        for finding in stuck.filter(|finding| !finding.has_thrown) {
            let trace = &sources[finding.source].trace;
            let later = findings.crash_after(finding.source, trace, finding.tick);
            told.extend(
                later
                    .filter(|crash| !trace[crash.origin].is_dis)
                    .map(|crash| Throw { source: finding.source, row: crash.origin }),
            );
        }
        let unexplained = findings.unexplained(checks, sources, &mut told);
        if !unexplained.is_empty() {
            findings.crashed.extend(unexplained.iter().filter_map(|finding| Some(finding.step?.0)));
            findings.all.extend(unexplained);
            findings.all.sort_by_key(|finding| (finding.source, finding.tick));
        }
        for (source, file) in sources.iter().enumerate().filter(|(_, file)| !file.is_slices()) {
            let trace = &file.trace;
            let relayed: Set<Row> =
                trace.dis_rows().filter_map(|row| trace.relayed_dis(row)).collect();
            findings.caught += trace
                .dis_rows()
                .filter(|&row| !relayed.contains(&row) && !told.contains(&Throw { source, row }))
                .count();
        }
        findings
    }

    /// Adds their exceptions to `told`, and counts those that a `.slices` file calls caught.
    fn unexplained(
        &mut self,
        checks: &Checks,
        sources: &[Source],
        told: &mut Set<Throw>,
    ) -> Vec<Finding> {
        let finding = |source: usize, row, step| Finding {
            kind: FindingKind::Unexplained,
            source,
            row,
            step,
            tick: sources[source].trace[row].began,
            has_thrown: true,
        };
        let mut found = Vec::new();
        // By source and object: the indices in `found` that wait for their step.
        let mut waiting = Map::<(usize, ObjectId), Vec<usize>>::default();
        for (source, crashes) in self.crashes.iter().enumerate() {
            for row in crashes
                .iter()
                .map(|crash| crash.origin)
                .filter(|&row| told.insert(Throw { source, row }))
            {
                if let Some(object) = subject(&sources[source].trace, row) {
                    waiting.entry((source, object)).or_default().push(found.len());
                }
                found.push(finding(source, row, None));
            }
        }
        if waiting.is_empty() && !sources.iter().any(Source::is_slices) {
            return found;
        }
        for (group, check) in
            checks.iter().enumerate().filter(|(_, check)| check.group.scope.protocol.is_none())
        {
            for (index, slice) in check.group.slices.iter().enumerate() {
                let (at, steps, trace) = (
                    SliceRef { group, slice: index },
                    slice.steps.own(),
                    &sources[slice.source].trace,
                );
                for &index in slice
                    .object
                    .and_then(|object| waiting.get(&(slice.source, object)))
                    .into_iter()
                    .flatten()
                {
                    let number =
                        steps.binary_search_by_key(&found[index].tick, |step| step.tick(trace));
                    found[index].step = number.ok().map(|before| (at, before + 1));
                }
                // A `.slices` file has no events, so its steps tell of its exceptions.
                if slice.object.is_none() && slice.steps.may_have_throw() {
                    let thrown = (1..)
                        .zip(steps)
                        .filter(|(_, step)| step.threw() && told.insert(slice.throw(step.row)));
                    for (number, step) in thrown {
                        match slice.recording.is_fatal(step.row) {
                            true => found.push(finding(slice.source, step.row, Some((at, number)))),
                            false => self.caught += 1,
                        }
                    }
                }
            }
        }
        found
    }

    /// The first exception after `tick`, in its run, that ended an event and that no rule predicts.
    pub fn crash_after(&self, source: usize, trace: &Trace, tick: Tick) -> Option<Crash> {
        let crashes = &self.crashes[source];
        let next = crashes.get(crashes.partition_point(|crash| thrown_at(trace, crash) < tick))?;
        (trace.run_at(thrown_at(trace, next)) == trace.run_at(tick)).then_some(*next)
    }

    /// The findings at the moment `tick` of `source`, as indices of [`Self::all`].
    pub fn at(&self, source: usize, tick: Tick) -> Range<usize> {
        let before =
            self.all.partition_point(|finding| (finding.source, finding.tick) < (source, tick));
        before..self.all.partition_point(|finding| (finding.source, finding.tick) <= (source, tick))
    }

    pub fn of_source(&self, source: usize) -> &[Finding] {
        let before = |source| self.all.partition_point(|finding| finding.source < source);
        &self.all[before(source)..before(source + 1)]
    }

    pub fn is_unexplained(&self, source: usize, trace: &Trace, row: Row) -> bool {
        self.all[self.at(source, trace[row].began)]
            .iter()
            .any(|finding| finding.kind == FindingKind::Unexplained)
    }

    pub fn has_unexplained(&self, at: SliceRef) -> bool {
        self.crashed.contains(&at)
    }

    pub fn count(&self, kind: FindingKind) -> usize {
        self.all.iter().filter(|finding| finding.kind == kind).count()
    }
}

fn thrown_at(trace: &Trace, crash: &Crash) -> Tick {
    trace[crash.origin].ended.unwrap_or(trace[crash.origin].began)
}

/// The object that a call is most about: its receiver, or else its first.
pub(super) fn subject(trace: &Trace, row: Row) -> Option<ObjectId> {
    trace.values(&trace[row]).iter().find_map(|value| value.object())
}

/// Where several slices tell of one thing, the one with the earliest cause does.
fn of_slices(checks: &Checks, sources: &[Source]) -> Vec<Finding> {
    let mut found = Vec::new();
    let failing = checks
        .iter()
        .enumerate()
        .filter(|(_, check)| check.tally.stuck + check.tally.violations > 0);
    for (group, check) in failing {
        for (index, slice) in check.group.slices.iter().enumerate() {
            for lapse in check.lapses(index).iter().filter(|lapse| lapse.grade() != Grade::InDoubt)
            {
                let Failure { number, step, is_stuck } = lapse.failure;
                let finding = Finding {
                    kind: if is_stuck { FindingKind::Stuck } else { FindingKind::Violation },
                    source: slice.source,
                    row: step.row,
                    step: Some((SliceRef { group, slice: index }, number)),
                    tick: step.tick(&sources[slice.source].trace),
                    has_thrown: step.threw(),
                };
                found.push((finding, SliceRef { group, slice: index }, lapse));
            }
        }
    }
    found.sort_by_key(|(finding, ..)| (finding.source, finding.tick));
    let (mut told, mut kept) = (Set::default(), Vec::with_capacity(found.len()));
    for together in found.chunk_by_mut(|a, b| (a.0.source, a.0.tick) == (b.0.source, b.0.tick)) {
        // Only an exception shows at several moments.
        if let [(finding @ Finding { has_thrown: false, .. }, ..)] = together {
            kept.push(*finding);
            continue;
        }
        together.sort_by_key(|&(finding, at, lapse)| {
            let tick =
                |number| checks.slice(at).steps.at(number).tick(&sources[finding.source].trace);
            lapse.trigger.map_or(Tick::MAX, tick)
        });
        let is_new = |&&(finding, at, lapse): &&(Finding, SliceRef, &Lapse)| {
            told.insert(Matter::of(checks, at, lapse.failure, finding.tick))
        };
        kept.extend(together.iter().filter(is_new).map(|(finding, ..)| finding));
    }
    kept
}
