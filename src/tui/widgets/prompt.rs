//! A line of text that the user is typing, with its completions above it and a remark below.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::{Margin, Position, Rect};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};
use unicode_width::UnicodeWidthStr;

use super::layout::{Bands, text_area};
use super::{Canvas, PromptHistory};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};

const COMPLETIONS_SHOWN: usize = 7;
const LONGEST_PASTE: usize = 4096;

/// Something that Tab would type.
#[derive(Clone, Debug)]
pub struct Completion {
    /// The whole text afterwards.
    pub text: String,
    pub label: Rich,
}

/// What there is to say about the text as it stands.
#[derive(Clone, Debug, Default)]
pub struct Advice {
    pub remark: Rich,
    pub completions: Vec<Completion>,
}

impl From<Rich> for Advice {
    fn from(remark: Rich) -> Self {
        Self { remark, completions: Vec::new() }
    }
}

/// What Enter hands in.
pub struct Answer<'a> {
    /// The action that opened the prompt.
    pub asker: Action,
    pub text: &'a str,
    /// The completion under the cursor.
    pub completion: Option<&'a str>,
    /// The same text has just been refused, and the user insists.
    pub is_repeated: bool,
}

/// What a key has done to a prompt.
pub enum Typed {
    Moved,
    Edited,
    Submitted,
    Cancelled,
    /// The key means nothing here.
    Foreign,
}

pub struct Prompt {
    pub asker: Action,
    label: &'static str,
    input: Input,
    colour: fn(&str) -> Rich,
    /// The first character is the whole answer.
    wants_letter: bool,
    advice: Advice,
    selected: usize,
    is_refused: bool,
    /// What Up brings back, and then Down; in both, the last comes first.
    older: Vec<String>,
    newer: Vec<String>,
}

impl Prompt {
    pub fn new(asker: Action, label: &'static str, text: &str) -> Self {
        Self {
            asker,
            label,
            input: Input::new(text.to_owned()),
            colour: |text| Rich::marked(Role::Text, text),
            wants_letter: false,
            advice: Advice::default(),
            selected: 0,
            is_refused: false,
            older: Vec::new(),
            newer: Vec::new(),
        }
    }

    pub fn for_letter(asker: Action, label: &'static str) -> Self {
        Self { wants_letter: true, ..Self::new(asker, label, "") }
    }

    pub fn coloured_by(self, colour: fn(&str) -> Rich) -> Self {
        Self { colour, ..self }
    }

    pub fn recall_from(&mut self, history: &PromptHistory) {
        let mut older = history.of(self.asker).to_vec();
        older.retain(|entry| entry != self.text().trim());
        self.older = older;
    }

    /// Adds what has been submitted to `history`.
    pub fn note_in(&self, history: &mut PromptHistory) {
        if !self.wants_letter {
            history.add(self.asker, self.text().trim());
        }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    pub fn answer(&self) -> Answer<'_> {
        let completion = self.advice.completions.get(self.selected);
        Answer {
            asker: self.asker,
            text: self.text().trim(),
            completion: completion.map(|completion| &*completion.text),
            is_repeated: self.is_refused,
        }
    }

    pub fn advise(&mut self, advice: Advice) {
        (self.advice, self.selected, self.is_refused) = (advice, 0, false);
    }

    /// After a mistake the prompt stays, so that nothing typed is lost.
    pub fn refuse(&mut self, reason: Rich) {
        (self.advice.remark, self.is_refused) = (reason, true);
    }

    pub fn press(&mut self, key: KeyEvent) -> Typed {
        match (key.code, key.modifiers) {
            (KeyCode::Enter, _) | (KeyCode::Char('j'), KeyModifiers::CONTROL) => Typed::Submitted,
            (KeyCode::Esc, _) | (KeyCode::Char('c'), KeyModifiers::CONTROL) => Typed::Cancelled,
            // Above the first completion lies the history.
            (KeyCode::Down, _) | (KeyCode::Char('n'), KeyModifiers::CONTROL) => {
                recall(&mut self.input, &mut self.newer, &mut self.older)
                    .unwrap_or_else(|| self.select_by(1))
            }
            (KeyCode::Up, _) | (KeyCode::Char('p'), KeyModifiers::CONTROL) => match self.selected {
                0 => recall(&mut self.input, &mut self.older, &mut self.newer)
                    .unwrap_or(Typed::Moved),
                _ => self.select_by(-1),
            },
            (KeyCode::BackTab, _) => self.select_by(-1),
            (KeyCode::Tab, _) => match self.advice.completions.get(self.selected) {
                Some(completion) => {
                    self.input = Input::new(completion.text.clone());
                    Typed::Edited
                }
                None => Typed::Moved,
            },
            _ => {
                to_input_request(&Event::Key(key)).map_or(Typed::Foreign, |edit| self.edit([edit]))
            }
        }
    }

