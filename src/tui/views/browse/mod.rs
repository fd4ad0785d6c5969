//! The Browse view: the slices, the call tree and the stepper, around one cursor.

mod crash;
mod details;
mod filter;
mod fork;
mod legend;
mod panes;
mod predicted;
mod repairs;
mod rows;
mod slices;
mod spot;
mod stepper;
mod timeline;
mod tree;
mod view;
mod walk;
mod why;

use serde::{Deserialize, Serialize};

pub use self::predicted::Predicted;
use self::slices::{SliceEntry, SliceList};
use self::tree::{NodeId, TreeView};
use self::walk::{Outlines, Walk};
use crate::base::Map;
use crate::slice::SignatureId;
use crate::trace::Kind;
use crate::tui::component::{Outbox, Paned, Scene, Target};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::{marks::file_name, names::CallName};
use crate::tui::widgets::{Deck, Dialog};
use crate::workspace::{Incident, SliceRef, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Pane {
    Tree,
    Stepper,
    Slices,
    Timeline,
    Source,
}

const PANES: [Pane; 3] = [Pane::Tree, Pane::Stepper, Pane::Slices];

/// Where a line of the stepper or the timeline leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    Go(Target),
    /// Says why it stands as it does at the current step.
    Explain(SignatureId),
}

impl From<Target> for Lead {
    fn from(target: Target) -> Self {
        Self::Go(target)
    }
}

pub struct Browse {
    deck: Deck<Pane>,
    /// The timeline or the source, below the tree.
    extra: Option<Pane>,
    /// `None` if no trace is loaded.
    walk: Option<Walk>,
    outlines: Outlines,
    slices: SliceList,
    /// Other slices may fail now. Sorting them is dear, and waits until they are shown.
    is_order_stale: bool,
    /// The tree before a search or a change, and the calls that its folds refer to.
    held: Option<(TreeView, Map<NodeId, CallName>)>,
}

impl Browse {
    pub fn new(scene: &Scene) -> Self {
        let mut browse = Self {
            deck: Deck::new(&PANES),
            extra: None,
            walk: None,
            outlines: Outlines::default(),
            slices: SliceList::new(&scene.workspace),
            is_order_stale: false,
            held: None,
        };
        browse.set_extra(scene.code.files.is_in_folder().then_some(Pane::Source));
        browse.go_to_start(&scene.workspace);
        browse
    }

    /// To the first finding, or else the first slice.
    fn go_to_start(&mut self, workspace: &Workspace) {
        if let Some(incident) = workspace.overview().incidents().next() {
            return self.go_to_incident(incident, workspace);
        }
        match SliceList::all(workspace).next() {
            Some(first) => self.select_slice(first, workspace),
            None if workspace.sources.is_empty() => {}
            None => self.start_walk(0, None, workspace),
        }
    }

    fn current_slice(&self) -> Option<SliceRef> {
        self.walk.as_ref()?.at
    }

    fn selected_entry(&self) -> Option<SliceEntry> {
        self.slices.get(self.deck.cursor(Pane::Slices))
    }

    fn select_entry(&mut self, entry: SliceEntry) {
        self.deck.set_cursor(Pane::Slices, self.slices.index_of(entry).unwrap_or(0));
    }

    fn start_walk(&mut self, source: usize, at: Option<SliceRef>, workspace: &Workspace) {
        let narrowing = self.walk.take().map(|walk| walk.narrowing).unwrap_or_default();
        self.walk = Some(Walk::new(workspace, source, at, narrowing, &mut self.outlines));
        self.deck.rewind(Pane::Stepper);
    }

    fn select_slice(&mut self, at: SliceRef, workspace: &Workspace) {
        if self.current_slice() != Some(at) {
            self.start_walk(workspace.slice(at).source, Some(at), workspace);
        }
        self.slices.open(workspace, at.group);
        self.select_entry(SliceEntry::Slice(at));
    }

    /// Moves the cursor of the walk, and has the stepper start at its top again.
    fn with_walk(&mut self, change: impl FnOnce(&mut Walk)) {
        self.walk.iter_mut().next().map(change);
        self.deck.rewind(Pane::Stepper);
    }

