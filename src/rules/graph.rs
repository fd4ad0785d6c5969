//! The automaton that rules imply: the reachable permitted sets, over some chosen signatures.

use fixedbitset::FixedBitSet;
use petgraph::Direction;
use petgraph::algo::astar;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::state_names::{Arrival, state_names};
use super::{State, Stepper};
use crate::base::{Map, OrderedSet};
use crate::slice::{Signature, SignatureId};

/// Node 0 is the start. An edge holds all the signatures that lead from one state to another.
#[derive(Clone, Debug)]
pub struct StateGraph {
    graph: DiGraph<State, Vec<SignatureId>>,
    nodes: Map<State, NodeIndex>,
    /// By node.
    arrivals: Vec<Arrival>,
    pub chosen: FixedBitSet,
    /// False if the search stopped at its bound.
    pub is_complete: bool,
}

/// The result of looking for a way to make a signature permitted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Route {
    Shortest(Vec<SignatureId>),
    Impossible,
    /// None was found among this many states.
    CutOff(usize),
}

const ROUTE_STATES: usize = 20_000;

impl StateGraph {
    /// Explores breadth first from `start`, up to `most` states. A signature that is not chosen
    /// is taken to be always permitted, and shows only where it changes the state.
    pub fn explore(stepper: &Stepper, start: &State, chosen: FixedBitSet, most: usize) -> Self {
        Self::explore_until(stepper, start, chosen, most, |_| false)
    }

    fn explore_until(
        stepper: &Stepper,
        start: &State,
        chosen: FixedBitSet,
        most: usize,
        is_goal: impl Fn(&State) -> bool,
    ) -> Self {
        let mut explored = Self {
            graph: DiGraph::new(),
            nodes: Map::default(),
            arrivals: Vec::new(),
            chosen,
            is_complete: true,
        };
        explored.grow(stepper, start, most, is_goal);
        explored
    }

    /// The node for `state`. One that cannot be reached, as past a stuck step, is explored too.
    pub fn include(&mut self, stepper: &Stepper, state: &State, more: usize) -> usize {
        let next = self.len();
        self.nodes.get(&self.project(state)).map(|node| node.index()).unwrap_or_else(|| {
            self.grow(stepper, state, next + more, |_| false);
            next
        })
    }

    fn grow(
        &mut self,
        stepper: &Stepper,
        start: &State,
        most: usize,
        is_goal: impl Fn(&State) -> bool,
    ) {
        let (mut visited, mut next) = (self.len(), start.clone());
        let arrival = if visited == 0 { Arrival::Start } else { Arrival::Included };
        self.node(&self.project(start), arrival, most);
        let moves: Vec<SignatureId> = (0..start.len())
            .filter(|&id| self.chosen.contains(id) || stepper.is_trigger(id))
            .collect();
        while visited < self.len() && !is_goal(self.state(visited)) {
            let (from, state) = (NodeIndex::new(visited), self.state(visited).clone());
            for &signature in &moves {
                let is_chosen = self.chosen.contains(signature);
                if is_chosen && !state.contains(signature) {
                    continue;
                }
                next.clone_from(&state);
                stepper.fire(&mut next, signature);
                next.intersect_with(&self.chosen);
                let arrival = Arrival::Step { from: visited, signature };
                if let Some(to) =
                    self.node(&next, arrival, most).filter(|&to| is_chosen || to != from)
                {
                    let edge = self
                        .graph
                        .find_edge(from, to)
                        .unwrap_or_else(|| self.graph.add_edge(from, to, Vec::new()));
                    self.graph[edge].push(signature);
                }
            }
            visited += 1;
        }
    }

    fn node(&mut self, state: &State, arrival: Arrival, most: usize) -> Option<NodeIndex> {
        if !self.nodes.contains_key(state) {
            if self.len() >= most.max(1) {
                self.is_complete = false;
                return None;
            }
            self.nodes.insert(state.clone(), self.graph.add_node(state.clone()));
            self.arrivals.push(arrival);
        }
        self.nodes.get(state).copied()
    }

    fn project(&self, state: &State) -> State {
        let mut projected = state.clone();
        projected.intersect_with(&self.chosen);
        projected
    }

    pub fn len(&self) -> usize {
        self.graph.node_count()
    }

    pub fn state(&self, node: usize) -> &State {
        &self.graph[NodeIndex::new(node)]
    }

    /// The target and the signatures of each edge from `node`, in the order found.
    pub fn edges_from(&self, node: usize) -> Vec<(usize, &[SignatureId])> {
        let edges = self.graph.edges_directed(NodeIndex::new(node), Direction::Outgoing);
        oldest_first(edges.map(|edge| (edge.target().index(), &edge.weight()[..])))
    }

    /// The source and the signatures of each edge to `node`, in the order found.
    pub fn edges_to(&self, node: usize) -> Vec<(usize, &[SignatureId])> {
        let edges = self.graph.edges_directed(NodeIndex::new(node), Direction::Incoming);
        oldest_first(edges.map(|edge| (edge.source().index(), &edge.weight()[..])))
    }

    /// By node, a name that tells how it is first reached: "start", "after onStart". No two are
    /// the same.
    pub fn names(&self, signatures: &OrderedSet<Signature>) -> Vec<String> {
        state_names(&self.arrivals, signatures)
    }

    /// The chosen signatures that are permitted in some states and not in others.
    pub fn varying(&self) -> FixedBitSet {
        let mut varying = FixedBitSet::with_capacity(self.chosen.len());
        self.graph
            .node_weights()
            .for_each(|state| varying.extend(state.symmetric_difference(self.state(0))));
        varying
    }
}

