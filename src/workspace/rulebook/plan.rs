//! What the rules ask of the slicer.

use std::sync::Arc;

use super::Rulebook;
use crate::base::{OrderedMap, OrderedSet, Place, Problem, Set};
use crate::rules::{Origin, Rule, RuleId, RuleSet, known_subtypes};
use crate::slice::{
    Block, Demand, Group, Hierarchy, Plan, Prohibition, Slicing, Subtype, lacks_package, means,
};

/// The plan for no rules, which knows the supertypes that the packs do.
pub fn plain_plan(slicing: Slicing) -> Plan {
    Plan::new(slicing, Arc::new(known_subtypes().iter().cloned().collect()), Vec::new())
}

/// The packs' facts and the files'. A supertype's simple name means the one full name that the
/// rules, or else the packs, have for it.
pub(super) fn hierarchy(set: &RuleSet) -> Result<Hierarchy, Problem> {
    let mut facts = known_subtypes().to_vec();
    let mut in_rules = OrderedSet::default();
    if set.subtypes.keys().any(|fact| lacks_package(&fact.supertype)) {
        in_rules.extend(set.ids().map(|id| &set.key(id).block.type_name));
        in_rules.extend(set.subtypes.keys().map(|fact| &fact.name));
    }
    let in_packs = || known_subtypes().iter().flat_map(|fact| [&fact.name, &fact.supertype]);
    for (Subtype { name, supertype }, origin) in &set.subtypes {
        let is_meant = |full: &&Arc<str>| lacks_package(supertype) && means(supertype, full);
        let mut meant: OrderedSet<&Arc<str>> = OrderedSet::default();
        if lacks_package(supertype) && !in_rules.contains(supertype) {
            meant.extend(in_rules.iter().copied().filter(is_meant));
            if meant.is_empty() {
                meant.extend(in_packs().filter(is_meant));
            }
        }
        if meant.len() > 1 {
            return Err(ambiguity(origin, supertype, meant));
        }
        let supertype = meant.first().copied().unwrap_or(supertype).clone();
        facts.push(Subtype { name: name.clone(), supertype });
    }
    Ok(facts.into_iter().collect())
}

fn ambiguity<'a>(
    origin: &Origin,
    name: &str,
    meant: impl IntoIterator<Item = &'a Arc<str>>,
) -> Problem {
    let names: Vec<&str> = meant.into_iter().map(|full| &**full).collect();
    let cause = format!("the type {name} is ambiguous");
    let problem = match origin {
        Origin::File { name, line } => Problem::new(name, Place::Line(*line), cause),
        _ => Problem::general(cause),
    };
    problem.hint(format!("name one of {}", names.join(", ")))
}

impl Rulebook {
    /// Only `throws` makes the plan depend on verdicts, so most of them leave the slices alone.
    pub fn plan(&self, slicing: Slicing) -> Plan {
        let says_throws = |&id: &RuleId| !self.set.rule(id).throws.is_empty() && self.in_force(id);
        let with_throws: Set<_> = (self.set.ids().filter(says_throws).map(|id| self.set.key(id)))
            .map(|key| (&key.block.protocol, key.rule.target.exact_method()))
            .collect();
        let protocols_with_throws: Set<_> =
            with_throws.iter().map(|&(protocol, _)| protocol).collect();
        let demand = |(block, ids): (&Block, &Vec<RuleId>)| {
            let rules = ids.iter().filter(|&&id| self.exists(id)).map(|&id| self.set.rule(id));
            let patterns = rules
                .flat_map(Rule::patterns)
                .filter(|pattern| block.protocol.is_some() || !pattern.is_plain());
            let may_share_call = |rule: &&Rule| match rule.target.exact_method() {
                method @ Some(_) => [method, None]
                    .iter()
                    .any(|&name| with_throws.contains(&(&block.protocol, name))),
                None => protocols_with_throws.contains(&block.protocol),
            };
            let in_force = ids.iter().filter(|&&id| self.in_force(id)).map(|&id| self.set.rule(id));
            let prohibitions = in_force
                .filter(|rule| !rule.permits && rule.target.shape().is_callin())
                .filter(may_share_call);
            let demand = Demand {
                slicing: self.set.slicing(block),
                patterns: patterns.collect::<OrderedSet<_>>().into_iter().cloned().collect(),
                ties: self.set.roles(block).iter().map(|role| role.tie.clone()).collect(),
                prohibitions: prohibitions
                    .map(|rule| Prohibition {
                        call: rule.target.clone(),
                        throws: rule.throws.clone(),
                    })
                    .collect(),
            };
            (block.clone(), demand)
        };
        Plan::new(slicing, self.hierarchy.clone(), self.by_block.iter().map(demand).collect())
    }

    /// The plan for no rules, which knows these files' subtypes too.
    pub fn plain_plan(&self, slicing: Slicing) -> Plan {
        Plan::new(slicing, self.hierarchy.clone(), Vec::new())
    }

    pub fn hierarchy(&self) -> &Hierarchy {
        &self.hierarchy
    }

    /// The simple names of types that mean more than one class among `groups`.
    pub fn ambiguities<'a>(&self, groups: impl Iterator<Item = &'a Group>) -> Vec<Problem> {
        let mut meant = OrderedMap::<Block, OrderedSet<&Arc<str>>>::default();
        for group in groups {
            for (written, full) in &group.meanings {
                let block =
                    Block { type_name: written.clone(), protocol: group.scope.protocol.clone() };
                meant.entry(block).or_default().insert(full);
            }
        }
        let problem = |(block, meant): (Block, OrderedSet<_>)| {
            let first = self.rules_of(&block).iter().find(|&&id| self.in_force(id))?;
            Some(ambiguity(&self.set.info(*first).origin, &block.type_name, meant))
        };
        meant.into_iter().filter(|(_, meant)| meant.len() > 1).filter_map(problem).collect()
    }
}
