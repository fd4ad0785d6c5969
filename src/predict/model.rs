//! The recording as a few cells see it. Events that look the same there are one move, and what they
//! need of other cells is taken to hold. So it has every schedule that the recording has, and more.

use super::cells::{Assignment, Cell, Value};
use super::{EventId, Fork, Freedom, World};
use crate::base::{OrderedMap, OrderedSet};
use crate::trace::Row;

/// Calls that share a cell and a place in the app, by their events.
pub struct Target {
    pub cell: Cell,
    pub calls: OrderedMap<EventId, Row>,
}

/// Cells are named by their index here, and the target's is 0.
#[derive(PartialEq, Eq, Hash)]
struct Move {
    /// It may leave its place whatever these cells hold.
    is_free: bool,
    cues: Vec<usize>,
    /// What it needs to run to its end; `None` if it cannot.
    needs: Option<Vec<usize>>,
    effects: Vec<(usize, Assignment<usize>)>,
    /// What it needs to reach the target, if it has one of those calls.
    needs_for_crash: Option<Vec<usize>>,
}

#[derive(PartialEq, Eq, Hash)]
struct State {
    values: Box<[Value]>,
    /// The move that has just run, if only that lets it run next.
    again: Option<usize>,
}

enum Arrival {
    Fork(Fork),
    /// From the state with that index, by that move.
    Move(usize, usize),
}

pub enum Answer<T> {
    Found(T),
    Impossible,
    CutOff,
}

/// A schedule in which each step is any of some events.
pub struct Sketch<'a> {
    pub fork: Fork,
    pub steps: Vec<&'a [EventId]>,
}

pub struct Model<'a> {
    world: &'a World<'a>,
    cells: &'a OrderedSet<Cell>,
    run: usize,
    /// With the events of each, in order.
    moves: OrderedMap<Move, Vec<EventId>>,
    move_of: OrderedMap<EventId, usize>,
    /// The values of the target's cell that make it crash.
    fatal: Vec<Value>,
}

impl Move {
    fn is_pending(&self, values: &[Value]) -> bool {
        self.is_free || self.cues.iter().any(|&cue| values[cue] == Value::Pending)
    }
}

impl<'a> Model<'a> {
    /// `cells` start with the target's, and hold every cell that one of them is renewed from.
    pub fn new(world: &'a World<'a>, target: &Target, cells: &'a OrderedSet<Cell>) -> Self {
        let mut effects = OrderedMap::<EventId, Vec<_>>::default();
        effects.extend(target.calls.keys().map(|&event| (event, Vec::new())));
        for (index, &cell) in cells.iter().enumerate() {
            for (&event, effect) in &world.history(cell).effects {
                let effect = match effect {
                    &Assignment::Set(value) => Assignment::Set(value),
                    Assignment::Renew(from) => {
                        Assignment::Renew(cells.get_index_of(from).expect("it is tracked"))
                    }
                };
                effects.entry(event).or_default().push((index, effect));
            }
        }
        effects.sort_unstable_keys();
        let (mut moves, mut move_of) = (OrderedMap::<_, Vec<_>>::default(), OrderedMap::default());
        for (event, effects) in effects {
            let (needs, cues) = (world.needs(event), world.cues(event));
            let needs_before = |crash| {
                let is_needed = |&index: &usize| {
                    needs.get(&cells[index]).is_some_and(|need| world.comes_before(need, crash))
                };
                Vec::from_iter((0..cells.len()).filter(is_needed))
            };
            let may_be_pending =
                |cue: &Cell| !cells.contains(cue) && world.history(*cue).can_be_pending;
            let entry = moves.entry(Move {
                is_free: world.freedom == Freedom::All || cues.iter().any(may_be_pending),
                cues: cues.iter().filter_map(|cue| cells.get_index_of(cue)).collect(),
                needs: world.can_end(event).then(|| needs_before(None)),
                effects,
                needs_for_crash: target.calls.get(&event).map(|&row| needs_before(Some(row))),
            });
            move_of.insert(event, entry.index());
            entry.or_default().push(event);
        }
        let is_fatal =
            |&value: &Value| target.cell.site().is_some_and(|site| world.is_fatal(site, value));
        let fatal = [Value::No, Value::Forbidden].into_iter().filter(is_fatal).collect();
        let run = target.calls.keys().next().map_or(0, |&event| world.events.run_of(event));
        Self { world, cells, run, moves, move_of, fatal }
    }

