//! The order of the boxes from top to bottom.
//!
//! A box goes below what permits it, and above what prohibits it. Where that would close a cycle,
//! the better rule has its way. Of the orders that remain, one is taken in which arrows are short.

use std::cmp::Reverse;

use petgraph::Direction::Incoming;
use petgraph::algo::{DfsSpace, has_path_connecting};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::base::{OrderedMap, OrderedSet, Set};

/// Of permissions, and of prohibitions: only so many of the best have a say.
const MOST_PAIRS: usize = 600;

/// What the rules say of boxes, best first. Box 0 is the start.
#[derive(Default)]
pub struct Relations {
    pub boxes: usize,
    /// From the box of a trigger to that of its target.
    pub permissions: OrderedMap<(usize, usize), Say>,
    pub prohibitions: OrderedSet<(usize, usize)>,
    /// The boxes that prohibit something besides themselves.
    pub prohibiting: Set<usize>,
}

/// How much a rule has to say about the order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Say {
    /// It holds unless it would close a cycle.
    Firm,
    /// It places a box that nothing better reaches, and holds back no other.
    Weak,
}

pub fn top_to_bottom(mut relations: Relations) -> Vec<usize> {
    relations.permissions.truncate(MOST_PAIRS);
    relations.prohibitions.truncate(MOST_PAIRS);
    let forest = Forest::grow(&relations);
    // A box outside the flow that takes something away, such as a reset, leads back into the flow.
    let leads_back = |&(from, to): &(usize, usize)| {
        forest.tree_of[from] > forest.tree_of[to] && relations.prohibiting.contains(&from)
    };

    let mut above = Above::new(relations.boxes);
    forest.edges.iter().for_each(|&(from, to)| _ = above.require(from, to));
    let mut downward = relations.permissions.clone();
    downward.retain(|pair, say| {
        forest.edges.contains(pair)
            || *say == Say::Firm && !leads_back(pair) && above.require(pair.0, pair.1)
    });
    for &(from, to) in &relations.prohibitions {
        if from != 0 && !relations.prohibitions.contains(&(to, from)) {
            above.require(to, from);
        }
    }
    sort(&above, &downward)
}

/// The best permissions that reach each box: from the start, and then from boxes that it misses.
struct Forest {
    edges: OrderedSet<(usize, usize)>,
    /// By box, counted in the order of growth.
    tree_of: Vec<Option<usize>>,
}

impl Forest {
    fn grow(Relations { boxes, permissions, .. }: &Relations) -> Self {
        let mut forest = Self { edges: OrderedSet::default(), tree_of: vec![None; *boxes] };
        let permitted: Set<usize> = permissions.keys().map(|&(_, to)| to).collect();
        let mut roots = Vec::from_iter(0..*boxes);
        roots.sort_by_key(|root| permitted.contains(root));
        for (tree, root) in roots.into_iter().enumerate() {
            if forest.tree_of[root].is_some() {
                continue;
            }
            forest.tree_of[root] = Some(tree);
            while let Some(&(from, to)) = permissions
                .keys()
                .find(|&&(from, to)| forest.tree_of[from].is_some() && forest.tree_of[to].is_none())
            {
                forest.tree_of[to] = Some(tree);
                forest.edges.insert((from, to));
            }
        }
        forest
    }
}

/// Which boxes must be above which. It never has a cycle.
struct Above {
    graph: DiGraph<(), ()>,
    space: DfsSpace<NodeIndex, fixedbitset::FixedBitSet>,
}

impl Above {
    fn new(boxes: usize) -> Self {
        let mut graph = DiGraph::new();
        (0..boxes).for_each(|_| _ = graph.add_node(()));
        Self { space: DfsSpace::new(&graph), graph }
    }

    /// Whether it could be granted.
    fn require(&mut self, upper: usize, lower: usize) -> bool {
        let (upper, lower) = (NodeIndex::new(upper), NodeIndex::new(lower));
        let is_possible = !has_path_connecting(&self.graph, lower, upper, Some(&mut self.space));
        if is_possible {
            self.graph.update_edge(upper, lower, ());
        }
        is_possible
    }
}

/// A topological sort that goes on from the lowest box that it can. Firm dead ends go first, so that
/// they hang beside the arrow that leads on.
fn sort(Above { graph, .. }: &Above, downward: &OrderedMap<(usize, usize), Say>) -> Vec<usize> {
    let uppers = |node| graph.neighbors_directed(node, Incoming).count();
    let mut waits_for: Vec<usize> = graph.node_indices().map(uppers).collect();
    let leading_on: Set<usize> = downward.keys().map(|&(from, _)| from).collect();
    // By box: the lowest position so far from which an arrow comes, and that arrow's rank.
    let mut reached_by = vec![None; graph.node_count()];
    let mut ready: Vec<usize> = (1..waits_for.len()).filter(|&node| waits_for[node] == 0).collect();
    let (mut order, mut next) = (Vec::new(), Some(0));
    while let Some(placed) = next {
        for (rank, &(_, to)) in downward.keys().enumerate().filter(|(_, pair)| pair.0 == placed) {
            reached_by[to] = Some((order.len(), rank));
        }
        order.push(placed);
        ready.retain(|&node| node != placed);
        for lower in graph.neighbors(NodeIndex::new(placed)).map(NodeIndex::index) {
            waits_for[lower] -= 1;
            ready.extend((waits_for[lower] == 0).then_some(lower));
        }
        next = ready.iter().copied().max_by_key(|&node| {
            let leads_on = leading_on.contains(&node);
            let goes_first = |rank: usize| !leads_on && downward[rank] == Say::Firm;
            let nearness =
                reached_by[node].map(|(from, rank)| (from, goes_first(rank), Reverse(rank)));
            (nearness, leads_on, Reverse(node))
        });
    }
    order
}