    fn with_tree(&mut self, workspace: &Workspace, change: impl FnOnce(&mut TreeView)) {
        self.with_walk(|walk| {
            change(&mut walk.tree);
            walk.follow_tree(workspace);
        });
    }

    fn go_to_step(&mut self, step: usize, workspace: &Workspace) {
        self.with_walk(|walk| walk.go_to_step(workspace, step));
    }

    fn next_step(&mut self, workspace: &Workspace, out: &mut Outbox) {
        match &self.walk {
            Some(walk) if walk.step < walk.steps.len() => self.go_to_step(walk.step + 1, workspace),
            _ => out.say("The slice has no further step."),
        }
    }

    fn previous_step(&mut self, workspace: &Workspace) {
        let Some(walk) = &self.walk else { return };
        // From a call between two steps, the way back leads to the step before it.
        let is_on_step = walk.step_at_cursor().is_some();
        self.go_to_step(walk.step - usize::from(is_on_step), workspace);
    }

    fn slice_by(&mut self, offset: isize, workspace: &Workspace, out: &mut Outbox) {
        let all: Vec<SliceRef> = SliceList::all(workspace).collect();
        let index = all.iter().position(|&at| Some(at) == self.current_slice());
        match index.and_then(|index| all.get(index.checked_add_signed(offset)?)) {
            Some(&at) => self.select_slice(at, workspace),
            None => out.say("There is no further slice."),
        }
    }

    fn go_to_incident(&mut self, incident: Incident, workspace: &Workspace) {
        if let Some((at, step)) = incident.step {
            self.select_slice(at, workspace);
            return self.go_to_step(step, workspace);
        }
        self.start_walk(incident.source, None, workspace);
        self.with_walk(|walk| walk.go_to_call(workspace, incident.row));
    }

    /// To this slice's first finding, or from a finding on to the next.
    fn next_finding(&mut self, workspace: &Workspace, out: &mut Outbox) {
        let Some(walk) = &self.walk else { return };
        let all = Vec::from_iter(workspace.overview().incidents());
        let step = walk.at.filter(|_| walk.step_at_cursor().is_some()).map(|at| (at, walk.step));
        let is_at_row =
            |other: &Incident| (other.source, other.row) == (walk.source, walk.tree.row());
        let here = (all.iter().position(|other| is_at_row(other) && other.step == step))
            .or_else(|| all.iter().position(is_at_row));
        let in_slice =
            || all.iter().position(|other| other.step.is_some_and(|(at, _)| Some(at) == walk.at));
        let index = here.map(|index| (index + 1) % all.len()).or_else(in_slice).unwrap_or(0);
        let Some(&incident) = all.get(index) else {
            return out.say("Nothing is stuck or violated, and nothing crashed.");
        };
        self.deck.go_home();
        self.go_to_incident(incident, workspace);
        let name = file_name(&workspace.sources[incident.source].name);
        out.say(format!("Finding {} of {}, in {name}.", index + 1, all.len()));
    }

    /// To the call at that position, or else the last one before it.
    fn go_to_position(&mut self, position: u64, workspace: &Workspace, out: &mut Outbox) {
        let Some(walk) = &mut self.walk else { return };
        let trace = walk.trace(workspace);
        let before = trace.rows().rev().filter(|&row| trace[row].position <= position);
        let row = before
            .max_by_key(|&row| {
                (trace[row].position, trace[row].kind != Kind::Event, trace[row].depth)
            })
            .unwrap_or(0);
        if walk.tree.outline()[walk.tree.outline().node_near(row)].row != row {
            walk.narrowing = Default::default();
            walk.rebuild_tree(workspace, &mut self.outlines);
        }
        walk.go_to_row(workspace, row);
        self.deck.go_home();
        if trace[row].position != position {
            out.say(format!(
                "No call starts at {position}; this one is at {}.",
                trace[row].position
            ));
        }
    }

