//! The automaton that one type's rules imply, to be walked.

mod states;

use ratatui::layout::Rect;
use serde::{Deserialize, Serialize};

use self::states::{States, Toggle};
use crate::tui::component::{
    Arrival, Bookmark, Door, Offer, Outbox, Paned, Request, Scene, Selection, Surface, Update, View,
};
use crate::tui::keys::{Action, ViewId};
use crate::tui::look::Role;
use crate::tui::shared::glossary::{self, Legend};
use crate::tui::shared::names::{GroupName, StepName};
use crate::tui::shared::routes::{self, GOALS_TITLE, Move, ROUTE_TITLE};
use crate::tui::widgets::{Deck, Dialog, Listing, Page, Scroll, layout};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Pane {
    Moves,
    States,
}

#[derive(Clone, Debug)]
pub enum Choice {
    Move(Move),
    State(usize),
    Toggle(Toggle),
}

#[derive(Serialize, Deserialize)]
struct AutomatonMark {
    group: GroupName,
    step: Option<StepName>,
    chosen: Option<Vec<String>>,
    focus: Pane,
    scrolls: [Scroll; 2],
}

pub struct Automaton {
    deck: Deck<Pane>,
    /// `None` until it is entered, and once its type is gone.
    states: Option<States>,
    /// The states walked through, to go back by.
    trail: Vec<usize>,
    offer: Offer<Choice>,
}

impl Automaton {
    pub fn new() -> Self {
        Self {
            deck: Deck::new(&[Pane::Moves, Pane::States]),
            states: None,
            trail: Vec::new(),
            offer: Offer::default(),
        }
    }

    fn node(&self) -> usize {
        let last = self.states.as_ref().map_or(0, |states| states.len() - 1);
        self.deck.cursor(Pane::States).min(last)
    }

    fn show(&mut self, states: States, scene: &Scene) {
        self.move_to(Pane::States, states.current.unwrap_or(0), scene);
        (self.states, self.trail) = (Some(states), Vec::new());
    }

    fn walk_to(&mut self, node: usize, scene: &Scene) {
        self.trail.push(self.node());
        self.move_to(Pane::States, node, scene);
    }

    fn offer_signatures(&mut self, scene: &Scene, out: &mut Outbox) {
        if let Some(states) = &self.states {
            let page = states.toggles(&scene.workspace).map(Choice::Toggle);
            out.show(Dialog::new("The calls that tell states apart", self.offer.make(page)));
        }
    }

    fn choose(&mut self, choice: Choice, scene: &Scene, out: &mut Outbox) {
        let (Some(states), workspace, node) = (&self.states, &scene.workspace, self.node()) else {
            return;
        };
        match choice {
            Choice::State(node) => self.walk_to(node, scene),
            Choice::Move(Move::Take(steps)) => {
                self.walk_to(steps.iter().fold(node, |node, &id| states.after(node, id)), scene)
            }
            Choice::Move(Move::RouteTo(target)) => {
                let check = workspace.check(states.group);
                let page = routes::route_page(check, &states.full_state(node), target);
                out.show(Dialog::new(ROUTE_TITLE, self.offer.make(page.map(Choice::Move))));
            }
            Choice::Toggle(toggle) => {
                self.show(states.toggled(workspace, toggle), scene);
                self.offer_signatures(scene, out);
            }
        }
    }
}

impl Paned for Automaton {
    type Pane = Pane;
    type Lead = Choice;

    fn deck(&self) -> &Deck<Pane> {
        &self.deck
    }

    fn deck_mut(&mut self) -> &mut Deck<Pane> {
        &mut self.deck
    }

    fn layout(&self, body: Rect) -> Vec<(Pane, Rect)> {
        layout::pair(body, [Pane::States, Pane::Moves], 35, 40)
    }

    fn listing<'a>(&'a self, pane: Pane, text: Rect, scene: &'a Scene) -> Listing<'a, Choice> {
        let (workspace, width) = (&scene.workspace, text.width.into());
        match (pane, &self.states) {
            (Pane::States, Some(states)) => states.listing(workspace),
            (Pane::Moves, Some(states)) => {
                let title = format!("Steps from \"{}\"", states.name(self.node()));
                states.moves(workspace, self.node()).listing(&*title, width)
            }
            (_, None) => Page::default().listing("", width),
        }
    }

