//! Everything loaded at once, kept checked as the verdicts change.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::corpus::Cut;
use super::type_names::group_names;
use super::{
    Case, Checks, Decision, Diagnosis, Findings, Input, Lapse, Overview, Rulebook, SliceRef,
    Source, Tally, TypeCheck, typos,
};
use crate::base::{OrderedSet, Problem, Set, save, text::count};
use crate::mine::Harvest;
use crate::rules::{Mode, Status};
use crate::slice::{Block, Group, GroupKey, Plan, Slice, Slicing};
use crate::trace::{ObjectId, Trace, java::simple_name};
use crate::triage::{Consequence, Impact, Reversed};

/// Up to this many calls, the traces are sliced again just to show what a rule would do.
const QUICK_CALLS: usize = 200_000;

pub struct Workspace {
    /// Shared with searches in the background.
    pub sources: Arc<[Source]>,
    slicing: Slicing,
    plan: Plan,
    /// Every group that has slices, then one for each block that has only rules.
    checks: Checks,
    /// `None` while no undecided candidate is in force, as they would equal `checks`.
    exported: Option<Checks>,
    /// How many slices are stuck there, and not in `checks`.
    stuck_only_by_export: usize,
    findings: Findings,
    overview: OnceLock<Overview>,
    short_names: Vec<String>,
    /// Of the last slicing.
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
    edition: u64,
    reading: u64,
    revision: u64,
    book: Rulebook,
}

impl Workspace {
    pub fn new(sources: Vec<Source>, slicing: Slicing, book: Rulebook) -> Self {
        let (checks, findings, short_names, errors, warnings) = Default::default();
        let plan = book.plan(slicing);
        let mut workspace = Self {
            sources: sources.into(),
            slicing,
            plan,
            checks,
            exported: None,
            stuck_only_by_export: 0,
            overview: OnceLock::new(),
            findings,
            short_names,
            errors,
            warnings,
            edition: 0,
            reading: 0,
            revision: 0,
            book,
        };
        workspace.slice_anew();
        workspace
    }

    fn slice_anew(&mut self) {
        (self.checks, self.exported) = (Checks::default(), None);
        let Cut { mut groups, errors, warnings } = Cut::of(&self.sources, &self.plan, &|_| true);
        (self.errors, self.warnings) =
            ([errors, self.book.ambiguities(groups.iter())].concat(), warnings);
        let sliced: OrderedSet<Arc<str>> = groups.iter().map(|group| group.name.clone()).collect();
        let covered: Set<Block> = groups.iter().flat_map(|group| group.scope.blocks()).collect();
        for block in self.book.blocks().filter(|block| !covered.contains(block)) {
            groups.index_of(GroupKey {
                name: block.type_name.clone(),
                scope: self.plan.scope_of(block),
            });
        }
        self.short_names = group_names(&groups, sliced);
        self.checks = Checks::new(groups.into_groups(), &self.book);
        self.findings = Findings::new(&self.checks, &self.sources);
        self.check_export();
        self.edition += 1;
        self.revision += 1;
    }

    /// Brings up to date what the exported rules would do, and the overview, which tells of that.
    fn check_export(&mut self) {
        self.overview = OnceLock::new();
        match &mut self.exported {
            _ if self.book.policy.accepted_only || self.book.undecided_count() == 0 => {
                self.exported = None
            }
            Some(exported) => drop(exported.update(&self.book)),
            None => self.exported = Some(self.checks.exported(&self.book)),
        }
        let newly_stuck = |(now, then): (&TypeCheck, &TypeCheck)| {
            let is_stuck =
                |check: &TypeCheck, slice| check.status(slice).is_some_and(Status::is_stuck);
            (0..then.statuses().len())
                .filter(|&slice| is_stuck(then, slice) && !is_stuck(now, slice))
                .count()
        };
        let pairs = self.checks.iter().zip(self.exported.iter().flat_map(Checks::iter));
        self.stuck_only_by_export = pairs.map(newly_stuck).sum();
    }

    /// Changes when the traces are sliced anew. Groups and slices then have other indices.
    pub fn edition(&self) -> u64 {
        self.edition
    }

    /// Changes when the traces are read again. Sources and calls then have other indices.
    pub fn reading(&self) -> u64 {
        self.reading
    }

    /// Changes when the traces or the rules in force on them do.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// A workspace for `run` alone, under the same rules.
    pub fn beside(&self, run: Source) -> Self {
        Self::new(vec![run], self.slicing, self.book.clone())
    }

    /// Takes the rules and verdicts that `other` has now.
    pub fn follow(&mut self, other: &Self) {
        (self.book, self.plan) = (other.book.clone(), other.plan.clone());
        self.slice_anew();
    }

