//! The Triage view: the rules, and what there is to know about the selected one.

mod bulk;
mod evidence;
mod filter;
mod gatherer;
mod legend;
mod list;

use ratatui::layout::Rect;
use serde::{Deserialize, Serialize};

use self::evidence::Room;
use self::filter::{RuleFilter, Sort};
use self::gatherer::Gatherer;
use self::list::RuleList;
use crate::rules::RuleId;
use crate::triage::Verdict;
use crate::tui::component::{
    Arrival, Bookmark, Door, Mover, Outbox, Paned, Request, RulingKind, Scene, Selection, Surface,
    Target, Update, View,
};
use crate::tui::keys::{Action, ViewId};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::glossary::Legend;
use crate::tui::shared::names::RuleName;
use crate::tui::widgets::{Deck, Listing, Page, Scroll, layout};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Pane {
    Rules,
    Evidence,
}

#[derive(Serialize, Deserialize)]
struct TriageMark {
    focus: Pane,
    rule: Option<RuleName>,
    sort: Sort,
    filter: String,
    evidence: Scroll,
    rules_seen: usize,
}

pub struct Triage {
    deck: Deck<Pane>,
    list: RuleList,
    gatherer: Gatherer,
    /// How many rules there were when the user last came here.
    rules_seen: usize,
}

impl Triage {
    pub fn new(scene: &Scene) -> Self {
        Self {
            deck: Deck::new(&[Pane::Rules, Pane::Evidence]),
            list: RuleList::new(&scene.workspace),
            gatherer: Gatherer::default(),
            rules_seen: 0,
        }
    }

    fn cursor(&self) -> usize {
        self.deck.cursor(Pane::Rules)
    }

    fn selected_rule(&self) -> Option<RuleId> {
        self.list.rules().get(self.cursor()).copied()
    }

    /// Puts the cursor on `rule` if that is listed, and otherwise leaves it on its line.
    fn select(&mut self, rule: Option<RuleId>) {
        let nearest = self.cursor().min(self.list.rules().len().saturating_sub(1));
        let index = rule.and_then(|rule| self.list.index_of(rule));
        self.deck.set_cursor(Pane::Rules, index.unwrap_or(nearest));
    }

    fn skip_from(&mut self, start: usize, scene: &Scene) {
        if let Some(index) = self.list.next_undecided(&scene.workspace, start) {
            self.move_to(Pane::Rules, index, scene);
        }
        self.deck.go_home();
    }

    fn evidence_page(&self, text: Rect, scene: &Scene) -> Page<Target> {
        let Some(rule) = self.selected_rule() else {
            let (action, effect) = match self.list.filter().text.is_empty() {
                true => (Action::Mine, "mines some"),
                false => (Action::Escape, "clears the filter"),
            };
            let advice = format!("No rule is listed; {} {effect}.", scene.key(action));
            return Page::of_prose(Role::Faint, advice);
        };
        let room = if text.height >= 20 { Room::Ample } else { Room::Scarce };
        evidence::page(&scene.workspace, rule, self.list.flag(rule), self.gatherer.on(rule), room)
    }
}

impl Paned for Triage {
    type Pane = Pane;
    type Lead = Target;

    fn deck(&self) -> &Deck<Pane> {
        &self.deck
    }

    fn deck_mut(&mut self) -> &mut Deck<Pane> {
        &mut self.deck
    }

    fn layout(&self, body: Rect) -> Vec<(Pane, Rect)> {
        layout::pair(body, [Pane::Rules, Pane::Evidence], 58, 38)
    }

    fn listing<'a>(&'a self, pane: Pane, text: Rect, scene: &'a Scene) -> Listing<'a, Target> {
        match pane {
            Pane::Rules => self.list.listing(&scene.workspace, text.width.into()),
            Pane::Evidence => {
                let mut title = Rich::from("Evidence");
                // The rule that a verdict would be about is always on the screen.
                if let Some(rule) =
                    self.selected_rule().filter(|_| !self.is_shown(Pane::Rules, scene))
                {
                    title = title
                        .fixed(Role::Text, " · ")
                        .rule(scene.workspace.book().set().rule(rule));
                }
                self.evidence_page(text, scene).listing(title, text.width.into())
            }
        }
    }

    fn open(&mut self, scene: &Scene, out: &mut Outbox) {
        if self.deck.focus == Pane::Rules {
            self.deck.focus = Pane::Evidence;
            let first = self.lines(Pane::Evidence, scene).first_stop();
            self.deck.set_cursor(Pane::Evidence, first.unwrap_or(0));
        } else if let Some(target) = self.lead(scene) {
            out.request(target);
        }
    }

    fn cursor_moved(&mut self, pane: Pane, _: &Scene) {
        if pane == Pane::Rules {
            self.deck.rewind(Pane::Evidence);
        }
    }

    fn rule_of(lead: &Target) -> Option<RuleId> {
        if let &Target::Rule(rule) = lead { Some(rule) } else { None }
    }
}

impl View for Triage {
    fn door(&self) -> Door {
        Door { view: ViewId::Triage, action: Action::ShowTriage, tab: Some("Triage") }
    }

    fn legend(&self) -> Legend {
        legend::LEGEND
    }

