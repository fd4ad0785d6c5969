//! The way back from jumps, marks, and jumps to a position.

use crate::base::Problem;
use crate::tui::component::{Outbox, Request, Stage, Target, Tool, Whereabouts};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::{Advice, Answer, Prompt};

const REMEMBERED: usize = 200;

#[derive(Default)]
pub struct Jumps {
    behind: Vec<Whereabouts>,
    ahead: Vec<Whereabouts>,
}

impl Jumps {
    /// Notes the place that a jump leaves.
    fn leave(&mut self, place: Whereabouts) {
        self.ahead.clear();
        if self.behind.last() != Some(&place) {
            self.behind.drain(..self.behind.len().saturating_sub(REMEMBERED));
            self.behind.push(place);
        }
    }

    fn go_to_mark(&mut self, name: char, stage: &mut Stage, out: &mut Outbox) {
        let here = stage.whereabouts();
        match stage.marks.get(&name).cloned() {
            Some(place) if stage.return_to(&place) => self.leave(here),
            Some(_) => out.say(format!("The place of mark {name} is no longer in the files.")),
            None => out.say(format!("There is no mark {name}.")),
        }
    }
}

/// To the last place of `from` that still exists; false if there is none.
fn travel(from: &mut Vec<Whereabouts>, to: &mut Vec<Whereabouts>, stage: &mut Stage) -> bool {
    let here = stage.whereabouts();
    let has_moved = std::iter::from_fn(|| from.pop()).any(|place| stage.return_to(&place));
    to.extend(has_moved.then_some(here));
    has_moved
}

impl Tool for Jumps {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        match request {
            // The jump itself is the view's.
            Request::Go(_)
            | Request::Play(_)
            | Request::Act(Action::Why | Action::NextStuck | Action::Top | Action::Bottom) => {
                self.leave(stage.whereabouts());
                return false;
            }
            Request::Left(place) => self.leave(place.clone()),
            Request::Act(Action::Back) => {
                if !travel(&mut self.behind, &mut self.ahead, stage) {
                    out.say("There is no earlier place.");
                }
            }
            Request::Act(Action::Forward) => {
                if !travel(&mut self.ahead, &mut self.behind, stage) {
                    out.say("There is no later place.");
                }
            }
            &Request::Act(action @ Action::SetMark) => {
                out.ask(Prompt::for_letter(action, "Mark this place as (a letter): "))
            }
            &Request::Act(action @ Action::GoToMark) => {
                out.ask(Prompt::for_letter(action, "Go to mark: "))
            }
            Request::Act(Action::Position) if stage.workspace().sources.is_empty() => {
                out.say("No trace is loaded.")
            }
            &Request::Act(action @ Action::Position) => {
                out.ask(Prompt::new(action, "Go to position: ", ""))
            }
            _ => return false,
        }
        true
    }

    fn advise(&mut self, asker: Action, _: &str, stage: &mut Stage) -> Advice {
        let names: Vec<String> = stage.marks.keys().map(char::to_string).collect();
        match asker {
            Action::Position => Advice::default(),
            _ if names.is_empty() => Rich::new(Role::Faint, "No mark is set yet.").into(),
            _ => Rich::new(Role::Faint, format!("Marks: {}", names.join(" "))).into(),
        }
    }

    fn submit(
        &mut self,
        answer: Answer<'_>,
        stage: &mut Stage,
        out: &mut Outbox,
    ) -> Result<(), Problem> {
        match (answer.asker, answer.text.chars().next()) {
            (Action::Position, _) => {
                let cause = "a position is a number, as in the tree's first column";
                let position = answer.text.parse().map_err(|_| Problem::general(cause))?;
                out.request(Target::Position(position));
            }
            (Action::SetMark, Some(name)) => {
                stage.marks.insert(name, stage.whereabouts());
                out.say(format!("Marked as {name}."));
            }
            (_, Some(name)) => self.go_to_mark(name, stage, out),
            (_, None) => {}
        }
        Ok(())
    }

    fn offers(&self, action: Action, _: &Stage) -> Option<bool> {
        (action == Action::Back).then_some(!self.behind.is_empty())
    }
}
