//! A buffer and a theme. Nothing is ever drawn outside the screen, whatever its size.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::symbols::merge::MergeStrategy;
use ratatui::widgets::{Block, Clear, Widget};

use crate::tui::look::{Rich, Role, to_ascii};
use crate::tui::settings::Settings;

/// The screen, and where the text cursor stands if there is one.
pub type Frame = (Buffer, Option<Position>);

pub struct Canvas<'a> {
    buffer: Buffer,
    settings: &'a Settings,
}

impl<'a> Canvas<'a> {
    pub fn new(screen: Rect, settings: &'a Settings) -> Self {
        let mut canvas = Self { buffer: Buffer::empty(screen), settings };
        canvas.tint(screen, Role::Text);
        canvas
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area.intersection(self.buffer.area), &mut self.buffer);
        self.tint(area, Role::Text);
    }

    pub fn tint(&mut self, area: Rect, role: Role) {
        self.buffer.set_style(area, self.settings.theme.style(role));
    }

    pub fn border(&mut self, area: Rect) {
        let style = self.settings.theme.style(Role::Border);
        Block::bordered()
            .border_style(style)
            .merge_borders(MergeStrategy::Exact)
            .render(area, &mut self.buffer);
    }

    /// Draws `line` on the first row of `area`, and returns the part that it took.
    pub fn line(&mut self, area: Rect, line: Rich) -> Rect {
        let area = Rect { height: area.height.min(1), ..area }.intersection(self.buffer.area);
        let mut x = area.x;
        for (role, text) in line.fit(area.width.into()).spans().filter(|_| !area.is_empty()) {
            let room = usize::from(area.right().saturating_sub(x));
            (x, _) =
                self.buffer.set_stringn(x, area.y, text, room, self.settings.theme.style(role));
        }
        Rect { width: x - area.x, ..area }
    }

    /// As [`Self::line`], over a border, whose style must not show through.
    pub fn label(&mut self, area: Rect, line: Rich) -> Rect {
        let padded = Rich::marked(Role::Text, " ").join(line).fixed(Role::Text, " ");
        let taken = self.line(area, padded.clone());
        self.clear(taken);
        self.line(area, padded)
    }

    /// Marks `row`, a line of a pane's text, in the column to its left.
    pub fn pointer(&mut self, row: Rect) {
        self.line(with_margin(row), Rich::marked(Role::Key, "›"));
    }

    /// Colours `row` as the line that the keys act on: one even bar, whatever its text was like.
    pub fn cursor(&mut self, row: Rect) {
        let mut style = self.settings.theme.style(Role::Cursor);
        // In reverse, the colour and the weight of the text would show in the background.
        if style.add_modifier.contains(Modifier::REVERSED) {
            let text = self.settings.theme.style(Role::Text);
            style = Style::reset().patch(text).patch(style);
        }
        self.buffer.set_style(with_margin(row), Style::new().not_dim().patch(style));
    }

    pub fn finish(mut self) -> Buffer {
        if self.settings.ascii {
            to_ascii(&mut self.buffer);
        }
        self.buffer
    }
}

fn with_margin(row: Rect) -> Rect {
    Rect { x: row.x.saturating_sub(1), width: row.width + 1, ..row }
}
