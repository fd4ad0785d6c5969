//! Tries every order of events, breadth first, so that what it finds is shortest.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use super::fingerprint::fingerprint;
use super::program::Program;
use super::run::{Ending, Run, dispatch, run_with};
use super::state::State;
use crate::base::{Map, Set};
use crate::trace::writer::Op;

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// In one run.
    pub events: usize,
    pub states: usize,
    /// In one event.
    pub steps: usize,
}

/// Watches runs for something else than a disallowed call. Each run has a clone of its own.
pub trait Monitor: Clone {
    /// Takes in one event; false if the run is now a counterexample.
    fn accepts(&mut self, ops: &[Op]) -> bool;

    /// Adds all that it remembers after the event. `names` has the objects that are no garbage,
    /// by address, and tells what to call each.
    fn describe(&mut self, names: Map<usize, usize>, words: &mut Vec<u64>);

    /// If not, the search ends at the first disallowed call.
    fn is_watching(&self) -> bool {
        true
    }
}

#[derive(Clone)]
pub struct Unwatched;

impl Monitor for Unwatched {
    fn accepts(&mut self, _: &[Op]) -> bool {
        true
    }

    fn describe(&mut self, _: Map<usize, usize>, _: &mut Vec<u64>) {}

    fn is_watching(&self) -> bool {
        false
    }
}

#[derive(Debug, Default)]
pub struct Exploration {
    pub states: usize,
    /// The shortest run to each.
    pub disallowed: Option<Run>,
    pub counterexample: Option<Run>,
    pub failure: Option<Run>,
    /// The bound that left some runs untried.
    pub cut_off: Option<String>,
}

/// A state that waits to be expanded.
struct Node<M> {
    state: State,
    monitor: M,
    /// Among the enabled events, the index of each that led here.
    choices: Vec<usize>,
}

/// The waiting states hold their whole heaps, so their total size is bounded too.
const MOST_WAITING_CELLS: usize = 20_000_000;

pub fn explore<M: Monitor>(program: &Program, bounds: Bounds, monitor: M) -> Exploration {
    let (mut found, mut seen, mut waiting, mut cells) =
        (Exploration::default(), Set::default(), VecDeque::new(), 0);
    let size = |node: &Node<M>| {
        8 * (node.state.objects.len() + node.state.thunks.len())
            + 3 * node.state.allowed.len()
            + node.choices.len()
    };
    let (mut from, mut events) =
        (Node { state: State::default(), monitor, choices: Vec::new() }, vec![None]);
    loop {
        for (index, &event) in events.iter().enumerate() {
            let (state, run) = dispatch(program, from.state.clone(), event, bounds.steps);
            let mut node = Node {
                state,
                monitor: from.monitor.clone(),
                choices: from.choices.iter().copied().chain(event.map(|_| index)).collect(),
            };
            let replay = |node: &Node<M>| {
                let mut choices = node.choices.iter().copied();
                Some(run_with(program, bounds.steps, |_| choices.next()))
            };
            match run.ending {
                Ending::Failed(_) => return Exploration { failure: replay(&node), ..found },
                _ if !node.monitor.accepts(&run.ops) => {
                    return Exploration { counterexample: replay(&node), ..found };
                }
                Ending::Disallowed(_) if !node.monitor.is_watching() => {
                    return Exploration { disallowed: replay(&node), ..found };
                }
                Ending::Disallowed(_) => {
                    found.disallowed = found.disallowed.or_else(|| replay(&node))
                }
                Ending::Idle if !seen.insert(digest(program, &mut node)) => {}
                Ending::Idle if found.states >= bounds.states || cells > MOST_WAITING_CELLS => {
                    return Exploration {
                        cut_off: Some(format!("{} states", found.states)),
                        ..found
                    };
                }
                Ending::Idle
                    if node.choices.len() >= bounds.events && !node.state.enabled.is_empty() =>
                {
                    (found.states, found.cut_off) =
                        (found.states + 1, Some(format!("{} events", bounds.events)));
                }
                Ending::Idle => {
                    (found.states, cells) = (found.states + 1, cells + size(&node));
                    waiting.push_back(node);
                }
            }
        }
        let Some(next) = waiting.pop_front() else { return found };
        cells -= size(&next);
        events = next.state.events().map(Some).collect();
        from = next;
    }
}

/// 128 bits in place of a fingerprint, which can be long.
fn digest(program: &Program, node: &mut Node<impl Monitor>) -> [u64; 2] {
    let (mut words, names) = fingerprint(program, &node.state);
    node.monitor.describe(names, &mut words);
    [1, 2].map(|seed| foldhash::quality::FixedState::with_seed(seed).hash_one(&words))
}
