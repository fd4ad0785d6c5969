//! How the rules of one scope see a call: whether it is a step, and by which words.

use std::sync::Arc;

use super::hierarchy::{Hierarchy, means};
use super::{Demand, Moment, Parts, Pattern, Prohibition, Signature, Slicing, Slot, Tie, Word};
use crate::base::{OrderedMap, OrderedSet, Place, Problem, limits};
use crate::trace::java::DISALLOWED;

#[derive(Debug, Default)]
pub struct Lens {
    /// Only what a pattern matches is a step, as in a named protocol.
    pub is_selective: bool,
    pub slicing: Slicing,
    pub patterns: OrderedSet<Pattern>,
    /// Each comes after those that it is tied to.
    pub roles: Vec<Arc<str>>,
    pub ties: Vec<Tie>,
    prohibitions: Vec<Prohibition>,
}

impl Lens {
    pub fn new<'a>(
        protocol: Option<&str>,
        slicing: Slicing,
        demands: impl Iterator<Item = &'a Demand>,
    ) -> Result<Self, Problem> {
        let mut lens = Self { is_selective: protocol.is_some(), slicing, ..Self::default() };
        for demand in demands {
            lens.slicing = lens.slicing.with(demand.slicing);
            lens.patterns.extend(demand.patterns.iter().cloned());
            lens.ties.extend(demand.ties.iter().cloned());
            lens.prohibitions.extend(demand.prohibitions.iter().cloned());
        }
        lens.roles = order_roles(&lens.ties).map_err(|(tie, cause)| {
            tie.problem(format!("the protocol {} {cause}", protocol.unwrap_or_default()))
        })?;
        Ok(lens)
    }

    /// A lens that sees the calls which make `tie`, one of this one's.
    pub fn for_tie(&self, tie: &Tie) -> Self {
        Self {
            is_selective: true,
            slicing: Slicing { keep_super: true, ..self.slicing },
            patterns: OrderedSet::from_iter([tie.call.clone()]),
            roles: self.roles.clone(),
            ..Self::default()
        }
    }

    /// Whether `pattern` names a member: `this` for 0, and after it the roles.
    pub fn names_member(&self, pattern: &Pattern, member: usize) -> bool {
        match member.checked_sub(1) {
            Some(role) => pattern.mentions(&self.roles[role]),
            None => pattern.words().any(|word| *word == Word::This),
        }
    }

    /// Whether a throw of `thrown` by the call `signature` is none that its prohibitions foretell.
    pub fn is_ordinary_failure(
        &self,
        signature: &Signature,
        thrown: &str,
        hierarchy: &Hierarchy,
    ) -> bool {
        let mut prohibitions =
            self.prohibitions.iter().filter(|rule| rule.call.matches(signature)).peekable();
        if matches!(thrown, "" | DISALLOWED) || prohibitions.peek().is_none() {
            return false;
        }
        let classes = hierarchy.closure([thrown.into()]);
        // By Java's custom, only the name of an error ends in `Error`.
        let root =
            if thrown.ends_with("Error") { "java.lang.Error" } else { "java.lang.Exception" };
        let classes = || classes.iter().map(|class| &**class).chain([root, "java.lang.Throwable"]);
        let is_thrown =
            |name: &Arc<str>| means(thrown, name) || classes().any(|class| means(name, class));
        prohibitions.all(|rule| !rule.throws.is_empty() && !rule.throws.iter().any(is_thrown))
    }

    /// The step that a call gives, if any. `call` has every word that is true of each slot, and
    /// the step keeps those that matter. `patterns` hold at least those for its method.
    pub fn reduce<'a>(
        &self,
        patterns: impl IntoIterator<Item = &'a Pattern>,
        call: Signature,
    ) -> Option<Signature> {
        let matching: Vec<&Parts> = patterns
            .into_iter()
            .filter(|pattern| pattern.matches(&call))
            .map(|pattern| pattern.shape().parts())
            .collect();
        if matching.is_empty() && (self.is_selective || call.is_end()) {
            return None;
        }
        let parts = call.parts();
        if !call.is_end() && parts.slots().all(|slot| slot.also.is_empty()) {
            return Some(call);
        }
        let in_params = |word: &Word| {
            matching.iter().flat_map(|pattern| &pattern.params).any(|slot| slot.shown == *word)
        };
        let is_receiver =
            |word: &Word| matching.iter().any(|pattern| pattern.receiver.shown == *word);
        let is_result = |word: &&Word| {
            matching.iter().filter_map(|pattern| pattern.result()).any(|slot| slot.shown == **word)
        };
        let moment = match &parts.moment {
            Moment::Result(result) => Slot::of(result.words().filter(is_result).cloned())
                .map_or(Moment::End, Moment::Result),
            moment => moment.clone(),
        };
        let parts = Parts {
            receiver: narrow(&parts.receiver, is_receiver),
            method: parts.method.clone(),
            params: parts.params.iter().map(|param| narrow(param, in_params)).collect(),
            moment,
        };
        Some(Signature::new(call.message, parts))
    }
}

/// `slot` with only the further words that `is_named`. A named value is shown in place of its type.
fn narrow(slot: &Slot, is_named: impl Fn(&Word) -> bool) -> Slot {
    if matches!(slot.shown, Word::Value(_)) {
        return slot.clone();
    }
    let also: Box<[Word]> = slot.also.iter().filter(|word| is_named(word)).cloned().collect();
    match &*also {
        [value] if value.is_number() && slot.shown.text() == "int" => value.clone().into(),
        [value @ Word::Value(_)] => {
            Slot { shown: value.clone(), also: [slot.shown.clone()].into() }
        }
        _ => Slot { shown: slot.shown.clone(), also },
    }
}

/// One file lists its roles in order, but an object can be covered by the blocks of several.
fn order_roles(ties: &[Tie]) -> Result<Vec<Arc<str>>, (&Tie, String)> {
    let mut waiting = OrderedMap::<&Arc<str>, Vec<&Tie>>::default();
    ties.iter().for_each(|tie| waiting.entry(&tie.role).or_default().push(tie));
    if let Some((_, lines)) = waiting.get_index(limits::ROLES) {
        return Err((lines[0], format!("passes the limit of {} roles", limits::ROLES)));
    }
    let mut ordered = Vec::new();
    while let Some((_, first)) = waiting.first() {
        let waits =
            |tie: &&Tie| waiting.keys().any(|&role| *role != tie.role && tie.call.mentions(role));
        let Some(ready) = waiting.values().position(|lines| !lines.iter().any(waits)) else {
            return Err((first[0], "has roles that are tied to each other in a circle".to_owned()));
        };
        ordered.extend(waiting.shift_remove_index(ready).map(|(role, _)| role.clone()));
    }
    Ok(ordered)
}

impl Tie {
    pub(super) fn problem(&self, cause: String) -> Problem {
        match &self.written_at {
            Some((file, line)) => Problem::new(file, Place::Line(*line), cause),
            None => Problem::general(cause),
        }
    }
}
