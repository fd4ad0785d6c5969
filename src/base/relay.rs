//! Hands one value from thread to thread, in the order in which they asked for it.

use std::sync::mpsc::{self, Receiver, Sender};

/// A queue for the value.
pub struct Relay<T> {
    /// Gets the value when all turns that were given out are over.
    last: Receiver<T>,
}

/// A place in the queue.
pub struct Turn<T> {
    previous: Receiver<T>,
    next: Sender<T>,
}

impl<T> Relay<T> {
    pub fn new(value: T) -> Self {
        let (sender, last) = mpsc::channel();
        drop(sender.send(value));
        Self { last }
    }

    pub fn next_turn(&mut self) -> Turn<T> {
        let (next, last) = mpsc::channel();
        Turn { previous: std::mem::replace(&mut self.last, last), next }
    }

    /// Waits for all turns. `None` if one was dropped, as by a panic.
    pub fn finish(self) -> Option<T> {
        self.last.recv().ok()
    }
}

impl<T> Turn<T> {
    /// Waits for the earlier turns, and does `work`. `None` if one of them was dropped.
    pub fn take<R>(self, work: impl FnOnce(&mut T) -> R) -> Option<R> {
        let mut value = self.previous.recv().ok()?;
        let result = work(&mut value);
        drop(self.next.send(value));
        Some(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turns_keep_their_order_and_a_dropped_one_blocks_nobody() {
        let mut relay = Relay::new(Vec::new());
        let turns: Vec<_> = (0..8).map(|number| (number, relay.next_turn())).collect();
        std::thread::scope(|scope| {
            for (number, turn) in turns.into_iter().rev() {
                scope.spawn(move || turn.take(|order| order.push(number)));
            }
        });
        assert_eq!(relay.next_turn().take(|order| order.clone()), Some((0..8).collect()));
        drop(relay.next_turn());
        assert_eq!(relay.next_turn().take(|_| ()), None);
        assert_eq!(relay.finish(), None);
    }
}
