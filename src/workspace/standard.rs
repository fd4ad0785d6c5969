//! What `eval` judges mined rules by.

use super::Rulebook;
use crate::base::OrderedMap;
use crate::mine::eval::{Judge, Label, Truth, as_mined};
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
                let told = group.slices.iter().flat_map(|slice| &slice.class.supertypes);
                let types =
                    book.hierarchy().closure([&group.name].into_iter().chain(told).cloned());
                let covers =
                    |block: &&Block| types.iter().any(|full| means(&block.type_name, full));
                let mut protocols = OrderedMap::<_, Vec<Rule>>::default();
                for block in book.blocks().filter(covers) {
                    let is_role = |name: &str| {
                        block.protocol.as_ref().is_some_and(|own| book.set().has_role(own, name))
                    };
                    let rules = book.rules_in_force(block).map(|id| book.set().rule(id));
                    let known = protocols.entry(&block.protocol).or_default();
                    known.extend(rules.map(|rule| as_mined(rule, is_role)));
                }
                protocols.retain(|_, rules| !rules.is_empty());
                let truth = || Box::new(Truth::new(group, protocols.values())) as _;
                (!protocols.is_empty()).then(truth)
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
