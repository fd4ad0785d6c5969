//! The panes of Browse. All are listings but the tree, whose lines have no numbers.

use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::Rect;
use regex::Regex;

use super::filter::Matcher;
use super::rows::{self, Tone};
use super::slices::{SliceEntry, SliceList};
use super::{Browse, Lead, Pane, stepper, timeline};
use crate::rules::RuleId;
use crate::tui::component::{Outbox, Paned, Scene, Target, paned};
use crate::tui::look::Role;
use crate::tui::widgets::layout::{self, WIDE, columns};
use crate::tui::widgets::{Cursor, Deck, Listing, Motion, Page, Seek, Sheet};

/// From this height on, three panes fit above each other.
const TALL: u16 = 32;

impl Paned for Browse {
    type Pane = Pane;
    type Lead = Lead;

    fn deck(&self) -> &Deck<Pane> {
        &self.deck
    }

    fn deck_mut(&mut self) -> &mut Deck<Pane> {
        &mut self.deck
    }

    /// Where there is no room for all, the extra pane shows only while it has the focus.
    fn layout(&self, body: Rect) -> Vec<(Pane, Rect)> {
        let has_room = body.width >= WIDE || body.height >= TALL;
        let extra = self.extra.filter(|&extra| has_room || extra == self.deck.focus);
        let with_extra = |area: Rect| match extra {
            Some(extra) => {
                let share = if area.height < TALL { 38 } else { 58 };
                let areas = layout::rows(area, [Percentage(share), Fill(1)]);
                [Pane::Tree, extra].into_iter().zip(areas).collect()
            }
            None => vec![(Pane::Tree, area)],
        };
        let (upper, slices, stepper) = if body.width >= WIDE {
            let (left, right) = ((body.width / 5).min(40), (body.width * 3 / 10).clamp(40, 70));
            let [slices, middle, stepper] = columns(body, [Length(left), Fill(1), Length(right)]);
            (middle, slices, stepper)
        } else if extra.is_some() && !has_room {
            return with_extra(body);
        } else {
            let share = if extra.is_some() { 68 } else { 52 };
            let [above, below] = layout::rows(body, [Percentage(share), Fill(1)]);
            let [slices, stepper] = columns(below, [Length(24), Fill(1)]);
            (above, slices, stepper)
        };
        [with_extra(upper), vec![(Pane::Slices, slices), (Pane::Stepper, stepper)]].concat()
    }

    fn listing<'a>(&'a self, pane: Pane, text: Rect, scene: &'a Scene) -> Listing<'a, Lead> {
        let (workspace, width) = (&scene.workspace, usize::from(text.width));
        match (pane, &self.walk) {
            (Pane::Slices, _) => self.slices.listing(workspace),
            (Pane::Stepper, Some(walk)) => {
                // While the stepper has the focus, its cursor picks the rule.
                let marked = walk.rule_at_hand(workspace).filter(|_| self.deck.focus != pane);
                stepper::listing(workspace, walk, marked, width)
            }
            (Pane::Timeline, Some(walk)) => timeline::listing(workspace, walk, width),
            (Pane::Source, Some(walk)) => {
                match walk.trace(workspace).callin_site(walk.tree.row()) {
                    Some(site) => {
                        let page = scene.code.page(site, text.height.into());
                        page.listing(&*format!("Source · {site}"), width)
                    }
                    None => {
                        Page::of_prose(Role::Faint, "This is no callin with a recorded call site.")
                            .listing("Source", width)
                    }
                }
                .with_cursor(Cursor::Absent)
            }
            (Pane::Tree, None) => {
                let advice = "No trace is loaded. Name one beside the rules to browse it.";
                Page::of_prose(Role::Text, advice).listing("Call tree", width)
            }
            _ => Page::default().listing("", width),
        }
    }

