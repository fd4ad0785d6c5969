//! Loads the files, and puts the explorer together on them.

use std::path::PathBuf;

use ratatui::layout::Rect;

use super::app::App;
use super::component::{Outbox, Request, Scene, Stage};
use super::keys::Action;
use super::settings::Settings;
use super::shared::code::{Code, CodeRoot};
use super::tools::{self, Files, Verdicts};
use super::views;
use crate::base::Problem;
use crate::slice::Slicing;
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

impl Launch {
    /// Fails if the rules are broken, or if there is nothing left to show.
    pub(super) fn open(&self, inputs: Inputs, settings: Settings) -> Result<App, Vec<Problem>> {
        let mut journal_warnings = Vec::new();
        let book = inputs
            .rulebook(self.policy.clone(), &mut journal_warnings)
            .map_err(|broken| [inputs.errors.clone(), broken].concat())?;
        let Corpus { sources, errors } = Corpus::load(&inputs);
        if sources.is_empty() && inputs.errors.len() + errors.len() > 0 {
            return Err([inputs.errors, errors].concat());
        }
        let (verdicts, samples) = match self.paths.is_empty() {
            true => (Verdicts::for_practice(&book), CodeRoot::Samples),
            false => (Verdicts::new(&book), CodeRoot::Unknown),
        };
        let is_quiet = self.follow || book.blocked_journal().is_some();
        let scene = Scene {
            workspace: Workspace::new(sources, self.slicing, book),
            settings,
            code: Code::new(self.source.clone().map_or(samples, CodeRoot::Folder)),
            body: Rect::ZERO,
            errors: Vec::new(),
            warnings: Vec::new(),
        };
        let views = views::all(&scene);
        let mut stage = Stage::new(scene, views);
        let files = Files::new(inputs, errors, journal_warnings, self.follow);
        files.report(&mut stage);

        let (mut out, scene) = (Outbox::default(), stage.scene());
        if scene.workspace.sources.is_empty() {
            out.request(Request::Act(Action::ShowTriage));
        }
        if let Some(problem) = scene.errors.first().or(scene.warnings.first().filter(|_| !is_quiet))
        {
            out.complain(problem);
        }
        Ok(App::new(stage, tools::all(files, verdicts), out))
    }
}
