//! The lines above and below the panes.

use crate::base::text::count;
use crate::rules::Mode;
use crate::triage::Verdict;
use crate::tui::component::{Door, Request, Stage, Target, Tool};
use crate::tui::keys::{Action, BINDINGS};
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::Dialog;
use crate::workspace::{FindingKind, Workspace};

pub struct Bars<'a> {
    pub stage: &'a Stage,
    pub tools: &'a [Box<dyn Tool>],
    pub dialog: Option<&'a Dialog<Request>>,
    pub width: usize,
}

impl Bars<'_> {
    /// Each tab, with the action that shows it.
    fn tabs(&self) -> Vec<(Action, Rich)> {
        let tab = |door: Door| {
            let label = format!("{} {}", self.stage.scene().key(door.action), door.tab?);
            Some(match door.view == self.stage.view_id() {
                true => (door.action, Rich::marked(Role::Focus, format!("[{label}]"))),
                false => (door.action, Rich::marked(Role::Text, format!(" {label} "))),
            })
        };
        self.stage.doors().filter_map(tab).collect()
    }

    pub fn tab_at(&self, column: usize) -> Option<Action> {
        let mut end = 0;
        let hit = self.tabs().into_iter().find(|(_, label)| {
            end += label.width();
            column < end
        });
        hit.map(|(action, _)| action)
    }

    pub fn header(&self) -> Rich {
        let tabs = self.tabs().into_iter().map(|(_, label)| label);
        let mut line = tabs.fold(Rich::default(), Rich::join).aside();
        let of_tools = self.tools.iter().flat_map(|tool| tool.facts(self.stage));
        for (index, (role, fact)) in facts(self.stage.workspace()).chain(of_tools).enumerate() {
            // A fact is shown whole or not at all.
            let fact =
                Rich::marked(Role::Faint, if index > 0 { " · " } else { "" }).fixed(role, fact);
            if line.width() + fact.width() <= self.width {
                line = line.join(fact);
            }
        }
        line
    }

    pub fn status(&self, notice: Option<&Rich>) -> Rich {
        let text = (notice.cloned())
            .or_else(|| self.tools.iter().find_map(|tool| tool.status(self.stage)))
            .unwrap_or_else(|| self.stage.view().status(self.stage.scene()));
        Rich::marked(Role::Text, " ").join(text)
    }

    fn offers(&self, action: Action) -> bool {
        let (stage, scene) = (self.stage, self.stage.scene());
        let lead = |dialog: &Dialog<Request>| dialog.item(scene.body)?.lead;
        match (action, self.dialog) {
            _ if !action.binding().scope.covers(stage.view_id()) => false,
            (Action::Quit, _) | (Action::Escape, Some(_)) => true,
            (Action::Open, Some(dialog)) => lead(dialog).is_some(),
            (_, Some(dialog)) => {
                action.verdict().is_some()
                    && matches!(lead(dialog), Some(Request::Go(Target::Rule(_))))
            }
            (_, None) => (self.tools.iter().find_map(|tool| tool.offers(action, stage)))
                .unwrap_or_else(|| stage.view().offers(action, scene)),
        }
    }

    /// As many of the useful keys as fit; help and quit always do.
    pub fn footer(&self) -> Rich {
        let hint = |action: Action| {
            Rich::marked(Role::Key, format!(" {}", self.stage.scene().key(action)))
                .fixed(Role::Text, format!(" {} ", action.binding().hint))
        };
        let useful = BINDINGS
            .iter()
            .filter(|binding| !binding.hint.is_empty() && self.offers(binding.action))
            .map(|binding| binding.action);
        let (last, others): (Vec<Action>, Vec<Action>) =
            useful.partition(|action| matches!(action, Action::Help | Action::Quit));
        let ending = last.into_iter().map(hint).fold(Rich::default(), Rich::join);
        let mut room = self.width.saturating_sub(ending.width());
        let fitting = others
            .into_iter()
            .map(hint)
            .take_while(|hint| room.checked_sub(hint.width()).map(|left| room = left).is_some());
        fitting.fold(Rich::default(), Rich::join).join(ending)
    }
}

/// How the slices and the rules stand.
fn facts(workspace: &Workspace) -> impl Iterator<Item = (Role, String)> {
    let (book, tally, findings) = (workspace.book(), workspace.tally(), workspace.findings());
    let candidates = || book.set().ids().filter(|&rule| book.is_candidate(rule));
    let (decided, total) = (
        candidates().filter(|&rule| book.verdict(rule) != Verdict::Undecided).count(),
        candidates().count(),
    );
    let number = |kind| Some(findings.count(kind)).filter(|&number| number > 0);
    let facts = [
        (Role::Stuck, number(FindingKind::Stuck).map(|number| format!("{number} stuck"))),
        (Role::Violation, number(FindingKind::Violation).map(|number| count(number, "violation"))),
        (
            Role::Violation,
            number(FindingKind::Unexplained).map(|number| format!("{number} unexplained")),
        ),
        (Role::Warning, (tally.in_doubt > 0).then(|| format!("{} in doubt", tally.in_doubt))),
        (
            Role::Sound,
            (findings.all.is_empty() && tally.sound > 0).then(|| format!("{} sound", tally.sound)),
        ),
        (Role::Faint, (tally.checked() == 0).then(|| "nothing checked".to_owned())),
        (Role::Heading, (book.policy.mode == Mode::Closed).then(|| "closed".to_owned())),
        (Role::Heading, book.policy.accepted_only.then(|| "accepted only".to_owned())),
        (Role::Text, (total > 0).then(|| format!("{decided} of {total} triaged"))),
    ];
    facts.into_iter().filter_map(|(role, fact)| Some((role, fact?)))
}
