//! Divides a screen of any size.

use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Constraint, Layout, Margin, Rect, Spacing};

/// From this width on, panes stand side by side.
pub const WIDE: u16 = 116;

#[derive(Clone, Copy)]
pub struct Bands {
    pub header: Rect,
    pub body: Rect,
    pub status: Rect,
    pub footer: Rect,
}

impl Bands {
    pub fn of(screen: Rect) -> Self {
        let [header, body, status, footer] =
            Layout::vertical([Length(1), Fill(1), Length(1), Length(1)]).areas(screen);
        Self { header, body, status, footer }
    }
}

/// Neighbours share their border.
pub fn columns<const N: usize>(area: Rect, widths: [Constraint; N]) -> [Rect; N] {
    Layout::horizontal(widths).spacing(Spacing::Overlap(1)).areas(area)
}

pub fn rows<const N: usize>(area: Rect, heights: [Constraint; N]) -> [Rect; N] {
    Layout::vertical(heights).spacing(Spacing::Overlap(1)).areas(area)
}

/// Two panes, of which the first takes the percentage `beside` on a wide screen, or else `above`.
pub fn pair<P>(body: Rect, panes: [P; 2], beside: u16, above: u16) -> Vec<(P, Rect)> {
    let areas = match body.width >= WIDE {
        true => columns(body, [Percentage(beside), Fill(1)]),
        false => rows(body, [Percentage(above), Fill(1)]),
    };
    panes.into_iter().zip(areas).collect()
}

/// Where a pane's text goes: inside its border, and right of the cursor's column.
pub fn text_area(pane: Rect) -> Rect {
    let inner = pane.inner(Margin::new(1, 1));
    Rect { x: inner.x + inner.width.min(1), width: inner.width.saturating_sub(1), ..inner }
}
