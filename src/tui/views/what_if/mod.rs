//! The What if view: the user picks each next message from the permitted set.

mod path;

use ratatui::layout::Rect;
use serde::{Deserialize, Serialize};

use self::path::Path;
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
    Choices,
    Taken,
}

#[derive(Serialize, Deserialize)]
struct WhatIfMark {
    group: GroupName,
    start: Option<StepName>,
    taken: Vec<String>,
    came_from: ViewId,
    focus: Pane,
    scroll: Scroll,
}

pub struct WhatIf {
    deck: Deck<Pane>,
    /// `None` until it is entered, and once its type is gone.
    path: Option<Path>,
    came_from: ViewId,
    offer: Offer<Move>,
}

impl WhatIf {
    pub fn new() -> Self {
        Self {
            deck: Deck::new(&[Pane::Choices, Pane::Taken]),
            path: None,
            came_from: ViewId::Browse,
            offer: Offer::default(),
        }
    }

    fn make_move(&mut self, chosen: Move, scene: &Scene, out: &mut Outbox) {
        let Some(path) = &mut self.path else { return };
        let check = scene.workspace.check(path.group);
        match chosen {
            Move::Take(steps) => {
                steps.into_iter().for_each(|id| path.take(check, id));
                self.deck.rewind(Pane::Choices);
            }
            Move::RouteTo(target) => {
                let page = routes::route_page(check, path.state(), target);
                out.show(Dialog::new(ROUTE_TITLE, self.offer.make(page)));
            }
        }
    }
}

impl Paned for WhatIf {
    type Pane = Pane;
    type Lead = Move;

    fn deck(&self) -> &Deck<Pane> {
        &self.deck
    }

    fn deck_mut(&mut self) -> &mut Deck<Pane> {
        &mut self.deck
    }

    fn layout(&self, body: Rect) -> Vec<(Pane, Rect)> {
        layout::pair(body, [Pane::Choices, Pane::Taken], 55, 62)
    }

    fn listing<'a>(&'a self, pane: Pane, text: Rect, scene: &'a Scene) -> Listing<'a, Move> {
        let (workspace, width) = (&scene.workspace, text.width.into());
        let Some(path) = &self.path else { return Page::default().listing("What if", width) };
        let (check, name) = (workspace.check(path.group), workspace.short_name(path.group));
        match pane {
            Pane::Taken => path.so_far(check).listing("So far", width),
            Pane::Choices => path
                .choices(check)
                .listing(&*format!("What if · {name} · pick the next message"), width),
        }
    }

    fn open(&mut self, scene: &Scene, out: &mut Outbox) {
        if let Some(chosen) = self.lead(scene) {
            self.make_move(chosen, scene, out);
        }
    }
}

impl View for WhatIf {
    fn door(&self) -> Door {
        Door { view: ViewId::WhatIf, action: Action::WhatIf, tab: None }
    }

    fn legend(&self) -> Legend {
        use glossary::*;
        Legend {
            purpose: "Pick the next calls yourself, and see what each permits.",
            terms: &[
                EVT,
                CI,
                CHANGED,
                Term(Role::Stuck, "✗", "not permitted now; Enter finds the shortest way to it"),
                INIT,
            ],
        }
    }

    /// From the selected step; from the one before it, if that cannot be taken.
    fn enter(&mut self, arrival: &Arrival, scene: &Scene) -> Result<(), &'static str> {
        let (workspace, group) = (&scene.workspace, arrival.group().ok_or("Select a type first.")?);
        let start = arrival.selection.step.filter(|(at, _)| at.group == group).map(|(at, step)| {
            (at, step - usize::from(workspace.check(group).lapse_at(at.slice, step).is_some()))
        });
        self.path = Some(Path::new(workspace, group, start.filter(|&(_, step)| step > 0)));
        self.came_from = arrival.from;
        self.deck.rewind(Pane::Choices);
        Ok(())
    }

    fn handle(&mut self, request: &Request, scene: &Scene, out: &mut Outbox) -> bool {
        match (request, &mut self.path) {
            (Request::Act(Action::StepBack | Action::Left), Some(path)) => match path.step_back() {
                true => self.deck.rewind(Pane::Choices),
                false => out.say("No step has been taken."),
            },
            (Request::Act(Action::Route), Some(path)) => {
                match routes::goals(scene.workspace.check(path.group), path.state()) {
                    Ok(page) => out.show(Dialog::new(GOALS_TITLE, self.offer.make(page))),
                    Err(reason) => out.say(reason),
                }
            }
            (Request::Act(Action::Escape), _) => {
                if !self.navigate(Action::Escape, scene, out) {
                    out.request(Request::Resume(self.came_from));
                }
            }
            _ if let Some(chosen) = self.offer.picked(request) => {
                self.make_move(chosen, scene, out)
            }
            _ => return false,
        }
        true
    }

    fn workspace_changed(&mut self, update: &Update<'_>, scene: &Scene) {
        self.path = None;
        if update.is_shown {
            self.return_to(update.bookmark, scene);
        }
    }

    fn bookmark(&self, scene: &Scene) -> Bookmark {
        let workspace = &scene.workspace;
        Bookmark::of(self.path.as_ref().map(|path| WhatIfMark {
            group: GroupName::of(workspace, path.group),
            start: path.start.map(|step| StepName::of(workspace, step)),
            taken: path.taken_texts(workspace.check(path.group)),
            came_from: self.came_from,
            focus: self.deck.focus,
            scroll: self.deck.scroll(self.deck.focus),
        }))
    }

    fn return_to(&mut self, bookmark: &Bookmark, scene: &Scene) -> Option<()> {
        let (mark, workspace) = (bookmark.read::<WhatIfMark>()?, &scene.workspace);
        let group = mark.group.find(workspace)?;
        let start = mark.start.and_then(|name| name.find(workspace));
        let mut path = Path::new(workspace, group, start.filter(|(at, _)| at.group == group));
        path.replay(workspace.check(group), &mark.taken);
        (self.path, self.came_from, self.deck.focus) = (Some(path), mark.came_from, mark.focus);
        self.deck.set_scroll(mark.focus, mark.scroll);
        Some(())
    }

    fn selection(&self, _: &Scene) -> Selection {
        Selection { group: self.path.as_ref().map(|path| path.group), step: None }
    }

    fn offers(&self, action: Action, scene: &Scene) -> bool {
        action == Action::Escape || self.can_navigate(action, scene)
    }
}
