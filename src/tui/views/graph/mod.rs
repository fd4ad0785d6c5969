//! The Graph view: a type's protocol as a lifecycle diagram, with one object's place in it lit.

mod legend;
mod panes;
mod picture;
mod rules;
mod tour;

use serde::{Deserialize, Serialize};

use self::picture::Picture;
use self::tour::Tour;
use crate::base::{OrderedMap, text::count};
use crate::diagram;
use crate::rules::RuleId;
use crate::slice::Group;
use crate::tui::component::{
    Arrival, Bookmark, Door, Mover, Offer, Outbox, Paned, Request, Scene, Selection, Surface,
    Target, Update, View,
};
use crate::tui::keys::{Action, ViewId};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::glossary::Legend;
use crate::tui::shared::marks::{grade_mark, recording_name};
use crate::tui::shared::names::{GroupName, RuleName, StepName};
use crate::tui::shared::order;
use crate::tui::widgets::{Deck, Dialog, Page};
use crate::workspace::{Diagnosis, SliceRef, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Pane {
    Diagram,
    Rules,
}

#[derive(Serialize, Deserialize)]
struct GraphMark {
    group: GroupName,
    step: Option<StepName>,
    focus: Pane,
    /// The selected box by name, and by number in case it is gone; likewise the marked rule.
    selected: (String, usize),
    marked: (Option<RuleName>, usize),
}

pub struct Graph {
    deck: Deck<Pane>,
    /// `None` until it is entered, and once its type is gone.
    picture: Option<Picture>,
    /// `None` if no object of the type is loaded.
    tour: Option<Tour>,
    /// What is wrong with the step that the tour is at.
    failure: Option<Diagnosis>,
    /// Of the selected box.
    rules: Vec<RuleId>,
    types: Offer<usize>,
}

impl Graph {
    pub fn new() -> Self {
        let deck = Deck::new(&[Pane::Diagram, Pane::Rules]);
        Self {
            deck,
            picture: None,
            tour: None,
            failure: None,
            rules: Vec::new(),
            types: Offer::default(),
        }
    }

    fn selected(&self) -> usize {
        self.picture.as_ref().map_or(0, |picture| picture.box_at(self.deck.cursor(Pane::Diagram)))
    }

    fn select(&mut self, number: usize, scene: &Scene) {
        if let Some(picture) = &self.picture {
            self.move_to(
                Pane::Diagram,
                picture.line_of(number.min(picture.diagram.len() - 1)),
                scene,
            );
        }
    }

    fn marked_rule(&self) -> Option<RuleId> {
        self.rules.get(self.deck.cursor(Pane::Rules)).copied()
    }

    /// Follows the object of `step` if that is of the type, or else the type's most telling one.
    fn draw(&mut self, group: usize, step: Option<(SliceRef, usize)>, scene: &Scene) {
        let workspace = &scene.workspace;
        let picture =
            Picture::new(workspace, group, self.text_area(Pane::Diagram, scene).as_size());
        let name = |group: usize| &workspace.check(group).group.name;
        let step = step
            .filter(|(at, _)| name(at.group) == name(group))
            .or_else(|| Some((most_telling_slice(workspace, group)?, 0)));
        self.tour = step.map(|step| Tour::new(workspace, &picture.diagram, step));
        (self.picture, self.rules) = (Some(picture), Vec::new());
        self.follow_tour(scene);
    }

    fn follow_tour(&mut self, scene: &Scene) {
        let (workspace, stop) = (&scene.workspace, self.tour.as_ref().and_then(Tour::stop));
        self.failure = stop.and_then(|stop| {
            let lapse = workspace.check(stop.at.group).lapse_at(stop.at.slice, stop.number)?;
            Some(workspace.diagnose(stop.at, lapse))
        });
        self.select(self.tour.as_ref().map_or(0, Tour::lit), scene);
        let broken = self.failure.as_ref().and_then(|failure| failure.why.fired());
        self.mark(broken.map(|(rule, _)| rule));
    }

    fn mark(&mut self, rule: Option<RuleId>) {
        if let Some(index) = self.rules.iter().position(|&listed| Some(listed) == rule) {
            self.deck.set_cursor(Pane::Rules, index);
        }
    }

    /// Browse moves along.
    fn step_by(&mut self, offset: isize, scene: &Scene, out: &mut Outbox) {
        let Some(tour) = &mut self.tour else {
            return out.say("No object of this type is loaded.");
        };
        if !tour.move_by(offset) {
            return out.say("The object has no further step in the diagram.");
        }
        let (at, number) = tour.step();
        out.request(Request::Point(Target::Step(at, number)));
        self.follow_tour(scene);
    }

    fn offer_types(&mut self, workspace: &Workspace, out: &mut Outbox) {
        let mut groups = order::all_types(workspace);
        groups.retain(|&group| !workspace.check(group).stepper.links().is_empty());
        // A type's unnamed protocol stands for it, if it has one.
        let mut by_type = OrderedMap::<&str, usize>::default();
        for group in groups {
            let Group { name, scope, .. } = &*workspace.check(group).group;
            let chosen = by_type.entry(name).or_insert(group);
            if scope.protocol.is_none() && workspace.check(*chosen).group.scope.protocol.is_some() {
                *chosen = group;
            }
        }
        let mut page = Page::default();
        for (name, group) in by_type {
            let slices = count(workspace.check(group).group.slices.len(), "slice");
            let line = Rich::default().type_name(Role::Text, name);
            page.line(line.aside().fixed(Role::Faint, slices).to(group));
        }
        match page.has_leads() {
            true => out.show(Dialog::new("Draw which type?", self.types.make(page))),
            false => out.say("No rule is in force for any type."),
        }
    }

    fn title(&self, scene: &Scene) -> Rich {
        let (workspace, Some(picture)) = (&scene.workspace, &self.picture) else {
            return Rich::default();
        };
        let title =
            Rich::default().type_name(Role::Text, &workspace.check(picture.group).group.name);
        let Some(tour) = self.tour.as_ref().filter(|_| picture.has_rules()) else { return title };
        let recording = recording_name(workspace, tour.home).map(|name| format!(" · {name}"));
        title
            .text(Role::Text, format!(" · {}", workspace.slice(tour.home).title()))
            .fixed(Role::Text, format!(" at {}", tour.progress()))
            .extra(Role::Text, recording.unwrap_or_default())
    }
}

/// The one that fails worst, and among equals the longest.
fn most_telling_slice(workspace: &Workspace, group: usize) -> Option<SliceRef> {
    let check = workspace.check(group);
    let worth = |&slice: &usize| (check.grade(slice), check.group.slices[slice].steps.len());
    (0..check.group.slices.len()).rev().max_by_key(worth).map(|slice| SliceRef { group, slice })
}

impl View for Graph {
    fn door(&self) -> Door {
        Door { view: ViewId::Graph, action: Action::ShowGraph, tab: Some("Graph") }
    }

    fn legend(&self) -> Legend {
        legend::LEGEND
    }

    fn enter(&mut self, arrival: &Arrival, scene: &Scene) -> Result<(), &'static str> {
        let first = || order::all_types(&scene.workspace).first().copied();
        let group = arrival.group().or_else(first).ok_or("There is no type to draw.")?;
        self.draw(group, arrival.recent_step, scene);
        Ok(())
    }

    fn handle(&mut self, request: &Request, scene: &Scene, out: &mut Outbox) -> bool {
        match request {
            Request::Act(Action::NextStep | Action::Right) => self.step_by(1, scene, out),
            Request::Act(Action::PreviousStep | Action::Left) => self.step_by(-1, scene, out),
            Request::Act(Action::OtherType) => self.offer_types(&scene.workspace, out),
            _ if let Some(group) = self.types.picked(request) => self.draw(group, None, scene),
            _ => return false,
        }
        true
    }

    /// After a verdict, the mark goes on to the box's next candidate. After undo, it goes to the
    /// rule that has come back.
    fn workspace_changed(&mut self, update: &Update<'_>, scene: &Scene) {
        let listed = std::mem::take(&mut self.rules);
        (self.picture, self.tour, self.failure) = Default::default();
        if !update.is_shown || self.return_to(update.bookmark, scene).is_none() {
            return;
        }
        let (before, after) = self.rules.split_at(self.deck.cursor(Pane::Rules));
        let mut rules = after.iter().chain(before).copied();
        self.mark(match update.mover {
            Mover::Ruling(_) => {
                rules.find(|&rule| scene.workspace.book().is_undecided_candidate(rule))
            }
            Mover::User => rules.find(|rule| !listed.contains(rule)),
            Mover::Elsewhere => None,
        });
    }

    fn settle(&mut self, scene: &Scene, _: &mut Outbox) {
        let (selected, size) = (self.selected(), self.text_area(Pane::Diagram, scene).as_size());
        if self.picture.as_mut().is_some_and(|picture| picture.resize(size)) {
            self.select(selected, scene);
        }
    }

    fn bookmark(&self, scene: &Scene) -> Bookmark {
        let (workspace, selected) = (&scene.workspace, self.selected());
        Bookmark::of(self.picture.as_ref().map(|picture| GraphMark {
            group: GroupName::of(workspace, picture.group),
            step: self.tour.as_ref().map(|tour| StepName::of(workspace, tour.step())),
            focus: self.deck.focus,
            selected: (picture.diagram.name(selected).to_owned(), selected),
            marked: (
                self.marked_rule().map(|rule| RuleName::of(workspace, rule)),
                self.deck.cursor(Pane::Rules),
            ),
        }))
    }

    fn return_to(&mut self, bookmark: &Bookmark, scene: &Scene) -> Option<()> {
        let (mark, workspace) = (bookmark.read::<GraphMark>()?, &scene.workspace);
        let (group, step) =
            (mark.group.find(workspace)?, mark.step.and_then(|name| name.find(workspace)));
        self.deck.focus = mark.focus;
        let drawn = self
            .picture
            .as_ref()
            .map(|picture| (picture.group, self.tour.as_ref().map(Tour::step)));
        if drawn != Some((group, step)) {
            self.draw(group, step, scene);
        }
        let (diagram, (name, number)) = (&self.picture.as_ref()?.diagram, mark.selected);
        let namesakes = (0..diagram.len()).filter(|&other| diagram.name(other) == name);
        self.select(namesakes.min_by_key(|other| other.abs_diff(number)).unwrap_or(number), scene);
        let (rule, index) = mark.marked;
        self.deck.set_cursor(Pane::Rules, index.min(self.rules.len().saturating_sub(1)));
        self.mark(rule.and_then(|name| name.find(workspace)));
        Some(())
    }

    fn selection(&self, _: &Scene) -> Selection {
        Selection {
            group: self.picture.as_ref().map(|picture| picture.group),
            step: self.tour.as_ref().map(Tour::step),
        }
    }

    fn rule_at_hand(&self, scene: &Scene) -> Option<RuleId> {
        self.marked_rule().filter(|_| self.is_shown(Pane::Rules, scene))
    }

    fn offers(&self, action: Action, scene: &Scene) -> bool {
        match action {
            Action::NextStep | Action::PreviousStep => self.tour.is_some(),
            _ => self.can_navigate(action, scene),
        }
    }

    /// What is wrong with the step; or the marked rule in words; or else how to read the diagram.
    fn status(&self, scene: &Scene) -> Rich {
        match (self.deck.focus, &self.failure, self.marked_rule()) {
            (Pane::Rules, _, Some(rule)) => {
                Rich::new(Role::Text, scene.workspace.book().set().rule(rule).sentence())
            }
            (_, Some(failure), _) => {
                let (role, mark) = grade_mark(Some(failure.grade));
                Rich::marked(role, mark).text(role, failure.headline())
            }
            _ => diagram::LEGEND.iter().fold(Rich::default(), |line, (mark, meaning)| {
                line.fixed(Role::Key, mark).extra(Role::Faint, format!(" {meaning}  "))
            }),
        }
    }
}
