//! Gives verdicts and takes them back. None shows before it is on disk, unless saving is waived.

use std::path::{Path, PathBuf};

use crate::base::{Problem, save, text::count};
use crate::rules::{RuleId, RuleKey};
use crate::triage::Verdict;
use crate::tui::app::{App, Effect, Saving};
use crate::tui::browse::SliceEntry;
use crate::tui::dialog::Dialog;
use crate::tui::keys::Action;
use crate::tui::layout::{Pane, View};
use crate::tui::list::{Link, Page};
use crate::tui::look::{Rich, Role};
use crate::tui::prompt::Purpose;
use crate::workspace::{Decision, Tally, Workspace};

impl App {
    pub(super) fn show_triage(&mut self) {
        self.switch_to(View::Triage);
        self.select_rule_at(self.rules.next_undecided(&self.workspace, 0));
    }

    pub(super) fn show_rule(&mut self, rule: RuleId) {
        self.switch_to(View::Triage);
        if self.rules.index_of(rule).is_none() {
            self.rules.filter = Default::default();
            self.relist_rules();
        }
        self.select_rule_at(self.rules.index_of(rule));
    }

    fn select_rule_at(&mut self, index: Option<usize>) {
        index.into_iter().for_each(|index| self.move_to(Pane::Rules, index));
    }

    pub(super) fn skip(&mut self) {
        let next = self.rules.next_undecided(&self.workspace, self.scroll(Pane::Rules).cursor + 1);
        self.select_rule_at(next);
        self.focus = Pane::Rules;
    }

    pub(super) fn sort_rules(&mut self) {
        self.rules.sort = self.rules.sort.next();
        self.relist_rules();
    }

    /// Lists the rules anew, and keeps the cursor on its rule if that is still listed.
    pub(super) fn relist_rules(&mut self) {
        let selected = self.selected_rule();
        self.rules.rebuild(&self.workspace);
        let nearest = self.scroll(Pane::Rules).cursor.min(self.rules.rules.len().saturating_sub(1));
        self.scroll_mut(Pane::Rules).cursor =
            selected.and_then(|rule| self.rules.index_of(rule)).unwrap_or(nearest);
    }

    /// The rule at hand; if there is none, says so.
    pub(super) fn require_rule(&mut self) -> Option<RuleId> {
        let rule = self.rule_at_hand();
        if rule.is_none() {
            self.say(format!(
                "No rule is marked here. {} lists them all.",
                self.key(Action::ShowTriage)
            ));
        }
        rule
    }

    pub(super) fn judge(&mut self, verdict: Verdict) {
        if let Some(rule) = self.require_rule() {
            self.decide(vec![Decision {
                key: self.workspace.book().set().key(rule).clone(),
                verdict,
                note: None,
            }]);
        }
    }

    pub(super) fn decide(&mut self, decisions: Vec<Decision>) {
        self.dialog = None;
        let (book, Some(last)) = (self.workspace.book(), decisions.last().cloned()) else { return };
        if let Some(obstacle) = book.obstacle(&last.key).filter(|_| self.saving != Saving::Waived) {
            return self.hold_back(decisions, &obstacle);
        }
        let (before, number) = (self.workspace.tally(), decisions.len());
        let result = self.change_workspace(|workspace| workspace.decide(decisions.clone()));
        if self.view == View::Triage && result.is_ok() && last.note.is_none() {
            self.skip();
        }
        self.rules_changed();
        match result {
            Ok(()) if last.note.is_some() => self.report("Noted", &last.key, 1, before),
            Ok(()) if decisions.iter().any(|decision| decision.verdict != last.verdict) => {
                self.report("Changed to", &last.key, 1, before)
            }
            Ok(()) => self.report(
                ["Reopened", "Accepted", "Accepted as direct", "Rejected"][last.verdict as usize],
                &last.key,
                number,
                before,
            ),
            Err(problem) => self.hold_back(decisions, &problem),
        }
    }

