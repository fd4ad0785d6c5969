//! Browses a run that is made from a recording. That has a workspace of its own, so it counts
//! nowhere as evidence.

use std::sync::Arc;
use std::time::SystemTime;

use ratatui::layout::Position;
use regex::Regex;
use serde::{Deserialize, Serialize};

use super::{Browse, fork, legend};
use crate::rules::RuleId;
use crate::trace::Row;
use crate::tui::component::{
    Arrival, Bookmark, Door, Mover, Outbox, Pointer, Request, Scene, Selection, Surface, Target,
    Update, View,
};
use crate::tui::keys::{Action, ViewId};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::{glossary::Legend, names::CallName};
use crate::tui::widgets::{Seek, Sheet};
use crate::workspace::{FindingKind, Incident, Scenario, Workspace};

#[derive(Serialize, Deserialize)]
struct RunMark {
    opened: SystemTime,
    place: Bookmark,
}

struct Run {
    /// `None` once the recordings have been read again.
    scenario: Option<Arc<Scenario>>,
    /// Tells its bookmarks from those of other runs.
    opened: SystemTime,
    /// Of the main workspace, when the run was made.
    reading: u64,
    /// The rules may have changed since it last took them.
    is_behind: bool,
    scene: Scene,
    browse: Browse,
}

#[derive(Default)]
pub struct Predicted {
    run: Option<Run>,
    came_from: Option<ViewId>,
}

/// To the event at `row`, in a slice of its first object that has rules.
fn go_to_event(browse: &mut Browse, row: Row, workspace: &Workspace) {
    let trace = &workspace.sources[0].trace;
    let receiver = |row: Row| trace.receiver(&trace[row])?.object();
    let objects = (row..trace[row].end).take(2).filter_map(receiver);
    let mut slices = objects.flat_map(|object| workspace.slices_of(0, object));
    if let Some(at) = slices.find(|&at| workspace.status(at).is_some()) {
        browse.select_slice(at, workspace);
    }
    browse.with_walk(|walk| walk.go_to_call(workspace, row));
}

impl Run {
    fn new(scenario: &Arc<Scenario>, main: &Scene, out: &mut Outbox) -> Option<Self> {
        let made = scenario.run(&main.workspace.sources[scenario.source]);
        let scene = Scene {
            workspace: main.workspace.beside(made.map_err(|problem| out.complain(&problem)).ok()?),
            settings: main.settings.clone(),
            code: main.code.twin(),
            errors: Vec::new(),
            warnings: Vec::new(),
            forecast: None,
            ..*main
        };
        let (workspace, mut browse) = (&scene.workspace, Browse::new(&scene));
        let trace = &workspace.sources[0].trace;
        let last = trace.roots().last()?;
        let is_crash = |incident: &Incident| incident.row >= last;
        match workspace.overview().incidents().find(is_crash) {
            Some(crash) => browse.go_to_incident(crash, workspace),
            None => go_to_event(&mut browse, last, workspace),
        }
        let (scenario, reading) = (Some(scenario.clone()), main.workspace.reading());
        Some(Self { scenario, opened: SystemTime::now(), reading, is_behind: false, scene, browse })
    }

    /// Takes in the size of the screen, and the rules as they are now.
    fn catch_up(&mut self, main: &Scene) -> &mut Self {
        self.scene.body = main.body;
        if std::mem::take(&mut self.is_behind) {
            self.browse.hold(&self.scene);
            let bookmark = &self.browse.bookmark(&self.scene);
            self.scene.workspace.follow(&main.workspace);
            let update =
                Update { mover: Mover::Elsewhere, is_renumbered: true, bookmark, is_shown: true };
            self.browse.workspace_changed(&update, &self.scene);
        }
        self
    }

    fn offer_next_events(&self, main: &Scene, out: &mut Outbox) {
        let (Some(scenario), Some(walk)) = (&self.scenario, &self.browse.walk) else {
            return out.say("The recording has changed since this run was made.");
        };
        let (trace, row) = (walk.trace(&self.scene.workspace), walk.tree.row());
        let moved = trace.predicted_run(row).map_or(&[][..], |run| &run.moved);
        let recorded =
            || CallName::of(trace, row).find(&main.workspace.sources[scenario.source].trace);
        let choices = match moved.partition_point(|&event| event <= row) {
            0 if let Some(row) = recorded() => main.workspace.choices_at(scenario.source, row),
            kept => main.workspace.choices_after(scenario, kept),
        };
        fork::offer(&choices, &main.workspace, out);
    }
}

impl Predicted {
    /// It is shown only once it has a run.
    fn with<T: Default>(&mut self, main: &Scene, act: impl FnOnce(&mut Browse, &Scene) -> T) -> T {
        let run = self.run.as_mut().map(|run| run.catch_up(main));
        run.map(|run| act(&mut run.browse, &run.scene)).unwrap_or_default()
    }

    fn ask<'a, T: Default>(&'a self, question: impl FnOnce(&'a Browse, &'a Scene) -> T) -> T {
        self.run.as_ref().map(|run| question(&run.browse, &run.scene)).unwrap_or_default()
    }
}

impl Surface for Predicted {
    fn sheets(&mut self, scene: &Scene) -> Vec<Sheet> {
        self.with(scene, |browse, own| browse.sheets(own))
    }

