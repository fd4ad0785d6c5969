//! Gives the miners their material, and holds what they find against it.

use std::cmp::Reverse;

use super::corpus::Cut;
use super::{Checks, Input, Policy, Rulebook, Source, Tally};
use crate::base::Problem;
use crate::mine::{Material, Observed};
use crate::slice::{Group, Plan, Slicing};
use crate::trace::Trace;

/// The slices of `sources` under `plain`, a plan for no rules.
pub fn material(sources: &[Source], plain: &Plan) -> Material {
    let cut = |plan: &Plan| -> Vec<Group> {
        Cut::of(sources, plan, &|_| true).groups.into_groups().collect()
    };
    let observe = || {
        let traces: Vec<&Trace> = sources.iter().map(|source| &source.trace).collect();
        let with_results = cut(&Observed::plan(plain));
        Observed::new(&traces, &with_results, plain.hierarchy())
    };
    let (mut groups, observed) = rayon::join(|| cut(plain), observe);
    groups.sort_by_cached_key(|group| (Reverse(group.step_count()), group.name.clone()));
    Material { groups, observed }
}

/// What `check` would say of `sources` under the rules in `text`.
pub fn tally_under(sources: &[Source], text: &str) -> Result<Tally, Vec<Problem>> {
    let rules = Input::from_memory("the mined rules", text.as_bytes());
    let book = Rulebook::load(&[rules], Policy::default(), &mut Vec::new())?;
    let plan = book.plan(Slicing::default()).for_ruled_objects();
    Ok(Checks::new(Cut::of(sources, &plan, &|_| true).groups.into_groups(), &book).tally())
}
