//! Keeps the evidence for the selected rule at hand.

use crate::triage::Evidence;
use crate::tui::app::{App, Gathering};
use crate::tui::layout::View;

/// With more steps than this, reading them all would be felt, so it is done in the background.
const QUICK_STEPS: usize = 100_000;

impl App {
    /// Brings up to date what is derived from the cursor. To be called before drawing.
    pub fn settle(&mut self) {
        self.apply_reload();
        let Some(rule) = self.selected_rule().filter(|_| self.view == View::Triage) else { return };
        if self.is_gathering
            || self.evidence.as_ref().is_some_and(|gathering| gathering.rule == rule)
        {
            return;
        }
        let checks = self.workspace.checks();
        let subject =
            |group: usize| Some((checks.subject(group), checks[group].link(rule)?.clone()));
        let subjects: Vec<_> = checks
            .covered_by(&self.workspace.book().set().key(rule).block)
            .filter_map(subject)
            .collect();
        if subjects.iter().map(|(subject, _)| subject.group.step_count()).sum::<usize>()
            <= QUICK_STEPS
        {
            self.evidence = Some(Gathering { rule, evidence: Some(Evidence::gather(&subjects)) });
            return;
        }
        (self.evidence, self.is_gathering) = (Some(Gathering { rule, evidence: None }), true);
        self.in_background(move || {
            let evidence = Evidence::gather(&subjects);
            move |app: &mut App| {
                app.is_gathering = false;
                // If the rules have changed meanwhile, the request is gone, and so is this answer.
                app.evidence
                    .iter_mut()
                    .for_each(|gathering| gathering.evidence = Some(evidence.clone()));
            }
        });
    }
}
