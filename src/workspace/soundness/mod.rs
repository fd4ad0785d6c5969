//! The paper's Definition 2: are rules sound for every trace of a program?
//!
//! Each event goes through the same reader and slicer as any trace, so `check` agrees. A role
//! reaches back to the start of the run, so where there are roles, the whole run is sliced again.

mod judge;
mod past;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;
use std::io::Cursor;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use self::judge::{Judge, Memory};
use self::past::{Past, RoleCalls, address};
use super::Rulebook;
use crate::base::{Map, OrderedMap, Problem, stream::Stream};
use crate::lambda::{Monitor, Program};
use crate::rules::Predicted;
use crate::slice::{self, Group, Plan, Scope, Slice, Slicing, Step, means};
use crate::trace::writer::{Op, write_header, write_op};
use crate::trace::{Format, Trace};

/// What all runs share.
struct Court<'a> {
    book: &'a Rulebook,
    plan: Plan,
    role_calls: RoleCalls,
    judges: RefCell<OrderedMap<Scope, Judge>>,
    has_matched: Cell<bool>,
    has_late_tie: Cell<bool>,
    error: RefCell<Option<Problem>>,
}

/// The events so far as JSON Lines, the last first.
struct Events {
    text: Vec<u8>,
    before: Option<Rc<Events>>,
}

/// A slice: its judge, and the addresses of its object and of those in its roles.
type SliceKey = (usize, Vec<(Arc<str>, usize)>);

/// Steps the slices of a run as it goes, and objects to a step that is stuck.
#[derive(Clone)]
pub struct SoundnessMonitor<'a> {
    court: Rc<Court<'a>>,
    memories: BTreeMap<SliceKey, Memory>,
    /// Kept only where there are roles, as is the count of their calls.
    events: Option<Rc<Events>>,
    calls: usize,
    past: Past,
}

impl<'a> SoundnessMonitor<'a> {
    pub fn new(book: &'a Rulebook, slicing: Slicing, program: &Program) -> Self {
        let types = book.hierarchy().closure(program.class_names().map(Arc::from));
        let is_used =
            |block: &&slice::Block| types.iter().any(|full| means(&block.type_name, full));
        let (set, used) = (book.set(), Vec::from_iter(book.blocks().filter(is_used)));
        let has_roles = |name: &Option<Arc<str>>| {
            used.iter().any(|block| block.protocol == *name && !set.roles(block).is_empty())
        };
        let mut role_calls = RoleCalls::default();
        for block in used.iter().filter(|block| has_roles(&block.protocol)) {
            role_calls.ties.extend(set.roles(block).iter().map(|role| role.tie.clone()));
            role_calls.patterns.extend(set.roles(block).iter().map(|role| role.tie.call.clone()));
            role_calls
                .patterns
                .extend(book.rules_in_force(block).flat_map(|id| set.rule(id).patterns().cloned()));
        }
        let (judges, has_matched, has_late_tie, error) = Default::default();
        let court = Court {
            book,
            plan: book.plan(slicing),
            role_calls,
            judges,
            has_matched,
            has_late_tie,
            error,
        };
        Self {
            court: Rc::new(court),
            memories: BTreeMap::new(),
            events: None,
            calls: 0,
            past: Past::default(),
        }
    }

    /// Whether a rule has named a step of any run so far.
    pub fn has_matched(&self) -> bool {
        self.court.has_matched.get()
    }

    /// Whether a role was filled after a step that its protocol judges. Runs that reach one state
    /// can then still differ, so the search, which goes on from only one of them, proves less.
    pub fn has_late_tie(&self) -> bool {
        self.court.has_late_tie.get()
    }

    /// Why the rules could not be applied, if that is what stopped the search.
    pub fn take_error(&self) -> Option<Problem> {
        self.court.error.take()
    }

    /// The trace to step: this event, or with roles the whole run.
    fn window(&mut self, ops: &[Op]) -> Result<Trace, Problem> {
        let (mut text, mut whole) = (Vec::new(), Vec::new());
        let written = ops.iter().try_for_each(|op| write_op(&mut text, op, None));
        written.and_then(|()| write_header(&mut whole, false)).expect("writing to memory succeeds");
        let events = Rc::new(Events { text, before: self.events.take() });
        let all =
            Vec::from_iter(std::iter::successors(Some(&events), |events| events.before.as_ref()));
        whole.extend(all.iter().rev().flat_map(|events| &events.text));
        self.events = (!self.court.role_calls.ties.is_empty()).then_some(events);
        Format::JsonLines.read("the program's run", Stream::peek(Cursor::new(whole)))
    }