    pub fn paste(&mut self, text: &str) -> Typed {
        let harmless = |c: char| InputRequest::InsertChar(if c.is_control() { ' ' } else { c });
        self.edit(text.trim().chars().take(LONGEST_PASTE).map(harmless))
    }

    fn edit(&mut self, edits: impl IntoIterator<Item = InputRequest>) -> Typed {
        // The text is the user's own again, so Down goes to its completions.
        self.older.extend(self.newer.drain(..).skip(1).rev());
        for edit in edits {
            self.input.handle(edit);
        }
        if self.wants_letter && !self.text().is_empty() { Typed::Submitted } else { Typed::Edited }
    }

    fn select_by(&mut self, offset: isize) -> Typed {
        let choices = self.advice.completions.len().max(1) as isize;
        self.selected = (self.selected as isize + offset).rem_euclid(choices) as usize;
        Typed::Moved
    }

    /// Returns where the caret is.
    pub fn draw(&self, canvas: &mut Canvas<'_>, bands: Bands) -> Option<Position> {
        self.draw_completions(canvas, bands.body);
        let label = canvas.line(bands.status, Rich::marked(Role::Key, format!(" {}", self.label)));
        let field =
            Rect { x: label.right(), width: bands.status.width - label.width, ..bands.status };
        let skipped = self.input.visual_scroll(usize::from(field.width).saturating_sub(1));
        let (mut shown, mut passed) = (self.text(), 0);
        while let Some(first) = shown.chars().next().filter(|_| passed < skipped) {
            passed += shown[..first.len_utf8()].width();
            shown = &shown[first.len_utf8()..];
        }
        canvas.line(field, (self.colour)(shown));
        let remark = match self.advice.remark.width() {
            0 if self.older.is_empty() => Rich::new(Role::Faint, "Enter confirms, Esc cancels"),
            0 => Rich::new(Role::Faint, "Enter confirms, Esc cancels, Up recalls"),
            _ => self.advice.remark.clone(),
        };
        canvas.line(bands.footer, Rich::marked(Role::Text, " ").join(remark));
        let column = self.input.visual_cursor().saturating_sub(skipped).min(field.width.into());
        Some(Position::new(field.x + column as u16, field.y)).filter(|&caret| field.contains(caret))
    }

    fn draw_completions(&self, canvas: &mut Canvas<'_>, body: Rect) {
        let all = &self.advice.completions;
        let shown =
            all.len().min(COMPLETIONS_SHOWN).min(usize::from(body.height).saturating_sub(2));
        if shown == 0 {
            return;
        }
        let height = shown as u16 + 2;
        let area = Rect { y: body.bottom() - height, height, width: body.width.min(100), ..body };
        canvas.clear(area);
        canvas.border(area);
        canvas.label(
            area.inner(Margin::new(1, 0)),
            Rich::new(Role::Faint, format!("{} of {}", self.selected + 1, all.len())),
        );
        let page = all.iter().enumerate().skip(self.selected / shown * shown);
        for ((index, completion), row) in page.zip(text_area(area).rows()) {
            canvas.line(row, completion.label.clone());
            if index == self.selected {
                canvas.pointer(row);
                canvas.cursor(row);
            }
        }
    }
}

/// Puts the last of `from` into `input`, and what was there into `to`.
fn recall(input: &mut Input, from: &mut Vec<String>, to: &mut Vec<String>) -> Option<Typed> {
    to.push(std::mem::replace(input, Input::new(from.pop()?)).into());
    Some(Typed::Edited)
}
