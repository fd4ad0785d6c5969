//! An exception on its way up a thread's stack.
//!
//! The JVM predicts where an exception is caught, but names a method and not a frame. Nor does it
//! know that native code, or the JVM itself, will swallow or replace the exception. So the stack is
//! compared instead, at each entry and return after the throw: the frames that are gone have thrown.

use super::packet::{Id, Location};
use crate::trace::writer::Op;

/// Native code that has swallowed an exception may call Java for ever. It is watched this long.
const MOST_EVENTS: u32 = 500;

pub struct Flight {
    pub ending: Op,
    /// An exception that the JVM is making, to throw in its place. It may not report that.
    pub successor: Option<Id>,
    /// The frames that it has not left yet, the outermost first.
    stack: Vec<Location>,
    events: u32,
    has_landed: bool,
}

impl Flight {
    pub fn new(ending: Op, stack: Vec<Location>) -> Self {
        Self { ending, successor: None, stack, events: 0, has_landed: false }
    }

    /// Takes the stack as it is `now`, and returns how many frames are left of those at the throw.
    pub fn advance(&mut self, now: &[Location], is_returning: bool) -> usize {
        let unmoved = self.stack.iter().zip(now).take_while(|(then, now)| then == now).count();
        // A frame that has gone on to another instruction has caught the exception.
        let has_moved = self
            .stack
            .get(unmoved)
            .zip(now.get(unmoved))
            .is_some_and(|(then, now)| then.is_in(*now));
        let left = unmoved + usize::from(has_moved);
        self.stack.truncate(left);
        self.events += 1;
        self.has_landed = has_moved || (is_returning && now.len() == left);
        left
    }

    pub fn is_over(&self) -> bool {
        self.has_landed || self.events >= MOST_EVENTS
    }
}