    fn is_sound(&mut self, ops: &[Op]) -> Result<bool, Problem> {
        let (trace, court) = (self.window(ops)?, self.court.clone());
        let groups = slice::slice(&trace, "the program's run", &court.plan, &|_| true)?.groups;
        court.book.ambiguities(groups.iter()).into_iter().try_for_each(Err)?;
        let before = if self.events.is_some() {
            std::mem::take(&mut self.memories)
        } else {
            BTreeMap::new()
        };
        let (mut predicted, mut unexplained) = (Predicted::default(), Vec::new());
        let mut judges = court.judges.borrow_mut();
        for group in groups.iter().filter(|group| !group.scope.types.is_empty()) {
            let entry = judges.entry(group.scope.clone());
            let (index, judge) =
                (entry.index(), entry.or_insert_with(|| Judge::new(court.book, &group.scope)));
            let ids = judge.learn(court.book, group);
            for slice in group.slices.iter().filter(|_| !judge.stepper.links().is_empty()) {
                let steps: Vec<Step> =
                    slice.steps.iter().map(|step| step.renamed(ids[step.signature()])).collect();
                let key = (index, members(&trace, group, slice));
                let is_judged = |step: &Step| judge.stepper.targets(step.signature());
                if steps
                    .iter()
                    .any(|step| is_judged(step) || judge.stepper.is_trigger(step.signature()))
                {
                    court.has_matched.set(true);
                }
                let is_past = |step: &&Step| (step.row as usize) < self.calls;
                if !slice.fillers.is_empty()
                    && !before.contains_key(&key)
                    && steps.iter().filter(is_past).any(is_judged)
                {
                    court.has_late_tie.set(true);
                }
                let memory = self.memories.entry(key).or_default();
                let stuck =
                    judge.stepper.walk_from(&mut judge.state(memory), &steps, 0, &mut |failure| {
                        match (failure.step.threw(), failure.is_stuck) {
                            (false, _) => return ControlFlow::Break(()),
                            (true, true) => unexplained.push(slice.throw(failure.step.row)),
                            (true, false) => drop(predicted.insert(slice.throw(failure.step.row))),
                        }
                        ControlFlow::Continue(())
                    });
                if stuck.is_break() {
                    return Ok(false);
                }
                judge.remember(memory, &steps);
            }
        }
        if self.events.is_some() {
            (self.calls, self.past) = (trace.calls().len(), Past::of(&trace, &court.role_calls));
        }
        Ok(unexplained.iter().all(|throw| predicted.contains(throw)))
    }
}

fn members(trace: &Trace, group: &Group, slice: &Slice) -> Vec<(Arc<str>, usize)> {
    let roles = slice
        .fillers
        .iter()
        .map(|filler| (&filler.role, filler.tie.as_ref().map(|tie| tie.object)));
    let all = [(&group.name, slice.object)].into_iter().chain(roles);
    all.filter_map(|(name, object)| Some((name.clone(), address(trace, object?)))).collect()
}

impl Monitor for SoundnessMonitor<'_> {
    fn accepts(&mut self, ops: &[Op]) -> bool {
        self.is_sound(ops).unwrap_or_else(|problem| {
            self.court.error.replace(Some(problem));
            false
        })
    }

    fn describe(&mut self, mut names: Map<usize, usize>, words: &mut Vec<u64>) {
        let (past, judges) = (std::mem::take(&mut self.past), self.court.judges.borrow());
        past.name_fillers(&mut names);
        // No later step is one of a slice whose objects are all garbage.
        self.memories.retain(|(_, members), _| {
            members.iter().any(|(_, address)| names.contains_key(address))
        });
        let describe = |((index, members), memory): (&SliceKey, &Memory)| {
            let (judge, members) = (
                &judges[*index],
                Vec::from_iter(
                    members.iter().map(|(role, address)| (role.clone(), names.get(address))),
                ),
            );
            let standings = judge.describe(memory);
            (members.len() > 1 || standings != judge.describe(&Memory::new()))
                .then_some((*index, members, standings))
        };
        let slices: BTreeSet<_> = self.memories.iter().filter_map(describe).collect();
        let whole = (slices, past.describe(&names));
        words.extend(
            [1, 2].map(|seed| foldhash::quality::FixedState::with_seed(seed).hash_one(&whole)),
        );
    }
}