    fn open(&mut self, scene: &Scene, out: &mut Outbox) {
        match (self.deck.focus, self.lead(scene)) {
            (Pane::States, _) => self.deck.go_home(),
            (Pane::Moves, Some(choice)) => self.choose(choice, scene, out),
            (Pane::Moves, None) => {}
        }
    }

    fn cursor_moved(&mut self, pane: Pane, _: &Scene) {
        if pane == Pane::States {
            self.deck.rewind(Pane::Moves);
        }
    }
}

impl View for Automaton {
    fn door(&self) -> Door {
        Door { view: ViewId::Automaton, action: Action::ShowAutomaton, tab: None }
    }

    fn legend(&self) -> Legend {
        use glossary::*;
        Legend {
            purpose: "Every state that the rules can reach. A state is what is permitted.",
            terms: &[
                Term(Role::Key, "after X", "a state, named by the shortest way to it"),
                Term(Role::Step, "●", "the state at the selected step"),
                EVT,
                CI,
                CHANGED,
            ],
        }
    }

    fn enter(&mut self, arrival: &Arrival, scene: &Scene) -> Result<(), &'static str> {
        let workspace = &scene.workspace;
        let any = (workspace.types().len() > 0).then_some(0);
        let group = arrival.group().or(any).ok_or("There is no type to draw.")?;
        let earlier = self.states.take().filter(|states| states.group == group);
        let chosen = earlier.and_then(|states| states.chosen);
        self.show(States::new(workspace, group, chosen, arrival.recent_step), scene);
        Ok(())
    }

    fn handle(&mut self, request: &Request, scene: &Scene, out: &mut Outbox) -> bool {
        match (request, &self.states) {
            (Request::Act(Action::StepBack | Action::Left), _) => match self.trail.pop() {
                Some(node) => self.move_to(Pane::States, node, scene),
                None => out.say("No step has been taken."),
            },
            (Request::Act(Action::Escape), _) if !self.can_navigate(Action::Escape, scene) => {
                out.request(Request::Act(Action::ShowGraph))
            }
            (Request::Act(Action::Choose), _) => self.offer_signatures(scene, out),
            (Request::Act(Action::Route), Some(states)) => {
                let check = scene.workspace.check(states.group);
                match routes::goals(check, &states.full_state(self.node())) {
                    Ok(page) => {
                        out.show(Dialog::new(GOALS_TITLE, self.offer.make(page.map(Choice::Move))))
                    }
                    Err(reason) => out.say(reason),
                }
            }
            _ if let Some(choice) = self.offer.picked(request) => self.choose(choice, scene, out),
            _ => return false,
        }
        true
    }

    fn workspace_changed(&mut self, update: &Update<'_>, scene: &Scene) {
        self.states = None;
        if update.is_shown {
            self.return_to(update.bookmark, scene);
        }
    }

    fn bookmark(&self, scene: &Scene) -> Bookmark {
        let workspace = &scene.workspace;
        Bookmark::of(self.states.as_ref().map(|states| AutomatonMark {
            group: GroupName::of(workspace, states.group),
            step: states.step.map(|step| StepName::of(workspace, step)),
            chosen: states.chosen.clone(),
            focus: self.deck.focus,
            scrolls: [Pane::States, Pane::Moves].map(|pane| self.deck.scroll(pane)),
        }))
    }

    fn return_to(&mut self, bookmark: &Bookmark, scene: &Scene) -> Option<()> {
        let (mark, workspace) = (bookmark.read::<AutomatonMark>()?, &scene.workspace);
        let (group, step) =
            (mark.group.find(workspace)?, mark.step.and_then(|name| name.find(workspace)));
        let is_drawn = |states: &States| {
            (states.group, states.step, &states.chosen) == (group, step, &mark.chosen)
        };
        if !self.states.as_ref().is_some_and(is_drawn) {
            self.show(States::new(workspace, group, mark.chosen, step), scene);
        }
        self.deck.focus = mark.focus;
        for (pane, scroll) in [Pane::States, Pane::Moves].into_iter().zip(mark.scrolls) {
            self.deck.set_scroll(pane, scroll);
        }
        Some(())
    }

    fn offers(&self, action: Action, scene: &Scene) -> bool {
        action == Action::Escape || self.can_navigate(action, scene)
    }

    fn selection(&self, _: &Scene) -> Selection {
        Selection { group: self.states.as_ref().map(|states| states.group), step: None }
    }
}
