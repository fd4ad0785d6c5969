//! Explanations as lines that lead to the step and the rules concerned.

use super::Walk;
use crate::base::text::count;
use crate::rules::RuleId;
use crate::slice::SignatureId;
use crate::tui::component::{Request, Target};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::verdict_mark;
use crate::tui::widgets::{Dialog, Page};
use crate::workspace::{SliceRef, Why, Workspace};

/// Why `signature` stands as it does after that step of the walk.
pub fn dialog(
    workspace: &Workspace,
    walk: &Walk,
    after: usize,
    signature: SignatureId,
) -> Option<Dialog<Request>> {
    let why = walk.why_after(workspace, after, signature)?;
    let mut out = Explainer { workspace, at: walk.at?, at_hand: None, page: Page::default() };
    out.page.prose(Rich::new(Role::Heading, format!("{} is {}", why.signature, why.word())));
    out.cause(format!("  {}", why.since()), &why);
    out.alternatives(&why, 50);
    let title = match after {
        0 => "Why, after init".to_owned(),
        _ => format!("Why, after step {after}"),
    };
    Some(Dialog::new(title, out.page))
}

/// Writes lines about one slice.
pub struct Explainer<'a, L> {
    pub workspace: &'a Workspace,
    pub at: SliceRef,
    /// Marked `▶`: the rule that a verdict would be about.
    pub at_hand: Option<RuleId>,
    pub page: Page<L>,
}

impl<L: Clone + From<Target>> Explainer<'_, L> {
    pub fn to_step(&self, number: usize) -> L {
        Target::Step(self.at, number).into()
    }

    pub fn step(&self, number: usize) -> Rich {
        let step = self.workspace.slice(self.at).steps.at(number);
        Rich::default()
            .step(step, &self.workspace.check(self.at.group).group.alphabet[step.signature()])
    }

    pub fn rule(&mut self, rule: RuleId) {
        let book = self.workspace.book();
        let mark =
            if self.at_hand.take_if(|at_hand| *at_hand == rule).is_some() { "▶ " } else { "  " };
        let (role, verdict) = verdict_mark(book, rule);
        let line = Rich::marked(Role::Key, mark)
            .rule(book.set().rule(rule))
            .fixed(role, format!(" {verdict}").trim_end());
        self.page.hanging(4, line.to(Target::Rule(rule).into()));
    }

    /// Up to `most` of `rules`, that at hand first, and how many more there are.
    pub fn rules(&mut self, rules: &[RuleId], most: usize) {
        let mut shown = rules.to_vec();
        shown.sort_by_key(|&rule| self.at_hand != Some(rule));
        shown.into_iter().take(most).for_each(|rule| self.rule(rule));
        if rules.len() > most {
            self.page
                .line(Rich::new(Role::Faint, format!("  {} in all", count(rules.len(), "rule"))));
        }
    }

    /// `since` says since when, and this adds by which rule.
    pub fn cause(&mut self, since: String, why: &Why) {
        let since = Rich::new(Role::Text, since);
        let Some((rule, step)) = why.fired() else { return self.page.hanging(2, since) };
        self.page.hanging(2, since.text(Role::Text, ", by the rule").to(self.to_step(step)));
        self.rule(rule);
    }

    /// The rules that could have made it otherwise.
    pub fn alternatives(&mut self, why: &Why, most: usize) {
        if !why.could_reverse.is_empty() {
            self.page.hanging(2, Rich::new(Role::Text, format!("  it {}", why.could_phrase())));
            self.rules(&why.could_reverse, most);
        }
    }
}
