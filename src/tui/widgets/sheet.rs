//! One pane as it is drawn: its title, the lines in view, and the cursor.

use std::ops::Range;

use ratatui::layout::{Margin, Rect};
use regex::Regex;

use super::layout::text_area;
use super::{Canvas, Cursor, Listing, Scroll};
use crate::tui::look::{Rich, Role};

pub struct Sheet {
    /// With the border.
    pub area: Rect,
    pub title: Rich,
    pub lines: Vec<Rich>,
    /// Among `lines`; empty if there is no cursor.
    pub cursor: Range<usize>,
    /// Says that there is more than fits.
    pub extent: Option<String>,
    /// It takes the keys.
    pub is_active: bool,
    /// While it is active, the cursor colours its lines, and does not only point at them.
    pub has_bar: bool,
}

impl Sheet {
    /// `scroll` is settled.
    pub fn of<L>(listing: &Listing<'_, L>, scroll: Scroll, area: Rect, is_active: bool) -> Self {
        let room = listing.room_in(text_area(area).height);
        let shown = scroll.top..listing.len.min(scroll.top + room);
        let items = shown.clone().filter_map(|index| listing.get(index));
        let row = |index: usize| listing.header.iter().len() + index.saturating_sub(scroll.top);
        let cursor = match listing.cursor {
            Cursor::Absent => 0..0,
            Cursor::WhileFocused if !is_active => 0..0,
            _ => scroll.covered(listing),
        };
        Self {
            area,
            title: listing.title.clone(),
            lines: listing.header.iter().cloned().chain(items.map(|item| item.line)).collect(),
            cursor: row(cursor.start)..row(cursor.end),
            extent: (listing.len > room)
                .then(|| format!("{}-{} of {}", shown.start + 1, shown.end, listing.len)),
            is_active,
            has_bar: true,
        }
    }

    /// Paints all but the border. What `found` matches is marked.
    pub fn paint(self, canvas: &mut Canvas<'_>, found: Option<&Regex>) {
        let (edge, text) = (self.area.inner(Margin::new(1, 0)), text_area(self.area));
        if let Some(extent) = self.extent.filter(|_| !text.is_empty()) {
            let width = edge.width.min(extent.len() as u16 + 2);
            canvas.label(
                Rect::new(edge.right() - width, edge.bottom() - 1, width, 1),
                Rich::new(Role::Faint, extent),
            );
        }
        let title = canvas.label(edge, self.title);
        canvas.tint(title, if self.is_active { Role::Focus } else { Role::Heading });
        for (index, (line, row)) in self.lines.into_iter().zip(text.rows()).enumerate() {
            let line = line.fit(row.width.into());
            let matches = found.map(|pattern| line.matches(pattern)).unwrap_or_default();
            canvas.line(row, line);
            if self.cursor.clone().next() == Some(index) {
                canvas.pointer(row);
            }
            if self.cursor.contains(&index) && self.is_active && self.has_bar {
                canvas.cursor(row);
            }
            for columns in matches.into_iter().filter(|columns| columns.end <= row.width.into()) {
                canvas.tint(
                    Rect { x: row.x + columns.start as u16, width: columns.len() as u16, ..row },
                    Role::Found,
                );
            }
        }
    }
}
