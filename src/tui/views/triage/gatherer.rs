//! Keeps the evidence for the selected rule at hand.

use crate::rules::RuleId;
use crate::triage::Evidence;
use crate::tui::component::{Job, Outbox};
use crate::workspace::Workspace;

/// With more steps than this, reading them all would be felt, so it is done in the background.
const QUICK_STEPS: usize = 100_000;

#[derive(Default)]
pub struct Gatherer {
    gathered: Option<(RuleId, Evidence)>,
    /// Only one runs at a time, however fast the cursor moves.
    job: Option<Job<Evidence>>,
    /// The rule of the job; `None` once the rules have changed under it.
    awaited: Option<RuleId>,
}

impl Gatherer {
    /// `None` while it is being gathered.
    pub fn on(&self, rule: RuleId) -> Option<&Evidence> {
        self.gathered.as_ref().filter(|(known, _)| *known == rule).map(|(_, evidence)| evidence)
    }

    pub fn forget(&mut self) {
        (self.gathered, self.awaited) = (None, None);
    }

    pub fn gather(&mut self, workspace: &Workspace, rule: RuleId, out: &mut Outbox) {
        if let Some(evidence) = self.job.as_ref().and_then(Job::result) {
            (self.job, self.gathered) = (None, self.awaited.take().map(|rule| (rule, evidence)));
        }
        if self.job.is_some() || self.on(rule).is_some() {
            return;
        }
        let subjects = workspace.checks().subjects_of(workspace.book(), rule);
        let exported =
            workspace.exported().map(|checks| checks.subjects_of(workspace.book(), rule));
        let steps: usize = subjects.iter().map(|(subject, _)| subject.group.step_count()).sum();
        let gather = move || Evidence::gather(&subjects, exported.as_deref());
        if steps <= QUICK_STEPS {
            self.gathered = Some((rule, gather()));
        } else {
            (self.awaited, self.job) = (Some(rule), Some(out.spawn(gather)));
        }
    }
}
