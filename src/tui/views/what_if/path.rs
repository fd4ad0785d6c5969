//! The steps that the user has picked, and what can follow them.

use crate::rules::State;
use crate::slice::SignatureId;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::routes::{Move, difference, state_after};
use crate::tui::widgets::Page;
use crate::workspace::{SliceRef, TypeCheck, Workspace};

pub struct Path {
    pub group: usize,
    /// The step after which it starts; `None` starts after `init`.
    pub start: Option<(SliceRef, usize)>,
    first_state: State,
    /// Each step taken, with the state after it.
    taken: Vec<(SignatureId, State)>,
}

impl Path {
    pub fn new(workspace: &Workspace, group: usize, start: Option<(SliceRef, usize)>) -> Self {
        let first_state = match start {
            Some(step) => state_after(workspace, step),
            None => workspace.check(group).stepper.initial().clone(),
        };
        Self { group, start, first_state, taken: Vec::new() }
    }

    pub fn state(&self) -> &State {
        self.state_before(self.taken.len())
    }

    fn state_before(&self, index: usize) -> &State {
        self.taken[..index].last().map_or(&self.first_state, |(_, state)| state)
    }

    fn outcome(&self, check: &TypeCheck, id: SignatureId) -> (SignatureId, State) {
        let mut next = self.state().clone();
        check.stepper.fire(&mut next, id);
        (id, next)
    }

    pub fn take(&mut self, check: &TypeCheck, id: SignatureId) {
        self.taken.push(self.outcome(check, id));
    }

    /// False if no step is taken.
    pub fn step_back(&mut self) -> bool {
        self.taken.pop().is_some()
    }

    /// Not by id, since ids change when the rules do.
    pub fn taken_texts(&self, check: &TypeCheck) -> Vec<String> {
        self.taken.iter().map(|&(id, _)| check.protocol.signatures[id].to_string()).collect()
    }

    /// Takes the steps of [`Self::taken_texts`], as far as the rules still permit.
    pub fn replay(&mut self, check: &TypeCheck, texts: &[String]) {
        for text in texts {
            let is_meant = |&id: &SignatureId| check.protocol.signatures[id].to_string() == *text;
            let Some(id) = self.state().ones().find(is_meant) else { return };
            self.take(check, id);
        }
    }

    /// What can be picked, those that change the state first; then what cannot.
    pub fn choices(&self, check: &TypeCheck) -> Page<Move> {
        let (mut page, state, signatures) =
            (Page::default(), self.state(), &check.protocol.signatures);
        let mut permitted: Vec<_> = state.ones().map(|id| self.outcome(check, id)).collect();
        permitted.sort_by_key(|(id, next)| (next == state, !check.stepper.targets(*id)));
        for (id, next) in permitted {
            let line = Rich::default().message(&signatures[id]);
            page.line(line.join(difference(check, state, &next)).to(Move::Take(vec![id])));
        }
        if !state.is_full() {
            page.gap();
            page.heading("Not permitted; opening one shows the way to it");
        }
        for id in state.zeroes() {
            page.line(
                Rich::marked(Role::Stuck, "✗ ").message(&signatures[id]).to(Move::RouteTo(id)),
            );
        }
        page
    }

    /// The steps taken, the latest first.
    pub fn so_far(&self, check: &TypeCheck) -> Page<Move> {
        let (mut page, before) = (Page::default(), self.start.map_or(0, |(_, step)| step));
        for (index, (id, state)) in self.taken.iter().enumerate().rev() {
            let line = Rich::marked(Role::Faint, format!("{:3} ", before + index + 1))
                .message(&check.protocol.signatures[*id]);
            page.line(line.join(difference(check, self.state_before(index), state)));
        }
        let origin = match self.start {
            Some((_, step)) => format!("    the slice, up to step {step}"),
            None => "    init".to_owned(),
        };
        page.line(Rich::new(Role::Faint, origin));
        page
    }
}
