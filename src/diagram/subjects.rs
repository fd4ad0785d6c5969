//! Which patterns are shown as one thing, and by what name.

use std::collections::BTreeSet;

use crate::base::{Map, OrderedMap, text::visible};
use crate::rules::Rule;
use crate::slice::{Message, Moment, Pattern, Signature, Word};

/// A call as the diagram knows it, at any moment and perhaps in several overloads.
pub struct Subject {
    pub name: String,
    pub message: Message,
    /// The starts of the calls, as the rules write them.
    pub forms: Vec<Pattern>,
}

pub struct Subjects<'a> {
    pub all: Vec<Subject>,
    of_pattern: Map<&'a Pattern, usize>,
}

/// The overloads of a method that name the same values, such as `true`.
#[derive(PartialEq, Eq, Hash)]
struct Family<'a> {
    method: Method<'a>,
    values: Vec<(usize, &'a Word)>,
}

type Method<'a> = (Message, &'a Word, &'a str);

/// What a rule says of an overload. The call at its other end is known only by its method.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Mention<'a> {
    is_trigger: bool,
    permits: bool,
    moment: &'a Moment,
    other: Option<Method<'a>>,
}

#[derive(Default)]
struct Overload<'a> {
    patterns: Vec<&'a Pattern>,
    mentions: BTreeSet<Mention<'a>>,
}

/// By parameters.
type Overloads<'a> = OrderedMap<Vec<&'a Word>, Overload<'a>>;

impl<'a> Subjects<'a> {
    pub fn new(rules: impl Iterator<Item = &'a Rule>) -> Self {
        let families = families(rules);
        let mut namesakes = Map::<Method, usize>::default();
        families.keys().for_each(|family| *namesakes.entry(family.method).or_default() += 1);
        let mut subjects = Self { all: Vec::new(), of_pattern: Map::default() };
        for (family, overloads) in &families {
            if !are_alike(overloads) {
                overloads.values().for_each(|overload| subjects.add(&[overload], Signature::brief));
            } else if family.values.is_empty() && namesakes[&family.method] == 1 {
                subjects.add(&Vec::from_iter(overloads.values()), without_parameters);
            } else {
                subjects.add(&Vec::from_iter(overloads.values()), Signature::brief);
            }
        }
        subjects
    }

    fn add(&mut self, overloads: &[&Overload<'a>], name: fn(&Signature) -> &str) {
        let start = |overload: &&Overload| (&overload.patterns[0].shape().at(Moment::Start)).into();
        let forms: Vec<Pattern> = overloads.iter().map(start).collect();
        let patterns = overloads.iter().flat_map(|overload| &overload.patterns);
        self.of_pattern.extend(patterns.map(|&pattern| (pattern, self.all.len())));
        let name = visible(name(forms[0].shape())).into_owned();
        self.all.push(Subject { name, message: forms[0].message(), forms });
    }

    /// The index in `all` for a pattern of the rules.
    pub fn of(&self, pattern: &Pattern) -> usize {
        self.of_pattern[pattern]
    }
}

fn families<'a>(rules: impl Iterator<Item = &'a Rule>) -> OrderedMap<Family<'a>, Overloads<'a>> {
    let mut families = OrderedMap::<Family, Overloads>::default();
    for rule in rules {
        let as_trigger = rule.trigger.as_ref().map(|trigger| (trigger, true, Some(&rule.target)));
        let as_target = (&rule.target, false, rule.trigger.as_ref());
        for (pattern, is_trigger, other) in as_trigger.into_iter().chain([as_target]) {
            let shape = pattern.shape();
            let values =
                shape.params().enumerate().filter(|(_, word)| matches!(word, Word::Value(_)));
            let family = Family { method: method(pattern), values: values.collect() };
            let overload =
                families.entry(family).or_default().entry(shape.params().collect()).or_default();
            overload.patterns.push(pattern);
            overload.mentions.insert(Mention {
                is_trigger,
                permits: rule.permits,
                moment: &shape.parts().moment,
                other: other.map(method),
            });
        }
    }
    families
}

fn method(pattern: &Pattern) -> Method<'_> {
    (pattern.message(), pattern.shape().receiver(), pattern.shape().method())
}

/// Whether the rules say the same of each overload. What they say of `(..)` holds for all.
fn are_alike(overloads: &Overloads) -> bool {
    let mut narrow = overloads.iter().filter(|(params, _)| params[..] != [&Word::Rest]);
    let first = narrow.next();
    first.is_none_or(|(_, first)| narrow.all(|(_, other)| other.mentions == first.mentions))
}

fn without_parameters(call: &Signature) -> &str {
    let receiver = match call.receiver() {
        Word::This => 0,
        receiver => receiver.text().len() + ".".len(),
    };
    &call.brief()[..receiver + call.method().len()]
}
