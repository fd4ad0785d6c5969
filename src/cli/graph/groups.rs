//! Reads the slices that a graph is drawn from.

use std::cmp::Reverse;

use crate::cli::console::{Console, Stop};
use crate::cli::flags::TypeFilter;
use crate::cli::seen_types::SeenTypes;
use crate::slice::{Group, Groups, Plan};
use crate::workspace::Inputs;

/// The slices of the wanted types, the largest type first. The traces are not kept.
pub fn load_groups(
    inputs: &Inputs,
    only: &TypeFilter,
    plan: &Plan,
    console: &mut Console,
) -> Result<Vec<Group>, Stop> {
    let (types, mut all) = (SeenTypes::new(only), Groups::default());
    inputs.for_each(
        |input| {
            input.load(plan, &|name| types.may_want(name), &inputs.progress).map(
                |(source, groups)| {
                    let predicted = source.warning_if_predicted();
                    (groups, Vec::from_iter(source.trace.warnings.into_iter().chain(predicted)))
                },
            )
        },
        |result| {
            if let Some((groups, warnings)) = console.accept(result) {
                console.warn(&warnings);
                all.absorb(groups, 0);
            }
            Ok::<_, Stop>(())
        },
    )?;
    let wanted = types.resolve()?;
    let mut groups: Vec<Group> = all.into_groups().filter(|group| wanted(&group.name)).collect();
    groups.sort_by_cached_key(|group| (Reverse(group.step_count()), group.name.clone()));
    Ok(groups)
}
