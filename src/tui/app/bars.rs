//! The lines above and below the panes.

use unicode_width::UnicodeWidthStr;

use crate::base::text::count;
use crate::rules::Mode;
use crate::tui::component::{Door, Fact, Request, Stage, Tool};
use crate::tui::keys::{Action, BINDINGS};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::progress;
use crate::tui::widgets::Dialog;
use crate::workspace::{FindingKind, Workspace};

const SEPARATOR: &str = " · ";

pub struct Bars<'a> {
    pub stage: &'a Stage,
    pub tools: &'a [Box<dyn Tool>],
    pub dialog: Option<&'a Dialog<Request>>,
    pub width: usize,
}

impl Bars<'_> {
    /// Each tab, with the action that shows it. They shrink to leave room for urgent facts.
    fn tabs(&self) -> Vec<(Action, Rich)> {
        let urgent = self.facts().into_iter().filter(|fact| fact.is_urgent);
        let room = self
            .width
            .saturating_sub(urgent.map(|fact| fact.text.width() + SEPARATOR.width()).sum());
        let tabs = |name_of: fn(&str, bool) -> Option<String>| {
            let tab = |door: Door| {
                let is_current = door.view == self.stage.view_id().tab();
                let label = self.stage.scene().key(door.action) + &name_of(door.tab?, is_current)?;
                Some(match is_current {
                    true => (door.action, Rich::marked(Role::Focus, format!("[{label}]"))),
                    false => (door.action, Rich::marked(Role::Text, format!(" {label} "))),
                })
            };
            Vec::from_iter(self.stage.doors().filter_map(tab))
        };
        let fits = |tabs: &Vec<(Action, Rich)>| {
            tabs.iter().map(|(_, tab)| tab.width()).sum::<usize>() <= room
        };
        let forms = [
            |name: &str, _| Some(format!(" {name}")),
            |name: &str, is_current| {
                Some(if is_current { format!(" {name}") } else { String::new() })
            },
            |_: &str, is_current: bool| is_current.then(String::new),
        ];
        forms.into_iter().map(tabs).find(fits).unwrap_or_default()
    }

    pub fn tab_at(&self, column: usize) -> Option<Action> {
        let mut end = 0;
        let hit = self.tabs().into_iter().find(|(_, label)| {
            end += label.width();
            column < end
        });
        hit.map(|(action, _)| action)
    }

    fn facts(&self) -> Vec<Fact> {
        let of_tools = self.tools.iter().flat_map(|tool| tool.facts(self.stage));
        facts(self.stage.workspace()).chain(of_tools).collect()
    }

    /// A fact that is not urgent is shown whole or not at all.
    pub fn header(&self) -> Rich {
        let tabs =
            self.tabs().into_iter().map(|(_, label)| label).fold(Rich::default(), Rich::join);
        let (urgent, others): (Vec<Fact>, Vec<Fact>) =
            self.facts().into_iter().partition(|fact| fact.is_urgent);
        let cost = |fact: &Fact| fact.text.width() + SEPARATOR.width();
        let taken = tabs.width() + 1 + urgent.iter().map(cost).sum::<usize>();
        // The first fact needs no separator.
        let mut room = (self.width + SEPARATOR.width()).saturating_sub(taken);
        let fits = |fact: &Fact| room.checked_sub(cost(fact)).map(|left| room = left).is_some();
        // On the narrowest screen, the last that a tool has named is the one to survive.
        let shown = others.into_iter().filter(fits).chain(urgent.into_iter().rev());
        shown.enumerate().fold(tabs.aside(), |line, (index, fact)| {
            line.fixed(Role::Faint, if index > 0 { SEPARATOR } else { "" })
                .fixed(fact.role, fact.text)
        })
    }

    pub fn status(&self, notice: Option<&Rich>) -> Rich {
        let text = (notice.cloned())
            .or_else(|| self.tools.iter().find_map(|tool| tool.status(self.stage)))
            .unwrap_or_else(|| self.stage.view().status(self.stage.scene()));
        Rich::marked(Role::Text, " ").join(text)
    }

    fn offers(&self, action: Action) -> bool {
        let stage = self.stage;
        let of_tools = || self.tools.iter().find_map(|tool| tool.offers(action, stage));
        action.binding().scope.covers(stage.view_id())
            && of_tools().unwrap_or_else(|| stage.view().offers(action, stage.scene()))
    }

    /// As many of the useful keys as fit; outside a dialog, help and quit always do.
    pub fn footer(&self) -> Rich {
        let scene = self.stage.scene();
        let hint = |(key, word): (String, &str)| {
            Rich::marked(Role::Key, format!(" {key}")).fixed(Role::Text, format!(" {word} "))
        };
        if let Some(dialog) = self.dialog {
            let hints = dialog.hints(|action| scene.key(action)).into_iter().map(hint);
            return hints.fold(Rich::default(), Rich::join);
        }
        let hint = |action: Action| hint((scene.key(action), action.binding().hint));
        let last = [Action::Help, Action::Quit];
        let ending = last.into_iter().map(hint).fold(Rich::default(), Rich::join);
        let mut room = self.width.saturating_sub(ending.width());
        let fitting = (BINDINGS.iter().filter(|binding| !binding.hint.is_empty()))
            .map(|binding| binding.action)
            .filter(|action| !last.contains(action) && self.offers(*action))
            .map(hint)
            .take_while(|hint| room.checked_sub(hint.width()).map(|left| room = left).is_some());
        fitting.fold(Rich::default(), Rich::join).join(ending)
    }
}

/// How the slices and the rules stand.
fn facts(workspace: &Workspace) -> impl Iterator<Item = Fact> {
    let (book, tally, findings) = (workspace.book(), workspace.tally(), workspace.findings());
    let number = |kind| Some(findings.count(kind)).filter(|&number| number > 0);
    let facts = [
        (Role::Heading, book.policy.accepted_only.then(|| "accepted only".to_owned())),
        (Role::Heading, (book.policy.mode == Mode::Closed).then(|| "closed".to_owned())),
        (Role::Violation, number(FindingKind::Violation).map(|number| count(number, "violation"))),
        (
            Role::Violation,
            number(FindingKind::Unexplained).map(|number| format!("{number} unexplained")),
        ),
        (Role::Stuck, number(FindingKind::Stuck).map(|number| format!("{number} stuck"))),
        (Role::Warning, (tally.in_doubt > 0).then(|| format!("{} in doubt", tally.in_doubt))),
        (
            Role::Sound,
            (findings.all.is_empty() && tally.sound > 0).then(|| format!("{} sound", tally.sound)),
        ),
        (Role::Faint, (tally.checked() == 0).then(|| "nothing checked".to_owned())),
        (Role::Text, progress(book)),
    ];
    facts.into_iter().filter_map(|(role, text)| Some(Fact::new(role, text?)))
}
