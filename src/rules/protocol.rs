//! One scope's rules, with their patterns resolved against the signatures seen.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{Mode, Rule, RuleId, Stepper};
use crate::base::{Map, OrderedSet};
use crate::slice::{Pattern, Scope, Signature, SignatureId};

/// A rule in terms of the signatures that it matches.
#[derive(Clone, Debug)]
pub struct Link {
    pub rule: RuleId,
    /// `None` is `init`.
    pub triggers: Option<Arc<[SignatureId]>>,
    pub permits: bool,
    pub targets: Arc<[SignatureId]>,
}

impl Link {
    /// Whether a step with `signature` fires this; `None` asks about `init`.
    pub fn fires_on(&self, signature: Option<SignatureId>) -> bool {
        match (&self.triggers, signature) {
            (Some(triggers), Some(signature)) => triggers.contains(&signature),
            (triggers, signature) => triggers.is_none() && signature.is_none(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Protocol {
    /// The alphabet of the slices, with the same ids, then what only the rules mention.
    pub signatures: OrderedSet<Signature>,
    pub links: Vec<Link>,
    /// For the methods that the rules name.
    by_method: Map<Arc<str>, Vec<SignatureId>>,
}

impl Protocol {
    pub fn new<'a>(
        alphabet: &OrderedSet<Signature>,
        rules: impl Iterator<Item = (RuleId, &'a Rule)> + Clone,
    ) -> Self {
        let mut protocol =
            Self { signatures: alphabet.clone(), links: Vec::new(), by_method: Map::default() };
        let patterns: OrderedSet<&Pattern> =
            rules.clone().flat_map(|(_, rule)| rule.patterns()).collect();
        if patterns.is_empty() {
            return protocol;
        }
        let methods =
            patterns.iter().map(|pattern| (pattern.shape().parts().method.clone(), Vec::new()));
        protocol.by_method = methods.collect();
        alphabet.iter().enumerate().for_each(|(id, signature)| protocol.index(id, signature));
        // A pattern that matches nothing stands for itself, so that it can be shown and stepped.
        // The narrow ones go first, since a wide one needs no stand-in once it matches theirs.
        let mut narrow_first: Vec<&Pattern> = patterns.iter().copied().collect();
        narrow_first.sort_by_key(|pattern| (pattern.exact_method().is_none(), pattern.has_rest()));
        for pattern in narrow_first {
            if protocol.matching(pattern).next().is_none() {
                let (id, _) = protocol.signatures.insert_full(pattern.shape().clone());
                protocol.index(id, pattern.shape());
            }
        }
        let matches: Map<&Pattern, Arc<[SignatureId]>> = patterns
            .into_iter()
            .map(|pattern| (pattern, protocol.matching(pattern).collect()))
            .collect();
        let link = |(id, rule): (RuleId, &Rule)| Link {
            rule: id,
            triggers: rule.trigger.as_ref().map(|trigger| matches[trigger].clone()),
            permits: rule.permits,
            targets: matches[&rule.target].clone(),
        };
        protocol.links = rules.map(link).collect();
        protocol
    }

    fn index(&mut self, id: SignatureId, signature: &Signature) {
        self.by_method.get_mut(signature.method()).into_iter().for_each(|ids| ids.push(id));
    }

    fn matching(&self, pattern: &Pattern) -> impl Iterator<Item = SignatureId> {
        let namesakes = pattern
            .exact_method()
            .map(|name| self.by_method.get(name).map_or(&[][..], Vec::as_slice));
        let all = if namesakes.is_none() { 0..self.signatures.len() } else { 0..0 };
        let candidates = namesakes.into_iter().flatten().copied().chain(all);
        candidates.filter(|&id| pattern.matches(&self.signatures[id]))
    }

    /// A stepper for the rules that are `in_force`, on slices of `scope`.
    pub fn stepper(&self, scope: &Scope, mode: Mode, in_force: impl Fn(RuleId) -> bool) -> Stepper {
        let size = self.signatures.len();
        // A named protocol has a say only about what it targets, and so has any about an end.
        let mut exempt = FixedBitSet::with_capacity(size);
        exempt.extend(
            (0..size).filter(|&id| scope.protocol.is_some() || self.signatures[id].is_end()),
        );
        Stepper::exempting(
            exempt,
            self.links.iter().filter(|link| in_force(link.rule)).cloned(),
            mode,
        )
    }
}