    /// How many events it was made from.
    pub fn size(&self) -> usize {
        self.move_of.len()
    }

    fn state(&self, values: Box<[Value]>, last: Option<usize>) -> State {
        let is_bound = |&last: &usize| {
            self.moves.get_index(last).is_some_and(|(last, _)| !last.is_pending(&values))
        };
        State { again: last.filter(is_bound), values }
    }

    /// The earliest fork for each state that a prefix can end in.
    fn starts(&self) -> OrderedMap<State, Arrival> {
        let (world, events) = (self.world, &self.world.events);
        let histories = Vec::from_iter(self.cells.iter().map(|&cell| world.history(cell)));
        let changes = histories.iter().flat_map(|history| &history.changes);
        let own_ends =
            self.move_of.keys().filter_map(|&event| Some((events.call(event).ended?, event)));
        let mut ends =
            Vec::from_iter(changes.filter_map(|it| events.first_ending(it.tick)).chain(own_ends));
        ends.retain(|&(tick, event)| {
            tick < events.limit(self.run) && events.run_of(event) == self.run
        });
        ends.sort_unstable();
        ends.dedup();
        let mut starts = OrderedMap::default();
        for after in [None].into_iter().chain(ends.into_iter().map(|(_, event)| Some(event))) {
            let fork = Fork { run: self.run, after };
            let values = histories.iter().map(|history| history.at(events.moment(fork))).collect();
            let last = after.and_then(|event| self.move_of.get(&event).copied());
            starts.entry(self.state(values, last)).or_insert(Arrival::Fork(fork));
        }
        starts
    }

    /// The shortest sketch with at most `longest` steps. Each state takes one from `budget`.
    pub fn shortest(&self, longest: usize, budget: &mut usize) -> Answer<Sketch<'_>> {
        let mut states = self.starts();
        let (mut length, mut end_of_level, mut next) = (1, states.len(), 0);
        while next < states.len() {
            if next == end_of_level {
                (length, end_of_level) = (length + 1, states.len());
            }
            if length > longest {
                break;
            }
            for (index, step) in self.moves.keys().enumerate() {
                let (State { values, again }, _) = states.get_index(next).expect("it is in range");
                if *again != Some(index) && !step.is_pending(values) {
                    continue;
                }
                let are_met = |needs: &Option<Vec<usize>>| {
                    needs
                        .as_ref()
                        .is_some_and(|needs| needs.iter().all(|&cell| values[cell].holds()))
                };
                if self.fatal.contains(&values[0]) && are_met(&step.needs_for_crash) {
                    *budget = budget.saturating_sub(states.len());
                    return Answer::Found(self.sketch(&states, next, index));
                }
                if are_met(&step.needs) {
                    let mut after = values.clone();
                    for &(cell, effect) in &step.effects {
                        after[cell] = match effect {
                            Assignment::Set(value) => value,
                            Assignment::Renew(from) => values[from],
                        };
                    }
                    states
                        .entry(self.state(after, Some(index)))
                        .or_insert(Arrival::Move(next, index));
                }
                if states.len() > *budget {
                    *budget = 0;
                    return Answer::CutOff;
                }
            }
            next += 1;
        }
        *budget = budget.saturating_sub(states.len());
        Answer::Impossible
    }

    fn sketch(
        &self,
        states: &OrderedMap<State, Arrival>,
        mut state: usize,
        last: usize,
    ) -> Sketch<'_> {
        let mut steps = vec![&self.moves[last][..]];
        loop {
            match states[state] {
                Arrival::Fork(fork) => {
                    steps.reverse();
                    return Sketch { fork, steps };
                }
                Arrival::Move(before, by) => {
                    steps.push(&self.moves[by]);
                    state = before;
                }
            }
        }
    }
}
