//! Edits the prompt, and acts on what was typed.

use std::path::PathBuf;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};

use crate::base::{Place, Problem};
use crate::tui::app::{App, problem_line};
use crate::tui::keys::Action;
use crate::tui::look::Rich;
use crate::tui::prompt::{Prompt, Purpose};

impl App {
    pub(super) fn ask(&mut self, purpose: Purpose, text: &str) {
        self.prompt = Some(Prompt::new(purpose, text));
        self.edit([]);
    }

    pub(super) fn type_key(&mut self, key: KeyEvent) {
        let Some(prompt) = &mut self.prompt else { return };
        let choices = prompt.completions.len().max(1);
        match (key.code, key.modifiers) {
            (KeyCode::Enter, _) | (KeyCode::Char('j'), KeyModifiers::CONTROL) => self.submit(),
            (KeyCode::Esc, _) | (KeyCode::Char('c'), KeyModifiers::CONTROL) => self.cancel_prompt(),
            (KeyCode::Char('z'), KeyModifiers::CONTROL) => self.apply(Action::Suspend),
            (KeyCode::Down, _) | (KeyCode::Char('n'), KeyModifiers::CONTROL) => {
                prompt.selected = (prompt.selected + 1) % choices
            }
            (KeyCode::Up | KeyCode::BackTab, _) | (KeyCode::Char('p'), KeyModifiers::CONTROL) => {
                prompt.selected = (prompt.selected + choices - 1) % choices
            }
            (KeyCode::Tab, _) => {
                if let Some(completion) = prompt.completions.get(prompt.selected) {
                    prompt.input = Input::new(completion.text.clone());
                    self.edit([]);
                }
            }
            _ => match to_input_request(&Event::Key(key)) {
                Some(request) => self.edit([request]),
                // Esc and the next key, arriving together.
                None if key.modifiers.contains(KeyModifiers::ALT) => {
                    self.cancel_prompt();
                    self.press_after_escape(key);
                }
                None => {}
            },
        }
    }

    pub(super) fn paste(&mut self, text: &str) {
        self.edit(
            text.trim()
                .chars()
                .take(4096)
                .map(|c| InputRequest::InsertChar(if c.is_control() { ' ' } else { c })),
        );
    }

    /// Applies `requests`, and answers the text as it then stands.
    fn edit(&mut self, requests: impl IntoIterator<Item = InputRequest>) {
        let Some(mut prompt) = self.prompt.take() else { return };
        for request in requests {
            prompt.input.handle(request);
        }
        let text = prompt.input.value();
        (prompt.remark, prompt.completions) = match &prompt.purpose {
            Purpose::Search(origin) => (self.search_from(origin, text), Vec::new()),
            Purpose::Filter => self.advise_on_filter(text),
            Purpose::Command => (Rich::default(), self.commands(text)),
            Purpose::Rule { block, replaces } => {
                self.advise_on_rule(block, replaces.as_ref(), text)
            }
            Purpose::SetMark | Purpose::GoToMark if let Some(name) = text.chars().next() => {
                return self.use_mark(name, matches!(prompt.purpose, Purpose::SetMark));
            }
            Purpose::SetMark | Purpose::GoToMark => (self.mark_names(), Vec::new()),
            _ => Default::default(),
        };
        self.prompt = Some(Prompt { selected: 0, may_replace: false, ..prompt });
    }

    fn cancel_prompt(&mut self) {
        if let Some(Purpose::Search(origin)) = self.prompt.take().map(|prompt| prompt.purpose) {
            self.search_from(&origin, "");
        }
        self.held_back.clear();
    }

    /// After a mistake the prompt stays, so that nothing typed is lost.
    fn submit(&mut self) {
        let Some(prompt) = self.prompt.take() else { return };
        let text = prompt.input.value().trim();
        let result = match prompt.purpose.clone() {
            Purpose::Journal => typed_path(text).and_then(|path| self.redirect(Some(&path))),
            Purpose::SaveCandidates => {
                self.output_path(&prompt).and_then(|path| self.save_candidates(&path))
            }
            Purpose::Export => self.output_path(&prompt).and_then(|path| self.export(&path)),
            Purpose::Search(origin) => {
                self.places.leave(origin);
                self.notice = Some(prompt.remark.clone()).filter(|remark| remark.width() > 0);
                Ok(())
            }
            Purpose::Filter => self.set_filter(text).map_err(Problem::general),
            Purpose::Position => self.go_to_position(text),
            Purpose::Command if text.parse::<u64>().is_ok() => self.go_to_position(text),
            Purpose::Command => self.run_command(
                prompt.completions.get(prompt.selected).map_or(text, |completion| &completion.text),
            ),
            Purpose::SetMark | Purpose::GoToMark => Ok(()),
            Purpose::Note(key) => {
                self.save_note(key, text);
                Ok(())
            }
            Purpose::Rule { block, replaces } => self.write_rule(block, replaces, text),
        };
        if let Err(problem) = result {
            self.prompt =
                Some(Prompt { remark: problem_line(&problem), may_replace: true, ..prompt });
        }
    }

    fn output_path(&self, prompt: &Prompt) -> Result<PathBuf, Problem> {
        let path = typed_path(prompt.input.value().trim())?;
        self.workspace.check_output(&path)?;
        if path.exists() && !prompt.may_replace {
            return Err(Problem::new(
                path.display(),
                Place::File,
                "exists; Enter again replaces it",
            ));
        }
        Ok(path)
    }
}

fn typed_path(text: &str) -> Result<PathBuf, Problem> {
    match text.strip_prefix("~/").zip(std::env::home_dir()) {
        Some((rest, home)) => Ok(home.join(rest)),
        None if text.is_empty() => Err(Problem::general("name a file")),
        None => Ok(text.into()),
    }
}
