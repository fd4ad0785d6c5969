//! What went wrong, in the order in which a person should read it.

use std::cmp::Reverse;

use super::{Checks, Excuse, FindingKind, Findings, Grade, Lapse, SliceRef, Source};
use crate::base::{OrderedMap, OrderedSet, Set};
use crate::slice::Signature;
use crate::trace::Row;

/// A finding, or a step in doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Incident {
    pub source: usize,
    pub row: Row,
    /// The slice and the step's number. A crash may be a step of none.
    pub step: Option<(SliceRef, usize)>,
}

/// From the gravest to the slightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Gravity {
    Violation,
    Unexplained,
    /// A call threw although the rules allow it.
    StuckThrow,
    Stuck,
    /// It is not stuck without the undecided candidates.
    StuckByCandidate,
    InDoubt,
    /// A callback that the recorder may have left out would have permitted it.
    MaybeRecorder,
}

impl Gravity {
    /// Crashes and stuck steps share a part of the list. What is less certain has one of its own.
    pub fn part(self) -> Self {
        self.max(Self::Stuck)
    }
}

/// Incidents with one cause.
#[derive(Clone, Debug)]
pub struct Trouble {
    pub gravity: Gravity,
    /// In the order of the traces; never empty.
    pub incidents: Vec<Incident>,
}

/// The recordings that have the very same troubles, and those troubles, the gravest first.
#[derive(Clone, Debug)]
pub struct Chapter {
    pub sources: Vec<usize>,
    pub troubles: Vec<Trouble>,
}

/// Equal for incidents with the same cause at the same place in the app.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Cause<'a> {
    gravity: Gravity,
    what: Subject<'a>,
    site: &'a str,
    exception: &'a str,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Subject<'a> {
    Step { type_name: &'a str, signature: &'a Signature, after: Option<&'a Signature> },
    Call { class: &'a str, method: &'a str },
}

pub struct Overview {
    /// Part by part, and within each those with a crash first.
    pub chapters: Vec<Chapter>,
}

impl Overview {
    /// `exported` are the checks without the undecided candidates, if there are any.
    pub(super) fn new(
        checks: &Checks,
        exported: Option<&Checks>,
        findings: &Findings,
        sources: &[Source],
    ) -> Self {
        let mut incidents = Vec::new();
        for finding in &findings.all {
            let incident =
                Incident { source: finding.source, row: finding.row, step: finding.step };
            let threw = incident.lapse(checks).is_some_and(|lapse| lapse.failure.step.threw());
            let gravity = match finding.kind {
                FindingKind::Violation => Gravity::Violation,
                FindingKind::Unexplained => Gravity::Unexplained,
                FindingKind::Stuck if threw => Gravity::StuckThrow,
                FindingKind::Stuck
                    if exported.is_some_and(|exported| !incident.is_stuck_in(exported)) =>
                {
                    Gravity::StuckByCandidate
                }
                FindingKind::Stuck => Gravity::Stuck,
            };
            incidents.push((gravity, incident));
        }
        let mut told =
            Set::from_iter(findings.all.iter().map(|finding| (finding.source, finding.row)));
        incidents
            .extend(doubts(checks).filter(|(_, doubt)| told.insert((doubt.source, doubt.row))));
        incidents.sort_by_key(|(gravity, incident)| {
            (gravity.part(), incident.source, *gravity, incident.row)
        });

        let mut causes = OrderedSet::default();
        // By the numbers of its causes: a chapter's sources, and the incidents of each cause.
        let mut chapters =
            OrderedMap::<Vec<usize>, (Vec<usize>, OrderedMap<usize, Trouble>)>::default();
        let is_together = |a: &(Gravity, Incident), b: &(Gravity, Incident)| {
            (a.0.part(), a.1.source) == (b.0.part(), b.1.source)
        };
        for of_source in incidents.chunk_by(is_together) {
            let number = |&(gravity, incident): &(Gravity, Incident)| {
                causes.insert_full(incident.cause(gravity, checks, sources)).0
            };
            let numbers = Vec::from_iter(of_source.iter().map(number));
            let mut key = numbers.clone();
            key.sort_unstable();
            key.dedup();
            let (sources, troubles) = chapters.entry(key).or_default();
            sources.push(of_source[0].1.source);
            for (number, &(gravity, incident)) in numbers.into_iter().zip(of_source) {
                let new = || Trouble { gravity, incidents: Vec::new() };
                troubles.entry(number).or_insert_with(new).incidents.push(incident);
            }
        }
        let chapter = |(sources, troubles): (_, OrderedMap<_, _>)| Chapter {
            sources,
            troubles: troubles.into_values().collect(),
        };
        let mut chapters = Vec::from_iter(chapters.into_values().map(chapter));
        chapters
            .sort_by_key(|chapter| (chapter.troubles[0].gravity, Reverse(chapter.sources.len())));
        Self { chapters }
    }

    pub fn troubles(&self) -> impl Iterator<Item = &Trouble> {
        self.chapters.iter().flat_map(|chapter| &chapter.troubles)
    }

    pub fn incidents(&self) -> impl Iterator<Item = Incident> {
        self.troubles().flat_map(|trouble| &trouble.incidents).copied()
    }
}

/// The stuck steps that are no finding.
fn doubts(checks: &Checks) -> impl Iterator<Item = (Gravity, Incident)> {
    let doubting = checks.iter().enumerate().filter(|(_, check)| check.tally.not_sound() > 0);
    doubting.flat_map(|(group, check)| {
        check.group.slices.iter().enumerate().flat_map(move |(index, slice)| {
            check.lapses(index).iter().filter_map(move |lapse| {
                let gravity = match lapse.excuse? {
                    Excuse::Unseen(_) => Gravity::MaybeRecorder,
                    _ => Gravity::InDoubt,
                };
                let step = Some((SliceRef { group, slice: index }, lapse.failure.number));
                Some((
                    gravity,
                    Incident { source: slice.source, row: lapse.failure.step.row, step },
                ))
            })
        })
    })
}

impl Incident {
    pub(super) fn lapse(self, checks: &Checks) -> Option<&Lapse> {
        let (at, number) = self.step?;
        checks[at.group].lapse_at(at.slice, number)
    }

    fn is_stuck_in(self, checks: &Checks) -> bool {
        self.lapse(checks).is_some_and(|lapse| lapse.grade() == Grade::Stuck)
    }

    fn cause<'a>(self, gravity: Gravity, checks: &'a Checks, sources: &'a [Source]) -> Cause<'a> {
        let trace = &sources[self.source].trace;
        let call = &trace[self.row];
        let what = match self.step.zip(self.lapse(checks)) {
            Some(((at, _), lapse)) if gravity != Gravity::Unexplained => {
                let (group, steps) = (&checks[at.group].group, &checks.slice(at).steps);
                let signature = |number| &group.alphabet[steps.at(number).signature()];
                Subject::Step {
                    type_name: &group.name,
                    signature: signature(lapse.failure.number),
                    after: lapse.trigger.map(signature),
                }
            }
            _ => Subject::Call {
                class: &trace[trace[call.method].class],
                method: trace.method_name(call),
            },
        };
        Cause { gravity, what, site: &trace[call.site], exception: trace.thrown_class(self.row) }
    }
}
