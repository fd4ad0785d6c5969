//! The shortest schedule that ends in one of some calls.

use super::cells::{Assignment, Cell};
use super::model::{Answer, Model, Sketch, Target};
use super::{Crash, EventId, Schedule, World};
use crate::base::OrderedSet;

/// So many of the events that a model cannot tell apart are tried for one step.
const TRIED_EVENTS: usize = 32;
/// So many of the cells that a step has failed on are taken in at once.
const NEW_CELLS: usize = 8;

#[derive(Clone, Copy)]
pub struct Bounds {
    pub events: usize,
    pub cells: usize,
}

/// What one search may still use, and what it has.
pub struct Effort {
    pub states_left: usize,
    /// The events that it has made models of, counted once for each model.
    pub events_read: usize,
}

pub fn shortest(
    world: &World<'_>,
    target: &Target,
    bounds: Bounds,
    effort: &mut Effort,
) -> Answer<Schedule> {
    let (mut cells, mut missing) = (OrderedSet::default(), vec![target.cell]);
    loop {
        let known = cells.len();
        missing.retain(|cell| !cells.contains(cell));
        for &cell in missing.iter().take(NEW_CELLS) {
            cells.insert(cell);
            cells.extend(world.history(cell).effects.values().filter_map(|effect| match effect {
                Assignment::Renew(from) => Some(from),
                Assignment::Set(_) => None,
            }));
        }
        if cells.len() == known || cells.len() > bounds.cells {
            return Answer::CutOff;
        }
        let model = Model::new(world, target, &cells);
        effort.events_read += model.size();
        missing = match model.shortest(bounds.events, &mut effort.states_left) {
            Answer::Found(sketch) => match realise(world, target, &sketch) {
                Ok(schedule) => return Answer::Found(schedule),
                Err(missing) => missing,
            },
            Answer::Impossible => return Answer::Impossible,
            Answer::CutOff => return Answer::CutOff,
        };
    }
}

/// Picks an event for each step, or gives the cells for want of which a step has none.
fn realise(world: &World<'_>, target: &Target, sketch: &Sketch<'_>) -> Result<Schedule, Vec<Cell>> {
    let (fork, mut events, mut crash) = (sketch.fork, Vec::<EventId>::new(), None);
    for (number, choices) in (1..).zip(&sketch.steps) {
        let is_last = number == sketch.steps.len();
        let call_of = |event: EventId| is_last.then(|| target.calls[&event]);
        // The event that has just run may be the only one that can. Next come the nearest.
        let again = events.last().copied().or(fork.after);
        let again = again.filter(|event| choices.binary_search(event).is_ok());
        let (past, coming) =
            choices.split_at(choices.partition_point(|&it| Some(it) <= fork.after));
        let nearest = coming.iter().take(TRIED_EVENTS).chain(past.iter().rev().take(TRIED_EVENTS));
        let mut first_failure = None;
        let chosen = again.into_iter().chain(nearest.copied()).find(|&event| {
            let obstacles = world.obstacles(event, call_of(event), fork, &events);
            obstacles.map(|cells| first_failure.get_or_insert(cells)).is_none()
        });
        let event = chosen.ok_or_else(|| first_failure.unwrap_or_default())?;
        events.push(event);
        crash = call_of(event).zip(target.cell.site());
    }
    let crash = crash.map(|(row, site)| Crash { row, site });
    Ok(Schedule { fork, events, crash })
}
