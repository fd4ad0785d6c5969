//! Walks through slices and their steps.

use crate::slice::SignatureId;
use crate::tui::app::App;
use crate::tui::browse::why::Explainer;
use crate::tui::browse::{SliceEntry, SliceList, Walk, details};
use crate::tui::dialog::Dialog;
use crate::tui::layout::{Pane, View};
use crate::tui::list::{Link, Page, Scroll};
use crate::tui::look::{Rich, Role};
use crate::workspace::{Finding, SliceRef};

impl App {
    pub(super) fn current_slice(&self) -> Option<SliceRef> {
        self.walk.as_ref()?.at
    }

    pub(super) fn start_walk(&mut self, source: usize, at: Option<SliceRef>) {
        let narrowing = self.walk.take().map(|walk| walk.narrowing).unwrap_or_default();
        self.walk = Some(Walk::new(&self.workspace, source, at, narrowing, &mut self.outlines));
        *self.scroll_mut(Pane::Stepper) = Scroll::default();
    }

    pub(super) fn select_slice(&mut self, at: SliceRef) {
        if self.current_slice() != Some(at) {
            self.start_walk(self.workspace.slice(at).source, Some(at));
        }
        self.slices.set_open(&self.workspace, at.group, true);
        self.scroll_mut(Pane::Slices).cursor =
            self.slices.index_of(SliceEntry::Slice(at)).unwrap_or(0);
    }

    pub(super) fn go_to_step(&mut self, step: usize) {
        if let Some(walk) = &mut self.walk {
            walk.go_to_step(&self.workspace, step);
            *self.scroll_mut(Pane::Stepper) = Scroll::default();
        }
    }

    pub(super) fn step_by(&mut self, offset: isize) {
        let Some(walk) = &self.walk else { return };
        // From a call between two steps, the way back leads to the step before it.
        let is_between = offset < 0 && walk.step_at_cursor().is_none();
        let step = if is_between { walk.step } else { walk.step.saturating_add_signed(offset) };
        match step > walk.steps.len() {
            true => self.say("The slice has no further step."),
            false => self.go_to_step(step),
        }
    }

    pub(super) fn slice_by(&mut self, offset: isize) {
        let all: Vec<SliceRef> = SliceList::all(&self.workspace).collect();
        let index = all.iter().position(|&at| Some(at) == self.current_slice());
        match index.and_then(|index| all.get(index.checked_add_signed(offset)?)) {
            Some(&at) => self.select_slice(at),
            None => self.say("There is no further slice."),
        }
    }

    pub(super) fn go_to_finding(&mut self, finding: Finding) {
        if let Some((at, step)) = finding.step {
            self.select_slice(at);
            return self.go_to_step(step);
        }
        self.start_walk(finding.source, None);
        self.walk.iter_mut().for_each(|walk| walk.go_to_call(&self.workspace, finding.row));
    }

    /// To this slice's first finding, or from a finding on to the next.
    pub(super) fn next_stuck(&mut self) {
        let (all, Some(walk)) = (&self.workspace.findings().all, &self.walk) else { return };
        let place = walk.at.filter(|_| walk.step_at_cursor().is_some()).map(|at| (at, walk.step));
        let is_at_row =
            |finding: &Finding| (finding.source, finding.row) == (walk.source, walk.tree.row());
        let here = all
            .iter()
            .position(|finding| is_at_row(finding) && finding.step == place)
            .or_else(|| all.iter().position(is_at_row));
        let in_slice = || {
            all.iter().position(|finding| finding.step.is_some_and(|(at, _)| Some(at) == walk.at))
        };
        let index = here.map(|index| (index + 1) % all.len()).or_else(in_slice).unwrap_or(0);
        let (Some(&finding), number) = (all.get(index), all.len()) else {
            return self.say("Nothing is stuck or violated, and nothing crashed.");
        };
        self.remember_place();
        self.switch_to(View::Browse);
        self.go_to_finding(finding);
        self.say(format!("Finding {} of {number}.", index + 1));
    }

    pub(super) fn why(&mut self) {
        let chosen = self
            .item_at_cursor(Pane::Stepper)
            .and_then(|item| item.link)
            .filter(|_| self.focus == Pane::Stepper);
        if let Some(Link::Signature(signature)) = chosen {
            return self.explain(signature, false);
        }
        let Some(walk) = &mut self.walk else { return };
        let (Some(why), Some(step)) = (walk.why(&self.workspace), walk.step_at_cursor()) else {
            return self.say("The cursor is on no step of this slice.");
        };
        let Some((rule, cause)) = why.fired() else {
            let finding = walk.finding.as_ref().filter(|finding| finding.number == walk.step);
            return match finding.and_then(|finding| finding.cause_row) {
                Some(row) => {
                    walk.go_to_call(&self.workspace, row);
                    self.say("This call had another object in the role.")
                }
                None => self.explain(step.signature(), true),
            };
        };
        walk.blamed = Some((rule, cause));
        self.go_to_step(cause);
        self.focus = Pane::Tree;
        self.notice = Some(
            Rich::new(Role::Text, "This step made ")
                .signature(&why.signature)
                .text(Role::Text, format!(" {}.", why.word())),
        );
    }

    /// Shows why `signature` stands as it does after the current step, or `before` it.
    pub(super) fn explain(&mut self, signature: SignatureId, before: bool) {
        let (Some(walk), Some(at)) = (&self.walk, self.current_slice()) else { return };
        let after = walk.step - usize::from(before);
        let Some(why) = walk.why_after(&self.workspace, after, signature) else { return };
        let mut out =
            Explainer { workspace: &self.workspace, at, at_hand: None, page: Page::default() };
        out.page.prose(Rich::new(Role::Heading, format!("{} is {}", why.signature, why.word())));
        out.cause(format!("  {}", why.since()), &why);
        out.alternatives(&why, 50);
        let title = if after == 0 {
            "Why, after init".to_owned()
        } else {
            format!("Why, after step {after}")
        };
        self.show(Dialog::new(title, out.page));
    }

    pub(super) fn toggle_slice_only(&mut self) {
        if let Some(walk) = &mut self.walk {
            walk.narrowing.slice_only = !walk.narrowing.slice_only;
            walk.rebuild_tree(&self.workspace, &mut self.outlines);
        }
    }

    pub(super) fn follow_object(&mut self) {
        let Some(walk) = &self.walk else { return };
        let mut objects = details::objects(&self.workspace, walk);
        if objects.len() > 1 {
            let mut page = Page::default();
            objects.into_iter().for_each(|object| page.line(object));
            return self.show(Dialog::new("Follow which object?", page));
        }
        match objects.pop().and_then(|object| object.link) {
            Some(link) => self.follow_link(link),
            None => self.say("This call has no other object with a slice."),
        }
    }

    pub(super) fn show_details(&mut self) {
        if let Some(walk) = &self.walk {
            self.show(Dialog::new("Call", details::page(&self.workspace, walk)));
        }
    }

    /// Shows or hides the pane. On a small screen it needs the focus to be seen.
    pub(super) fn toggle_extra(&mut self, pane: Pane) {
        let is_shown = |app: &Self| app.areas().panes.iter().any(|&(shown, _)| shown == pane);
        let had_focus = self.extra == Some(self.focus);
        self.extra = (!is_shown(self)).then_some(pane);
        if had_focus || (self.extra.is_some() && !is_shown(self)) {
            self.focus = self.extra.unwrap_or(Pane::Tree);
        }
    }
}
