//! What a check of some inputs finds, for `check`, `run --explore` and the library. Each trace is
//! dropped as soon as it is examined.

mod account;

use std::ops::Range;
use std::sync::Arc;

pub use account::{Account, ShownStep, crash_headline};

pub(super) use self::account::Examined;
use super::suspects::KnownPrecedents;
use super::{
    Checks, Diagnosis, FindingKind, Findings, Grade, Input, Inputs, Precedents, Rulebook, SliceRef,
    Source, Tally, repairs, resolve_type, typos,
};
use crate::base::{OrderedMap, OrderedSet, Place, Problem, Set, text::count};
use crate::rules::Status;
use crate::slice::{Block, Group, Groups, Plan, Slice, Sliced, Slicing, means};

/// Each repair steps through all slices of its rules several times, so only so many are sought.
const REPAIRS: usize = 20;

#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    pub slicing: Slicing,
    /// Only the objects of this type are reported.
    pub only_type: Option<&'a str>,
}

/// Where a slice that is not sound fails first.
#[derive(Clone, Debug)]
pub struct Fault {
    pub status: Status,
    pub position: u64,
    pub diagnosis: Diagnosis,
}

/// The slices that one file adds to one group.
struct Part {
    trace: Arc<str>,
    group: usize,
    slices: Range<usize>,
    tally: Tally,
    /// By index in the part.
    faults: OrderedMap<usize, Fault>,
}

pub struct CheckedSlice<'a> {
    pub trace: &'a str,
    pub group: &'a Group,
    pub slice: &'a Slice,
    pub fault: Option<&'a Fault>,
}

#[derive(Default)]
pub struct Report {
    /// How many files could be read.
    pub files: usize,
    /// In the order of the traces.
    pub findings: Vec<Account>,
    /// `unchecked` counts the objects that have no rule at all.
    pub tally: Tally,
    /// Exceptions that the app caught, and that no rule predicts.
    pub caught: usize,
    pub errors: Vec<Problem>,
    /// About the traces.
    pub warnings: Vec<Problem>,
    pub typos: Vec<Problem>,
    /// The blocks whose rules were stepped.
    pub applied: OrderedSet<Block>,
    groups: Vec<Group>,
    parts: Vec<Part>,
}

/// What is left of one file.
struct Remains {
    groups: Vec<Group>,
    parts: Vec<Part>,
    findings: Vec<Account>,
    caught: usize,
    skipped: usize,
    /// Its slices without rules are left out.
    is_lean: bool,
    warnings: Vec<Problem>,
}

impl Report {
    /// A file that cannot be read is among the report's errors. What fails here is the request,
    /// or a rule's type that is ambiguous.
    pub fn new(
        inputs: &Inputs,
        book: &Rulebook,
        request: Request<'_>,
    ) -> Result<Self, Vec<Problem>> {
        let (mut report, mut groups, plan) =
            (Self::default(), Groups::default(), book.plan(request.slicing));
        // Slices without rules serve to find typos, types and suspects. Suspects are seldom
        // needed, and what can be read twice is read again for them.
        let keeps_all = book.file_names().next().is_some()
            || request.only_type.is_some()
            || inputs.data.iter().any(Input::is_pipe);
        let lean = (!keeps_all).then(|| plan.for_ruled_objects());
        let mut lacks_slices = false;
        let Ok(()) = inputs.for_each::<_, std::convert::Infallible>(
            |input| {
                let source = input.read(&inputs.progress)?;
                let lean = lean.as_ref().filter(|_| source.trace.crashes().is_empty());
                examine(&source, book, lean.unwrap_or(&plan))
            },
            |examined| {
                match examined {
                    Ok(remains) => {
                        lacks_slices |= remains.is_lean;
                        report.add(remains, &mut groups);
                    }
                    Err(problem) => report.errors.push(problem),
                }
                Ok(())
            },
        );
        report.groups = groups.into_groups().collect();
        let ambiguities = book.ambiguities(report.groups.iter());
        if !ambiguities.is_empty() {
            return Err([report.errors, ambiguities].concat());
        }
        report.typos = typos(book, report.groups.iter());
        if let Some(query) = request.only_type.filter(|_| report.files > 0) {
            report
                .keep_only(query)
                .map_err(|problem| [report.errors.clone(), vec![problem]].concat())?;
        }
        report.count();
        report.find_suspects(lacks_slices.then_some((inputs, &plan)));
        Ok(report)
    }

