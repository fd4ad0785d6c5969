//! Loads the files, and puts the explorer together on them.

use std::path::PathBuf;

use ratatui::layout::Rect;

use super::app::App;
use super::component::{Outbox, Request, Scene, Stage, Target};
use super::keys::Action;
use super::look::{Rich, Role};
use super::memory::Memory;
use super::settings::Settings;
use super::shared::code::Code;
use super::tools::{self, Export, Files, Verdicts};
use super::views;
use crate::base::Problem;
use crate::slice::Slicing;
use crate::workspace::{CodeRoot, Corpus, Inputs, Policy, Workspace};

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
    /// Where places and the history of prompts are kept between runs.
    pub state_folder: Option<PathBuf>,
}

impl Launch {
    /// Fails if the rules are broken, or if there is nothing left to show.
    pub(super) fn open(&self, inputs: Inputs, settings: Settings) -> Result<App, Vec<Problem>> {
        let (mut journal_warnings, memory) = (Vec::new(), self.memory());
        let mut visit = memory.as_ref().and_then(Memory::last_visit);
        let journal = visit.as_mut().and_then(|visit| visit.journal.take());
        let journal = journal.filter(|path| path.is_file() && self.policy.triage.is_none());
        let triage = self.policy.triage.clone().or(journal.clone());
        let book = inputs
            .rulebook(Policy { triage, ..self.policy.clone() }, &mut journal_warnings)
            .map_err(|broken| [inputs.errors.clone(), broken].concat())?;
        let Corpus { sources, errors } = Corpus::load(&inputs);
        if sources.is_empty() && inputs.errors.len() + errors.len() > 0 {
            return Err([inputs.errors, errors].concat());
        }
        let (verdicts, samples) = match self.paths.is_empty() {
            true => (Verdicts::for_practice(&book), CodeRoot::Samples),
            false => (Verdicts::new(&book), CodeRoot::Unknown),
        };
        let is_quiet = self.follow || book.journals().blocked().is_some();
        let scene = Scene {
            workspace: Workspace::new(sources, self.slicing, book),
            settings,
            code: Code::new(self.source.clone().map_or(samples, CodeRoot::Folder)),
            traces: inputs.fingerprint(),
            body: Rect::new(0, 1, 80, 21),
            errors: Vec::new(),
            warnings: Vec::new(),
            forecast: None,
        };
        let views = views::all(&scene);
        let mut stage = Stage::new(scene, views);
        let (export, traces) = (Export::new(&inputs.roots), stage.scene().traces);
        let files = Files::new(inputs, errors, journal_warnings, self.follow);
        files.report(&mut stage);

        let mut out = Outbox::default();
        // Where a trace has changed, what it now shows matters more than where the user was.
        let is_back =
            visit.is_some_and(|visit| stage.restore(visit.places) && visit.traces == traces);
        let scene = stage.scene();
        if is_back {
            out.say(format!(
                "Back where you left off. {} lists the findings.",
                scene.key(Action::ShowFindings)
            ));
        } else {
            out.requests.extend(opening(scene));
        }
        match (&scene.errors[..], &scene.warnings[..]) {
            ([error, ..], _) => out.complain(error),
            _ if let Some(path) = journal => {
                let line = Rich::marked(Role::Text, "As last time, this runs with --triage ");
                out.notice = Some(line.qualifier(Role::Text, path.to_string_lossy()));
            }
            _ if is_quiet || is_back => {}
            (_, []) => {}
            (_, [warning]) => out.complain(warning),
            (_, several) => out.say(format!(
                "There are {} warnings about the files. {} shows them.",
                several.len(),
                scene.key(Action::Messages)
            )),
        }
        let history = memory.map(|memory| memory.history()).unwrap_or_default();
        Ok(App::new(stage, tools::all(files, verdicts, export), history, out))
    }

    fn memory(&self) -> Option<Memory> {
        Some(Memory::new(self.state_folder.clone()?, &self.paths))
    }

    /// Keeps the places of `app` for the next run on these files.
    pub(super) fn remember(&self, app: &App) -> Result<(), Problem> {
        let Some(memory) = self.memory() else { return Ok(()) };
        let (stage, journals) = (app.stage(), app.stage().workspace().book().journals());
        memory.save_visit(stage.scene().traces, stage.places(), journals.redirected_to())?;
        memory.save_history(app.history())
    }
}

/// One finding is shown at its call. Where there is more to choose from, the list comes first.
fn opening(scene: &Scene) -> Vec<Request> {
    let (workspace, overview) = (&scene.workspace, scene.workspace.overview());
    let view = match workspace.sources.len() {
        0 => Action::ShowTriage,
        1 if overview.troubles().count() < 2 && scene.errors.is_empty() => Action::ShowBrowse,
        _ => Action::ShowFindings,
    };
    let first = overview.incidents().next().map(|first| Request::Point(Target::Incident(first)));
    first.into_iter().chain([Request::Act(view)]).collect()
}
