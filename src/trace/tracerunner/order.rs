//! Puts records in order of id while they stream by. Threads race for the socket, so a record can
//! come a little after its successors.

use std::collections::BTreeMap;

use crate::base::{Place, Warnings, text::count};

/// A missing id is waited for while this many later records come; then it counts as lost.
const MOST_WAITING: usize = 50_000;

pub struct Reorder<T> {
    /// By id, and then in the order of the file.
    waiting: BTreeMap<(u64, u64), T>,
    arrivals: u64,
    /// The id after the last one given out.
    next: Option<u64>,
    first_gap: Option<u64>,
    missing: u64,
    first_late: Option<u64>,
}

impl<T> Default for Reorder<T> {
    fn default() -> Self {
        Self {
            waiting: BTreeMap::new(),
            arrivals: 0,
            next: None,
            first_gap: None,
            missing: 0,
            first_late: None,
        }
    }
}

impl<T> Reorder<T> {
    /// Gives the record back at once if it is its turn. Others may then be due: see [`Self::pop_due`].
    #[inline]
    pub fn push(&mut self, id: u64, record: T) -> Option<(u64, T)> {
        if id == self.next.unwrap_or(0) {
            self.next = Some(id.saturating_add(1));
            return Some((id, record));
        }
        self.arrivals += 1;
        self.waiting.insert((id, self.arrivals), record);
        None
    }

    /// The next record whose turn it is.
    #[inline]
    pub fn pop_due(&mut self) -> Option<(u64, T)> {
        let (&(id, _), _) = self.waiting.first_key_value()?;
        let is_due = id <= self.next.unwrap_or(0) || self.waiting.len() > MOST_WAITING;
        if is_due { self.pop_earliest() } else { None }
    }

    /// The record with the least id. Those that are missing before it count as lost.
    pub fn pop_earliest(&mut self) -> Option<(u64, T)> {
        let first = self.waiting.first_entry()?;
        let (id, next) = (first.key().0, self.next.unwrap_or(first.key().0));
        if id > next {
            self.first_gap.get_or_insert(next);
            self.missing += id - next;
        } else if id < next {
            self.first_late.get_or_insert(id);
        }
        self.next = Some(next.max(id.saturating_add(1)));
        Some((id, first.remove()))
    }

    pub fn report(self, warnings: &mut Warnings) {
        if let Some(id) = self.first_gap {
            warnings.add(
                Place::Position(id),
                format!("the ids skip {}, the first here", count(self.missing as usize, "record")),
            );
        }
        if let Some(id) = self.first_late {
            warnings.add(
                Place::Position(id),
                "this id comes twice, or far too late; such records are kept where they come",
            );
        }
    }
}
