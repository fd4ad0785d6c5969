//! Rules as boxes, arrows and notes, whatever the room.

use super::BoxKind;
use super::boxing::{BoxedRule, GivenRule, box_rules, boxes_in_order};
use super::notes::{Heading, Note, Topic};
use super::subjects::{Subject, Subjects};
use crate::base::{Map, OrderedMap};
use crate::rules::RuleId;
use crate::slice::{Message, Pattern, Signature, Word};

/// Boxes are numbered from top to bottom, and number 0 is the start marker.
#[derive(Clone, Debug)]
pub struct Diagram {
    pub(super) boxes: Vec<Node>,
    /// Best first.
    pub(super) arrows: Vec<Arrow>,
    /// The rules whose triggers are too many to get a box.
    pub(super) left_out: Vec<RuleId>,
}

/// A box.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub name: String,
    pub kind: BoxKind,
    pub is_candidate: bool,
    /// In order of precedence.
    pub notes: Vec<Note>,
    forms: Vec<Pattern>,
    rules_from: Vec<RuleId>,
    rules_onto: Vec<RuleId>,
}

/// One box enables or allows another.
#[derive(Clone, Debug)]
pub(super) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub rules: Vec<RuleId>,
    pub is_candidate: bool,
}

impl Diagram {
    pub fn new<'a>(rules: impl IntoIterator<Item = GivenRule<'a>>) -> Self {
        let mut rules = Vec::from_iter(rules);
        rules.sort_by(GivenRule::rank);
        rules.dedup_by_key(|given| given.id);
        let subjects = Subjects::new(rules.iter().map(|given| given.rule));

        let boxed = boxes_in_order(&rules, &subjects);
        let (rules, left_out) = box_rules(&rules, &subjects, &boxed);
        let node = |subject: &Option<usize>| match subject {
            None => Node::start(),
            Some(subject) => Node::of(&subjects.all[*subject]),
        };
        let mut diagram =
            Self { boxes: boxed.iter().map(node).collect(), arrows: Vec::new(), left_out };
        diagram.list_rules(&rules);
        diagram.add_arrows_and_notes(&rules, &subjects);
        diagram
    }

    fn list_rules(&mut self, rules: &[BoxedRule]) {
        let mut boxes_of_target = Map::<&Pattern, Vec<usize>>::default();
        for &BoxedRule { given, from, to } in rules {
            self.boxes[from].rules_from.push(given.id);
            if given.undecided.is_none() {
                to.into_iter().chain([from]).for_each(|end| self.boxes[end].is_candidate = false);
            }
            let target = &given.rule.target;
            let is_covered = |&number: &usize| {
                let mut forms = self.boxes[number].forms.iter();
                to == Some(number) || forms.any(|form| target.matches_call(form.shape()))
            };
            let has_wildcard = target.exact_method().is_none() || target.has_rest();
            let covered = boxes_of_target.entry(target).or_insert_with(|| match has_wildcard {
                true => (0..self.boxes.len()).filter(is_covered).collect(),
                false => Vec::from_iter(to),
            });
            covered.iter().for_each(|&number| self.boxes[number].rules_onto.push(given.id));
        }
    }

    /// An arrow or a note is a candidate if its first rule is, since the best come first.
    fn add_arrows_and_notes(&mut self, rules: &[BoxedRule], subjects: &Subjects) {
        let mut arrows = OrderedMap::<(usize, usize), Arrow>::default();
        let mut notes = OrderedMap::<(usize, Heading, String), Note>::default();
        for boxed in rules {
            let (GivenRule { id, rule, undecided }, from) = (boxed.given, boxed.from);
            let is_candidate = undecided.is_some();
            let arrow = boxed.other_box().filter(|_| rule.permits).map(|to| {
                let entry = arrows.entry((from, to));
                let index = entry.index();
                entry.or_insert(Arrow { from, to, rules: Vec::new(), is_candidate }).rules.push(id);
                index
            });
            let (heading, name) = boxed.wording(subjects);
            // Calls are always listed, and an arrow cannot tell a condition.
            let arrow =
                arrow.filter(|_| heading.topic == Topic::Enabled && heading.condition.is_none());
            let note = notes.entry((from, heading.clone(), name.clone()));
            let note = note.or_insert(Note { heading, name, rules: vec![], is_candidate, arrow });
            note.rules.push(id);
        }
        self.arrows = arrows.into_values().collect();
        notes.into_iter().for_each(|((from, ..), note)| self.boxes[from].notes.push(note));
        self.boxes.iter_mut().for_each(|node| node.notes.sort_by_key(Note::precedence));
    }
}

impl Diagram {
    pub fn len(&self) -> usize {
        self.boxes.len()
    }

    pub fn name(&self, number: usize) -> &str {
        &self.boxes[number].name
    }

    /// The box that a step lights, at any moment of its call: the narrowest that matches.
    pub fn box_of(&self, step: &Signature) -> Option<usize> {
        let breadth = |form: &Pattern| {
            let names_no_value = !form.words().any(|word| matches!(word, Word::Value(_)));
            let is_for_other = form.shape().receiver() != step.receiver();
            (form.exact_method().is_none(), is_for_other, names_no_value, form.has_rest())
        };
        let forms = (self.boxes.iter().enumerate())
            .flat_map(|(number, node)| node.forms.iter().map(move |form| (number, form)));
        let matching = forms.filter(|(_, form)| form.matches_call(step));
        matching.min_by_key(|(_, form)| breadth(form)).map(|(number, _)| number)
    }

    /// The rules that the box triggers, best first.
    pub fn rules_from(&self, number: usize) -> &[RuleId] {
        &self.boxes[number].rules_from
    }

    /// The rules that target it, best first.
    pub fn rules_onto(&self, number: usize) -> &[RuleId] {
        &self.boxes[number].rules_onto
    }
}

impl Node {
    fn start() -> Self {
        Self {
            name: "start".to_owned(),
            kind: BoxKind::Start,
            is_candidate: false,
            notes: Vec::new(),
            forms: Vec::new(),
            rules_from: Vec::new(),
            rules_onto: Vec::new(),
        }
    }

    /// A candidate, until a decided rule names it.
    fn of(subject: &Subject) -> Self {
        let kind = match subject.message {
            Message::Event => BoxKind::Callback,
            Message::Callin => BoxKind::Callin,
        };
        let (name, forms) = (subject.name.clone(), subject.forms.clone());
        Self { name, kind, forms, is_candidate: true, ..Self::start() }
    }
}
