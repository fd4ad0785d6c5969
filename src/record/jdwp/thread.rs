//! What is known of one thread, and what must therefore be watched on it.

use std::time::{Duration, Instant};

use super::classes::Jvm;
use super::flight::Flight;
use super::log::Entry;
use super::packet::{Answer, Id, Location, Tagged};
use super::requests::{Watch, Watches};

/// The JVM can filter returns by class but not by method, and filtering slows it down. So a callin
/// that runs this long, or in which this many other methods of its class return, is watched by
/// breakpoints on its return instructions instead. Those cost more to set, and nothing to wait for.
const LONG_CALLIN: Duration = Duration::from_millis(20);
const MOST_FALSE_RETURNS: u32 = 8;

/// A frame whose code is the app's and its caller's not, or the other way round.
pub struct Crossing {
    pub is_app: bool,
    /// How many frames the thread has, with this one.
    pub depth: usize,
    pub at: Location,
    /// How many records the trace has opened for it.
    pub records: usize,
    /// Its start, until that is written.
    pub unwritten: Option<Entry>,
    /// Of a recorded callin: the app's instruction.
    pub called_at: Option<Location>,
    /// Of a constructor: the new object.
    pub constructs: Option<Tagged>,
    /// An exception that was thrown inside it, and may leave it.
    pub flight: Option<Flight>,
    pub is_long: bool,
    false_returns: u32,
    started: Instant,
}

impl Crossing {
    pub fn new(is_app: bool, depth: usize, at: Location) -> Self {
        Self {
            is_app,
            depth,
            at,
            records: 0,
            unwritten: None,
            called_at: None,
            constructs: None,
            flight: None,
            is_long: false,
            false_returns: 0,
            started: Instant::now(),
        }
    }

    pub fn note_false_return(&mut self) {
        self.false_returns = self.false_returns.saturating_add(1);
        self.is_long |= self.false_returns >= MOST_FALSE_RETURNS;
    }

    /// Whether this is a callin that has just turned out to be long. It is told so once in a while.
    pub fn has_grown_long(&mut self) -> bool {
        let has = !self.is_app && !self.is_long && self.started.elapsed() > LONG_CALLIN;
        if has {
            self.started = Instant::now();
        }
        has
    }
}

#[derive(Default)]
pub struct Thread {
    pub id: Id,
    /// Empty until something is recorded on it.
    pub name: String,
    pub crossings: Vec<Crossing>,
    pub watches: Watches,
    /// The place and the result of the last callin, if the app has called nothing since.
    pub last_result: Option<(Location, Tagged)>,
}

impl Thread {
    pub fn is_in_app(&self) -> bool {
        self.crossings.last().is_some_and(|top| top.is_app)
    }

    pub fn wanted_watches(&self, jvm: &mut Jvm<'_>) -> Answer<Vec<Watch>> {
        let watches = match self.crossings.last() {
            None => return Ok(Vec::new()),
            Some(top) if top.flight.is_some() || top.unwritten.is_some() => {
                vec![Watch::Entries, Watch::Returns(None)]
            }
            Some(top) if top.is_app => vec![Watch::FrameworkEntries, Watch::Returns(None)],
            Some(top) => match top.is_long.then(|| jvm.returns(top.at)).transpose()?.flatten() {
                Some(returns) => returns.into_iter().map(Watch::Breakpoint).collect(),
                None => vec![Watch::Returns(Some(jvm.class(top.at.class)?.pattern.clone()))],
            },
        };
        Ok([vec![Watch::Exceptions], watches].concat())
    }
}
