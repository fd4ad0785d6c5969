//! Searches the focused pane as the pattern is typed.

use regex::Regex;

use crate::base::Problem;
use crate::tui::component::{Outbox, Request, Stage, Tool, Whereabouts};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::query;
use crate::tui::widgets::{Advice, Answer, Prompt, Seek};

#[derive(Default)]
pub struct Search {
    pattern: Option<Regex>,
    /// Where the search that is being typed started.
    origin: Option<Whereabouts>,
    /// Why it has found nothing.
    failure: Option<Rich>,
}

impl Search {
    fn again(&self, seek: Seek, stage: &mut Stage, out: &mut Outbox) {
        match &self.pattern {
            Some(pattern) if stage.search(pattern, seek) => {}
            Some(_) => out.say("No match."),
            None => {
                let key = stage.scene().key(Action::Search);
                out.say(format!("Nothing is searched for; {key} starts a search."));
            }
        }
    }
}

impl Tool for Search {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        match *request {
            Request::Act(action @ Action::Search) => {
                self.origin = Some(stage.hold());
                out.ask(Prompt::new(action, "/", ""));
            }
            Request::Act(Action::NextMatch) => self.again(Seek::Forward, stage, out),
            Request::Act(Action::PreviousMatch) => self.again(Seek::Backward, stage, out),
            Request::Act(Action::Escape) => return self.pattern.take().is_some(),
            _ => return false,
        }
        true
    }

    /// Goes back to the origin, and on to the first match of `text`.
    fn advise(&mut self, _: Action, text: &str, stage: &mut Stage) -> Advice {
        self.origin.iter().for_each(|origin| stage.rewind(origin));
        let parsed = query::pattern(text);
        // Half a regex, such as `setText(`, is most likely meant as it stands.
        let pattern = parsed.clone().or_else(|_| query::pattern(&regex::escape(text)));
        self.pattern = pattern.ok().filter(|_| !text.is_empty());
        let has_failed =
            self.pattern.as_ref().is_some_and(|pattern| !stage.search(pattern, Seek::FromHere));
        let reason = || parsed.err().unwrap_or_else(|| "No match.".to_owned());
        self.failure = has_failed.then(|| Rich::new(Role::Warning, reason()));
        self.failure.clone().unwrap_or_default().into()
    }

    fn submit(&mut self, _: Answer<'_>, _: &mut Stage, out: &mut Outbox) -> Result<(), Problem> {
        out.requests.extend(self.origin.take().map(Request::Left));
        out.notice = self.failure.take();
        Ok(())
    }

    fn cancel(&mut self, stage: &mut Stage) {
        self.origin.take().iter().for_each(|origin| stage.rewind(origin));
        self.pattern = None;
    }

    fn offers(&self, action: Action, _: &Stage) -> Option<bool> {
        (action == Action::NextMatch).then_some(self.pattern.is_some())
    }

    fn highlight(&self) -> Option<&Regex> {
        self.pattern.as_ref()
    }
}
