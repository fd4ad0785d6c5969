//! The list of rules.

use std::cmp::Ordering;

use super::{RuleFilter, Sort};
use crate::base::{Map, OrderedMap};
use crate::rules::{RuleId, RuleKey};
use crate::triage::{Flag, Verdict, flags};
use crate::tui::component::Target;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::{progress, verdict_mark};
use crate::tui::widgets::{Cursor, Listing};
use crate::workspace::Workspace;

#[derive(Default)]
pub struct RuleList {
    rules: Vec<RuleId>,
    filter: RuleFilter,
    sort: Sort,
    flags: Map<RuleId, Flag>,
    /// Rules that stay at an index, whatever the filter and the order say.
    pins: Vec<(RuleKey, usize)>,
}

impl RuleList {
    pub fn new(workspace: &Workspace) -> Self {
        let mut list = Self::default();
        list.rebuild(workspace);
        list
    }

    pub fn rules(&self) -> &[RuleId] {
        &self.rules
    }

    pub fn filter(&self) -> &RuleFilter {
        &self.filter
    }

    pub fn sort(&self) -> Sort {
        self.sort
    }

    pub fn flag(&self, rule: RuleId) -> Option<Flag> {
        self.flags.get(&rule).copied()
    }

    pub fn arrange(&mut self, workspace: &Workspace, sort: Sort, filter: RuleFilter) {
        (self.sort, self.filter, self.pins) = (sort, filter, Vec::new());
        self.rebuild(workspace);
    }

    /// Lists `rule` at `index`, until the list is arranged anew.
    pub fn pin(&mut self, workspace: &Workspace, rule: RuleId, index: usize) {
        self.pins.push((workspace.book().set().key(rule).clone(), index));
        self.put(rule, index);
    }

    fn put(&mut self, rule: RuleId, index: usize) {
        self.rules.retain(|&listed| listed != rule);
        self.rules.insert(index.min(self.rules.len()), rule);
    }

    pub fn rebuild(&mut self, workspace: &Workspace) {
        let book = workspace.book();
        // Rules for types that are loaded come first, among equals.
        let mut flagged = OrderedMap::<RuleId, Option<Flag>>::default();
        for check in workspace.types() {
            let (links, seen) = (&check.protocol.links, check.group.alphabet.len());
            let here: Map<RuleId, Flag> =
                flags(book.set(), links, check.stepper.links(), seen).into_iter().collect();
            for rule in links.iter().map(|link| link.rule) {
                // A rule is idle only if it is in every group that it covers.
                let known = flagged.entry(rule).or_insert(here.get(&rule).copied());
                if *known == Some(Flag::NeverFires) && seen > 0 {
                    *known = here.get(&rule).copied();
                }
            }
        }
        self.flags = flagged.iter().filter_map(|(&rule, &flag)| Some((rule, flag?))).collect();
        let listed =
            flagged.into_keys().filter(|&rule| book.exists(rule) && self.filter.keeps(book, rule));
        let mut weighed: Vec<(RuleId, Option<f64>)> =
            listed.map(|rule| (rule, self.filter.weight(book, rule))).collect();
        weighed.sort_by(|&(a, a_weight), &(b, b_weight)| {
            let by_agreement = || match (&book.set().info(a).weights, &book.set().info(b).weights) {
                (Some(a), Some(b)) => a.rank(b),
                (a, b) => a.is_none().cmp(&b.is_none()),
            };
            self.sort
                .compare(book, a, b)
                .then(b_weight.partial_cmp(&a_weight).unwrap_or(Ordering::Equal))
                .then_with(by_agreement)
        });
        self.rules = weighed.into_iter().map(|(rule, _)| rule).collect();
        for (key, index) in self.pins.clone() {
            if let Some(rule) = book.set().find(&key).filter(|&rule| book.exists(rule)) {
                self.put(rule, index);
            }
        }
    }

    pub fn index_of(&self, rule: RuleId) -> Option<usize> {
        self.rules.iter().position(|&listed| listed == rule)
    }

    /// The first undecided candidate from `start` on, wrapping around; or else any undecided rule.
    pub fn next_undecided(&self, workspace: &Workspace, start: usize) -> Option<usize> {
        let (book, start) = (workspace.book(), start.min(self.rules.len()));
        let undecided = |&index: &usize| book.verdict(self.rules[index]) == Verdict::Undecided;
        let mut around = (start..self.rules.len()).chain(0..start).filter(undecided);
        let among_plain =
            self.rules.get(start.wrapping_sub(1)).is_some_and(|&rule| !book.is_candidate(rule));
        around
            .clone()
            .find(|&index| among_plain || book.is_candidate(self.rules[index]))
            .or_else(|| around.next())
    }

    pub fn listing<'a>(&'a self, workspace: &'a Workspace, width: usize) -> Listing<'a, Target> {
        let book = workspace.book();
        let mut title = Rich::marked(Role::Text, format!("Rules by {}", self.sort.word()));
        if !self.filter.text.is_empty() {
            title = title.text(Role::Text, format!(" · filter {}", self.filter.text));
        }
        if let Some(progress) = progress(book) {
            title = title.extra(Role::Text, format!(" · {progress}"));
        }
        if let Some(sufficiency) = workspace.tally().sufficiency() {
            let percent = (sufficiency * 100.0).floor();
            title = title.extra(Role::Text, format!(" · {percent}% of slices pass"));
        }
        Listing::new(title, self.rules.len(), move |index| {
            let rule = self.rules[index];
            let (role, mark) = verdict_mark(book, rule);
            let weight = self
                .filter
                .weight(book, rule)
                .map_or_else(String::new, |weight| format!("{weight:.2}"));
            let name = workspace.block_name(&book.set().key(rule).block);
            let type_cell =
                Rich::default().qualifier(Role::Faint, &name).padded((width / 5).min(22));
            let line = Rich::marked(role, mark)
                .fixed(Role::Text, format!(" {weight:4} "))
                .join(type_cell)
                .rule(book.set().rule(rule));
            match self.flags.get(&rule) {
                Some(Flag::Conflicts(_)) => line.aside().fixed(Role::Warning, "conflict"),
                Some(Flag::Redundant(_)) => line.aside().fixed(Role::Faint, "redundant"),
                Some(Flag::NeverFires) => line.aside().fixed(Role::Faint, "idle"),
                None if book.sinking(rule).is_some() => line.aside().fixed(Role::Faint, "sunk"),
                None => line,
            }
            .to(Target::Rule(rule))
        })
        .with_cursor(Cursor::Always)
    }
}