    /// `backwards` is undo, and the other way redo.
    pub(super) fn undo(&mut self, backwards: bool) {
        let before = self.workspace.tally();
        let result =
            self.change_workspace(if backwards { Workspace::undo } else { Workspace::redo });
        self.rules_changed();
        match result.as_deref() {
            Ok([]) => self.say(if backwards {
                "There is nothing to undo."
            } else {
                "There is nothing to redo."
            }),
            Ok(keys @ [first, ..]) => {
                self.select_rule_at(
                    self.workspace
                        .book()
                        .set()
                        .find(first)
                        .and_then(|rule| self.rules.index_of(rule)),
                );
                self.report(if backwards { "Undone" } else { "Redone" }, first, keys.len(), before);
            }
            Err(problem) => self.complain(problem),
        }
    }

    fn report(&mut self, what: &str, key: &RuleKey, number: usize, before: Tally) {
        let line = Rich::marked(Role::Heading, format!("{what}: "));
        let line = if number == 1 {
            line.rule(&key.rule)
        } else {
            line.text(Role::Text, count(number, "rule"))
        };
        let (was, now) = (before.stuck, self.workspace.tally().stuck);
        self.notice = Some(if was == now {
            line
        } else {
            line.aside().fixed(Role::Heading, format!("stuck {was} → {now}"))
        });
    }

    /// Brings the panes up to date. If the slice now fails elsewhere, the cursor goes there.
    pub(super) fn rules_changed(&mut self) {
        let failure = |app: &Self| {
            app.walk.as_ref()?.finding.as_ref().map(|finding| (finding.grade, finding.number))
        };
        let before = failure(self);
        self.refresh_panes();
        if let Some((_, step)) = failure(self).filter(|&now| Some(now) != before) {
            self.go_to_step(step);
        }
    }

    pub(super) fn refresh_panes(&mut self) {
        self.relist_rules();
        self.evidence = None;
        let on_type =
            self.selected_entry().copied().filter(|entry| matches!(entry, SliceEntry::Type(_)));
        self.slices.rebuild(&self.workspace);
        if let Some(index) = on_type
            .or(self.current_slice().map(SliceEntry::Slice))
            .and_then(|entry| self.slices.index_of(entry))
        {
            self.scroll_mut(Pane::Slices).cursor = index;
        }
        self.walk.iter_mut().for_each(|walk| walk.refresh(&self.workspace));
        if let Some(view) = self.graph.take().filter(|_| self.view == View::Graph) {
            self.draw_graph(view.group, view.chosen);
        }
    }

    /// Asks where verdicts should go, before one is lost.
    fn hold_back(&mut self, decisions: Vec<Decision>, obstacle: &Problem) {
        let mut page = Page::default();
        page.prose(Rich::new(Role::Warning, obstacle.headline()));
        page.prose(Rich::new(
            Role::Text,
            "The verdict is not applied yet. To start with another journal, use --triage FILE.",
        ));
        page.gap();
        if let Some(path) = self.suggested_journal() {
            page.line(
                Rich::new(Role::Text, format!("Save verdicts to ./{}", path.display()))
                    .to(Link::Journal(Some(path))),
            );
        }
        page.line(
            Rich::new(Role::Text, "Name a file to save them to…").to(Link::Action(Action::Journal)),
        );
        page.line(Rich::new(Role::Text, "Go on without saving").to(Link::Journal(None)));
        self.show(Dialog::new("Where should verdicts go?", page));
        self.held_back = decisions;
    }

    /// A journal in the working folder.
    fn suggested_journal(&self) -> Option<PathBuf> {
        let current = self.workspace.book().journal_path();
        let path =
            PathBuf::from(current.and_then(Path::file_name).unwrap_or("lifestate.triage".as_ref()));
        (save::check_writable(&path).is_ok() && Some(&*path) != current).then_some(path)
    }

    pub(super) fn ask_for_journal(&mut self) {
        let suggestion = self.suggested_journal().unwrap_or_default();
        self.ask(Purpose::Journal, &suggestion.to_string_lossy());
    }

    pub(super) fn redirect(&mut self, journal: Option<&Path>) -> Result<(), Problem> {
        self.change_workspace(|workspace| workspace.redirect_verdicts(journal))?;
        self.saving = if journal.is_some() { Saving::Expected } else { Saving::Waived };
        self.rules_changed();
        self.effects.push(Effect::Watch);
        if let Some(path) = journal {
            self.say(format!("Verdicts now go to {}.", path.display()));
        }
        let waiting = std::mem::take(&mut self.held_back);
        self.decide(waiting);
        Ok(())
    }
}