    /// Changes the rulebook, and checks again what that affects.
    fn change<T>(&mut self, change: impl FnOnce(&mut Rulebook) -> T) -> T {
        let result = change(&mut self.book);
        let plan = self.book.plan(self.slicing);
        if plan == self.plan {
            if self.checks.update(&self.book) {
                self.findings = Findings::new(&self.checks, &self.sources);
                self.revision += 1;
            }
            self.check_export();
        } else {
            self.plan = plan;
            self.slice_anew();
        }
        result
    }

    pub fn decide(&mut self, decisions: Vec<Decision>) -> Result<(), Problem> {
        self.change(|book| book.decide(decisions))
    }

    pub fn undo(&mut self) -> Result<Reversed, Problem> {
        self.change(|book| book.with_journals(|journals| journals.ledger.undo()))
    }

    pub fn redo(&mut self) -> Result<Reversed, Problem> {
        self.change(|book| book.with_journals(|journals| journals.ledger.redo()))
    }

    pub fn redirect_verdicts(&mut self, journal: Option<&Path>) -> Result<(), Problem> {
        self.change(|book| book.with_journals(|journals| journals.redirect(journal)))
    }

    pub fn set_policy(&mut self, mode: Mode, accepted_only: bool) {
        self.change(|book| (book.policy.mode, book.policy.accepted_only) = (mode, accepted_only));
    }

    /// Takes in the verdicts that others have written.
    pub fn refresh_verdicts(&mut self) -> Result<(), Problem> {
        self.change(|book| book.with_journals(|journals| journals.ledger.refresh().map(drop)))
    }

    /// Takes in new rules files, new traces, or both. After an error, the rules stay as they were.
    pub fn reload(
        &mut self,
        rules: Option<&[Input]>,
        sources: Option<Vec<Source>>,
    ) -> Result<(), Vec<Problem>> {
        let result = rules.map_or(Ok(()), |files| self.book.reload(files));
        if let Some(sources) = sources {
            self.sources = sources.into();
            self.reading += 1;
        }
        self.plan = self.book.plan(self.slicing);
        self.slice_anew();
        result
    }

    /// What `decisions` would do. `None` if that takes too long to tell, as the traces would have
    /// to be sliced again.
    pub fn impact_of(&self, decisions: &[Decision]) -> Option<Consequence> {
        let supposed = self.book.supposing(decisions);
        let plan = supposed.plan(self.slicing);
        if plan == self.plan {
            let in_force = self.checks.impact(&self.book, decisions);
            let exported = self
                .exported
                .as_ref()
                .map_or(in_force, |checks| checks.impact(&self.book, decisions));
            return Some(Consequence { exported, in_force });
        }
        if self.sources.iter().map(|source| source.trace.calls().len()).sum::<usize>() > QUICK_CALLS
        {
            return None;
        }
        let then =
            Checks::new(Cut::of(&self.sources, &plan, &|_| true).groups.into_groups(), &supposed);
        let impact = |now: &Checks, then: &Checks| {
            let (now, then) = (stuck_slices(now), stuck_slices(then));
            Impact { frees: now.difference(&then).count(), sticks: then.difference(&now).count() }
        };
        Some(Consequence {
            exported: impact(self.exported().unwrap_or(&self.checks), &then.exported(&supposed)),
            in_force: impact(&self.checks, &then),
        })
    }

    /// The plan for slices that no rule has shaped.
    pub fn plain_plan(&self) -> Plan {
        self.book.plain_plan(self.slicing)
    }

    pub fn add_candidates(&mut self, harvest: Harvest) {
        self.change(|book| book.add_candidates(harvest));
    }

    pub fn save_candidates(&mut self, path: &Path) -> Result<(), Problem> {
        self.write(path, &self.book.mined_text(self.slicing))?;
        self.change(|book| book.house_mined(path))
    }

    /// Refuses a path that would replace an input or a journal.
    pub fn check_output(&self, path: &Path) -> Result<(), Problem> {
        let traces = self.sources.iter().map(|source| Path::new(&source.name));
        save::check_output(path, traces.chain(self.book.paths()))
    }

    /// Writes a file, whole or not at all.
    pub fn write(&self, path: &Path, text: &str) -> Result<(), Problem> {
        self.check_output(path)?;
        save::write_whole(path, text).map_err(|error| Problem::io(path.display(), &error))
    }

    pub fn book(&self) -> &Rulebook {
        &self.book
    }

    pub(super) fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn checks(&self) -> &Checks {
        &self.checks
    }

    /// The slices under the rules that would be exported, if undecided candidates make a difference.
    pub fn exported(&self) -> Option<&Checks> {
        self.exported.as_ref()
    }

    /// How many slices the exported rules would stick that are not stuck now.
    pub fn stuck_only_by_export(&self) -> usize {
        self.stuck_only_by_export
    }

