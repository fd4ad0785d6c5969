//! What a run's past means for roles that are yet to be filled.

use crate::base::{Map, OrderedSet};
use crate::slice::{Pattern, Tie};
use crate::trace::{Call, ObjectId, Outcome, Trace, Value};

/// A value, as far as a rule can tell it from another.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Seen {
    /// By address, or by its name in a fingerprint.
    Object(Option<usize>),
    Other(String),
}

/// The start or the end of a call that a protocol with roles is about.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Fact {
    what: String,
    values: Vec<Seen>,
}

#[derive(Clone, Default)]
pub struct Past {
    facts: Vec<Fact>,
    /// The other objects of a call that may tie a role, and the object that would fill it.
    ties: Vec<(Vec<usize>, usize)>,
}

/// The calls that the protocols with roles name.
#[derive(Default)]
pub struct RoleCalls {
    pub patterns: OrderedSet<Pattern>,
    pub ties: Vec<Tie>,
}

/// The machine's ids are addresses.
pub fn address(trace: &Trace, object: ObjectId) -> usize {
    trace[trace[object].label].parse().expect("the machine's ids are addresses")
}

impl Past {
    pub fn of(trace: &Trace, named: &RoleCalls) -> Self {
        let (mut past, mut timed) = (Self::default(), Vec::new());
        let is_named = |call: &&Call| {
            named.patterns.iter().any(|pattern| pattern.matches_method(trace.method_name(call)))
        };
        for call in trace.calls().iter().filter(is_named) {
            let see = |&value: &Value| match value {
                Value::Object(object) => Seen::Object(Some(address(trace, object))),
                _ => Seen::Other(trace.value_text(value)),
            };
            let threw = matches!(call.outcome, Outcome::Threw(_));
            let what = format!(
                "{:?} {} {threw} {}",
                call.kind,
                trace.declaration(call),
                trace.is_super_call(call)
            );
            let mut values: Vec<Seen> = trace.values(call).iter().map(see).collect();
            timed.push((Some(call.began), Fact { what: what.clone(), values: values.clone() }));
            values.push(see(&trace.result(call).unwrap_or(Value::Null)));
            for tie in
                named.ties.iter().filter(|tie| tie.call.matches_method(trace.method_name(call)))
            {
                past.note_tie(tie, &values);
            }
            timed.push((call.ended, Fact { what, values }));
        }
        timed.sort_by_key(|&(tick, _)| tick);
        past.facts = timed.into_iter().map(|(_, fact)| fact).collect();
        past
    }

    /// `values` are the call's receiver, its arguments and its result.
    fn note_tie(&mut self, tie: &Tie, values: &[Seen]) {
        let (role, parts) = (&*tie.role, tie.call.shape().parts());
        let slots = match parts.result() {
            Some(result) if result.shown.text() == role => values.len() - 1..values.len(),
            _ if parts.receiver.shown.text() == role => 0..1,
            _ => 1..values.len() - 1,
        };
        let objects = |values: &[Seen]| -> Vec<usize> {
            values
                .iter()
                .filter_map(|value| if let Seen::Object(address) = value { *address } else { None })
                .collect()
        };
        self.ties
            .extend(objects(&values[slots]).into_iter().map(|filler| (objects(values), filler)));
    }

    /// Also names the objects that are garbage, but that a living one can bring into a role.
    pub fn name_fillers(&self, names: &mut Map<usize, usize>) {
        loop {
            let known = names.len();
            for (others, filler) in &self.ties {
                if !names.contains_key(filler)
                    && others.iter().any(|other| names.contains_key(other))
                {
                    names.insert(*filler, usize::MAX - 1 - names.len());
                }
            }
            if names.len() == known {
                return;
            }
        }
    }

    /// The order in which each distinct call on a named object last came. That decides the state
    /// of any slice that they may come to form.
    pub fn describe(self, names: &Map<usize, usize>) -> impl std::hash::Hash {
        let rename = |mut fact: Fact| {
            for value in &mut fact.values {
                if let Seen::Object(address) = value {
                    *address = address.and_then(|address| names.get(&address).copied());
                }
            }
            fact.values.iter().any(|value| matches!(value, Seen::Object(Some(_)))).then_some(fact)
        };
        Vec::from_iter(self.facts.into_iter().rev().filter_map(rename).collect::<OrderedSet<_>>())
    }
}
