//! Loads the files, and sets the explorer up on them.

use std::path::PathBuf;

use ratatui::layout::Rect;

use crate::base::Problem;
use crate::slice::Slicing;
use crate::tui::app::{App, Effect, Saving};
use crate::tui::browse::{SliceList, SourceRoot, Sources};
use crate::tui::keys::Action;
use crate::tui::layout::{Pane, View};
use crate::tui::reload::Reload;
use crate::tui::settings::Settings;
use crate::workspace::{Corpus, Inputs, Policy, Workspace};

/// What the explorer is to open.
#[derive(Clone, Default)]
pub struct Launch {
    /// None means the built-in samples.
    pub paths: Vec<PathBuf>,
    pub slicing: Slicing,
    pub policy: Policy,
    pub source: Option<PathBuf>,
    /// A recording is still being written.
    pub follow: bool,
}

impl App {
    /// Opens on the first finding. Fails if the rules are broken,
    /// or if there is nothing left to show.
    pub fn open_on(
        inputs: Inputs,
        launch: &Launch,
        settings: Settings,
    ) -> Result<Self, Vec<Problem>> {
        let (mut errors, mut warnings) = (inputs.errors.clone(), inputs.warnings.clone());
        let book = inputs
            .rulebook(launch.policy.clone(), &mut warnings)
            .map_err(|broken| [errors.clone(), broken].concat())?;
        let mut corpus = Corpus::load(&inputs);
        errors.append(&mut corpus.errors);
        if corpus.sources.is_empty() && !errors.is_empty() {
            return Err(errors);
        }
        errors.extend(settings.problems.iter().cloned());
        let is_practice = launch.paths.is_empty();
        let saving = match book.blocked_journal() {
            Some(problem) => Saving::Blocked(problem),
            None if is_practice && book.journal_path().is_none() => Saving::Waived,
            None => Saving::Expected,
        };
        let source_root = launch.source.clone().map_or(
            if is_practice { SourceRoot::Samples } else { SourceRoot::Unknown },
            SourceRoot::Folder,
        );
        let mut app = Self {
            workspace: Workspace::new(corpus.sources, launch.slicing, book),
            settings,
            screen: Rect::new(0, 0, 80, 24),
            view: View::Browse,
            focus: Pane::Tree,
            zoomed: false,
            extra: launch.source.is_some().then_some(Pane::Source),
            scrolls: Default::default(),
            walk: None,
            outlines: Default::default(),
            slices: Default::default(),
            sources: Sources::new(source_root),
            rules: Default::default(),
            evidence: None,
            is_gathering: false,
            graph: None,
            what_if: None,
            dialog: None,
            prompt: None,
            search: None,
            tree_before_search: None,
            places: Default::default(),
            notice: None,
            errors: Vec::new(),
            warnings: Vec::new(),
            saving,
            held_back: Vec::new(),
            mining: None,
            reload: Reload {
                inputs,
                is_following: launch.follow,
                is_running: false,
                has_complained: false,
                is_due_again: false,
                waiting: None,
            },
            effects: vec![Effect::Watch],
        };
        app.report_files(errors, warnings);
        app.slices.rebuild(&app.workspace);
        app.rules.rebuild(&app.workspace);
        app.start_browsing();
        if app.walk.is_none() {
            app.apply(Action::ShowTriage);
        }
        let warning = app
            .warnings
            .first()
            .filter(|_| !launch.follow && !matches!(app.saving, Saving::Blocked(_)));
        if let Some(problem) = app.errors.first().or(warning).cloned() {
            app.complain(&problem);
        }
        Ok(app)
    }

    pub(super) fn start_browsing(&mut self) {
        if let Some(&finding) = self.workspace.findings().all.first() {
            return self.go_to_finding(finding);
        }
        let first = SliceList::all(&self.workspace).next();
        match first {
            Some(first) => self.select_slice(first),
            None if self.workspace.sources.is_empty() => {}
            None => self.start_walk(0, None),
        }
    }
}