    /// "4 rules, with 2 of 80 slices stuck".
    pub fn export_summary(&self) -> String {
        let tally = self.exported().unwrap_or(&self.checks).tally();
        format!(
            "{}{}",
            count(self.book.exported_count(), "rule"),
            tally.stuck_text().map(|stuck| format!(", with {stuck}")).unwrap_or_default()
        )
    }

    pub fn overview(&self) -> &Overview {
        self.overview.get_or_init(|| {
            Overview::new(&self.checks, self.exported(), &self.findings, &self.sources)
        })
    }

    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    pub fn types(&self) -> impl ExactSizeIterator<Item = &TypeCheck> + Clone {
        self.checks.iter()
    }

    pub fn check(&self, group: usize) -> &TypeCheck {
        &self.checks[group]
    }

    /// The group with that key, or else the first with its type and protocol.
    pub fn find_group(&self, key: &GroupKey) -> Option<usize> {
        let groups = || self.types().map(|check| &check.group);
        let is_alike = |group: &Arc<Group>| {
            group.name == key.name && group.scope.protocol == key.scope.protocol
        };
        groups()
            .position(|group| is_alike(group) && group.scope == key.scope)
            .or_else(|| groups().position(is_alike))
    }

    /// The group that shows `block` best: that of its very type, or else the first that it covers.
    pub fn group_of(&self, block: &Block) -> usize {
        let mut covered = self.checks.covered_by(block);
        let exact = covered.clone().find(|&group| self.checks[group].group.name == block.type_name);
        exact.or_else(|| covered.next()).expect("every block has a group")
    }

    pub fn short_name(&self, group: usize) -> &str {
        &self.short_names[group]
    }

    /// As short as the name of its own group, or else with its type's simple name.
    pub fn block_name(&self, block: &Block) -> String {
        let group = self.group_of(block);
        match self.checks[group].group.name == block.type_name {
            true => self.short_name(group).to_owned(),
            false => Block { type_name: simple_name(&block.type_name).into(), ..block.clone() }
                .to_string(),
        }
    }

    pub fn slice(&self, at: SliceRef) -> &Slice {
        self.checks.slice(at)
    }

    pub fn trace_of(&self, at: SliceRef) -> &Trace {
        &self.sources[self.slice(at).source].trace
    }

    pub fn status(&self, at: SliceRef) -> Option<Status> {
        self.checks[at.group].status(at.slice)
    }

    pub(super) fn case(&self, at: SliceRef) -> Case<'_> {
        let (check, trace) = (&self.checks[at.group], self.trace_of(at));
        Case { book: &self.book, check, slice: at.slice, trace, findings: &self.findings }
    }

    pub fn diagnose(&self, at: SliceRef, lapse: &Lapse) -> Diagnosis {
        Diagnosis::new(self.case(at), lapse)
    }

    /// The plain slice of `object`, then those of its named protocols.
    pub fn slices_of(&self, source: usize, object: ObjectId) -> Vec<SliceRef> {
        let trace = &self.sources[source].trace;
        let groups = self
            .types()
            .enumerate()
            .filter(|(_, check)| *check.group.name == trace[trace[object].framework_type]);
        let mut found = Vec::new();
        for (group, check) in groups {
            let slices = check.group.slices.iter().enumerate();
            let own =
                slices.filter(|(_, slice)| slice.source == source && slice.object == Some(object));
            found.extend(own.map(|(slice, _)| SliceRef { group, slice }));
        }
        found.sort_by_key(|at| self.checks[at.group].group.scope.protocol.is_some());
        found
    }

    pub fn tally(&self) -> Tally {
        self.checks.tally()
    }

    /// Rules that cannot be applied to these traces.
    pub fn errors(&self) -> &[Problem] {
        &self.errors
    }

    /// What is amiss with the traces and the journals, and rules that look misspelt.
    pub fn warnings(&self) -> Vec<Problem> {
        let mut warnings = typos(&self.book, self.types().map(|check| &*check.group));
        warnings.extend(self.book.stray_verdicts());
        warnings
            .extend(self.sources.iter().flat_map(Source::warnings).chain(&self.warnings).cloned());
        warnings
    }
}

/// By names that do not depend on how the slices are grouped.
fn stuck_slices(checks: &Checks) -> Set<impl Eq + std::hash::Hash + use<'_>> {
    fn of_check(check: &TypeCheck) -> impl Iterator<Item = impl Eq + std::hash::Hash> {
        let stuck =
            check.group.slices.iter().zip(check.statuses()).filter(|(_, status)| status.is_stuck());
        stuck.map(|(slice, _)| {
            let fillers: Vec<&str> = slice.fillers.iter().map(|filler| &*filler.title).collect();
            (&check.group.name, &check.group.scope.protocol, slice.identity(), fillers)
        })
    }
    checks.iter().flat_map(of_check).collect()
}
