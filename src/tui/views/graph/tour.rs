//! The steps of one object that show in its diagram, from all its slices.

use crate::base::Set;
use crate::diagram::Diagram;
use crate::trace::Tick;
use crate::workspace::{SliceRef, Workspace};

/// A step that enters a box, or that fails.
#[derive(Clone, Copy)]
pub struct Stop {
    pub at: SliceRef,
    pub number: usize,
    tick: Tick,
    /// The box that is lit from this step on.
    pub lit: usize,
}

pub struct Tour {
    /// The slice that the tour was started from.
    pub home: SliceRef,
    stops: Vec<Stop>,
    /// How many stops are behind; 0 is the start.
    passed: usize,
}

impl Tour {
    /// Stands where `home` is after `step`.
    pub fn new(workspace: &Workspace, diagram: &Diagram, (home, step): (SliceRef, usize)) -> Self {
        let (slice, trace) = (workspace.slice(home), workspace.trace_of(home));
        let mut slices = slice
            .object
            .map(|object| workspace.slices_of(slice.source, object))
            .unwrap_or_default();
        slices.dedup_by_key(|at| at.group);
        slices.retain(|at| at.group != home.group);
        let mut found = Vec::new();
        for at in [home].into_iter().chain(slices) {
            let check = workspace.check(at.group);
            let boxes =
                Vec::from_iter(check.group.alphabet.iter().map(|call| diagram.box_of(call)));
            for (number, step) in (1..).zip(workspace.slice(at).steps.iter()) {
                let entered = boxes[step.signature()].filter(|_| !step.is_dis());
                let has_failed = check.lapse_at(at.slice, number).is_some();
                if entered.is_some() || has_failed {
                    found.push((step.tick(trace), !has_failed, step.row, entered, at, number));
                }
            }
        }
        found.sort_by_key(|&(tick, is_fine, ..)| (tick, is_fine));
        // One call can be a step of several slices, and both at its start and at its end.
        let (mut seen, mut lit) = (Set::default(), 0);
        found.retain(|&(_, is_fine, row, ..)| {
            seen.insert((row, is_fine)) && (!is_fine || !seen.contains(&(row, false)))
        });
        let stop = |(tick, _, _, entered, at, number): (_, _, _, Option<usize>, _, _)| {
            lit = entered.unwrap_or(lit);
            Stop { at, number, tick, lit }
        };
        let stops = Vec::from_iter(found.into_iter().map(stop));
        let now = (step > 0).then(|| slice.steps.at(step).tick(trace));
        Self { home, passed: stops.partition_point(|stop| Some(stop.tick) <= now), stops }
    }

    /// `None` at the start.
    pub fn stop(&self) -> Option<Stop> {
        self.stops[..self.passed].last().copied()
    }

    /// The box that is lit; at first, the start marker.
    pub fn lit(&self) -> usize {
        self.stop().map_or(0, |stop| stop.lit)
    }

    pub fn step(&self) -> (SliceRef, usize) {
        self.stop().map_or((self.home, 0), |stop| (stop.at, stop.number))
    }

    /// False if there is no stop that way.
    pub fn move_by(&mut self, offset: isize) -> bool {
        let next = self.passed.checked_add_signed(offset).filter(|&next| next <= self.stops.len());
        next.map(|next| self.passed = next).is_some()
    }

    pub fn progress(&self) -> String {
        format!("{}/{}", self.passed, self.stops.len())
    }
}
