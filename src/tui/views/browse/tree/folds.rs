//! Which lines an outline shows, given what is open.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::outline::{NodeId, Outline, Run};
use crate::base::Set;

/// One call, or a fold that stands for the siblings from `first` to `last`.
pub type Line = Run;

impl Line {
    pub fn is_fold(self) -> bool {
        self.first != self.last
    }
}

#[derive(Clone, Debug)]
pub struct Folds {
    pub outline: Arc<Outline>,
    all_open: bool,
    all_unfolded: bool,
    /// The calls that differ from `all_open`.
    toggled_calls: Set<NodeId>,
    /// The runs, by their first node, that differ from `all_unfolded`.
    toggled_runs: Set<NodeId>,
    /// Members that show although their run is folded, each after its run's first node.
    pins: BTreeSet<(NodeId, NodeId)>,
    /// A call that no fold may hide, and the calls around it, outwards.
    guarded: Vec<NodeId>,
}

impl Folds {
    pub fn new(outline: Arc<Outline>, all_open: bool) -> Self {
        Self {
            outline,
            all_open,
            all_unfolded: false,
            toggled_calls: Set::default(),
            toggled_runs: Set::default(),
            pins: BTreeSet::new(),
            guarded: Vec::new(),
        }
    }

    pub fn set_all(&mut self, open: bool) {
        let guarded = self.guarded.first().copied();
        *self = Self { all_unfolded: open, ..Self::new(self.outline.clone(), open) };
        self.guard(guarded);
    }

    pub fn guard(&mut self, node: Option<NodeId>) {
        self.guarded = node.iter().flat_map(|&node| self.outline.ancestry(node)).collect();
        node.into_iter().for_each(|node| self.reveal(node));
    }

    pub fn is_open(&self, node: NodeId) -> bool {
        self.outline.has_children(node) && self.all_open != self.toggled_calls.contains(&node)
    }

    /// Returns false, and leaves it open, if that would hide the guarded call.
    pub fn set_open(&mut self, node: NodeId, open: bool) -> bool {
        let allowed = open || !self.guarded.iter().skip(1).any(|&outer| outer == node);
        if allowed {
            set_membership(&mut self.toggled_calls, node, open != self.all_open);
        }
        allowed
    }

    pub fn is_unfolded(&self, run: Run) -> bool {
        self.all_unfolded != self.toggled_runs.contains(&run.first)
    }

    pub fn set_unfolded(&mut self, run: Run, unfolded: bool) {
        set_membership(&mut self.toggled_runs, run.first, unfolded != self.all_unfolded);
    }

    /// Gives `node` a line of its own, whenever its parent is open.
    pub fn pin(&mut self, node: NodeId) {
        self.pins.extend(self.outline.run(node).map(|run| (run.first, node)));
    }

    pub fn reveal(&mut self, node: NodeId) {
        for outer in self.outline.clone().ancestry(node) {
            self.pin(outer);
            if outer != node {
                self.set_open(outer, true);
            }
        }
    }

    /// Every node that is set apart in some way.
    pub fn mentioned(&self) -> impl Iterator<Item = NodeId> {
        self.toggled_calls
            .iter()
            .chain(&self.toggled_runs)
            .copied()
            .chain(self.pins.iter().map(|&(_, node)| node))
    }

    /// The same folds on a newer outline. `find` gives the new node for an old one.
    pub fn carry_over(
        &self,
        outline: Arc<Outline>,
        find: impl Fn(NodeId) -> Option<NodeId>,
    ) -> Self {
        let mut folds =
            Self { all_unfolded: self.all_unfolded, ..Self::new(outline, self.all_open) };
        folds.toggled_calls = self.toggled_calls.iter().filter_map(|&node| find(node)).collect();
        folds.toggled_runs = self.toggled_runs.iter().filter_map(|&node| find(node)).collect();
        self.pins.iter().filter_map(|&(_, node)| find(node)).for_each(|node| folds.pin(node));
        folds
    }

    /// The line of `node`, whose parent is open.
    pub fn line(&self, node: NodeId) -> Line {
        let outline = &*self.outline;
        match outline.run(node) {
            Some(run) if !self.is_unfolded(run) && !self.pins.contains(&(run.first, node)) => {
                let before = self.pins.range((run.first, 0)..(run.first, node)).next_back();
                let after = self.pins.range((run.first, node)..=(run.first, run.last)).next();
                Line {
                    first: before.map_or(run.first, |&(_, pin)| outline[pin].end),
                    last: after.map_or(run.last, |&(_, pin)| outline[pin].previous),
                }
            }
            _ => Line { first: node, last: node },
        }
    }

    /// The line that shows `node`, or hides it.
    pub fn line_around(&self, node: NodeId) -> Line {
        let hides = |&outer: &NodeId| outer == node || !self.shows_children(self.line(outer));
        self.line(self.outline.ancestry(node).filter(hides).last().unwrap_or(node))
    }

    pub fn shows_children(&self, line: Line) -> bool {
        !line.is_fold() && self.is_open(line.first)
    }

    pub fn next(&self, line: Line) -> Option<Line> {
        let next =
            if self.shows_children(line) { line.first + 1 } else { self.outline[line.last].end };
        (next < self.outline.len()).then(|| self.line(next))
    }

    pub fn previous(&self, line: Line) -> Option<Line> {
        let node = &self.outline[line.first];
        match node.ordinal {
            0 => node.parent().map(|parent| self.line(parent)),
            _ => Some(self.last_within(node.previous)),
        }
    }

    pub fn last(&self) -> Line {
        self.last_within(self.outline[0].previous)
    }

    fn last_within(&self, node: NodeId) -> Line {
        let mut line = self.line(node);
        while self.shows_children(line) {
            line = self.line(self.outline[line.first + 1].previous);
        }
        line
    }
}

fn set_membership(set: &mut Set<NodeId>, node: NodeId, is_member: bool) {
    if is_member {
        set.insert(node);
    } else {
        set.remove(&node);
    }
}
