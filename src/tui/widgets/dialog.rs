//! A page that lies over the panes: text to read, a question, or lines to pick from.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Constraint::Length;
use ratatui::layout::{Position, Rect};
use tui_input::Input;
use tui_input::backend::crossterm::to_input_request;

use super::layout::text_area;
use super::{Canvas, Cursor, Listing, Motion, Page, Scroll, Sheet};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};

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
    /// What is typed into a picker. Nothing can be typed into other dialogs.
    filter: Option<Input>,
    /// `None` until the cursor has moved from the first choice.
    scroll: Option<Scroll>,
}

impl<L: Clone> Dialog<L> {
    /// A picker, which typing narrows; or, if no line leads anywhere, text to read.
    pub fn new(title: impl Into<String>, page: Page<L>) -> Self {
        Self { filter: page.has_leads().then(Input::default), ..Self::question(title, page) }
    }

    /// A few answers. The cursor starts on the first, which must do no harm.
    pub fn question(title: impl Into<String>, page: Page<L>) -> Self {
        Self { title: title.into(), page, filter: None, scroll: None }
    }

    /// Keeps the place of the dialog that this one renews.
    pub fn go_on_from(&mut self, earlier: Self) {
        if self.title == earlier.title {
            (self.scroll, self.filter) = (earlier.scroll, earlier.filter);
        }
    }

    /// Its lines, where its border goes, and where the cursor stands.
    fn laid_out(&self, body: Rect) -> (Listing<'_, L>, Rect, Scroll) {
        let width = body.width.min(WIDEST);
        let text_width = text_area(Rect { width, ..body }).width.into();
        let mut listing = self.page.clone().listing(self.title.as_str(), text_width);
        // It keeps its size while it is narrowed.
        let height = listing.len.saturating_add(2).min(body.height.into()) as u16;
        let area = body.centered(Length(width), Length(height));
        if let Some(typed) = self.filter.as_ref().map(Input::value).filter(|text| !text.is_empty())
        {
            let mut page = self.page.narrowed(typed);
            if !page.has_leads() {
                page =
                    Page::of_prose(Role::Faint, "Nothing matches; Backspace takes letters away.");
            }
            let title =
                Rich::from(&*self.title).qualifier(Role::Text, format!(" · filter {typed}"));
            listing = page.listing(title, text_width);
        }
        let first = listing.first_stop();
        let listing = listing.with_cursor(first.map_or(Cursor::Absent, |_| Cursor::OnLeads));
        let scroll = self.scroll.unwrap_or_else(|| Scroll::at(first.unwrap_or(0)));
        let scroll = scroll.settled(&listing, text_area(area).height);
        (listing, area, scroll)
    }

    /// False if this is no picker, or the key is not for typing.
    pub fn type_key(&mut self, key: KeyEvent, body: Rect) -> bool {
        let Some(filter) = &mut self.filter else { return false };
        match (key.code, key.modifiers) {
            (KeyCode::Tab, _) | (KeyCode::Char('n'), KeyModifiers::CONTROL) => {
                self.move_by(Motion::Lines(1), body)
            }
            (KeyCode::BackTab, _) | (KeyCode::Char('p'), KeyModifiers::CONTROL) => {
                self.move_by(Motion::Lines(-1), body)
            }
            (KeyCode::Backspace, _)
            | (KeyCode::Char('u' | 'w' | 'h'), KeyModifiers::CONTROL)
            | (KeyCode::Char(_), KeyModifiers::NONE | KeyModifiers::SHIFT) => {
                to_input_request(&Event::Key(key)).and_then(|edit| filter.handle(edit));
                self.scroll = None;
            }
            _ => return false,
        }
        true
    }

    /// `None` if `action` means nothing in a dialog.
    pub fn act(&mut self, action: Action, body: Rect) -> Option<Reply<L>> {
        Some(match action {
            Action::Escape | Action::Quit | Action::Help => Reply::Closed,
            Action::Open => self.choose(body),
            _ => {
                let rows = text_area(self.laid_out(body).1).height;
                self.move_by(Motion::of(action, rows)?, body);
                Reply::Stays
            }
        })
    }

    fn choose(&self, body: Rect) -> Reply<L> {
        let (listing, _, scroll) = self.laid_out(body);
        match listing.get(scroll.cursor).and_then(|item| item.lead) {
            Some(lead) => Reply::Chosen(lead),
            None if self.page.has_leads() => Reply::Stays,
            None => Reply::Closed,
        }
    }

    /// All that it says, uncut.
    pub fn text(&self) -> String {
        let lines = self.page.clone().lines(usize::MAX).into_iter().map(|item| item.line.plain());
        Vec::from_iter(lines).join("\n")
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

    /// The keys for the footer, each with what it does. `key` names that of an action.
    pub fn hints(&self, key: impl Fn(Action) -> String) -> Vec<(String, &'static str)> {
        let (choose, close) = ((key(Action::Open), "choose"), (key(Action::Escape), "close"));
        let moving = format!("{}/{}", key(Action::Down), key(Action::Up));
        match (&self.filter, self.page.has_leads()) {
            (Some(_), _) => {
                vec![choose, close, ("Down/Up".into(), "move"), ("letters".into(), "filter")]
            }
            (None, true) => vec![choose, close, (moving, "move")],
            (None, false) => vec![close, (moving, "scroll"), (key(Action::PageDown), "next page")],
        }
    }

    pub fn draw(&self, canvas: &mut Canvas<'_>, body: Rect) {
        let (listing, area, scroll) = self.laid_out(body);
        canvas.clear(area);
        canvas.border(area);
        Sheet::of(&listing, scroll, area, true).paint(canvas, None);
    }
}
