//! Where the cursor and the window stand in a listing.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Cursor, Listing};
use crate::tui::keys::Action;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Lines(isize),
    ToStart,
    ToEnd,
}

impl Motion {
    /// What `action` means in a pane with so many rows.
    pub fn of(action: Action, rows: u16) -> Option<Self> {
        let page = (rows as isize - 1).max(1);
        Some(match action {
            Action::Down => Self::Lines(1),
            Action::Up => Self::Lines(-1),
            Action::PageDown => Self::Lines(page),
            Action::PageUp => Self::Lines(-page),
            Action::Top => Self::ToStart,
            Action::Bottom => Self::ToEnd,
            _ => return None,
        })
    }

    fn from(self, index: usize, last: usize) -> usize {
        match self {
            Self::Lines(lines) => index.saturating_add_signed(lines).min(last),
            Self::ToStart => 0,
            Self::ToEnd => last,
        }
    }
}

/// Where a search starts, and which way it goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seek {
    FromHere,
    Forward,
    Backward,
}

impl Seek {
    /// All of `0..len`, wrapping around.
    pub fn around(self, here: usize, len: usize) -> impl Iterator<Item = usize> {
        (0..len).map(move |taken| match self {
            Self::FromHere => (here + taken) % len,
            Self::Forward => (here + 1 + taken) % len,
            Self::Backward => (here + 2 * len - 1 - taken) % len,
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scroll {
    pub cursor: usize,
    pub top: usize,
}

impl Scroll {
    pub fn at(cursor: usize) -> Self {
        Self { cursor, top: 0 }
    }

    /// `rows` is the height of the pane's text.
    pub fn moved<L>(self, motion: Motion, listing: &Listing<'_, L>, rows: u16) -> Self {
        let cursor = motion.from(self.cursor, listing.len.saturating_sub(1));
        match listing.cursor {
            Cursor::WhileFocused | Cursor::Always => Self { cursor, ..self },
            Cursor::Absent => {
                let top = motion.from(self.top, listing.len.saturating_sub(listing.room_in(rows)));
                Self { cursor: top, top }
            }
            Cursor::OnLeads => {
                let below = || (cursor..listing.len).find(|&index| listing.is_stop(index));
                let above = || (0..=cursor).rev().find(|&index| listing.is_stop(index));
                // Past the last stop, what is left to read still comes into view.
                let top = motion.from(self.top, listing.len);
                match cursor > self.cursor {
                    true if let Some(cursor) = below() => Self { cursor, ..self },
                    false if let Some(cursor) = above().filter(|&stop| stop < self.cursor) => {
                        Self { cursor, ..self }
                    }
                    _ => {
                        let cursor = above().or_else(below).unwrap_or(0);
                        Self { cursor, top: top.min(cursor) }
                    }
                }
            }
        }
    }

    /// The lines that the cursor covers.
    pub fn covered<L>(self, listing: &Listing<'_, L>) -> Range<usize> {
        let goes_on = |&index: &usize| {
            listing.cursor == Cursor::OnLeads
                && listing.get(index).is_some_and(|item| item.is_continued)
        };
        self.cursor..self.cursor + 1 + (self.cursor + 1..listing.len).take_while(goes_on).count()
    }

    /// With the cursor in view. It jumps: scrolling by lines would resend the whole pane.
    pub fn settled<L>(mut self, listing: &Listing<'_, L>, rows: u16) -> Self {
        let room = listing.room_in(rows);
        self.cursor = self.cursor.min(listing.len.saturating_sub(1));
        let covered = self.covered(listing);
        if covered.start < self.top || covered.end > self.top + room {
            let spare = (room + 1).saturating_sub(covered.len());
            self.top = self.cursor.saturating_sub(spare / 2);
        }
        self.top = self.top.min(listing.len.saturating_sub(room));
        self
    }

    /// The line that a click on that row of the pane's text means.
    pub fn line_at<L>(self, listing: &Listing<'_, L>, row: usize) -> Option<usize> {
        let index = self.top + row.checked_sub(listing.header.iter().len())?;
        match listing.cursor {
            Cursor::OnLeads => {
                listing.get(index)?.lead?;
                (0..=index).rev().find(|&index| listing.is_stop(index))
            }
            _ => (index < listing.len).then_some(index),
        }
    }
}
