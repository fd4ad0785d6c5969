//! A view as panes of lines. It says what they hold, and gets moving, the mouse, search, copying
//! and drawing. A view with a pane that is no listing overrides those for that pane, and calls the
//! free functions here for the others.

use std::hash::Hash;

use ratatui::layout::{Position, Rect};
use regex::Regex;

use super::{Outbox, Pointer, Scene, Surface};
use crate::rules::RuleId;
use crate::tui::keys::Action;
use crate::tui::widgets::layout::text_area;
use crate::tui::widgets::{Deck, Item, Listing, Motion, Seek, Sheet};

/// Below this size, only the focused pane is shown.
const LEAST_WIDTH: u16 = 60;
const LEAST_HEIGHT: u16 = 12;

pub trait Paned: Sized {
    type Pane: Copy + Eq + Hash;
    /// Where a line leads.
    type Lead;

    fn deck(&self) -> &Deck<Self::Pane>;

    fn deck_mut(&mut self) -> &mut Deck<Self::Pane>;

    /// The panes with their borders, where there is room for several.
    fn layout(&self, body: Rect) -> Vec<(Self::Pane, Rect)>;

    /// The lines of `pane`, for text of that size.
    fn listing<'a>(
        &'a self,
        pane: Self::Pane,
        text: Rect,
        scene: &'a Scene,
    ) -> Listing<'a, Self::Lead>;

    /// Enter, or a click on the cursor.
    fn open(&mut self, scene: &Scene, out: &mut Outbox);

    /// Lets the other panes follow.
    fn cursor_moved(&mut self, _pane: Self::Pane, _scene: &Scene) {}

    /// The rule that a line with this lead stands for.
    fn rule_of(_lead: &Self::Lead) -> Option<RuleId> {
        None
    }

    fn sheet(&mut self, pane: Self::Pane, area: Rect, scene: &Scene) -> Sheet {
        sheet(self, pane, area, scene)
    }

    fn move_by(&mut self, motion: Motion, scene: &Scene) {
        move_by(self, motion, scene)
    }

    /// On that row of the focused pane's text.
    fn click(&mut self, row: usize, scene: &Scene, out: &mut Outbox) {
        click(self, row, scene, out)
    }

    fn find(&mut self, pattern: &Regex, seek: Seek, scene: &Scene) -> bool {
        find(self, pattern, seek, scene)
    }

    /// The line under the cursor, uncut.
    fn text_to_copy(&self, scene: &Scene) -> String {
        text_to_copy(self, scene)
    }

    /// The panes that are on screen.
    fn shown(&self, scene: &Scene) -> Vec<(Self::Pane, Rect)> {
        let body = scene.body;
        match self.deck().is_zoomed || body.width < LEAST_WIDTH || body.height < LEAST_HEIGHT {
            true => vec![(self.deck().focus, body)],
            false => self.layout(body),
        }
    }

    fn is_shown(&self, pane: Self::Pane, scene: &Scene) -> bool {
        self.shown(scene).iter().any(|&(shown, _)| shown == pane)
    }

    /// A pane that is not shown is laid out as if it filled the screen.
    fn text_area(&self, pane: Self::Pane, scene: &Scene) -> Rect {
        let area = self.shown(scene).into_iter().find(|&(shown, _)| shown == pane);
        text_area(area.map_or(scene.body, |(_, area)| area))
    }

    fn lines<'a>(&'a self, pane: Self::Pane, scene: &'a Scene) -> Listing<'a, Self::Lead> {
        self.listing(pane, self.text_area(pane, scene), scene)
    }

    /// The line under the cursor of the focused pane.
    fn item(&self, scene: &Scene) -> Option<Item<Self::Lead>> {
        let pane = self.deck().focus;
        self.lines(pane, scene).get(self.deck().cursor(pane))
    }

    fn lead(&self, scene: &Scene) -> Option<Self::Lead> {
        self.item(scene)?.lead
    }

    fn move_to(&mut self, pane: Self::Pane, index: usize, scene: &Scene) {
        self.deck_mut().set_cursor(pane, index);
        self.cursor_moved(pane, scene);
    }
}

pub fn sheet<V: Paned>(view: &mut V, pane: V::Pane, area: Rect, scene: &Scene) -> Sheet {
    let listing = view.listing(pane, text_area(area), scene);
    let scroll = view.deck().scroll(pane).settled(&listing, text_area(area).height);
    let sheet = Sheet::of(&listing, scroll, area, pane == view.deck().focus);
    drop(listing);
    view.deck_mut().set_scroll(pane, scroll);
    sheet
}

