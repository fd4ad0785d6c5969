//! One verdict on all the listed rules.

use super::RuleList;
use crate::base::text::count;
use crate::triage::Verdict;
use crate::tui::component::{Outbox, Request, RulingKind, Scene};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::consequence_line;
use crate::tui::widgets::{Dialog, Page};
use crate::workspace::Decision;

pub fn confirm(list: &RuleList, verdict: Verdict, scene: &Scene, out: &mut Outbox) {
    let book = scene.workspace.book();
    let mut changed = list.rules().to_vec();
    changed.retain(|&rule| book.verdict(rule) != verdict);
    if changed.is_empty() {
        return out.say("No listed rule would change.");
    }
    let scope = match &*list.filter().text {
        "" => "No filter is set, so this is every rule.".to_owned(),
        filter => format!("The filter is {filter}."),
    };
    let undo = scene.key(Action::Undo);
    let mut page = Page::of_prose(Role::Text, format!("{scope} {undo} undoes it in one step."));
    let overruled =
        changed.iter().filter(|&&rule| book.verdict(rule) != Verdict::Undecided).count();
    if overruled > 0 {
        let warning = format!("This replaces {}.", count(overruled, "earlier verdict"));
        page.prose(Rich::new(Role::Warning, warning));
    }
    let decisions = Vec::from_iter(changed.iter().map(|&rule| Decision::on(book, rule, verdict)));
    let verb = if verdict.accepts() { "Accept" } else { "Reject" };
    if let Some(consequence) = scene.workspace.impact_of(&decisions) {
        page.prose(Rich::from("It ").join(consequence_line(consequence)).text(Role::Text, "."));
    }
    page.gap();
    page.line(Rich::new(Role::Text, "Cancel").to(Request::Nothing));
    page.line(
        Rich::new(Role::Text, format!("{verb} {}", count(changed.len(), "rule")))
            .to(RulingKind::Verdict.of(decisions)),
    );
    out.show(Dialog::question(format!("{verb} all listed?"), page));
}
