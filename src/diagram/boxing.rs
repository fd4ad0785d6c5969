//! Which messages get a box, and which boxes a rule is between.

use std::cmp::Ordering;

use super::notes::{Heading, Topic};
use super::order::{Relations, Say, top_to_bottom};
use super::subjects::Subjects;
use crate::base::{OrderedSet, text::visible};
use crate::rules::{Rule, RuleId, Weights};
use crate::slice::{Message, Pattern};

/// The messages of the best rules get the boxes.
const MOST_BOXES: usize = 256;

#[derive(Clone, Copy)]
pub struct GivenRule<'a> {
    pub id: RuleId,
    pub rule: &'a Rule,
    /// Present on a candidate that is not decided yet.
    pub undecided: Option<&'a Weights>,
}

impl GivenRule<'_> {
    /// Best first: decided rules as they are written, and then candidates by weight.
    pub(super) fn rank(&self, other: &Self) -> Ordering {
        let by_weight = match (self.undecided, other.undecided) {
            (Some(ours), Some(theirs)) => ours.rank(theirs),
            (ours, theirs) => ours.is_some().cmp(&theirs.is_some()),
        };
        by_weight.then(self.id.cmp(&other.id))
    }
}

/// A rule with the boxes of its trigger and, if it has one, of its target.
pub struct BoxedRule<'a> {
    pub given: GivenRule<'a>,
    pub from: usize,
    pub to: Option<usize>,
}

impl BoxedRule<'_> {
    pub fn other_box(&self) -> Option<usize> {
        self.to.filter(|&to| to != self.from)
    }

    pub fn wording(&self, subjects: &Subjects) -> (Heading, String) {
        let (heading, target) = (Heading::of(self.given.rule), &self.given.rule.target);
        let is_plain_disabling = heading.topic == Topic::Disabled && heading.condition.is_none();
        if is_plain_disabling && self.to == Some(self.from) {
            (Heading { topic: Topic::Once, ..heading }, "once".to_owned())
        } else if target.shape().is_end() {
            (heading, visible(target.shape().brief()).into_owned())
        } else {
            (heading, subjects.all[subjects.of(target)].name.clone())
        }
    }
}

/// By box, its subject. The start marker has none, as `init` is no pattern.
type BoxSubjects = OrderedSet<Option<usize>>;

pub fn boxes_in_order(rules: &[GivenRule], subjects: &Subjects) -> BoxSubjects {
    let by_rank = subjects_with_boxes(rules, subjects);
    let (rules, _) = box_rules(rules, subjects, &by_rank);
    let order = top_to_bottom(relations(&rules, by_rank.len()));
    order.into_iter().map(|number| by_rank[number]).collect()
}

/// All triggers, and the callbacks that are enabled or disabled.
fn subjects_with_boxes(rules: &[GivenRule], subjects: &Subjects) -> BoxSubjects {
    let patterns = rules.iter().flat_map(|GivenRule { rule, .. }| {
        let is_callback = rule.target.message() == Message::Event && !rule.target.shape().is_end();
        rule.trigger.iter().chain(is_callback.then_some(&rule.target))
    });
    let mut boxed = BoxSubjects::from_iter([None]);
    boxed.extend(patterns.map(|pattern| Some(subjects.of(pattern))));
    boxed.truncate(MOST_BOXES);
    boxed
}

/// The rules whose triggers have a box, and the others.
pub fn box_rules<'a>(
    rules: &[GivenRule<'a>],
    subjects: &Subjects,
    boxed: &BoxSubjects,
) -> (Vec<BoxedRule<'a>>, Vec<RuleId>) {
    let box_of = |pattern: Option<&Pattern>| boxed.get_index_of(&pattern.map(|p| subjects.of(p)));
    let (mut kept, mut left_out) = (Vec::new(), Vec::new());
    for &given in rules {
        // To enable a result is not to enable the call.
        let target = &given.rule.target;
        let to = box_of(Some(target)).filter(|_| !target.shape().is_end());
        match box_of(given.rule.trigger.as_ref()) {
            Some(from) => kept.push(BoxedRule { given, from, to }),
            None => left_out.push(given.id),
        }
    }
    (kept, left_out)
}

/// Most candidates are an app's habits, which would tear the framework's order apart. So only
/// those between two callbacks are firm.
fn relations(rules: &[BoxedRule], boxes: usize) -> Relations {
    let mut relations = Relations { boxes, ..Relations::default() };
    for boxed @ &BoxedRule { given: GivenRule { rule, undecided, .. }, from, to } in rules {
        if !rule.permits && to != Some(from) {
            relations.prohibiting.insert(from);
        }
        let Some(to) = boxed.other_box() else { continue };
        let is_between_callbacks =
            from != 0 && rule.patterns().all(|pattern| pattern.message() == Message::Event);
        let say = if undecided.is_none() || is_between_callbacks { Say::Firm } else { Say::Weak };
        if rule.permits {
            relations.permissions.entry((from, to)).or_insert(say);
        } else if say == Say::Firm {
            relations.prohibitions.insert((from, to));
        }
    }
    relations
}
