//! One slice being walked. The tree's cursor and the stepper's step always move together.

use std::ops::Range;
use std::sync::Arc;

use super::crash::CrashNotes;
use super::filter::CallFilter;
use super::tree::{NodeId, Outline, TreeView};
use crate::base::Map;
use crate::rules::{History, RuleId};
use crate::slice::{SignatureId, Step};
use crate::trace::{Row, Trace};
use crate::tui::shared::names::CallName;
use crate::workspace::{Diagnosis, Grade, Lapse, SliceRef, Why, Workspace};

/// A tree this small starts with everything open.
const SMALL_TREE: u32 = 60;
/// A signature that occurs more often than this is noise, even if a rule names it.
const RARE: usize = 12;

/// The outline of each whole trace, built when it is first shown.
#[derive(Default)]
pub struct Outlines {
    by_source: Map<usize, Arc<Outline>>,
    /// The reading of the traces that they are of.
    reading: u64,
}

impl Outlines {
    fn whole(&mut self, workspace: &Workspace, source: usize) -> Arc<Outline> {
        if std::mem::replace(&mut self.reading, workspace.reading()) != self.reading {
            self.by_source.clear();
        }
        let build = || Arc::new(Outline::whole(&workspace.sources[source].trace));
        self.by_source.entry(source).or_insert_with(build).clone()
    }
}

/// Which rows the tree shows. The failing step is always among them.
#[derive(Clone, Debug, Default)]
pub struct Narrowing {
    pub slice_only: bool,
    pub filter: Option<CallFilter>,
}

impl Narrowing {
    pub fn filter_text(&self) -> &str {
        self.filter.as_ref().map_or("", |filter| &filter.text)
    }
}

pub struct Walk {
    pub source: usize,
    /// `None` in a trace that has no objects.
    pub at: Option<SliceRef>,
    pub history: History,
    /// The last step taken at the cursor; 0 is `init`.
    pub step: usize,
    pub tree: TreeView,
    pub narrowing: Narrowing,
    /// The failing step that the cursor was last on, or else the slice's main one.
    pub finding: Option<Diagnosis>,
    /// Present while the cursor is on a crash that no rule explains.
    pub crash: Option<CrashNotes>,
    /// The rule that `why` led to, and the step at which it fired.
    pub blamed: Option<(RuleId, usize)>,
    pub steps: Vec<Step>,
    /// Each step's row and number, by row.
    step_rows: Vec<(Row, u32)>,
}

impl Walk {
    /// Starts at the step where the slice fails, or else at its first.
    pub fn new(
        workspace: &Workspace,
        source: usize,
        at: Option<SliceRef>,
        narrowing: Narrowing,
        outlines: &mut Outlines,
    ) -> Self {
        let steps = at.map(|at| workspace.slice(at).steps.to_vec()).unwrap_or_default();
        let mut step_rows: Vec<(Row, u32)> = steps.iter().map(|step| step.row).zip(1..).collect();
        step_rows.sort_unstable();
        let mut walk = Self {
            source,
            at,
            history: History::new(&steps),
            steps,
            crash: None,
            step: 0,
            tree: TreeView::new(outlines.whole(workspace, source), false),
            narrowing,
            finding: None,
            blamed: None,
            step_rows,
        };
        let lapse = at.and_then(|at| workspace.check(at.group).main_lapse(at.slice));
        let start = lapse.map_or(1, |lapse| lapse.failure.number);
        walk.go_to_step(workspace, start);
        walk.rebuild_tree(workspace, outlines);
        walk
    }

