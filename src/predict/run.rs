//! A schedule, and the run that it stands for.

use super::{Crash, EventId, Events, Fork};
use crate::base::Problem;
use crate::trace::{Provenance, Replay, Tick, Trace};

/// A prefix of the recording, and then more of its events.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    pub fork: Fork,
    pub events: Vec<EventId>,
    /// Where the last event is cut short.
    pub crash: Option<Crash>,
}

impl Schedule {
    pub fn before_last(&self) -> &[EventId] {
        self.events.split_last().map_or(&[], |(_, earlier)| earlier)
    }

    /// Whether the event with that index comes directly after itself.
    pub fn is_repeat(&self, index: usize) -> bool {
        index.checked_sub(1).map(|before| self.events[before]).or(self.fork.after)
            == Some(self.events[index])
    }

    /// `name` is the recording's, and `exception` the class that the crash throws.
    pub fn replay(
        &self,
        events: &Events<'_>,
        name: &str,
        exception: &str,
    ) -> Result<Trace, Problem> {
        let position = |event: EventId| events.call(event).position;
        let provenance = Provenance {
            recording: name.to_owned(),
            after: self.fork.after.map(position),
            schedule: self.events.iter().copied().map(position).collect(),
        };
        let (trace, mut replay) = (events.trace, Replay::new(events.trace, provenance));
        if let Some(last) = events.moment(self.fork) {
            let run = events.of_run(self.fork.run);
            let begun = run.clone().take_while(|&event| events.call(event).began < last).last();
            replay.copy(events.row(run.start)..begun.map_or(0, |it| events.rows(it).end), last)?;
        }
        for (number, &event) in (1..).zip(&self.events) {
            let crash = self.crash.filter(|_| number == self.events.len());
            replay.renew(|object| events.is_origin(event, object));
            replay.copy(
                events.rows(event),
                crash.map_or(Tick::MAX, |crash| trace[crash.row].began),
            )?;
            crash.iter().for_each(|crash| replay.throw(crash.row, exception, "predicted"));
        }
        Ok(replay.finish())
    }
}
