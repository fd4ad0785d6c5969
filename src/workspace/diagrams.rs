//! The lifecycle diagram of a type.

use super::Rulebook;
use crate::diagram::{Diagram, GivenRule};
use crate::rules::{Origin, RuleId};
use crate::slice::Group;
use crate::triage::Verdict;

/// One diagram of all the rules in force that cover `groups`, whatever their protocol. The packs'
/// many rules on results would crowd a lifecycle, so they are drawn only where there is no other.
pub fn diagram_of<'a>(book: &Rulebook, groups: impl Iterator<Item = &'a Group>) -> Diagram {
    let blocks = groups.flat_map(|group| group.scope.blocks());
    let (guards, others): (Vec<RuleId>, Vec<RuleId>) =
        blocks.flat_map(|block| book.rules_in_force(&block)).partition(|&id| {
            book.set().rule(id).is_guard() && matches!(book.set().info(id).origin, Origin::Pack(_))
        });
    let drawn = if others.is_empty() { guards } else { others };
    Diagram::new(drawn.into_iter().map(|id| {
        let weights = book.set().info(id).weights.as_ref();
        let undecided = weights.filter(|_| book.verdict(id) == Verdict::Undecided);
        GivenRule { id, rule: book.set().rule(id), undecided }
    }))
}