    pub fn trace<'a>(&self, workspace: &'a Workspace) -> &'a Trace {
        &workspace.sources[self.source].trace
    }

    /// Builds the tree anew, after the narrowing has changed, and keeps the cursor's place.
    pub fn rebuild_tree(&mut self, workspace: &Workspace, outlines: &mut Outlines) {
        let (trace, row) = (self.trace(workspace), self.tree.row());
        let is_slice = self.narrowing.slice_only && self.at.is_some();
        let outline = if is_slice || self.narrowing.filter.is_some() {
            let mut rows: Vec<Row> = if is_slice {
                self.step_rows.chunk_by(|a, b| a.0 == b.0).map(|steps| steps[0].0).collect()
            } else {
                trace.rows().collect()
            };

            if let Some(mut passes) =
                self.narrowing.filter.as_ref().map(|filter| filter.test(trace))
            {
                // The cursor's own call stays, so that the place is kept and the tree never empty.
                let kept = if rows.binary_search(&row).is_ok() { row } else { rows[0] };
                rows.retain(|&other| other == kept || passes(other));
            }
            Arc::new(Outline::new(trace, rows.into_iter(), !is_slice))
        } else {
            outlines.whole(workspace, self.source)
        };
        // In a predicted run, closed events keep the fork in view beside the crash.
        let is_small = outline.len() <= SMALL_TREE && trace.predicted.is_empty();
        let all_open = outline.len() < trace.rows().end || is_small;
        self.tree = TreeView::new(outline, all_open);
        self.refresh(workspace);
        self.go_to_row(workspace, row);
    }

    /// Makes room for `row` in the tree, if the filter has left it out.
    fn insist_on(&mut self, workspace: &Workspace, row: Row) {
        let outline = self.tree.outline();
        if outline[outline.node_near(row)].row != row {
            let mut rows: Vec<Row> = (0..outline.len()).map(|node| outline[node].row).collect();
            rows.insert(rows.partition_point(|&other| other < row), row);
            let wider = Arc::new(Outline::new(
                self.trace(workspace),
                rows.into_iter(),
                !self.narrowing.slice_only,
            ));
            self.tree = self
                .tree
                .carry_over(wider.clone(), |node| Some(wider.node_near(outline[node].row)));
            self.refresh(workspace);
        }
    }

    /// The calls that the folds and the cursor refer to, by names that outlive a reload.
    pub fn named_folds(&self, workspace: &Workspace) -> Map<NodeId, CallName> {
        self.tree
            .mentioned()
            .map(|node| (node, CallName::of(self.trace(workspace), self.tree.outline()[node].row)))
            .collect()
    }

    /// The same walk, in the files as they are now. `folds` is from [`Self::named_folds`].
    pub fn resume(
        self,
        workspace: &Workspace,
        source: usize,
        at: Option<SliceRef>,
        folds: &Map<NodeId, CallName>,
        outlines: &mut Outlines,
    ) -> Self {
        let mut walk = Self::new(workspace, source, at, self.narrowing, outlines);
        let (trace, outline) = (walk.trace(workspace), walk.tree.folds.outline.clone());
        walk.tree = self.tree.carry_over(outline.clone(), |node| {
            Some(outline.node_near(folds.get(&node)?.find(trace)?))
        });
        walk.refresh(workspace);
        walk.follow_tree(workspace);
        walk
    }

    /// Takes in new verdicts, and keeps what matters under them out of the folds.
    pub fn refresh(&mut self, workspace: &Workspace) {
        self.crash = None;
        self.notice_crash(workspace);
        for &row in self.trace(workspace).predicted.iter().flat_map(|run| &run.moved) {
            let node = self.tree.outline().node_near(row);
            self.tree.folds.pin(node);
        }
        let Some(at) = self.at else { return };
        let lapse = self
            .lapse_at_cursor(workspace)
            .or_else(|| workspace.check(at.group).main_lapse(at.slice));
        self.finding = lapse.map(|lapse| workspace.diagnose(at, lapse));
        if let Some(row) = self.finding.as_ref().map(|finding| finding.step.row) {
            self.insist_on(workspace, row);
        }
        let (outline, steps) = (self.tree.folds.outline.clone(), &self.steps);
        let node = |number: usize| outline.node_near(steps[number - 1].row);
        self.tree.folds.guard(self.finding.as_ref().map(|finding| node(finding.number)));
        // Lifecycle callbacks look like pass-throughs, but the rules tell them apart.
        let check = workspace.check(at.group);
        let ruled = (0..check.group.alphabet.len())
            .filter(|&id| check.stepper.is_trigger(id) || check.stepper.targets(id));
        for numbers in
            ruled.map(|id| self.history.occurrences(id)).filter(|numbers| numbers.len() <= RARE)
        {
            let quiet = numbers
                .iter()
                .map(|&number| node(number as usize))
                .filter(|&node| outline[node].is_pass_through);
            quiet
                .flat_map(|node| outline.ancestry(node))
                .for_each(|outer| self.tree.folds.pin(outer));
        }
    }

    /// The grade and the number of the failing step.
    pub fn failure(&self) -> Option<(Grade, usize)> {
        self.finding.as_ref().map(|finding| (finding.grade, finding.number))
    }

    fn lapse_at_cursor<'a>(&self, workspace: &'a Workspace) -> Option<&'a Lapse> {
        let at = self.at.filter(|_| self.step_at_cursor().is_some())?;
        workspace.check(at.group).lapse_at(at.slice, self.step)
    }

    fn notice_crash(&mut self, workspace: &Workspace) {
        let row = self.tree.row();
        if !workspace.findings().is_unexplained(self.source, self.trace(workspace), row) {
            self.crash = None;
        } else if self.crash.as_ref().is_none_or(|crash| crash.row != row) {
            let step =
                self.at.filter(|_| self.step_at_cursor().is_some()).map(|at| (at, self.step));
            self.crash = Some(CrashNotes::new(workspace, self.source, row, step));
        }
    }

    /// To be called once the cursor has moved.
    fn look_around(&mut self, workspace: &Workspace) {
        self.notice_crash(workspace);
        if let Some((at, lapse)) = self.at.zip(self.lapse_at_cursor(workspace)) {
            self.finding = Some(workspace.diagnose(at, lapse));
        }
    }

    pub fn go_to_step(&mut self, workspace: &Workspace, number: usize) {
        self.step = number.min(self.steps.len());
        if let Some(&Step { row, .. }) = self.steps.get(self.step.saturating_sub(1)) {
            self.insist_on(workspace, row);
            self.tree.go_to(row);
        }
        self.look_around(workspace);
    }

    /// To `row`, even if the narrowing has left it out.
    pub fn go_to_call(&mut self, workspace: &Workspace, row: Row) {
        self.insist_on(workspace, row);
        self.go_to_row(workspace, row);
    }

    pub fn go_to_row(&mut self, workspace: &Workspace, row: Row) {
        self.tree.go_to(row);
        self.follow_tree(workspace);
    }

    /// Moves the stepper to the tree's cursor: to a step of that call, or to the last before it.
    pub fn follow_tree(&mut self, workspace: &Workspace) {
        let (trace, row) = (self.trace(workspace), self.tree.row());
        if self.step_at_cursor().is_none() {
            let before = || self.steps.partition_point(|step| step.tick(trace) <= trace[row].began);
            self.step = self
                .steps_within(row..row + 1)
                .first()
                .map_or_else(before, |&(_, number)| number as usize);
        }
        self.look_around(workspace);
    }

    /// The current step, if the cursor is on its very row.
    pub fn step_at_cursor(&self) -> Option<Step> {
        let step = *self.steps.get(self.step.checked_sub(1)?)?;
        (step.row == self.tree.row()).then_some(step)
    }

    /// The rows and numbers of the steps among `rows`.
    pub fn steps_within(&self, rows: Range<Row>) -> &[(Row, u32)] {
        let from = |row: Row| self.step_rows.partition_point(|&(step_row, _)| step_row < row);
        &self.step_rows[from(rows.start)..from(rows.end)]
    }

    /// Why the step under the cursor could be taken, or not.
    pub fn why(&self, workspace: &Workspace) -> Option<Why> {
        self.why_after(workspace, self.step.checked_sub(1)?, self.step_at_cursor()?.signature())
    }

    /// Why `signature` stands as it does after that step.
    pub fn why_after(
        &self,
        workspace: &Workspace,
        step: usize,
        signature: SignatureId,
    ) -> Option<Why> {
        let (check, slice) = (workspace.check(self.at?.group), workspace.slice(self.at?));
        let standing = self.history.standings(&check.stepper, step)[signature];
        Some(Why::new(workspace.book(), check, slice, signature, standing))
    }

    /// The rules in force that the current step fires.
    pub fn fired(&self, workspace: &Workspace) -> Vec<RuleId> {
        let step = self.step.checked_sub(1).map(|index| self.steps[index]);
        let Some(at) = self.at.filter(|_| !step.is_some_and(Step::is_dis)) else {
            return Vec::new();
        };
        let links = workspace.check(at.group).stepper.links().iter();
        links
            .filter(|link| link.fires_on(step.map(Step::signature)))
            .map(|link| link.rule)
            .collect()
    }

    /// The rule that a verdict given here is about. It is always one that the stepper shows.
    pub fn rule_at_hand(&self, workspace: &Workspace) -> Option<RuleId> {
        if self.step > 0 {
            self.step_at_cursor()?;
        }
        if let Some(finding) = self.finding.as_ref().filter(|finding| finding.number == self.step) {
            return finding.why.fired().map(|(rule, _)| rule).or(finding
                .why
                .could_reverse
                .first()
                .copied());
        }
        let fired = self.fired(workspace);
        let blamed = self
            .blamed
            .into_iter()
            .chain(self.finding.as_ref().and_then(|finding| finding.why.fired()));
        let blamed_here = blamed
            .filter(|(rule, step)| *step == self.step && fired.contains(rule))
            .map(|(rule, _)| rule);
        blamed_here
            .chain(fired.iter().copied())
            .next()
            .or_else(|| Some(self.why(workspace)?.fired()?.0))
    }
}
