//! The workspace with its views. Every change goes through here, so every view hears of it.

use std::collections::BTreeMap;
use std::convert::Infallible;

use ratatui::layout::{Position, Rect};
use regex::Regex;

use super::{
    Arrival, Door, Mover, Outbox, Places, Pointer, Request, Scene, Target, Update, View,
    Whereabouts,
};
use crate::base::Problem;
use crate::rules::RuleId;
use crate::tui::keys::{Action, ViewId};
use crate::tui::widgets::{Seek, Sheet};
use crate::workspace::{Forecast, Workspace};

pub struct Stage {
    scene: Scene,
    /// In the order of the tabs.
    views: Vec<Box<dyn View>>,
    /// Indices of `views`: the one on screen, then the others by when they last were.
    recent: Vec<usize>,
    pub marks: BTreeMap<char, Whereabouts>,
}

impl Stage {
    pub fn new(scene: Scene, views: Vec<Box<dyn View>>) -> Self {
        Self { scene, recent: (0..views.len()).collect(), views, marks: BTreeMap::new() }
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn workspace(&self) -> &Workspace {
        &self.scene.workspace
    }

    pub fn set_body(&mut self, body: Rect) {
        self.scene.body = body;
    }

    pub fn set_problems(&mut self, errors: Vec<Problem>, warnings: Vec<Problem>) {
        (self.scene.errors, self.scene.warnings) = (errors, warnings);
        self.views.iter_mut().for_each(|view| view.reports_changed(&self.scene));
    }

    pub fn set_forecast(&mut self, forecast: Forecast) {
        self.scene.forecast = Some(forecast);
        self.views.iter_mut().for_each(|view| view.reports_changed(&self.scene));
    }

    pub fn doors(&self) -> impl Iterator<Item = Door> {
        self.views.iter().map(|view| view.door())
    }

    pub fn view(&self) -> &dyn View {
        &*self.views[self.recent[0]]
    }

    pub fn view_id(&self) -> ViewId {
        self.view().door().view
    }

    fn view_mut(&mut self) -> (&mut dyn View, &Scene) {
        (&mut *self.views[self.recent[0]], &self.scene)
    }

    fn index_of(&self, id: ViewId) -> usize {
        self.doors().position(|door| door.view == id).expect("every view is in the list")
    }

    fn bring_up(&mut self, index: usize) {
        self.recent.retain(|&other| other != index);
        self.recent.insert(0, index);
    }

    /// Applies `change`, and tells the views. One that fails may still have been applied in part.
    pub fn change<T, E>(
        &mut self,
        mover: Mover<'_>,
        change: impl FnOnce(&mut Workspace) -> Result<T, E>,
    ) -> Result<T, E> {
        let (edition, revision) = (self.workspace().edition(), self.workspace().revision());
        self.views.iter_mut().for_each(|view| view.hold(&self.scene));
        let bookmarks = Vec::from_iter(self.views.iter().map(|view| view.bookmark(&self.scene)));
        let result = change(&mut self.scene.workspace);
        if self.workspace().revision() != revision {
            self.scene.forecast = None;
        }
        for (index, (view, bookmark)) in self.views.iter_mut().zip(&bookmarks).enumerate() {
            let update = Update {
                mover: if result.is_ok() { mover } else { Mover::Elsewhere },
                is_renumbered: self.scene.workspace.edition() != edition,
                bookmark,
                is_shown: index == self.recent[0],
            };
            view.workspace_changed(&update, &self.scene);
        }
        result
    }

    /// As [`Self::change`], for one that cannot fail.
    pub fn apply(&mut self, mover: Mover<'_>, change: impl FnOnce(&mut Workspace)) {
        let Ok(()) = self.change::<_, Infallible>(mover, |workspace| {
            change(workspace);
            Ok(())
        });
    }

    /// Hands `request` to the view that it is for.
    pub fn handle(&mut self, request: &Request, out: &mut Outbox) {
        let opened = |action| self.doors().position(|door| door.action == action);
        match *request {
            Request::Act(action) if let Some(index) = opened(action) => self.enter(index, out),
            Request::Play(_) => {
                let index = self.index_of(ViewId::Predicted);
                if self.views[index].handle(request, &self.scene, out) {
                    self.enter(index, out);
                }
            }
            Request::Resume(id) => self.bring_up(self.index_of(id)),
            Request::Point(target) => drop(self.reveal(target, out)),
            Request::Go(target) => {
                if let Some(index) = self.reveal(target, out).filter(|&at| at != self.recent[0]) {
                    self.bring_up(index);
                    self.views[index].focus_main_pane();
                }
            }
            _ => {
                let (view, scene) = self.view_mut();
                if let (false, &Request::Act(action)) = (view.handle(request, scene, out), request)
                {
                    view.navigate(action, scene, out);
                }
            }
        }
    }

    fn enter(&mut self, index: usize, out: &mut Outbox) {
        let mut selections = self.recent.iter().map(|&at| self.views[at].selection(&self.scene));
        let arrival = Arrival {
            from: self.view_id(),
            selection: self.view().selection(&self.scene),
            recent_step: selections.find_map(|selection| selection.step),
        };
        match self.views[index].enter(&arrival, &self.scene) {
            Ok(()) => {
                self.bring_up(index);
                self.views[index].focus_main_pane();
            }
            Err(reason) => out.say(reason),
        }
    }

    /// The view on screen if that shows `target`, or else the first that does.
    fn reveal(&mut self, target: Target, out: &mut Outbox) -> Option<usize> {
        let mut order = [self.recent[0]].into_iter().chain(0..self.views.len());
        order.find(|&index| self.views[index].reveal(target, &self.scene, out))
    }

    /// The type that the cursor is on, or else the one that it was last on in another view.
    pub fn selected_type(&self) -> Option<usize> {
        self.recent.iter().find_map(|&index| self.views[index].selection(&self.scene).group)
    }

    pub fn rule_at_hand(&self) -> Option<RuleId> {
        self.view().rule_at_hand(&self.scene)
    }

    /// As [`Self::rule_at_hand`]; if there is none, says so.
    pub fn require_rule(&self, out: &mut Outbox) -> Option<RuleId> {
        let rule = self.rule_at_hand();
        if rule.is_none() {
            let key = self.scene.key(Action::ShowTriage);
            out.say(format!("No rule is marked on the screen. {key} lists them all."));
        }
        rule
    }

    pub fn whereabouts(&self) -> Whereabouts {
        self.whereabouts_in(self.view())
    }

    fn whereabouts_in(&self, view: &dyn View) -> Whereabouts {
        Whereabouts { view: view.door().view, bookmark: view.bookmark(&self.scene) }
    }

    pub fn places(&self) -> Places {
        let views = self.recent.iter().rev().map(|&index| self.whereabouts_in(&*self.views[index]));
        Places { views: views.collect(), marks: self.marks.clone() }
    }

    /// False if the place that was on screen is gone.
    pub fn restore(&mut self, Places { views, marks }: Places) -> bool {
        self.marks = marks;
        views.iter().fold(false, |_, place| self.return_to(place))
    }

    /// False, and nothing moves, if the place is gone.
    pub fn return_to(&mut self, place: &Whereabouts) -> bool {
        let index = self.index_of(place.view);
        let is_found = self.views[index].return_to(&place.bookmark, &self.scene).is_some();
        if is_found {
            self.bring_up(index);
        }
        is_found
    }

    /// A place that [`Self::rewind`] can restore down to its folds.
    pub fn hold(&mut self) -> Whereabouts {
        let (view, scene) = self.view_mut();
        view.hold(scene);
        self.whereabouts()
    }

    pub fn rewind(&mut self, place: &Whereabouts) {
        self.view_mut().0.rewind();
        self.return_to(place);
    }

    pub fn search(&mut self, pattern: &Regex, seek: Seek) -> bool {
        let (view, scene) = self.view_mut();
        view.search(pattern, seek, scene)
    }

    pub fn set_filter(&mut self, text: &str) -> Result<(), String> {
        let (view, scene) = self.view_mut();
        view.set_filter(text, scene)
    }

    pub fn point(&mut self, pointer: Pointer, at: Position, out: &mut Outbox) {
        let (view, scene) = self.view_mut();
        view.point(pointer, at, scene, out);
    }

    pub fn settle(&mut self, out: &mut Outbox) {
        let (view, scene) = self.view_mut();
        view.settle(scene, out);
    }

    pub fn sheets(&mut self) -> Vec<Sheet> {
        let (view, scene) = self.view_mut();
        view.sheets(scene)
    }
}
