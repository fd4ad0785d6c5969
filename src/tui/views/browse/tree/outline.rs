//! Some or all rows of a trace as a tree, with the runs of siblings that may fold into one line.

use crate::trace::{Kind, Outcome, Row, Trace, Value};

/// An index into an outline.
pub type NodeId = u32;

const NONE: u32 = u32::MAX;
/// The longest cycle of calls that counts as a repeat.
const MAX_PERIOD: usize = 12;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub row: Row,
    parent: NodeId,
    /// One past the last node inside it.
    pub end: NodeId,
    /// The sibling before it; for the first, the last.
    pub previous: NodeId,
    /// How many siblings come before it, and how many of those are no pass-throughs.
    pub ordinal: u32,
    pub loud_ordinal: u32,
    run: u32,
    /// Shows nothing of what the app did: a callback that only calls its super method, or an
    /// event that holds nothing else.
    pub is_pass_through: bool,
}

impl Node {
    pub fn parent(&self) -> Option<NodeId> {
        (self.parent != NONE).then_some(self.parent)
    }
}

/// Siblings that are all pass-throughs, or that repeat with only pass-throughs between.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub first: NodeId,
    pub last: NodeId,
}

#[derive(Debug, Default)]
pub struct Outline {
    nodes: Vec<Node>,
    runs: Vec<Run>,
}

impl Outline {
    pub fn whole(trace: &Trace) -> Self {
        Self::new(trace, trace.rows(), true)
    }

    /// The rows `kept`, given in order, and the calls around them.
    pub fn new(trace: &Trace, kept: impl Iterator<Item = Row>, fold_pass_throughs: bool) -> Self {
        let mut outline = Self::default();
        outline.link(trace, kept);
        let shapes = outline.classify(trace, fold_pass_throughs);
        let mut siblings = Vec::new();
        outline.find_runs(0, outline.len(), &shapes, &mut siblings);
        for parent in 0..outline.len() {
            outline.find_runs(parent + 1, outline[parent].end, &shapes, &mut siblings);
        }
        outline
    }

    fn link(&mut self, trace: &Trace, kept: impl Iterator<Item = Row>) {
        let (mut open, mut missing): (Vec<NodeId>, Vec<Row>) = Default::default();
        self.nodes.reserve(kept.size_hint().0);
        for row in kept {
            while let Some(closed) = open.pop_if(|node| trace[self[*node].row].end <= row) {
                self.nodes[closed as usize].end = self.len();
            }
            missing.extend(trace.ancestry(row).take(trace[row].depth as usize + 1 - open.len()));
            for row in missing.drain(..).rev() {
                let parent = open.last().copied().unwrap_or(NONE);
                open.push(self.len());
                self.nodes.push(Node {
                    row,
                    parent,
                    end: NONE,
                    previous: NONE,
                    ordinal: 0,
                    loud_ordinal: 0,
                    run: NONE,
                    is_pass_through: false,
                });
            }
        }
        for node in open {
            self.nodes[node as usize].end = self.len();
        }
    }

    /// Marks the pass-throughs, and gives each node a hash of what happens in it.
    fn classify(&mut self, trace: &Trace, fold_pass_throughs: bool) -> Vec<u64> {
        let mix = |hash: u64, word: u64| {
            (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let mut shapes = vec![0; self.nodes.len()];
        let mut is_quiet_inside = vec![true; self.nodes.len()];
        for index in (0..self.nodes.len()).rev() {
            let node = self.nodes[index];
            let call = &trace[node.row];
            let returned = matches!(call.outcome, Outcome::Returned(_));
            let only_calls_super = || {
                let child = node.row + 1;
                node.end as usize > index + 1
                    && trace[child].end == call.end
                    && trace.is_super_call(&trace[child])
                    && !trace[child].threw()
                    && is_quiet_inside[index + 1]
            };
            let is_pass_through = fold_pass_throughs
                && returned
                && if call.kind == Kind::Event {
                    is_quiet_inside[index]
                } else {
                    only_calls_super()
                };
            self.nodes[index].is_pass_through = is_pass_through;
            let own = u64::from(call.method.0) << 8
                | (call.kind as u64) << 2
                | u64::from(returned) << 1
                | 1;
            shapes[index] =
                trace.values(call).iter().fold(mix(shapes[index], own), |hash, value| {
                    mix(hash, u64::from(*value == Value::Bool(true)))
                });
            if let Some(parent) = node.parent().filter(|_| !is_pass_through) {
                is_quiet_inside[parent as usize] = false;
                shapes[parent as usize] = mix(shapes[parent as usize], shapes[index]);
            }
        }
        shapes
    }

    /// Numbers the siblings from `first` up to `end`, and finds the runs among them.
    fn find_runs(&mut self, first: NodeId, end: NodeId, shapes: &[u64], loud: &mut Vec<NodeId>) {
        if first == end {
            return;
        }
        loud.clear();
        let (mut id, mut previous, mut ordinal) = (first, first, 0);
        while id < end {
            let node = &mut self.nodes[id as usize];
            (node.previous, node.ordinal, node.loud_ordinal) =
                (previous, ordinal, loud.len() as u32);
            loud.extend((!node.is_pass_through).then_some(id));
            (previous, id, ordinal) = (id, node.end, ordinal + 1);
        }
        self.nodes[first as usize].previous = previous;

        let (mut quiet_from, mut rest) = (first, &loud[..]);
        while let Some(&next) = rest.first() {
            if quiet_from < next {
                self.add_run(quiet_from, self[next].previous);
            }
            let repeating;
            (repeating, rest) = rest.split_at(repeat_length(rest, shapes));
            let last = repeating[repeating.len() - 1];
            self.add_run(next, last);
            quiet_from = self[last].end;
        }
        if quiet_from < end {
            self.add_run(quiet_from, previous);
        }
    }

    fn add_run(&mut self, first: NodeId, last: NodeId) {
        if first < last {
            let mut id = first;
            while id <= last {
                self.nodes[id as usize].run = self.runs.len() as u32;
                id = self[id].end;
            }
            self.runs.push(Run { first, last });
        }
    }

    pub fn len(&self) -> NodeId {
        self.nodes.len() as NodeId
    }

    pub fn run(&self, node: NodeId) -> Option<Run> {
        self.runs.get(self[node].run as usize).copied()
    }

    pub fn has_children(&self, node: NodeId) -> bool {
        self[node].end > node + 1
    }

    /// The node of `row`, or else the nearest one before it.
    pub fn node_near(&self, row: Row) -> NodeId {
        self.nodes.partition_point(|node| node.row <= row).saturating_sub(1) as NodeId
    }

    /// `node`, then each node around it, outwards.
    pub fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self[node].parent())
    }

    pub fn members(&self, run: Run) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(run.first), move |&node| {
            (node < run.last).then(|| self[node].end)
        })
    }
}

impl std::ops::Index<NodeId> for Outline {
    type Output = Node;
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }
}

/// How many of `siblings`, from the first, are whole rounds of one cycle; 1 if it does not repeat.
fn repeat_length(siblings: &[NodeId], shapes: &[u64]) -> usize {
    let covered = |period: usize| {
        let pairs = siblings.iter().zip(&siblings[period..]);
        let rounds =
            1 + pairs.take_while(|&(&a, &b)| shapes[a as usize] == shapes[b as usize]).count()
                / period;
        // Two like calls read better than a fold.
        (rounds >= 2 && rounds * period >= 3).then_some(rounds * period)
    };
    (1..=MAX_PERIOD.min(siblings.len() / 2)).filter_map(covered).max().unwrap_or(1)
}
