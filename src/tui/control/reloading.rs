//! Takes in files that have changed, and keeps the user's place.

use std::path::PathBuf;

use crate::base::Problem;
use crate::tui::app::{App, Effect};
use crate::tui::browse::Outlines;
use crate::tui::reload::Fresh;
use crate::workspace::{Input, Workspace};

impl App {
    /// The files and folders whose change matters.
    pub fn watched_paths(&self) -> Vec<PathBuf> {
        self.reload
            .inputs
            .roots
            .iter()
            .cloned()
            .chain(self.workspace.book().paths().map(PathBuf::from))
            .collect()
    }

    /// Looks for changes in the background. `is_asked` also reports that there are none.
    pub fn look_for_changes(&mut self, is_asked: bool) {
        if std::mem::replace(&mut self.reload.is_running, true) {
            self.reload.is_due_again = true;
            return;
        }
        let before = self.reload.inputs.clone();
        self.in_background(move || {
            let fresh = Fresh::read(&before, is_asked);
            move |app: &mut App| app.reload.waiting = Some(fresh)
        });
    }

    /// A dialog or a prompt refers to things as they are, so a reload waits until it closes.
    pub(super) fn apply_reload(&mut self) {
        let Some(fresh) =
            self.reload.waiting.take_if(|_| self.dialog.is_none() && self.prompt.is_none())
        else {
            return;
        };
        self.take_in(fresh);
        self.reload.is_running = false;
        if std::mem::take(&mut self.reload.is_due_again) {
            self.look_for_changes(false);
        }
    }

    fn take_in(&mut self, Fresh { inputs, corpus, is_asked }: Fresh) {
        match self.change_workspace(Workspace::refresh_verdicts) {
            Ok(true) => self.refresh_panes(),
            Ok(false) => {}
            Err(problem) => self.complain(&problem),
        }
        // While an editor saves it, a file can be missing or empty for a moment.
        let lost_rules =
            inputs.rules.len() < self.reload.inputs.rules.len() && !inputs.errors.is_empty();
        let has_new_rules =
            !lost_rules && !Input::are_same(&self.reload.inputs.rules, &inputs.rules);
        let mut errors = [self.settings.problems.clone(), inputs.errors.clone()].concat();
        let had_complained = std::mem::replace(&mut self.reload.has_complained, !errors.is_empty());
        if corpus.is_none() && !has_new_rules {
            match errors.iter().find(|problem| !self.errors.contains(problem)).cloned() {
                Some(problem) => self.complain(&problem),
                None if is_asked => self.say("No file has changed."),
                None => {}
            }
            return;
        }

        let bookmark = self.bookmark();
        errors.extend(corpus.iter().flat_map(|corpus| corpus.errors.clone()));
        let sources = corpus.map(|corpus| corpus.sources).filter(|sources| !sources.is_empty());
        if sources.is_some() {
            self.outlines = Outlines::default();
        }
        errors.extend(
            self.workspace
                .reload(has_new_rules.then_some(&inputs.rules[..]), sources)
                .err()
                .unwrap_or_default(),
        );
        let before = std::mem::replace(&mut self.reload.inputs, inputs);
        if lost_rules {
            self.reload.inputs.rules = before.rules;
        }
        self.report_files(errors, self.reload.inputs.warnings.clone());
        self.return_to_bookmark(bookmark);
        self.effects.push(Effect::Watch);
        match self.errors.first().cloned() {
            Some(problem) => self.complain(&problem),
            None if self.reload.is_following && !is_asked && !had_complained => {}
            None => self.say("Reloaded."),
        }
    }

    pub(super) fn report_files(&mut self, errors: Vec<Problem>, warnings: Vec<Problem>) {
        self.errors = [&errors, self.workspace.errors()].concat();
        self.warnings = [warnings, self.workspace.warnings()].concat();
    }
}
