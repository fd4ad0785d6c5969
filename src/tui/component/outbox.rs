//! Where a component leaves what it wants said, shown or done.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};

use super::Request;
use crate::base::Problem;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::problem_line;
use crate::tui::widgets::{Dialog, Page, Prompt};

/// What only the terminal's side can do.
pub enum Errand {
    Quit,
    Suspend,
    Redraw,
    Copy(String),
    /// From now on, these are the files and folders whose change matters.
    Watch(Vec<PathBuf>),
    /// Runs on another thread, and then wakes the explorer.
    Work(Box<dyn FnOnce() + Send>),
}

/// Takes the keys until it closes.
pub enum Popup {
    Dialog(Dialog<Request>),
    Prompt(Prompt),
}

#[derive(Default)]
pub struct Outbox {
    pub requests: VecDeque<Request>,
    /// Shown until the next key.
    pub notice: Option<Rich>,
    pub popup: Option<Popup>,
    pub errands: Vec<Errand>,
}

impl Outbox {
    pub fn request(&mut self, request: impl Into<Request>) {
        self.requests.push_back(request.into());
    }

    pub fn say(&mut self, text: impl AsRef<str>) {
        self.notice = Some(Rich::new(Role::Text, text));
    }

    pub fn complain(&mut self, problem: &Problem) {
        self.notice = Some(problem_line(problem));
    }

    pub fn show(&mut self, dialog: Dialog<Request>) {
        self.popup = Some(Popup::Dialog(dialog));
    }

    pub fn ask(&mut self, prompt: Prompt) {
        self.popup = Some(Popup::Prompt(prompt));
    }

    pub fn copy(&mut self, text: String) {
        self.say(format!("Copied: {text}"));
        self.errands.push(Errand::Copy(text));
    }

    pub fn spawn<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Job<T> {
        let (sender, receiver) = mpsc::channel();
        self.errands.push(Errand::Work(Box::new(move || drop(sender.send(work())))));
        Job(receiver)
    }
}

/// Work in the background. To drop it is to drop its result.
pub struct Job<T>(Receiver<T>);

impl<T> Job<T> {
    pub fn result(&self) -> Option<T> {
        self.0.try_recv().ok()
    }
}

/// The choices of a dialog, in terms that only their owner knows.
pub struct Offer<L>(Vec<L>);

impl<L> Default for Offer<L> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<L: Clone> Offer<L> {
    /// Keeps the choices of `page`, and has each come back as a [`Request::Pick`].
    pub fn make(&mut self, page: Page<L>) -> Page<Request> {
        self.0.clear();
        page.map(|choice| {
            self.0.push(choice);
            Request::Pick(self.0.len() - 1)
        })
    }

    pub fn picked(&self, request: &Request) -> Option<L> {
        let &Request::Pick(index) = request else { return None };
        self.0.get(index).cloned()
    }
}
