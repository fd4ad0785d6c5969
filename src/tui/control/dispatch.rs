//! The one function that applies an action.

use crate::mine::Method;
use crate::triage::Verdict;
use crate::tui::app::{App, Effect};
use crate::tui::dialog::Dialog;
use crate::tui::keys::{Action, Scope};
use crate::tui::layout::{Pane, View};
use crate::tui::list::Link;
use crate::tui::prompt::Purpose;

use crate::workspace::Grade;

impl App {
    pub fn apply(&mut self, action: Action) {
        if self.dialog.is_some() && !self.works_in_dialog(action) {
            // Only what is general shows through a dialog; the rest would act unseen.
            if action.binding().scope != Scope::General {
                return;
            }
            self.back_out();
            if matches!(action, Action::Help | Action::Messages) {
                return;
            }
        }
        if matches!(action, Action::Why | Action::Top | Action::Bottom) && self.dialog.is_none() {
            self.remember_place();
        }
        match action {
            Action::NextStep => self.step_by(1),
            Action::PreviousStep => self.step_by(-1),
            Action::Why => self.why(),
            Action::NextStuck => self.next_stuck(),
            Action::Repair => self.offer_repairs(),
            Action::NextSlice => self.slice_by(1),
            Action::PreviousSlice => self.slice_by(-1),
            Action::SliceOnly => self.toggle_slice_only(),
            Action::Follow => self.follow_object(),
            Action::Details => self.show_details(),
            Action::Timeline => self.toggle_extra(Pane::Timeline),
            Action::Source => self.toggle_extra(Pane::Source),
            Action::Toggle => self.fold(None),
            Action::UnfoldAll => self.with_tree(|tree| tree.set_all(true)),
            Action::FoldAll => self.with_tree(|tree| tree.set_all(false)),

            Action::Accept => self.judge(Verdict::Accepted),
            Action::Direct => self.judge(Verdict::Direct),
            Action::Reject => self.judge(Verdict::Rejected),
            Action::AcceptAll => self.confirm_all(Verdict::Accepted),
            Action::RejectAll => self.confirm_all(Verdict::Rejected),
            Action::Undo => self.undo(true),
            Action::Redo => self.undo(false),
            Action::Skip => self.skip(),
            Action::Sort => self.sort_rules(),
            Action::Note => self.ask_for_note(),
            Action::NewRule => self.ask_for_new_rule(),
            Action::EditRule => self.ask_to_edit_rule(),
            Action::Mine => self.mine(&[Method::Fit]),
            Action::MineAll => self.mine(&Method::ALL),
            Action::SaveCandidates => self.ask_to_save_candidates(),
            Action::Export => self.ask(Purpose::Export, "accepted.rules"),
            Action::Journal => self.ask_for_journal(),
            Action::ToggleClosed => self.toggle_policy(true),
            Action::ToggleAccepted => self.toggle_policy(false),

            Action::WhatIf => self.start_what_if(),
            Action::StepBack => self.step_back(),
            Action::Route => self.ask_for_goal(),
            Action::Choose => self.ask_for_signatures(),

            Action::Down => self.move_by(1),
            Action::Up => self.move_by(-1),
            Action::PageDown => self.move_by(self.page()),
            Action::PageUp => self.move_by(-self.page()),
            Action::Top => self.move_by(isize::MIN),
            Action::Bottom => self.move_by(isize::MAX),
            Action::Left => self.fold(Some(false)),
            Action::Right => self.fold(Some(true)),
            Action::Open => self.open(),
            Action::NextPane => self.focus_by(1),
            Action::PreviousPane => self.focus_by(-1),
            Action::Zoom => self.zoomed = !self.zoomed,
            Action::Escape => self.back_out(),

            Action::Search => self.start_search(),
            Action::NextMatch => self.search_again(1),
            Action::PreviousMatch => self.search_again(-1),
            Action::Filter if self.view == View::Browse && self.walk.is_none() => {
                self.say("No trace is loaded.")
            }
            Action::Filter => {
                self.ask(Purpose::Filter, format!("{} ", self.filter_text()).trim_start())
            }
            Action::Position => self.ask(Purpose::Position, ""),
            Action::Back => self.travel(true),
            Action::Forward => self.travel(false),
            Action::SetMark => self.ask(Purpose::SetMark, ""),
            Action::GoToMark => self.ask(Purpose::GoToMark, ""),
            Action::Copy => self.copy(),

            Action::ShowBrowse => self.switch_to(View::Browse),
            Action::ShowTriage => self.show_triage(),
            Action::ShowTypes => self.show_types(),
            Action::ShowGraph => self.show_graph(),
            Action::Palette => self.ask(Purpose::Command, ""),
            Action::Messages => self.show(Dialog::messages(&self.errors, &self.warnings)),
            Action::Reload => self.look_for_changes(true),
            Action::Help => self.show(Dialog::help(&self.settings.keymap, self.view)),
            Action::Redraw => self.effects.push(Effect::Redraw),
            Action::Suspend => self.effects.push(Effect::Suspend),
            Action::Quit => self.effects.push(Effect::Quit),
        }
    }

