//! How Browse answers the rest of the explorer.

use super::filter::CallFilter;
use super::rows::{self, Tone};
use super::slices::{SliceEntry, SliceList};
use super::spot::{BrowseMark, Spot};
use super::{Browse, Lead, Pane, Walk, details, fork, legend, repairs, stepper};
use crate::rules::RuleId;
use crate::tui::component::{
    Bookmark, Door, Mover, Outbox, Paned, Request, Scene, Selection, Surface, Target, Update, View,
};
use crate::tui::keys::{Action, Scope, ViewId};
use crate::tui::look::Rich;
use crate::tui::shared::glossary::Legend;
use crate::tui::shared::names::GroupName;
use crate::tui::widgets::Item;
use crate::workspace::Grade;

impl View for Browse {
    fn door(&self) -> Door {
        Door { view: ViewId::Browse, action: Action::ShowBrowse, tab: Some("Browse") }
    }

    fn legend(&self) -> Legend {
        legend::LEGEND
    }

    fn handle(&mut self, request: &Request, scene: &Scene, out: &mut Outbox) -> bool {
        let (&Request::Act(action), workspace) = (request, &scene.workspace) else { return false };
        match action {
            Action::NextStep => self.next_step(workspace, out),
            Action::PreviousStep => self.previous_step(workspace),
            Action::Why => self.why(scene, out),
            Action::NextStuck => self.next_finding(workspace, out),
            Action::Repair => repairs::offer(workspace, self.current_slice(), out),
            Action::Fork => match &self.walk {
                Some(walk) if !workspace.sources[walk.source].is_slices() => {
                    fork::offer(&workspace.choices_at(walk.source, walk.tree.row()), workspace, out)
                }
                _ => out.say("Only a trace has events to reorder."),
            },
            Action::NextSlice => self.slice_by(1, workspace, out),
            Action::PreviousSlice => self.slice_by(-1, workspace, out),
            Action::SliceOnly if let Some(walk) = &mut self.walk => {
                walk.narrowing.slice_only = !walk.narrowing.slice_only;
                walk.rebuild_tree(workspace, &mut self.outlines);
            }
            Action::Follow if let Some(walk) = &self.walk => details::follow(workspace, walk, out),
            Action::Details => self.show_details(workspace, out),
            Action::Timeline => self.toggle_extra(Pane::Timeline, scene),
            Action::Source => self.toggle_extra(Pane::Source, scene),
            Action::Toggle => self.toggle_fold(workspace, out),
            Action::Left => self.move_out(workspace, out),
            Action::Right => self.move_in(workspace, out),
            Action::UnfoldAll => self.with_tree(workspace, |tree| tree.set_all(true)),
            Action::FoldAll => self.with_tree(workspace, |tree| tree.set_all(false)),
            _ => return false,
        }
        true
    }

    fn reveal(&mut self, target: Target, scene: &Scene, out: &mut Outbox) -> bool {
        let workspace = &scene.workspace;
        match target {
            Target::Step(at, step) => {
                self.select_slice(at, workspace);
                self.go_to_step(step, workspace);
            }
            Target::Call(row) => {
                self.walk.iter_mut().for_each(|walk| walk.go_to_call(workspace, row))
            }
            Target::Incident(incident) => self.go_to_incident(incident, workspace),
            Target::Position(position) => self.go_to_position(position, workspace, out),
            Target::Type(group)
                if let Some(&at) = SliceList::slices_of(workspace, group).first() =>
            {
                self.select_slice(at, workspace)
            }
            _ => return false,
        }
        true
    }

    /// If the user has made the slice fail elsewhere, the cursor goes there.
    fn workspace_changed(&mut self, update: &Update<'_>, scene: &Scene) {
        let (workspace, held) = (&scene.workspace, self.held.take());
        self.is_order_stale = !update.is_renumbered;
        if update.is_renumbered {
            self.slices.rebuild(workspace);
            let spot = update.bookmark.read::<BrowseMark>().and_then(|mark| mark.spot);
            match (spot.and_then(|spot| spot.find(workspace)), self.walk.take().zip(held)) {
                // A walk without a slice stays so only if it has a reason to.
                (Some((source, at)), Some((walk, (_, folds))))
                    if at.is_some() || walk.crash.is_some() || self.slices.is_empty() =>
                {
                    self.walk =
                        Some(walk.resume(workspace, source, at, &folds, &mut self.outlines));
                    self.return_to(update.bookmark, scene);
                }
                _ => self.go_to_start(workspace),
            }
            return;
        }
        let Some(walk) = &mut self.walk else { return };
        let before = walk.failure();
        walk.refresh(workspace);
        if let Some((_, step)) = walk.failure().filter(|&now| Some(now) != before)
            && !matches!(update.mover, Mover::Elsewhere)
        {
            self.go_to_step(step, workspace);
        }
    }

    fn settle(&mut self, scene: &Scene, _: &mut Outbox) {
        if std::mem::take(&mut self.is_order_stale) {
            let on_type =
                self.selected_entry().filter(|entry| matches!(entry, SliceEntry::Type(_)));
            self.slices.rebuild(&scene.workspace);
            if let Some(entry) = on_type.or(self.current_slice().map(SliceEntry::Slice)) {
                self.select_entry(entry);
            }
        }
    }

