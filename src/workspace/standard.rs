//! What `eval` judges mined rules by.

use super::Rulebook;
use crate::mine::eval::{Judge, Label, Truth};
use crate::rules::Rule;
use crate::slice::{Block, Group, means};
use crate::triage::Verdict;

#[derive(Clone, Copy)]
pub enum Standard {
    /// The rules in force are all the true ones.
    Truth,
    /// The verdicts in the journals.
    Verdicts,
}

impl Standard {
    /// `None` if `book` has nothing to say about the type.
    pub fn judge(self, book: &Rulebook, group: &Group) -> Option<Box<dyn Judge>> {
        match self {
            Self::Truth => {
                let types = book.hierarchy().closure([group.name.clone()]);
                let covers = |block: &&Block| {
                    block.protocol.is_none()
                        && types.iter().any(|full| means(&block.type_name, full))
                };
                let in_force =
                    book.blocks().filter(covers).flat_map(|block| book.rules_in_force(block));
                let rules: Vec<Rule> = in_force.map(|id| book.set().rule(id).clone()).collect();
                (!rules.is_empty()).then(|| Box::new(Truth::new(group, rules)) as _)
            }
            Self::Verdicts => {
                let verdicts: Vec<(Rule, Verdict)> = book
                    .verdicts_on(&group.name)
                    .map(|(rule, verdict)| (rule.clone(), verdict))
                    .collect();
                (!verdicts.is_empty()).then(|| Box::new(Verdicts(verdicts)) as _)
            }
        }
    }
}

struct Verdicts(Vec<(Rule, Verdict)>);

impl Judge for Verdicts {
    /// A verdict on the very rule goes before one on a `(..)` rule that covers it.
    fn label(&self, rule: &Rule) -> Label {
        let covering = self.0.iter().filter(|(judged, _)| judged.covers(rule));
        match covering
            .min_by_key(|(judged, _)| judged != rule)
            .map(|&(_, verdict)| verdict)
            .unwrap_or_default()
        {
            Verdict::Direct => Label::Direct,
            Verdict::Accepted => Label::Actual,
            Verdict::Rejected => Label::False,
            Verdict::Undecided => Label::Unjudged,
        }
    }
}
