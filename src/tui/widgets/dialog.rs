//! A page that lies over the panes: text to read, or lines to choose from.

use ratatui::layout::Constraint::Length;
use ratatui::layout::{Position, Rect};

use super::layout::text_area;
use super::{Canvas, Cursor, Item, Listing, Motion, Page, Scroll, Sheet};
use crate::tui::keys::Action;

const WIDEST: u16 = 96;

/// What a key or a click has done to a dialog.
pub enum Reply<L> {
    Stays,
    Closed,
    Chosen(L),
}

pub struct Dialog<L> {
    title: String,
    page: Page<L>,
    /// `None` until the cursor has moved from the first choice.
    scroll: Option<Scroll>,
}

impl<L: Clone> Dialog<L> {
    pub fn new(title: impl Into<String>, page: Page<L>) -> Self {
        Self { title: title.into(), page, scroll: None }
    }

    /// Keeps the place of the dialog that this one renews.
    pub fn go_on_from(&mut self, earlier: Self) {
        if self.title == earlier.title {
            self.scroll = earlier.scroll;
        }
    }

    /// Its lines, where its border goes, and where the cursor stands.
    fn laid_out(&self, body: Rect) -> (Listing<'_, L>, Rect, Scroll) {
        let width = body.width.min(WIDEST);
        let cursor = if self.page.has_leads() { Cursor::OnLeads } else { Cursor::Absent };
        let text_width = text_area(Rect { width, ..body }).width;
        let listing =
            self.page.clone().listing(self.title.as_str(), text_width.into()).with_cursor(cursor);
        let height = listing.len.saturating_add(2).min(body.height.into()) as u16;
        let area = body.centered(Length(width), Length(height));
        let scroll = self.scroll.unwrap_or_else(|| Scroll::at(listing.first_stop().unwrap_or(0)));
        let scroll = scroll.settled(&listing, text_area(area).height);
        (listing, area, scroll)
    }

    pub fn item(&self, body: Rect) -> Option<Item<L>> {
        let (listing, _, scroll) = self.laid_out(body);
        listing.get(scroll.cursor)
    }

    /// `None` if `action` means nothing in a dialog.
    pub fn act(&mut self, action: Action, body: Rect) -> Option<Reply<L>> {
        Some(match action {
            Action::Escape => Reply::Closed,
            Action::Open => self.choose(body),
            _ => {
                let rows = text_area(self.laid_out(body).1).height;
                self.move_by(Motion::of(action, rows)?, body);
                Reply::Stays
            }
        })
    }

    fn choose(&self, body: Rect) -> Reply<L> {
        self.item(body).and_then(|item| item.lead).map_or(Reply::Closed, Reply::Chosen)
    }

    pub fn move_by(&mut self, motion: Motion, body: Rect) {
        let (listing, area, scroll) = self.laid_out(body);
        let moved = scroll.moved(motion, &listing, text_area(area).height);
        drop(listing);
        self.scroll = Some(moved);
    }

    /// A click moves the cursor, a click on the cursor chooses, and one outside closes.
    pub fn click(&mut self, at: Position, body: Rect) -> Reply<L> {
        let (listing, area, scroll) = self.laid_out(body);
        let text = text_area(area);
        let line = (text.top()..text.bottom())
            .position(|row| row == at.y)
            .and_then(|row| scroll.line_at(&listing, row));
        drop(listing);
        match line.filter(|_| self.page.has_leads()) {
            _ if !area.contains(at) => return Reply::Closed,
            Some(cursor) if cursor == scroll.cursor => return self.choose(body),
            Some(cursor) => self.scroll = Some(Scroll { cursor, ..scroll }),
            None => {}
        }
        Reply::Stays
    }

    pub fn draw(&self, canvas: &mut Canvas<'_>, body: Rect) {
        let (listing, area, scroll) = self.laid_out(body);
        canvas.clear(area);
        canvas.border(area);
        Sheet::of(&listing, scroll, area, true).paint(canvas, None);
    }
}