    fn open(&mut self, scene: &Scene, out: &mut Outbox) {
        let workspace = &scene.workspace;
        match (self.deck.focus, &self.walk, self.selected_entry()) {
            (Pane::Tree, Some(walk), _) if walk.tree.is_on_leaf() => {
                self.show_details(workspace, out)
            }
            (Pane::Slices, _, Some(SliceEntry::Slice(_))) => self.deck.go_home(),
            (
                Pane::Slices,
                _,
                Some(SliceEntry::Reason(first, _) | SliceEntry::Recording(first)),
            ) => self.select_slice(first, workspace),
            (Pane::Tree | Pane::Slices, ..) => self.toggle_fold(workspace, out),
            _ => match self.lead(scene) {
                Some(Lead::Go(target)) => out.request(target),
                Some(Lead::Explain(signature)) => self.explain(signature, workspace, out),
                None => {}
            },
        }
    }

    fn cursor_moved(&mut self, pane: Pane, scene: &Scene) {
        if let (Pane::Slices, Some(SliceEntry::Slice(at))) = (pane, self.selected_entry())
            && self.current_slice() != Some(at)
        {
            self.start_walk(scene.workspace.slice(at).source, Some(at), &scene.workspace);
        }
    }

    fn rule_of(lead: &Lead) -> Option<RuleId> {
        if let &Lead::Go(Target::Rule(rule)) = lead { Some(rule) } else { None }
    }

    fn sheet(&mut self, pane: Pane, area: Rect, scene: &Scene) -> Sheet {
        match (pane, &mut self.walk) {
            (Pane::Tree, Some(walk)) => Sheet {
                is_active: self.deck.focus == pane,
                ..rows::sheet(&scene.workspace, walk, area)
            },
            _ => paned::sheet(self, pane, area, scene),
        }
    }

    fn move_by(&mut self, motion: Motion, scene: &Scene) {
        match self.deck.focus {
            Pane::Tree => self.with_tree(&scene.workspace, |tree| tree.move_by(motion)),
            _ => paned::move_by(self, motion, scene),
        }
    }

    fn click(&mut self, row: usize, scene: &Scene, out: &mut Outbox) {
        let height = self.text_area(Pane::Tree, scene).height.into();
        let (Pane::Tree, Some(walk)) = (self.deck.focus, &mut self.walk) else {
            return paned::click(self, row, scene, out);
        };
        match walk.tree.window(height).get(row) {
            Some(&line) if line == walk.tree.line() => self.open(scene, out),
            Some(&line) => self.with_tree(&scene.workspace, |tree| tree.go_to_line(line)),
            None => {}
        }
    }

    /// Also inside folds, and among the slices of types that are closed.
    fn find(&mut self, pattern: &Regex, seek: Seek, scene: &Scene) -> bool {
        let (workspace, selected) = (&scene.workspace, self.selected_entry());
        match (self.deck.focus, &mut self.walk) {
            (Pane::Tree, Some(walk)) => {
                let (outline, mut matcher) =
                    (walk.tree.outline(), Matcher::new(walk.trace(workspace), pattern));
                let found = seek
                    .around(walk.tree.line().first as usize, outline.len() as usize)
                    .map(|node| outline[node as u32].row)
                    .find(|&row| matcher.matches(row));
                found.map(|row| walk.go_to_row(workspace, row)).is_some()
            }
            (Pane::Slices, _) => {
                let found = SliceList::find(workspace, pattern, selected, seek);
                match found {
                    Some(SliceEntry::Slice(at)) => self.select_slice(at, workspace),
                    Some(entry) => self.select_entry(entry),
                    None => {}
                }
                found.is_some()
            }
            _ => paned::find(self, pattern, seek, scene),
        }
    }

    fn text_to_copy(&self, scene: &Scene) -> String {
        match (self.deck.focus, &self.walk) {
            (Pane::Tree, Some(walk)) => {
                rows::call(walk.trace(&scene.workspace), walk.tree.row(), Tone::Full).plain()
            }
            _ => paned::text_to_copy(self, scene),
        }
    }
}
