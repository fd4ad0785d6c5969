//! Runs of the machine: one event at a time, or many at random.

use super::machine::{Machine, Reduction};
use super::program::Program;
use super::state::{HandledThunk, State};
use crate::base::Problem;
use crate::trace::writer::Op;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Another event could follow, if one is enabled.
    Idle,
    /// The program has ended at a disallowed call; this says where.
    Disallowed(Problem),
    /// The machine is stuck, or has hit its step limit.
    Failed(Problem),
}

#[derive(Clone, Debug)]
pub struct Run {
    pub ops: Vec<Op>,
    pub ending: Ending,
}

impl Run {
    pub fn event_names(&self) -> Vec<&str> {
        self.ops
            .iter()
            .filter_map(|op| if let Op::Evt { name } = op { Some(&**name) } else { None })
            .collect()
    }
}

/// Runs `event`, or with `None` the program's `main`, for at most `steps` reductions.
pub(super) fn dispatch(
    program: &Program,
    state: State,
    event: Option<HandledThunk>,
    steps: usize,
) -> (State, Run) {
    let mut machine = Machine::new(program, state);
    match event {
        Some(message) => machine.event(message),
        None => machine.init(),
    };
    let mut ending = None;
    for _ in 0..steps {
        ending = match machine.step() {
            Ok(Some(Reduction::InvokeDisallowed)) => {
                Some(Ending::Disallowed(machine.stuck("this call is disallowed")))
            }
            Ok(Some(_)) => continue,
            Ok(None) => Some(Ending::Idle),
            Err(problem) => Some(Ending::Failed(problem)),
        };
        break;
    }
    let endless = || {
        Ending::Failed(
            machine
                .stuck(format!("the step limit of {steps} for one event is hit here"))
                .hint("the program may never end; --steps raises the limit"),
        )
    };
    let ending = ending.unwrap_or_else(endless);
    // Half an event would be a damaged trace.
    let ops = if matches!(ending, Ending::Failed(_)) { Vec::new() } else { machine.ops };
    (machine.state, Run { ops, ending })
}

/// Runs `main`, then the event that `choose` picks among the enabled, until it picks none.
pub(super) fn run_with(
    program: &Program,
    steps: usize,
    mut choose: impl FnMut(usize) -> Option<usize>,
) -> Run {
    let (mut state, mut run) = dispatch(program, State::default(), None, steps);
    while run.ending == Ending::Idle && !state.enabled.is_empty() {
        let Some(event) = choose(state.enabled.len()).and_then(|index| state.events().nth(index))
        else {
            break;
        };
        let (next, mut part) = dispatch(program, state, Some(event), steps);
        run.ops.append(&mut part.ops);
        (state, run.ending) = (next, part.ending);
    }
    run
}

/// Up to `events` events, each of the enabled as likely as another.
pub fn random_run(
    program: &Program,
    events: usize,
    steps: usize,
    random: &mut fastrand::Rng,
) -> Run {
    let mut left = 0..events;
    run_with(program, steps, |enabled| left.next().map(|_| random.usize(..enabled)))
}