    fn add(&mut self, mut remains: Remains, merged: &mut Groups) {
        let homes: Vec<(usize, usize)> =
            remains.groups.into_iter().map(|group| merged.add(group, self.files)).collect();
        for part in &mut remains.parts {
            let (group, first) = homes[part.group];
            (part.group, part.slices) = (group, first..first + part.slices.len());
        }
        for at in remains.findings.iter_mut().filter_map(|finding| finding.slice.as_mut()) {
            let (group, first) = homes[at.group];
            *at = SliceRef { group, slice: first + at.slice };
        }
        self.parts.append(&mut remains.parts);
        self.findings.append(&mut remains.findings);
        self.warnings.append(&mut remains.warnings);
        self.caught += remains.caught;
        self.tally.unchecked += remains.skipped;
        self.files += 1;
    }

    /// `query` is a framework type, or a type that rules name, which covers its subtypes.
    fn keep_only(&mut self, query: &str) -> Result<(), Problem> {
        let ruled =
            self.groups.iter().flat_map(|group| group.scope.types.iter()).map(|name| &**name);
        let wanted = resolve_type(self.groups.iter().map(|group| &*group.name), query)
            .or_else(|problem| resolve_type(ruled, query).map_err(|_| problem))?;
        let is_covered = |group: &&Group| {
            *group.name == *wanted || group.scope.types.iter().any(|name| means(name, wanted))
        };
        let names: Set<&str> =
            self.groups.iter().filter(is_covered).map(|group| &*group.name).collect();
        self.parts.retain(|part| names.contains(&*self.groups[part.group].name));
        self.findings.retain(|finding| {
            finding.object.as_ref().is_some_and(|object| names.contains(&*object.type_name))
        });
        Ok(())
    }

    fn count(&mut self) {
        let (checked, unchecked): (Vec<&Part>, Vec<&Part>) =
            self.parts.iter().partition(|part| part.tally.checked() > 0);
        let is_named = |part: &&&Part| self.groups[part.group].scope.protocol.is_some();
        let objects = |part: &&Part| {
            let group = &self.groups[part.group];
            group.slices[part.slices.clone()].iter().map(|slice| (&group.name, slice.identity()))
        };
        let type_of = |part: &Part| &*self.groups[part.group].name;
        let named: Vec<&Part> = checked.iter().filter(is_named).copied().collect();
        let named_types: Set<&str> = named.iter().map(|part| type_of(part)).collect();
        // Objects are many, so they are compared only within types that have both kinds of part.
        let (mixed, ruleless): (Vec<&Part>, Vec<&Part>) = (unchecked.iter())
            .filter(|part| !is_named(part))
            .partition(|part| named_types.contains(type_of(part)));
        let mixed_types: Set<&str> = mixed.iter().map(|part| type_of(part)).collect();
        let in_protocols: Set<_> = named
            .iter()
            .filter(|part| mixed_types.contains(type_of(part)))
            .flat_map(objects)
            .collect();
        self.tally.unchecked += ruleless.iter().map(|part| part.slices.len()).sum::<usize>()
            + mixed
                .iter()
                .flat_map(objects)
                .filter(|object| !in_protocols.contains(object))
                .count();
        for part in checked {
            self.tally += part.tally;
            self.applied.extend(self.groups[part.group].scope.blocks());
        }
    }

    /// `again` has the inputs and their full plan, if the report lacks slices without rules.
    fn find_suspects(&mut self, again: Option<(&Inputs, &Plan)>) {
        let types: Set<Arc<str>> = self
            .findings
            .iter()
            .filter_map(|finding| Some(finding.suspected_call()?.0.clone()))
            .collect();
        let (mut known, mut groups) = (KnownPrecedents::default(), None);
        if let Some((inputs, plan)) = again.filter(|_| !types.is_empty()) {
            let groups = groups.insert(Vec::new());
            let Ok(()) = inputs.for_each::<_, std::convert::Infallible>(
                |input| {
                    input
                        .load(plan, &|name| types.contains(name), &inputs.progress)
                        .map(|(_, groups)| groups)
                },
                |loaded| {
                    groups.extend(loaded.into_iter().flat_map(Groups::into_groups));
                    Ok(())
                },
            );
        }
        let groups = groups.as_ref().unwrap_or(&self.groups);
        for finding in
            self.findings.iter_mut().filter(|finding| finding.kind == FindingKind::Unexplained)
        {
            let precedents = finding.suspected_call().map(|(type_name, call)| {
                let key = (type_name.clone(), call.parts().method.clone());
                &*known.entry(key).or_insert_with(|| Precedents::of(groups.iter(), type_name, call))
            });
            finding.sift_suspects(precedents);
        }
    }

