//! The order in which types are listed.

use std::cmp::Reverse;

use crate::workspace::Workspace;

/// The groups that have slices, those that are not sound first.
pub fn sliced_types(workspace: &Workspace) -> Vec<usize> {
    let mut groups: Vec<usize> = (0..workspace.types().len())
        .filter(|&group| !workspace.check(group).group.slices.is_empty())
        .collect();
    groups.sort_by_cached_key(|&group| {
        let tally = workspace.check(group).tally;
        (
            tally.stuck == 0,
            tally.violations == 0,
            tally.in_doubt == 0,
            tally.checked() == 0,
            Reverse(workspace.check(group).group.alphabet.len()),
        )
    });
    groups
}

/// Those with slices, then those that have only rules.
pub fn all_types(workspace: &Workspace) -> Vec<usize> {
    let mut groups = sliced_types(workspace);
    groups.extend(groups.len()..workspace.types().len());
    groups
}
