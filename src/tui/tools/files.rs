//! Reads the files again when they change, and tells what is wrong with them.

use std::path::PathBuf;

use crate::base::{Problem, text::count};
use crate::tui::component::{Errand, Fact, Job, Mover, Outbox, Request, Stage, Tool};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::{Dialog, Page};
use crate::workspace::{Corpus, Input, Inputs, Workspace};

/// The files as they are now.
struct Fresh {
    inputs: Inputs,
    /// `None` if no trace has changed.
    corpus: Option<Corpus>,
}

impl Fresh {
    fn read(before: &Inputs) -> Self {
        let inputs = before.rediscover();
        let corpus = (!Input::are_same(&before.data, &inputs.data)).then(|| Corpus::load(&inputs));
        Self { inputs, corpus }
    }
}

pub struct Files {
    /// As they were last read.
    inputs: Inputs,
    /// Each stays until the files that it is about are read again.
    trace_errors: Vec<Problem>,
    rule_errors: Vec<Problem>,
    journal_warnings: Vec<Problem>,
    /// Changes are expected, and so not announced.
    is_following: bool,
    watched: Vec<PathBuf>,
    job: Option<Job<Fresh>>,
    /// The user has asked, and so hears also that nothing has changed.
    is_asked: bool,
    /// Something changed while the files were being read.
    is_due_again: bool,
}

impl Files {
    pub fn new(
        inputs: Inputs,
        trace_errors: Vec<Problem>,
        journal_warnings: Vec<Problem>,
        is_following: bool,
    ) -> Self {
        Self {
            inputs,
            trace_errors,
            rule_errors: Vec::new(),
            journal_warnings,
            is_following,
            watched: Vec::new(),
            job: None,
            is_asked: false,
            is_due_again: false,
        }
    }

    fn errors(&self, stage: &Stage) -> Vec<Problem> {
        let (own, scene) =
            ([&self.inputs.errors, &self.trace_errors, &self.rule_errors], stage.scene());
        let others = scene.settings.problems.iter().chain(scene.workspace.errors());
        own.into_iter().flatten().chain(others).cloned().collect()
    }

    /// Lets all the explorer know what is wrong with the files.
    pub fn report(&self, stage: &mut Stage) {
        let mut warnings = [&self.inputs.warnings[..], &self.journal_warnings].concat();
        warnings.extend(stage.workspace().warnings());
        stage.set_problems(self.errors(stage), warnings);
    }

    fn look(&mut self, out: &mut Outbox) {
        self.is_due_again = self.job.is_some();
        if self.job.is_none() {
            let before = self.inputs.clone();
            self.job = Some(out.spawn(move || Fresh::read(&before)));
        }
    }

    fn take_in(
        &mut self,
        Fresh { mut inputs, corpus }: Fresh,
        stage: &mut Stage,
        out: &mut Outbox,
    ) {
        if stage.workspace().book().journals().ledger.has_news()
            && let Err(problem) = stage.change(Mover::Elsewhere, Workspace::refresh_verdicts)
        {
            out.complain(&problem);
        }
        // While an editor saves it, a file can be missing or empty for a moment.
        if inputs.rules.len() < self.inputs.rules.len() && !inputs.errors.is_empty() {
            inputs.rules = self.inputs.rules.clone();
        }
        let rules = Some(&inputs.rules[..]).filter(|now| !Input::are_same(&self.inputs.rules, now));
        let has_changed = rules.is_some() || corpus.is_some();
        let sources = corpus.map(|corpus| {
            self.trace_errors = corpus.errors;
            corpus.sources
        });
        if has_changed {
            let sources = sources.filter(|sources| !sources.is_empty());
            let result =
                stage.change(Mover::Elsewhere, |workspace| workspace.reload(rules, sources));
            if rules.is_some() {
                self.rule_errors = result.err().unwrap_or_default();
            }
            self.watched.clear();
        }
        let has_other_problems =
            (&inputs.errors, &inputs.warnings) != (&self.inputs.errors, &self.inputs.warnings);
        let (known, is_asked) = (stage.scene().errors.clone(), std::mem::take(&mut self.is_asked));
        self.inputs = inputs;
        if has_changed || has_other_problems {
            self.report(stage);
        }
        let errors = &stage.scene().errors;
        let is_routine = self.is_following && !is_asked && known.is_empty();
        match errors
            .iter()
            .find(|error| !known.contains(error))
            .or(errors.first().filter(|_| has_changed))
        {
            Some(error) => out.complain(error),
            None if (has_changed || *errors != known) && !is_routine => out.say("Reloaded."),
            None if is_asked => out.say("No file has changed."),
            None => {}
        }
    }
}

impl Tool for Files {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        match request {
            Request::FilesChanged => self.look(out),
            Request::Act(Action::Reload) => {
                self.is_asked = true;
                self.look(out);
            }
            Request::Act(Action::Messages) => {
                out.show(messages(&stage.scene().errors, &stage.scene().warnings))
            }
            _ => return false,
        }
        true
    }

    fn settle(&mut self, stage: &mut Stage, out: &mut Outbox) {
        if let Some(fresh) = self.job.as_ref().and_then(Job::result) {
            self.job = None;
            self.take_in(fresh, stage, out);
            if self.is_due_again {
                self.look(out);
            }
        }
        let roots = self.inputs.roots.iter().map(PathBuf::as_path);
        let paths = Vec::from_iter(roots.chain(stage.workspace().book().paths()));
        if paths != self.watched {
            self.watched = paths.into_iter().map(PathBuf::from).collect();
            out.errands.push(Errand::Watch(self.watched.clone()));
        }
    }

    fn facts(&self, stage: &Stage) -> Vec<Fact> {
        let scene = stage.scene();
        let text =
            |number, noun| format!("{} ({})", count(number, noun), scene.key(Action::Messages));
        let problems = match (scene.errors.len(), scene.warnings.len()) {
            (0, 0) => None,
            (0, warnings) => Some(Fact::new(Role::Warning, text(warnings, "warning"))),
            (errors, _) => Some(Fact::urgent(Role::Violation, text(errors, "error"))),
        };
        let following = self.is_following.then(|| Fact::new(Role::Faint, "following"));
        problems.into_iter().chain(following).collect()
    }
}

fn messages(errors: &[Problem], warnings: &[Problem]) -> Dialog<Request> {
    let mut page = Page::default();
    for (label, role, problems) in
        [("error: ", Role::Stuck, errors), ("warning: ", Role::Warning, warnings)]
    {
        for problem in problems {
            page.hanging(2, Rich::new(role, label).text(Role::Text, problem.headline()));
            if let Some(hint) = &problem.hint {
                page.hanging(2, Rich::new(Role::Faint, format!("  hint: {hint}")));
            }
        }
    }
    if errors.is_empty() && warnings.is_empty() {
        page.line(Rich::new(Role::Text, "Nothing is wrong with the files."));
    }
    Dialog::new("Messages", page)
}
