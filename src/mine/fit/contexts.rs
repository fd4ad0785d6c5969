//! The moments of all slices, merged where no rule set could tell them apart.
//!
//! The last rule to fire decides, so what is permitted depends only on the order in which the
//! signatures last occurred. Moments with the same order are one context. Each context is the
//! child of the first one that led to it, and the search walks this tree instead of the slices.

use std::hash::BuildHasher;

use super::pass::Pass;
use super::sample::{Sample, Walk};
use crate::base::Map;
use crate::slice::SignatureId;

/// What happened in one context, for one signature.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcomes {
    pub taken: f64,
    pub thrown: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub parent: u32,
    /// The signature that leads here. Context 0 is the start, whose signature is `init`'s slot.
    pub signature: u32,
    /// The nearest context above that has the same signature, or 0.
    pub previous_same: u32,
}

/// A moment of a walk: before one of the steps that the pass keeps, or at its end.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub context: u32,
    /// How often it counts; 0 if nothing was chosen there.
    pub times: f32,
}

/// Parents come before their children.
pub struct Contexts {
    pub tree: Vec<Context>,
    /// How often a step was taken, or the slice ended, in each context.
    pub visits: Vec<f64>,
    /// By signature, the contexts in which it occurs.
    pub outcomes: Vec<Vec<(u32, Outcomes)>>,
    /// By walk.
    pub paths: Vec<Vec<Visit>>,
}

impl Contexts {
    /// `init` gets the slot `size`, after the signatures.
    pub fn new(sample: &Sample<'_>, walks: &[&Walk], pass: Pass) -> Self {
        let size = sample.size();
        let mut tree = vec![Context { parent: 0, signature: size as u32, previous_same: 0 }];
        let (mut visits, mut known) = (vec![0.0], Map::<u64, u32>::default());
        let mut outcomes = vec![Map::<u32, Outcomes>::default(); size];
        let (mut order, mut repeats) = (Recency::new(size), Map::<_, usize>::default());
        let mut times = |walk: &Walk, context: u32, choice: Option<u32>| {
            if pass == Pass::Everything {
                return walk.trials();
            }
            let made = repeats.entry((walk.witness, context, choice)).or_default();
            *made += walk.copies;
            pass.worth_of(*made) - pass.worth_of(*made - walk.copies)
        };
        let mut paths = Vec::with_capacity(walks.len());
        for walk in walks {
            let (mut path, mut at) = (Vec::new(), 0);
            order.clear();
            let mut is_in_new_event = false;
            for step in &walk.steps {
                is_in_new_event |= step.is_in_new_event;
                if !pass.keeps(sample, step) {
                    continue;
                }
                let signature = step.signature as SignatureId;
                let mut visit = Visit { context: at, times: 0.0 };
                if step.thrown.is_some() {
                    outcomes[signature].entry(at).or_default().thrown += walk.trials();
                    path.push(visit);
                    continue;
                }
                if pass.is_choice(sample, step, std::mem::take(&mut is_in_new_event)) {
                    let times = times(walk, at, Some(step.signature));
                    outcomes[signature].entry(at).or_default().taken += times;
                    visits[at as usize] += times;
                    visit.times = times as f32;
                }
                path.push(visit);
                at = *known.entry(order.touch(signature)).or_insert_with(|| {
                    tree.push(Context { parent: at, signature: step.signature, previous_same: 0 });
                    visits.push(0.0);
                    tree.len() as u32 - 1
                });
            }
            // An app that is done with an object has declined no call on it.
            let is_choice = match pass {
                Pass::Everything => true,
                Pass::Events => !walk.is_cut_off,
                Pass::Callins => false,
            };
            let times = if is_choice { times(walk, at, None) } else { 0.0 };
            visits[at as usize] += times;
            path.push(Visit { context: at, times: times as f32 });
            paths.push(path);
        }
        link_previous(&mut tree, size);
        let sorted = |found: Map<u32, Outcomes>| {
            let mut found: Vec<_> = found.into_iter().collect();
            found.sort_unstable_by_key(|&(context, _)| context);
            found
        };
        Self { tree, visits, outcomes: outcomes.into_iter().map(sorted).collect(), paths }
    }

    pub fn taken(&self, signature: SignatureId) -> f64 {
        self.outcomes[signature].iter().map(|(_, outcomes)| outcomes.taken).sum()
    }
}

/// Sets `previous_same`, in one depth-first walk.
fn link_previous(tree: &mut [Context], size: usize) {
    let (mut first_child, mut next_sibling) = (vec![0; tree.len()], vec![0; tree.len()]);
    for (index, context) in tree.iter().enumerate().skip(1) {
        next_sibling[index] = std::mem::replace(&mut first_child[context.parent as usize], index);
    }
    let (mut latest, mut at) = (vec![0; size], first_child[0]);
    while at != 0 {
        tree[at].previous_same =
            std::mem::replace(&mut latest[tree[at].signature as usize], at as u32);
        let mut next = first_child[at];
        while next == 0 && at != 0 {
            latest[tree[at].signature as usize] = tree[at].previous_same;
            (next, at) = (next_sibling[at], tree[at].parent as usize);
        }
        at = next;
    }
}

/// The signatures in order of last occurrence, as a ring through the slot `size`. The order is
/// named by a hash of its links, which a move changes in constant time.
struct Recency {
    newer: Vec<usize>,
    older: Vec<usize>,
    hash: u64,
}

const ABSENT: usize = usize::MAX;

impl Recency {
    fn new(size: usize) -> Self {
        let mut order =
            Self { newer: vec![ABSENT; size + 1], older: vec![ABSENT; size + 1], hash: 0 };
        (order.newer[size], order.older[size]) = (size, size);
        order
    }

    fn clear(&mut self) {
        let head = self.older.len() - 1;
        let mut at = std::mem::replace(&mut self.older[head], head);
        while at != head {
            at = std::mem::replace(&mut self.older[at], ABSENT);
        }
        (self.newer[head], self.hash) = (head, 0);
    }

    fn flip(&mut self, newer: usize, older: usize) {
        self.hash ^= foldhash::quality::FixedState::default().hash_one((newer, older));
    }

    fn link(&mut self, newer: usize, older: usize) {
        (self.older[newer], self.newer[older]) = (older, newer);
        self.flip(newer, older);
    }

    /// Moves `signature` to the front, and names the new order.
    fn touch(&mut self, signature: usize) -> u64 {
        let head = self.older.len() - 1;
        if self.older[signature] != ABSENT {
            let (newer, older) = (self.newer[signature], self.older[signature]);
            self.flip(newer, signature);
            self.flip(signature, older);
            self.link(newer, older);
        }
        let front = self.older[head];
        self.flip(head, front);
        self.link(head, signature);
        self.link(signature, front);
        self.hash
    }
}