    /// Gives the first of the findings that are stuck alike its best repair, if that frees a slice.
    pub fn seek_repairs(&mut self, book: &Rulebook) {
        let mut seen = Set::default();
        let stuck = self
            .findings
            .iter()
            .enumerate()
            .filter(|(_, finding)| finding.kind == FindingKind::Stuck);
        let firsts = stuck.filter(|(_, finding)| seen.insert(finding.likeness())).take(REPAIRS);
        let wanted: Vec<(usize, SliceRef)> =
            firsts.filter_map(|(index, finding)| Some((index, finding.slice?))).collect();
        if wanted.is_empty() {
            return;
        }
        let blocks: Set<Block> =
            wanted.iter().flat_map(|(_, at)| self.groups[at.group].scope.blocks()).collect();
        // Of the other groups, only the slices that may predict an exception matter.
        let part = |group: &Group| match group.scope.blocks().any(|block| blocks.contains(&block)) {
            true => group.clone(),
            false => group.throwing_part(),
        };
        let groups = self.groups.iter().map(part);
        let checks = Checks::new(groups, book);
        for (index, at) in wanted {
            let finding = &mut self.findings[index];
            let number = finding.diagnosis.as_ref().map(|diagnosis| diagnosis.number);
            if checks[at.group].status(at.slice).and_then(Status::step) == number {
                finding.repair =
                    repairs(book, &checks, at).into_iter().find(|repair| repair.impact.frees > 0);
            }
        }
    }

    pub fn count_of(&self, kind: FindingKind) -> usize {
        self.findings.iter().filter(|finding| finding.kind == kind).count()
    }

    /// File by file.
    pub fn checked_slices(&self) -> impl Iterator<Item = CheckedSlice<'_>> {
        self.parts.iter().filter(|part| part.tally.checked() > 0).flat_map(|part| {
            let group = &self.groups[part.group];
            let slices = group.slices[part.slices.clone()].iter().enumerate();
            slices.map(move |(index, slice)| CheckedSlice {
                trace: &part.trace,
                group,
                slice,
                fault: part.faults.get(&index),
            })
        })
    }

    /// The stuck steps that are no finding: one note for those that are alike.
    pub fn doubts(&self) -> Vec<Problem> {
        let mut alike = OrderedMap::<_, (&str, &Fault, usize)>::default();
        let told: Set<_> =
            self.findings.iter().map(|finding| (&*finding.trace, finding.position)).collect();
        for CheckedSlice { trace, group, fault, .. } in self.checked_slices() {
            let is_untold = |fault: &&Fault| {
                fault.diagnosis.grade == Grade::InDoubt && !told.contains(&(trace, fault.position))
            };
            if let Some(fault) = fault.filter(is_untold) {
                alike
                    .entry((&group.name, &fault.diagnosis.why.signature))
                    .or_insert((trace, fault, 0))
                    .2 += 1;
            }
        }
        let note = |(trace, fault, slices): (&str, &Fault, usize)| {
            let others = if slices > 1 {
                format!(" (and in {})", count(slices - 1, "more slice"))
            } else {
                String::new()
            };
            let cause = format!(
                "{}, but {}{others}",
                fault.diagnosis.headline(),
                fault.diagnosis.remarks.join("; ")
            );
            Problem::new(trace, Place::Line(fault.position), cause)
        };
        alike.into_values().map(note).collect()
    }
}

fn examine(source: &Source, book: &Rulebook, plan: &Plan) -> Result<Remains, Problem> {
    let Sliced { groups, warnings, mut skipped } = source.slice(plan, &|_| true)?;
    let checks = Checks::new(groups.into_groups(), book);
    // An object that a named protocol has checked is not without a rule.
    for check in checks.iter().filter(|check| check.tally.checked() > 0) {
        let objects = check.group.slices.iter().filter_map(|slice| slice.object);
        objects.for_each(|object| skipped.remove(object.0 as usize));
    }
    let findings = Findings::new(&checks, std::slice::from_ref(source));
    let file = Examined {
        book,
        name: source.name.as_str().into(),
        source,
        checks: &checks,
        findings: &findings,
    };
    let part = |(group, check): (usize, &super::TypeCheck)| {
        let fault = |slice: usize| {
            let status = check.status(slice)?;
            let lapse = check
                .lapses(slice)
                .iter()
                .find(|lapse| Some(lapse.failure.number) == status.step())?;
            let diagnosis = Diagnosis::new(file.case(SliceRef { group, slice }), lapse);
            Some((
                slice,
                Fault {
                    status,
                    position: source.trace[lapse.failure.step.row].position,
                    diagnosis,
                },
            ))
        };
        let faults = (0..check.statuses().len()).filter_map(fault).collect();
        Part {
            trace: file.name.clone(),
            group,
            slices: 0..check.group.slices.len(),
            tally: check.tally,
            faults,
        }
    };
    Ok(Remains {
        parts: checks.iter().enumerate().map(part).collect(),
        findings: findings.all.iter().map(|finding| file.account(finding)).collect(),
        caught: findings.caught,
        skipped: skipped.count_ones(..),
        is_lean: plan.skips_unruled,
        warnings: source.warnings().cloned().chain(warnings).collect(),
        groups: checks.into_groups().collect(),
    })
}
