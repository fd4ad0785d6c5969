//! All that the explorer knows.

use ratatui::layout::Rect;
use regex::Regex;

use super::browse::{Outlines, SliceEntry, SliceList, Sources, Walk};
use super::dialog::Dialog;
use super::keys::Action;
use super::layout::{Areas, Pane, View};
use super::list::{Item, Link, Scroll};
use super::look::{Rich, Role};
use super::place::Places;
use super::prompt::Prompt;
use super::protocol::{GraphView, WhatIf, types};
use super::reload::Reload;
use super::settings::Settings;
use super::tree::TreeView;
use super::triage::RuleList;
use crate::base::{Map, Problem, progress::Progress};
use crate::rules::RuleId;
use crate::triage::Evidence;
use crate::workspace::{Decision, Workspace};

/// What only the terminal's side can do.
pub enum Effect {
    Quit,
    Suspend,
    Redraw,
    Copy(String),
    /// The files to watch may have changed.
    Watch,
    /// Runs on another thread, and gives back what is then to be done to the app.
    Work(Box<dyn FnOnce() -> Completion + Send>),
}

pub type Completion = Box<dyn FnOnce(&mut App) + Send>;

/// The evidence for one rule; `None` while it is being gathered.
pub struct Gathering {
    pub rule: RuleId,
    pub evidence: Option<Evidence>,
}

pub struct Mining {
    pub name: String,
    pub progress: Progress,
}

/// Whether verdicts reach the disk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Saving {
    /// They do, or the user will be asked before one is lost.
    Expected,
    /// The journal cannot be written, as the user is told until they choose another.
    Blocked(Problem),
    /// They stay in memory: on the samples, or because the user said so.
    Waived,
}

pub struct App {
    pub workspace: Workspace,
    pub settings: Settings,
    pub screen: Rect,
    pub view: View,
    pub focus: Pane,
    pub zoomed: bool,
    /// The timeline or the source, below the tree.
    pub extra: Option<Pane>,
    pub scrolls: Map<Pane, Scroll>,
    /// `None` if no trace is loaded.
    pub walk: Option<Walk>,
    pub outlines: Outlines,
    pub slices: SliceList,
    pub sources: Sources,
    pub rules: RuleList,
    pub evidence: Option<Gathering>,
    pub is_gathering: bool,
    pub graph: Option<GraphView>,
    pub what_if: Option<WhatIf>,
    pub dialog: Option<Dialog>,
    pub prompt: Option<Prompt>,
    pub search: Option<Regex>,
    pub tree_before_search: Option<TreeView>,
    pub places: Places,
    /// Shown until the next key.
    pub notice: Option<Rich>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    pub saving: Saving,
    /// Verdicts that wait for the user to say where they go.
    pub held_back: Vec<Decision>,
    pub mining: Option<Mining>,
    pub reload: Reload,
    pub effects: Vec<Effect>,
}

impl App {
    pub fn areas(&self) -> Areas {
        Areas::new(self.screen, self.view, self.focus, self.zoomed, self.extra)
    }

    /// The pane that takes the keys.
    pub fn active(&self) -> Pane {
        if self.dialog.is_some() { Pane::Dialog } else { self.focus }
    }

    /// The pane with its border.
    pub fn area(&self, pane: Pane) -> Rect {
        match pane {
            Pane::Dialog => self.areas().dialog(self.listing(pane).len),
            _ => self.areas().of(pane),
        }
    }

    pub fn scroll(&self, pane: Pane) -> Scroll {
        self.scrolls.get(&pane).copied().unwrap_or_default()
    }

    pub fn scroll_mut(&mut self, pane: Pane) -> &mut Scroll {
        self.scrolls.entry(pane).or_default()
    }

    pub fn item_at_cursor(&self, pane: Pane) -> Option<Item> {
        self.listing(pane).get(self.scroll(pane).cursor)
    }

    pub fn selected_entry(&self) -> Option<&SliceEntry> {
        self.slices.entries.get(self.scroll(Pane::Slices).cursor)
    }

    pub fn selected_rule(&self) -> Option<RuleId> {
        self.rules.rules.get(self.scroll(Pane::Rules).cursor).copied()
    }

    /// The rule that a verdict would be about.
    pub fn rule_at_hand(&self) -> Option<RuleId> {
        match (self.active(), self.view) {
            (pane @ (Pane::Stepper | Pane::Dialog), _) => match self.item_at_cursor(pane)?.link? {
                Link::Rule(rule) => Some(rule),
                _ => None,
            },
            (_, View::Browse) => self.walk.as_ref()?.rule_at_hand(&self.workspace),
            (_, View::Triage) => self.selected_rule(),
            _ => None,
        }
    }

    /// The type that the cursor is on, in any view.
    pub fn selected_type(&self) -> Option<usize> {
        match (self.view, self.selected_entry()) {
            (View::Browse, Some(&SliceEntry::Type(group))) if self.focus == Pane::Slices => {
                Some(group)
            }
            (View::Browse, _) => Some(self.walk.as_ref()?.at?.group),
            (View::Triage, _) => self
                .selected_rule()
                .map(|rule| self.workspace.group_of(&self.workspace.book().set().key(rule).block))
                .or_else(|| Some(self.walk.as_ref()?.at?.group)),
            (View::Types, _) => {
                types::order(&self.workspace).get(self.scroll(Pane::Types).cursor).copied()
            }
            (View::Graph, _) => self.graph.as_ref().map(|view| view.group),
            (View::WhatIf, _) => self.what_if.as_ref().map(|what_if| what_if.group),
        }
    }

    pub fn in_background<C: FnOnce(&mut Self) + Send + 'static>(
        &mut self,
        work: impl FnOnce() -> C + Send + 'static,
    ) {
        self.effects.push(Effect::Work(Box::new(|| Box::new(work()))));
    }

    pub fn key(&self, action: Action) -> String {
        self.settings.keymap.name(action)
    }

    pub fn say(&mut self, text: impl AsRef<str>) {
        self.notice = Some(Rich::new(Role::Text, text));
    }

    /// The cause is never cut; the file's name may be.
    pub fn complain(&mut self, problem: &Problem) {
        self.notice = Some(problem_line(problem));
    }

    pub fn show(&mut self, dialog: Dialog) {
        self.dialog = Some(dialog);
        *self.scroll_mut(Pane::Dialog) = Scroll { cursor: self.first_link(Pane::Dialog), top: 0 };
    }

    /// The first line of `pane` that leads somewhere, or else its top.
    pub fn first_link(&self, pane: Pane) -> usize {
        let listing = self.listing(pane);
        (0..listing.len)
            .find(|&index| listing.get(index).is_some_and(|item| item.link.is_some()))
            .unwrap_or(0)
    }
}

/// A problem on one line, where the file's path gives way before the cause does.
pub fn problem_line(problem: &Problem) -> Rich {
    let headline = problem.headline();
    let (place, cause) = headline.split_at(headline.len() - problem.cause.len());
    Rich::default().qualifier(Role::Warning, place).text(Role::Warning, cause)
}