    fn works_in_dialog(&self, action: Action) -> bool {
        use Action::*;
        match action {
            Accept | Direct | Reject => self.rule_at_hand().is_some(),
            _ => matches!(
                action,
                Down | Up
                    | PageDown
                    | PageUp
                    | Top
                    | Bottom
                    | Open
                    | Copy
                    | Escape
                    | Redraw
                    | Suspend
            ),
        }
    }

    /// Whether the footer should offer `action` now.
    pub fn is_useful(&self, action: Action) -> bool {
        let walk = self.walk.as_ref();
        match action {
            Action::Quit => true,
            _ if self.dialog.is_some() && !self.works_in_dialog(action) => false,
            _ if !action.binding().scope.covers(self.view) => false,
            Action::Accept | Action::Direct | Action::Reject | Action::Note | Action::EditRule => {
                self.rule_at_hand().is_some()
            }
            Action::Undo => self.workspace.book().can_undo(),
            Action::NextStuck => !self.workspace.findings().all.is_empty(),
            Action::Repair => walk
                .and_then(|walk| walk.finding.as_ref())
                .is_some_and(|finding| finding.grade != Grade::Violation),
            Action::Why => walk.is_some_and(|walk| walk.step_at_cursor().is_some()),
            Action::Back => self.places.can_go_back(),
            Action::NextMatch => self.search.is_some(),
            Action::NextPane => self.view != View::Types,
            Action::Escape => {
                self.dialog.is_some()
                    || self.zoomed
                    || self.mining.is_some()
                    || self.view == View::WhatIf
                    || !self.filter_text().is_empty()
            }
            Action::Open => {
                !matches!(self.active(), Pane::Tree | Pane::Rules)
                    && self.item_at_cursor(self.active()).is_some_and(|item| item.link.is_some())
            }
            _ => action.binding().scope != Scope::Browse || walk.is_some(),
        }
    }

    pub(super) fn follow_link(&mut self, link: Link) {
        self.dialog = None;
        if matches!(
            link,
            Link::Step(_) | Link::Call(_) | Link::SliceStep(..) | Link::Rule(_) | Link::Type(_)
        ) {
            self.remember_place();
        }
        match link {
            Link::Nothing => {}
            Link::Step(step) => self.go_to_step(step),
            Link::SliceStep(at, step) => {
                if self.view != View::Browse {
                    self.say(format!("{} goes back.", self.key(Action::Back)));
                }
                self.switch_to(View::Browse);
                self.select_slice(at);
                self.go_to_step(step);
            }
            Link::Call(row) => {
                self.walk.iter_mut().for_each(|walk| walk.go_to_call(&self.workspace, row))
            }
            Link::Rule(rule) => self.show_rule(rule),
            Link::Signature(signature) => self.explain(signature, false),
            Link::Type(group) => self.open_type(group),
            Link::State(node) => self.walk_to_state(node),
            Link::Take(steps) => self.take_steps(&steps),
            Link::Route(target) => self.show_route(target),
            Link::Choose(signature) => self.choose(signature),
            Link::Decide(decisions) => self.decide(decisions.to_vec()),
            Link::Action(action) => self.apply(action),
            Link::Journal(path) => {
                self.redirect(path.as_deref()).unwrap_or_else(|problem| self.complain(&problem))
            }
        }
    }
}