    fn navigate(&mut self, action: Action, scene: &Scene, out: &mut Outbox) -> bool {
        self.with(scene, |browse, own| browse.navigate(action, own, out))
    }

    fn can_navigate(&self, action: Action, _: &Scene) -> bool {
        self.ask(|browse, own| browse.can_navigate(action, own))
    }

    fn point(&mut self, pointer: Pointer, at: Position, scene: &Scene, out: &mut Outbox) {
        self.with(scene, |browse, own| browse.point(pointer, at, own, out));
    }

    fn search(&mut self, pattern: &Regex, seek: Seek, scene: &Scene) -> bool {
        self.with(scene, |browse, own| browse.search(pattern, seek, own))
    }

    fn focus_main_pane(&mut self) {
        self.run.iter_mut().for_each(|run| run.browse.focus_main_pane());
    }
}

impl View for Predicted {
    fn door(&self) -> Door {
        Door { view: ViewId::Predicted, action: Action::ShowPredicted, tab: None }
    }

    fn legend(&self) -> Legend {
        legend::OF_PREDICTED_RUN
    }

    fn enter(&mut self, arrival: &Arrival, _: &Scene) -> Result<(), &'static str> {
        self.run.as_ref().ok_or("No predicted run has been opened.")?;
        self.came_from =
            Some(arrival.from).filter(|&from| from != ViewId::Predicted).or(self.came_from);
        Ok(())
    }

    fn handle(&mut self, request: &Request, scene: &Scene, out: &mut Outbox) -> bool {
        match (request, &self.run) {
            (Request::Play(scenario), _) => {
                return Run::new(scenario, scene, out).map(|run| self.run = Some(run)).is_some();
            }
            (Request::Act(Action::Fork), Some(run)) => run.offer_next_events(scene, out),
            (Request::Act(Action::Repair), _) => {
                out.say("A predicted run is no evidence for a repair.")
            }
            (Request::Act(Action::Escape), _) if !self.can_navigate(Action::Escape, scene) => {
                out.request(Request::Resume(self.came_from.unwrap_or(ViewId::Findings)))
            }
            _ => return self.with(scene, |browse, own| browse.handle(request, own, out)),
        }
        true
    }

    /// While it is hidden, Browse takes these first.
    fn reveal(&mut self, target: Target, scene: &Scene, out: &mut Outbox) -> bool {
        matches!(target, Target::Step(..) | Target::Call(_) | Target::Position(_))
            && self.with(scene, |browse, own| browse.reveal(target, own, out))
    }

    fn workspace_changed(&mut self, update: &Update<'_>, scene: &Scene) {
        if let Some(run) = &mut self.run {
            run.scenario.take_if(|_| run.reading != scene.workspace.reading());
            run.is_behind = true;
            if update.is_shown {
                run.catch_up(scene);
            }
        }
    }

    fn settle(&mut self, scene: &Scene, out: &mut Outbox) {
        self.with(scene, |browse, own| browse.settle(own, out));
    }

    fn bookmark(&self, _: &Scene) -> Bookmark {
        let mark =
            |run: &Run| RunMark { opened: run.opened, place: run.browse.bookmark(&run.scene) };
        Bookmark::of(self.run.as_ref().map(mark))
    }

    fn return_to(&mut self, bookmark: &Bookmark, scene: &Scene) -> Option<()> {
        let mark: RunMark = bookmark.read()?;
        self.run.as_ref().filter(|run| run.opened == mark.opened)?;
        self.with(scene, |browse, own| browse.return_to(&mark.place, own))
    }

    fn hold(&mut self, _: &Scene) {
        self.run.iter_mut().for_each(|run| run.browse.hold(&run.scene));
    }

    fn rewind(&mut self) {
        self.run.iter_mut().for_each(|run| run.browse.rewind());
    }

    fn selection(&self, scene: &Scene) -> Selection {
        let key = self
            .ask(|browse, own| Some(own.workspace.check(browse.selection(own).group?).group.key()));
        Selection { group: key.and_then(|key| scene.workspace.find_group(&key)), step: None }
    }

    fn rule_at_hand(&self, _: &Scene) -> Option<RuleId> {
        self.ask(|browse, own| browse.rule_at_hand(own))
    }

    fn offers(&self, action: Action, _: &Scene) -> bool {
        match action {
            Action::Escape => true,
            Action::Repair | Action::NextStuck => false,
            _ => self.ask(|browse, own| browse.offers(action, own)),
        }
    }

    fn status(&self, _: &Scene) -> Rich {
        let Some(run) = &self.run else { return Rich::default() };
        let has_crash = run.scenario.as_ref().is_some_and(|it| it.schedule.crash.is_some());
        match run.scene.workspace.findings().count(FindingKind::Violation) {
            0 if has_crash => Rich::new(Role::Warning, "The rules no longer predict this crash."),
            _ => Rich::marked(Role::Warning, "Not recorded: ").join(run.browse.status(&run.scene)),
        }
    }

    fn filter(&self) -> Option<&str> {
        self.ask(|browse, _| browse.filter())
    }

    fn filter_advice(&self, text: &str, _: &Scene) -> (Vec<String>, Option<String>) {
        self.ask(|browse, own| browse.filter_advice(text, own))
    }

    fn set_filter(&mut self, text: &str, scene: &Scene) -> Result<(), String> {
        self.with(scene, |browse, own| browse.set_filter(text, own).err()).map_or(Ok(()), Err)
    }
}