    /// Goes to the step that permitted or prohibited this one.
    fn why(&mut self, scene: &Scene, out: &mut Outbox) {
        let workspace = &scene.workspace;
        if let (Pane::Stepper, Some(Lead::Explain(signature))) = (self.deck.focus, self.lead(scene))
        {
            return self.explain(signature, workspace, out);
        }
        let Some(walk) = &mut self.walk else { return };
        if let Some(&suspect) = walk.crash.as_ref().and_then(|crash| crash.suspects.first()) {
            self.go_to_step(suspect, workspace);
            return out.say("No rule explains the crash. This is the last step that is a suspect.");
        }
        let (Some(why), Some(step)) = (walk.why(workspace), walk.step_at_cursor()) else {
            return out.say("The cursor is on no step of this slice.");
        };
        let finding = walk.finding.as_ref().filter(|finding| finding.number == walk.step);
        match (why.fired(), finding.and_then(|finding| finding.cause_row)) {
            (Some((rule, cause)), _) => {
                walk.blamed = Some((rule, cause));
                self.go_to_step(cause, workspace);
                self.deck.go_home();
                let made = Rich::new(Role::Text, "This step made ").signature(&why.signature);
                out.notice = Some(made.text(Role::Text, format!(" {}.", why.word())));
            }
            (None, Some(row)) => {
                walk.go_to_call(workspace, row);
                out.say("This call had another object in the role.");
            }
            (None, None) => {
                let dialog = why::dialog(workspace, walk, walk.step - 1, step.signature());
                dialog.into_iter().for_each(|dialog| out.show(dialog));
            }
        }
    }

    /// Shows why `signature` stands as it does after the current step.
    fn explain(&self, signature: SignatureId, workspace: &Workspace, out: &mut Outbox) {
        let dialog = |walk| why::dialog(workspace, walk, walk.step, signature);
        self.walk.iter().flat_map(dialog).for_each(|dialog| out.show(dialog));
    }

    fn show_details(&self, workspace: &Workspace, out: &mut Outbox) {
        if let Some(walk) = &self.walk {
            out.show(Dialog::new("Call", details::page(workspace, walk)));
        }
    }

    fn set_extra(&mut self, extra: Option<Pane>) {
        self.extra = extra;
        self.deck.set_order(PANES.into_iter().chain(extra).collect());
    }

    /// Shows or hides the pane. On a small screen it needs the focus to be seen.
    fn toggle_extra(&mut self, pane: Pane, scene: &Scene) {
        let had_focus = self.extra == Some(self.deck.focus);
        self.set_extra((!self.is_shown(pane, scene)).then_some(pane));
        if self.extra.is_some() && (had_focus || !self.is_shown(pane, scene)) {
            self.deck.focus = pane;
        }
    }

    /// Opens the line under the cursor, or moves on.
    fn move_in(&mut self, workspace: &Workspace, out: &mut Outbox) {
        match (self.deck.focus, self.selected_entry()) {
            (Pane::Tree, _) => self.with_tree(workspace, TreeView::expand),
            (Pane::Slices, Some(SliceEntry::Type(group))) => self.slices.open(workspace, group),
            (Pane::Slices, _) => self.deck.go_home(),
            _ => self.next_step(workspace, out),
        }
    }

    /// Closes the line under the cursor, or moves back.
    fn move_out(&mut self, workspace: &Workspace, out: &mut Outbox) {
        match (self.deck.focus, self.selected_entry()) {
            (Pane::Tree, _) => self.with_tree(workspace, |tree| {
                if !tree.collapse() {
                    out.say("That call holds the failing step, so it stays open.");
                }
            }),
            (Pane::Slices, Some(entry)) => {
                self.slices.close(workspace, entry.group());
                self.select_entry(SliceEntry::Type(entry.group()));
            }
            (Pane::Slices, None) => {}
            _ => self.previous_step(workspace),
        }
    }

    fn toggle_fold(&mut self, workspace: &Workspace, out: &mut Outbox) {
        let is_open = match (self.deck.focus, &self.walk, self.selected_entry()) {
            (Pane::Tree, Some(walk), _) => walk.tree.folds.shows_children(walk.tree.line()),
            (Pane::Slices, _, Some(entry)) => self.slices.is_open(workspace, entry.group()),
            _ => false,
        };
        if is_open { self.move_out(workspace, out) } else { self.move_in(workspace, out) }
    }
}
