//! The lifecycle diagram of a type.

use super::Rulebook;
use crate::diagram::{Diagram, GivenRule};
use crate::slice::Group;
use crate::triage::Verdict;

/// One diagram of all the rules in force that cover `groups`, whatever their protocol.
pub fn diagram_of<'a>(book: &Rulebook, groups: impl Iterator<Item = &'a Group>) -> Diagram {
    let blocks = groups.flat_map(|group| group.scope.blocks());
    Diagram::new(blocks.flat_map(|block| book.rules_in_force(&block)).map(|id| {
        let weights = book.set().info(id).weights.as_ref();
        let undecided = weights.filter(|_| book.verdict(id) == Verdict::Undecided);
        GivenRule { id, rule: book.set().rule(id), undecided }
    }))
}