    /// The cursor stays where it was, unless there are rules that the user has not seen.
    fn enter(&mut self, _: &Arrival, scene: &Scene) -> Result<(), &'static str> {
        if scene.workspace.book().set().len() > self.rules_seen {
            self.skip_from(0, scene);
        }
        Ok(())
    }

    fn handle(&mut self, request: &Request, scene: &Scene, out: &mut Outbox) -> bool {
        let &Request::Act(action) = request else { return false };
        match action {
            Action::Skip => self.skip_from(self.cursor() + 1, scene),
            Action::Sort => {
                let (selected, filter) = (self.selected_rule(), self.list.filter().clone());
                self.list.arrange(&scene.workspace, self.list.sort().next(), filter);
                self.select(selected);
            }
            Action::AcceptAll => bulk::confirm(&self.list, Verdict::Accepted, scene, out),
            Action::RejectAll => bulk::confirm(&self.list, Verdict::Rejected, scene, out),
            Action::Left => self.deck.go_home(),
            Action::Right => self.deck.focus = Pane::Evidence,
            _ => return false,
        }
        true
    }

    /// A rule that the filter leaves out is listed all the same, at the cursor.
    fn reveal(&mut self, target: Target, scene: &Scene, _: &mut Outbox) -> bool {
        let Target::Rule(rule) = target else { return false };
        if self.list.index_of(rule).is_none() {
            self.list.pin(&scene.workspace, rule, self.cursor());
        }
        self.select(Some(rule));
        self.deck.rewind(Pane::Evidence);
        self.deck.go_home();
        true
    }

    fn workspace_changed(&mut self, update: &Update<'_>, scene: &Scene) {
        let workspace = &scene.workspace;
        let ruling = match update.mover {
            Mover::Ruling(ruling) if update.is_shown => Some(ruling),
            _ => None,
        };
        // Before the list changes, since the filter may now leave out the rule that was judged.
        let (is_verdict, judged) =
            (ruling.is_some_and(|ruling| ruling.kind == RulingKind::Verdict), self.cursor());
        if is_verdict {
            self.skip_from(self.cursor() + 1, scene);
        }
        // Rules get other numbers only when their files are read again.
        let selected = match update.mover {
            Mover::Elsewhere if update.is_renumbered => {
                update.bookmark.read().and_then(|mark: TriageMark| mark.rule?.find(workspace))
            }
            _ => self.selected_rule(),
        };
        self.gatherer.forget();
        self.list.rebuild(workspace);
        self.select(selected);
        // The cursor does not follow a candidate that this verdict has sunk.
        if is_verdict && selected.is_some_and(|rule| workspace.book().sinking(rule).is_some()) {
            self.skip_from(judged.min(self.cursor()), scene);
        }
        let rewritten = ruling.filter(|ruling| ruling.kind == RulingKind::Rewrite);
        let result = rewritten.and_then(|ruling| ruling.decisions.last());
        if let Some(rule) = result.and_then(|result| workspace.book().set().find(&result.key)) {
            let is_still_listed = selected.is_some() && self.selected_rule() == selected;
            self.list.pin(workspace, rule, self.cursor() + usize::from(is_still_listed));
            self.select(Some(rule));
            self.deck.rewind(Pane::Evidence);
        }
    }

    fn settle(&mut self, scene: &Scene, out: &mut Outbox) {
        self.rules_seen = scene.workspace.book().set().len();
        if let Some(rule) = self.selected_rule() {
            self.gatherer.gather(&scene.workspace, rule, out);
        }
    }

    fn bookmark(&self, scene: &Scene) -> Bookmark {
        Bookmark::of(TriageMark {
            focus: self.deck.focus,
            rule: self.selected_rule().map(|rule| RuleName::of(&scene.workspace, rule)),
            sort: self.list.sort(),
            filter: self.list.filter().text.clone(),
            evidence: self.deck.scroll(Pane::Evidence),
            rules_seen: self.rules_seen,
        })
    }

    fn return_to(&mut self, bookmark: &Bookmark, scene: &Scene) -> Option<()> {
        let (mark, workspace) = (bookmark.read::<TriageMark>()?, &scene.workspace);
        if (mark.sort, &mark.filter) != (self.list.sort(), &self.list.filter().text) {
            self.list.arrange(workspace, mark.sort, RuleFilter::parse(&mark.filter).ok()?);
        }
        self.select(mark.rule.and_then(|name| name.find(workspace)));
        self.rules_seen = mark.rules_seen;
        self.deck.focus = mark.focus;
        self.deck.set_scroll(Pane::Evidence, mark.evidence);
        Some(())
    }

    fn selection(&self, scene: &Scene) -> Selection {
        let workspace = &scene.workspace;
        let group = |rule| workspace.group_of(&workspace.book().set().key(rule).block);
        Selection { group: self.selected_rule().map(group), step: None }
    }

    fn rule_at_hand(&self, _: &Scene) -> Option<RuleId> {
        self.selected_rule()
    }

    fn offers(&self, action: Action, scene: &Scene) -> bool {
        (action != Action::Open || !self.deck.is_home()) && self.can_navigate(action, scene)
    }

    fn status(&self, scene: &Scene) -> Rich {
        let role =
            if scene.workspace.stuck_only_by_export() > 0 { Role::Warning } else { Role::Text };
        Rich::marked(Role::Key, format!("{} ", scene.key(Action::Export)))
            .text(role, format!("would export {}", scene.workspace.export_summary()))
    }

    fn filter(&self) -> Option<&str> {
        Some(&self.list.filter().text)
    }

    fn filter_advice(&self, text: &str, scene: &Scene) -> (Vec<String>, Option<String>) {
        (RuleFilter::suggestions(&scene.workspace), RuleFilter::parse(text).err())
    }

    fn set_filter(&mut self, text: &str, scene: &Scene) -> Result<(), String> {
        let selected = self.selected_rule();
        self.list.arrange(&scene.workspace, self.list.sort(), RuleFilter::parse(text)?);
        self.select(selected);
        Ok(())
    }
}