pub fn move_by(view: &mut impl Paned, motion: Motion, scene: &Scene) {
    let pane = view.deck().focus;
    let rows = view.text_area(pane, scene).height;
    let scroll = view.deck().scroll(pane).moved(motion, &view.lines(pane, scene), rows);
    view.deck_mut().set_scroll(pane, scroll);
    view.cursor_moved(pane, scene);
}

/// A click moves the cursor; a click on the cursor opens the line.
pub fn click(view: &mut impl Paned, row: usize, scene: &Scene, out: &mut Outbox) {
    let pane = view.deck().focus;
    let scroll = view.deck().scroll(pane);
    let line = scroll.line_at(&view.lines(pane, scene), row);
    match line {
        Some(index) if index == scroll.cursor => view.open(scene, out),
        Some(index) => view.move_to(pane, index, scene),
        None => {}
    }
}

pub fn find(view: &mut impl Paned, pattern: &Regex, seek: Seek, scene: &Scene) -> bool {
    let pane = view.deck().focus;
    let listing = view.lines(pane, scene);
    let matches = |&index: &usize| {
        listing.get(index).is_some_and(|item| pattern.is_match(&item.line.plain()))
    };
    let found = seek.around(view.deck().cursor(pane), listing.len).find(matches);
    drop(listing);
    found.map(|index| view.move_to(pane, index, scene)).is_some()
}

/// A rule is copied as its file would have it.
pub fn text_to_copy<V: Paned>(view: &V, scene: &Scene) -> String {
    let Some(item) = view.item(scene) else { return String::new() };
    match item.lead.as_ref().and_then(V::rule_of) {
        Some(rule) => scene.workspace.book().set().rule(rule).to_string(),
        None => item.line.plain().trim().to_owned(),
    }
}

impl<V: Paned> Surface for V {
    fn sheets(&mut self, scene: &Scene) -> Vec<Sheet> {
        let mut shown = self.shown(scene);
        shown.sort_by_key(|&(pane, _)| pane != self.deck().focus);
        shown.into_iter().map(|(pane, area)| self.sheet(pane, area, scene)).collect()
    }

    fn navigate(&mut self, action: Action, scene: &Scene, out: &mut Outbox) -> bool {
        let rows = self.text_area(self.deck().focus, scene).height;
        let deck = self.deck_mut();
        match action {
            Action::NextPane => deck.focus_by(1),
            Action::PreviousPane => deck.focus_by(-1),
            Action::Zoom => deck.is_zoomed = !deck.is_zoomed,
            Action::Escape if deck.is_zoomed => deck.is_zoomed = false,
            Action::Escape if !deck.is_home() => deck.go_home(),
            Action::Open | Action::Right => self.open(scene, out),
            Action::Copy => out.copy(self.text_to_copy(scene)),
            _ if let Some(motion) = Motion::of(action, rows) => self.move_by(motion, scene),
            _ => return false,
        }
        true
    }

    fn can_navigate(&self, action: Action, scene: &Scene) -> bool {
        match action {
            Action::Open => self.lead(scene).is_some(),
            Action::Escape => self.deck().is_zoomed || !self.deck().is_home(),
            Action::NextPane => self.deck().has_several(),
            _ => true,
        }
    }

    fn point(&mut self, pointer: Pointer, at: Position, scene: &Scene, out: &mut Outbox) {
        let shown = self.shown(scene);
        let Some(&(pane, area)) = shown.iter().rev().find(|(_, area)| area.contains(at)) else {
            return;
        };
        self.deck_mut().focus = pane;
        let text = text_area(area);
        match (pointer, (text.top()..text.bottom()).position(|row| row == at.y)) {
            (Pointer::Wheel(lines), _) => self.move_by(Motion::Lines(lines), scene),
            (Pointer::Click, Some(row)) => self.click(row, scene, out),
            (Pointer::Click, None) => {}
        }
    }

    fn search(&mut self, pattern: &Regex, seek: Seek, scene: &Scene) -> bool {
        self.find(pattern, seek, scene)
    }

    fn focus_main_pane(&mut self) {
        self.deck_mut().go_home();
    }
}
