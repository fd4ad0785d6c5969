//! The rules of the selected box, to be judged there.

use crate::base::OrderedSet;
use crate::diagram::Diagram;
use crate::rules::RuleId;
use crate::slice::{Moment, Pattern};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::verdict_mark;
use crate::tui::widgets::{Cursor, Listing};
use crate::workspace::Workspace;

/// Those that the box triggers, then those that target it.
pub fn of(diagram: &Diagram, number: usize) -> Vec<RuleId> {
    let both = diagram.rules_from(number).iter().chain(diagram.rules_onto(number));
    OrderedSet::from_iter(both.copied()).into_iter().collect()
}

pub fn listing<'a>(
    workspace: &'a Workspace,
    diagram: &'a Diagram,
    number: usize,
    rules: &'a [RuleId],
) -> Listing<'a, RuleId> {
    let book = workspace.book();
    let line = move |index: usize| {
        let (id, (role, mark)) = (rules[index], verdict_mark(book, rules[index]));
        let (rule, weights) = (book.set().rule(id), book.set().info(id).weights.as_ref());
        let weight = weights.map(|weights| format!("{:.2} ", weights.best())).unwrap_or_default();
        let line = Rich::marked(role, format!("{mark} ")).fixed(Role::Text, weight);
        // The title names the box, so its own rules need not, and their targets get the room.
        let own = rule.trigger.as_ref().filter(|_| diagram.rules_from(number).contains(&id));
        // A callback and a callin can have one name.
        let keyword = rule.trigger.as_ref().map(Pattern::shape).filter(|trigger| !trigger.is_end());
        let keyword = keyword.map(|trigger| format!("{} ", trigger.keyword()));
        match own.map(|trigger| &trigger.shape().parts().moment) {
            Some(Moment::Start) => line.fixed(Role::Faint, "it").consequence(rule),
            Some(Moment::End) => line.fixed(Role::Faint, "its end").consequence(rule),
            _ => line.fixed(Role::Faint, keyword.unwrap_or_default()).rule(rule),
        }
        .to(id)
    };
    let title = Rich::from(&*format!("Rules of {}", diagram.name(number)));
    Listing::new(title, rules.len(), line).with_cursor(Cursor::Always)
}
