//! The Types view: one line for each type.

mod legend;
mod table;

use ratatui::layout::Rect;

use crate::tui::component::{
    Arrival, Bookmark, Door, Outbox, Paned, Request, Scene, Selection, Target, Update, View,
};
use crate::tui::keys::{Action, ViewId};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::glossary::Legend;
use crate::tui::shared::{names::GroupName, order};
use crate::tui::widgets::{Deck, Listing};

pub struct Types {
    deck: Deck<()>,
    groups: Vec<usize>,
}

impl Types {
    pub fn new(scene: &Scene) -> Self {
        Self { deck: Deck::new(&[()]), groups: order::all_types(&scene.workspace) }
    }

    fn selected(&self) -> Option<usize> {
        self.groups.get(self.deck.cursor(())).copied()
    }

    fn select(&mut self, group: Option<usize>) {
        let index = self.groups.iter().position(|&listed| Some(listed) == group);
        self.deck.set_cursor((), index.unwrap_or(0));
    }
}

impl Paned for Types {
    type Pane = ();
    /// A group.
    type Lead = usize;

    fn deck(&self) -> &Deck<()> {
        &self.deck
    }

    fn deck_mut(&mut self) -> &mut Deck<()> {
        &mut self.deck
    }

    fn layout(&self, body: Rect) -> Vec<((), Rect)> {
        vec![((), body)]
    }

    fn listing<'a>(&'a self, (): (), text: Rect, scene: &'a Scene) -> Listing<'a, usize> {
        table::listing(&scene.workspace, &self.groups, text.width.into())
    }

    /// Its slices, or without any its graph.
    fn open(&mut self, scene: &Scene, out: &mut Outbox) {
        match self.selected() {
            Some(group) if scene.workspace.check(group).group.slices.is_empty() => {
                out.request(Request::Act(Action::ShowGraph))
            }
            Some(group) => out.request(Target::Type(group)),
            None => {}
        }
    }
}

impl View for Types {
    fn door(&self) -> Door {
        Door { view: ViewId::Types, action: Action::ShowTypes, tab: Some("Types") }
    }

    fn legend(&self) -> Legend {
        legend::LEGEND
    }

    fn enter(&mut self, arrival: &Arrival, _: &Scene) -> Result<(), &'static str> {
        self.select(arrival.group());
        Ok(())
    }

    fn handle(&mut self, _: &Request, _: &Scene, _: &mut Outbox) -> bool {
        false
    }

    fn workspace_changed(&mut self, update: &Update<'_>, scene: &Scene) {
        self.groups = order::all_types(&scene.workspace);
        self.return_to(update.bookmark, scene);
    }

    fn bookmark(&self, scene: &Scene) -> Bookmark {
        Bookmark::of(self.selected().map(|group| GroupName::of(&scene.workspace, group)))
    }

    fn return_to(&mut self, bookmark: &Bookmark, scene: &Scene) -> Option<()> {
        let name = bookmark.read::<Option<GroupName>>()?;
        self.select(name.and_then(|name| name.find(&scene.workspace)));
        Some(())
    }

    fn status(&self, _: &Scene) -> Rich {
        Rich::new(
            Role::Faint,
            "len: mean steps · evts, cis: kinds of event and callin · space: possible rules",
        )
    }

    fn selection(&self, _: &Scene) -> Selection {
        Selection { group: self.selected(), step: None }
    }
}