/// petgraph lists the newest edge first.
fn oldest_first<T>(edges: impl Iterator<Item = T>) -> Vec<T> {
    let mut edges = Vec::from_iter(edges);
    edges.reverse();
    edges
}

/// The fewest steps from `start` after which `target` is permitted.
pub fn route(stepper: &Stepper, start: &State, target: SignatureId) -> Route {
    // Only what can permit the target matters, and what can permit that, and so on.
    let (mut relevant, mut waiting) = (FixedBitSet::with_capacity(start.len()), vec![target]);
    while let Some(signature) = waiting.pop() {
        if !relevant.put(signature) {
            waiting.extend(
                stepper
                    .links_onto(signature, true)
                    .flat_map(|link| link.triggers.iter().flat_map(|triggers| triggers.iter())),
            );
        }
    }
    let explored = StateGraph::explore_until(stepper, start, relevant, ROUTE_STATES, |state| {
        state.contains(target)
    });
    let graph = &explored.graph;
    match astar(graph, NodeIndex::new(0), |node| graph[node].contains(target), |_| 1, |_| 0) {
        // A step that is not relevant only ever prohibits, so no shortest way needs one.
        Some((_, path)) => Route::Shortest(
            path.windows(2)
                .filter_map(|pair| {
                    graph[graph.find_edge(pair[0], pair[1])?]
                        .iter()
                        .copied()
                        .find(|&id| explored.chosen.contains(id))
                })
                .collect(),
        ),
        None if explored.is_complete => Route::Impossible,
        None => Route::CutOff(explored.len()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::{Mode, Protocol, RuleId, parse_rule};

    fn machine(rules: &[&str]) -> (Protocol, Stepper) {
        let rules: Vec<_> = rules.iter().map(|text| parse_rule(text).unwrap()).collect();
        let protocol = Protocol::new(&OrderedSet::default(), (0..).map(RuleId).zip(&rules));
        let stepper = Stepper::new(protocol.signatures.len(), protocol.links.clone(), Mode::Open);
        (protocol, stepper)
    }

    /// Rules cannot say "drawn and enabled", so a click is also possible before the first draw.
    /// That one loop is all that differs from the figure.
    #[test]
    fn the_papers_button_is_a_product_of_four_states() {
        let (protocol, stepper) = machine(&[
            "evt this.onDraw() disables evt this.onDraw()",
            "init enables evt L.onClick(this)",
            "ci this.disable() disables evt L.onClick(this)",
            "ci this.enable() enables evt L.onClick(this)",
        ]);
        let graph = StateGraph::explore(&stepper, stepper.initial(), (0..4).collect(), 100);
        let describe = |node| {
            let label = |(to, ids): (usize, &[SignatureId])| {
                ids.iter()
                    .map(|&id| format!("{}>{to}", protocol.signatures[id].method()))
                    .collect::<Vec<_>>()
            };
            graph.edges_from(node).into_iter().flat_map(label).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(
            (0..graph.len()).map(describe).collect::<Vec<_>>(),
            [
                "onDraw>1 onClick>0 enable>0 disable>2",
                "onClick>1 enable>1 disable>3",
                "onDraw>3 disable>2 enable>0",
                "disable>3 enable>1"
            ]
        );
        assert!(graph.is_complete);
        assert!(!StateGraph::explore(&stepper, stepper.initial(), (0..4).collect(), 3).is_complete);
    }

    #[test]
    fn a_state_is_named_by_as_many_last_steps_as_set_it_apart() {
        let (protocol, stepper) = machine(&[
            "evt this.onDraw() disables evt this.onDraw()",
            "after ci host.lock() disables evt this.onClick()",
            "evt this.onDraw() disables evt this.onFirst()",
        ]);
        let all = (0..protocol.signatures.len()).collect();
        let mut graph = StateGraph::explore(&stepper, stepper.initial(), all, 100);
        let reachable =
            ["start", "after onDraw", "after host.lock ends", "after onDraw, host.lock ends"];
        assert_eq!(graph.names(&protocol.signatures), reachable);

        let mut stuck = stepper.initial().clone();
        let first = protocol.signatures.iter().position(|step| step.method() == "onFirst");
        stuck.remove(first.unwrap());
        graph.include(&stepper, &stuck, 100);
        stuck.clear();
        graph.include(&stepper, &stuck, 100);
        let names = graph.names(&protocol.signatures);
        assert_eq!(names[..4], reachable);
        assert_eq!(
            names[4..],
            ["off the path", "off the path, after host.lock ends", "off the path #2"]
        );
    }

    #[test]
    fn a_route_is_shortest_and_takes_only_permitted_steps() {
        let (protocol, stepper) = machine(&[
            "ci this.a() allows ci this.b()",
            "ci this.b() allows ci this.c()",
            "ci this.c() allows ci this.goal()",
            "ci this.b() allows ci this.goal()",
            "ci this.locked() allows ci this.goal()",
            "ci this.locked() allows ci this.locked()",
        ]);
        let id = |name| {
            protocol.signatures.iter().position(|signature| signature.method() == name).unwrap()
        };
        let to = |name| route(&stepper, stepper.initial(), id(name));
        assert_eq!(to("goal"), Route::Shortest(vec![id("a"), id("b")]));
        assert_eq!(to("a"), Route::Shortest(vec![]));
        assert_eq!(to("locked"), Route::Impossible);
    }
}
