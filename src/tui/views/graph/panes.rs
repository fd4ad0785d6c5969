//! The panes of Graph. In the diagram, the cursor moves by boxes.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

use super::picture::Accents;
use super::{Graph, Pane, rules};
use crate::rules::RuleId;
use crate::tui::component::{Outbox, Paned, Scene, Target, paned};
use crate::tui::keys::Action;
use crate::tui::look::Role;
use crate::tui::widgets::layout::{columns, rows, text_area};
use crate::tui::widgets::{Cursor, Deck, Listing, Motion, Page, Scroll, Sheet};

/// From this width on, the rules stand beside the diagram.
const BESIDE: u16 = 150;

impl Paned for Graph {
    type Pane = Pane;
    type Lead = RuleId;

    fn deck(&self) -> &Deck<Pane> {
        &self.deck
    }

    fn deck_mut(&mut self) -> &mut Deck<Pane> {
        &mut self.deck
    }

    fn layout(&self, body: Rect) -> Vec<(Pane, Rect)> {
        let areas = match body.width >= BESIDE {
            true => columns(body, [Fill(1), Length((body.width * 28 / 100).min(70))]),
            false => rows(body, [Fill(1), Length((body.height / 4).clamp(5, 10))]),
        };
        [Pane::Diagram, Pane::Rules].into_iter().zip(areas).collect()
    }

    fn listing<'a>(&'a self, pane: Pane, text: Rect, scene: &'a Scene) -> Listing<'a, RuleId> {
        let (workspace, width) = (&scene.workspace, text.width.into());
        let Some(picture) = self.picture.as_ref().filter(|picture| picture.has_rules()) else {
            let [mine, other] = [Action::Mine, Action::OtherType].map(|action| scene.key(action));
            let advice = format!(
                "No rule is in force for this type. {mine} mines some, and {other} picks another type."
            );
            return match pane {
                Pane::Diagram => {
                    Page::of_prose(Role::Text, advice).listing(self.title(scene), width)
                }
                Pane::Rules => Page::default().listing("Rules", width),
            }
            .with_cursor(Cursor::Absent);
        };
        if pane == Pane::Rules {
            return rules::listing(workspace, &picture.diagram, self.selected(), &self.rules);
        }
        let accents = Accents {
            lit: self.tour.as_ref().map(|tour| tour.lit()),
            selected: self.selected(),
            marked: self.marked_rule().filter(|_| !self.deck.is_home()),
            broken: self.failure.as_ref().and_then(|failure| Some(failure.why.fired()?.0)),
        };
        let line = move |index| picture.line(index, accents).into();
        Listing::new(self.title(scene), picture.drawing.lines.len(), line)
            .with_cursor(Cursor::Always)
    }

    fn open(&mut self, _: &Scene, out: &mut Outbox) {
        match (self.deck.focus, self.marked_rule()) {
            (Pane::Rules, Some(rule)) => out.request(Target::Rule(rule)),
            _ => self.deck.focus = Pane::Rules,
        }
    }

    fn cursor_moved(&mut self, pane: Pane, scene: &Scene) {
        let Some(picture) = self.picture.as_ref().filter(|_| pane == Pane::Diagram) else { return };
        let listed = rules::of(&picture.diagram, self.selected());
        if listed != self.rules {
            let is_open = |&rule: &RuleId| scene.workspace.book().is_undecided_candidate(rule);
            self.deck
                .set_scroll(Pane::Rules, Scroll::at(listed.iter().position(is_open).unwrap_or(0)));
            self.rules = listed;
        }
    }

    fn rule_of(&rule: &RuleId) -> Option<RuleId> {
        Some(rule)
    }

    /// Shows all of the selected box where that fits, and leaves its line uncoloured.
    fn sheet(&mut self, pane: Pane, area: Rect, scene: &Scene) -> Sheet {
        let Some(picture) = self.picture.as_ref().filter(|_| pane == Pane::Diagram) else {
            return paned::sheet(self, pane, area, scene);
        };
        let (rows, room) = (&picture.drawing.rows[self.selected()], text_area(area).height.into());
        let scroll = self.deck.scroll(pane);
        if rows.len() <= room && (rows.start < scroll.top || rows.end > scroll.top + room) {
            let top = rows.start.saturating_sub((room - rows.len()) / 2);
            self.deck.set_scroll(pane, Scroll { top, ..scroll });
        }
        Sheet { has_bar: false, ..paned::sheet(self, pane, area, scene) }
    }

    fn move_by(&mut self, motion: Motion, scene: &Scene) {
        let Some(picture) = self.picture.as_ref().filter(|_| self.deck.is_home()) else {
            return paned::move_by(self, motion, scene);
        };
        let (Scroll { cursor, top }, here) = (self.deck.scroll(Pane::Diagram), self.selected());
        let room = usize::from(self.text_area(Pane::Diagram, scene).height);
        let (last, end) = (picture.diagram.len() - 1, picture.drawing.rows[here].end);
        let line = match motion {
            // The words of a box can be taller than the pane.
            Motion::Lines(1..) if end > top + room && cursor + 1 < end => (top + room).min(end - 1),
            Motion::Lines(lines) => {
                let reached = picture.box_at(cursor.saturating_add_signed(lines));
                let next = if reached == here {
                    here.saturating_add_signed(lines.signum())
                } else {
                    reached
                };
                picture.line_of(next.min(last))
            }
            Motion::ToStart => picture.line_of(0),
            Motion::ToEnd => picture.line_of(last),
        };
        self.move_to(Pane::Diagram, line, scene);
    }
}