    fn bookmark(&self, scene: &Scene) -> Bookmark {
        let workspace = &scene.workspace;
        Bookmark::of(BrowseMark {
            focus: self.deck.focus,
            extra: self.extra,
            scroll: self.deck.scroll(self.deck.focus),
            on_type: match self.selected_entry() {
                Some(SliceEntry::Type(group)) => Some(GroupName::of(workspace, group)),
                _ => None,
            },
            spot: self.walk.as_ref().map(|walk| Spot::of(workspace, walk)),
        })
    }

    fn return_to(&mut self, bookmark: &Bookmark, scene: &Scene) -> Option<()> {
        let (mark, workspace) = (bookmark.read::<BrowseMark>()?, &scene.workspace);
        if let Some(spot) = &mark.spot {
            match spot.find(workspace)? {
                (_, Some(at)) => self.select_slice(at, workspace),
                lone if self.walk.as_ref().is_some_and(|walk| (walk.source, walk.at) == lone) => {}
                (source, None) => self.start_walk(source, None, workspace),
            }
            let walk = self.walk.as_mut()?;
            let narrowing = &mut walk.narrowing;
            if (narrowing.slice_only, narrowing.filter_text()) != (spot.slice_only, &spot.filter) {
                narrowing.slice_only = spot.slice_only;
                narrowing.filter = CallFilter::parse(&spot.filter).unwrap_or_default();
                walk.rebuild_tree(workspace, &mut self.outlines);
            }
            spot.lead(walk, workspace);
        }
        let is_extra = |pane: &Pane| matches!(pane, Pane::Timeline | Pane::Source);
        self.set_extra(
            Some(mark.focus).filter(is_extra).or(self.extra).or(mark.extra.filter(is_extra)),
        );
        self.deck.focus = mark.focus;
        match mark.on_type.and_then(|name| name.find(workspace)) {
            Some(group) => self.select_entry(SliceEntry::Type(group)),
            None if mark.focus == Pane::Slices => {}
            None => self.deck.set_scroll(mark.focus, mark.scroll),
        }
        Some(())
    }

    fn hold(&mut self, scene: &Scene) {
        let held = |walk: &Walk| (walk.tree.clone(), walk.named_folds(&scene.workspace));
        self.held = self.walk.as_ref().map(held);
    }

    /// The folds that matches on the way have opened close again.
    fn rewind(&mut self) {
        if let (Pane::Tree, Some(walk), Some((tree, _))) =
            (self.deck.focus, &mut self.walk, &self.held)
        {
            walk.tree = tree.clone();
        }
    }

    fn selection(&self, _: &Scene) -> Selection {
        let step = self.walk.as_ref().and_then(|walk| Some((walk.at?, walk.step)));
        match (self.deck.focus, self.selected_entry()) {
            (Pane::Slices, Some(SliceEntry::Type(group))) => Selection { group: Some(group), step },
            _ => Selection { group: step.map(|(at, _)| at.group), step },
        }
    }

    fn rule_at_hand(&self, scene: &Scene) -> Option<RuleId> {
        if self.deck.focus == Pane::Stepper {
            return Self::rule_of(&self.lead(scene)?);
        }
        // It counts only while its mark can be seen.
        let walk = self.walk.as_ref().filter(|_| self.is_shown(Pane::Stepper, scene))?;
        let (rule, text) =
            (walk.rule_at_hand(&scene.workspace)?, self.text_area(Pane::Stepper, scene));
        let lines = stepper::head(&scene.workspace, walk, Some(rule), text.width.into())
            .lines(text.width.into());
        let is_its = |item: &Item<Lead>| item.lead.as_ref().and_then(Self::rule_of) == Some(rule);
        let top = self.deck.scroll(Pane::Stepper).top;
        (top..top + usize::from(text.height))
            .contains(&lines.iter().position(is_its)?)
            .then_some(rule)
    }

    fn offers(&self, action: Action, scene: &Scene) -> bool {
        let Some(walk) = &self.walk else {
            return !matches!(
                action.binding().scope,
                Scope::Browse | Scope::Steps | Scope::Filters
            ) && self.can_navigate(action, scene);
        };
        match action {
            Action::NextStuck => {
                scene.workspace.tally().not_sound() + scene.workspace.findings().all.len() > 0
            }
            Action::Repair => walk.failure().is_some_and(|(grade, _)| grade != Grade::Violation),
            Action::Fork => !scene.workspace.sources[walk.source].is_slices(),
            Action::Why => walk.step_at_cursor().is_some(),
            _ => self.can_navigate(action, scene),
        }
    }

    fn status(&self, scene: &Scene) -> Rich {
        match self.walk.as_ref().filter(|walk| !walk.tree.line().is_fold()) {
            Some(walk) => rows::call(walk.trace(&scene.workspace), walk.tree.row(), Tone::Full),
            None => Rich::default(),
        }
    }

    fn filter(&self) -> Option<&str> {
        self.walk.as_ref().map(|walk| walk.narrowing.filter_text())
    }

    fn filter_advice(&self, text: &str, scene: &Scene) -> (Vec<String>, Option<String>) {
        let terms =
            |walk: &Walk| CallFilter::suggestions(walk.trace(&scene.workspace), walk.tree.row());
        (self.walk.iter().flat_map(terms).collect(), CallFilter::parse(text).err())
    }

    fn set_filter(&mut self, text: &str, scene: &Scene) -> Result<(), String> {
        if let Some(walk) = &mut self.walk {
            walk.narrowing.filter = CallFilter::parse(text)?;
            walk.rebuild_tree(&scene.workspace, &mut self.outlines);
        }
        Ok(())
    }
}
