//! Asks for the filter of the view on screen.

use crate::base::Problem;
use crate::tui::component::{Outbox, Request, Stage, Tool};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::{Advice, Answer, Completion, Prompt};

pub struct Filter;

fn is_filtered(stage: &Stage) -> bool {
    stage.view().filter().is_some_and(|text| !text.is_empty())
}

impl Tool for Filter {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        match (request, stage.view().filter()) {
            (Request::Act(Action::Filter), None) => out.say("There is nothing to filter here."),
            (Request::Act(Action::Filter), Some(text)) => {
                out.ask(Prompt::new(Action::Filter, "Filter: ", format!("{text} ").trim_start()))
            }
            // The filter is the last thing that Esc undoes.
            (Request::Act(Action::Escape), _)
                if is_filtered(stage) && !stage.view().offers(Action::Escape, stage.scene()) =>
            {
                if stage.set_filter("").is_ok() {
                    out.say("The filter is cleared.");
                }
            }
            _ => return false,
        }
        true
    }

    fn advise(&mut self, _: Action, text: &str, stage: &mut Stage) -> Advice {
        let (terms, mistake) = stage.view().filter_advice(text, stage.scene());
        let (before, word) = text.split_at(text.rfind(' ').map_or(0, |space| space + 1));
        let fits =
            |term: &String| term != word && term.to_lowercase().contains(&word.to_lowercase());
        let completion = |term: String| Completion {
            text: format!("{before}{term} "),
            label: Rich::new(Role::Text, term),
        };
        let completions: Vec<_> = terms.into_iter().filter(fits).map(completion).collect();
        let remark = match mistake.filter(|_| completions.is_empty()) {
            Some(mistake) => Rich::new(Role::Warning, mistake),
            None => Rich::new(
                Role::Faint,
                "field:value terms and a regex; Tab completes; empty shows all",
            ),
        };
        Advice { remark, completions }
    }

    fn submit(
        &mut self,
        answer: Answer<'_>,
        stage: &mut Stage,
        _: &mut Outbox,
    ) -> Result<(), Problem> {
        stage.set_filter(answer.text).map_err(Problem::general)
    }

    fn offers(&self, action: Action, stage: &Stage) -> Option<bool> {
        (action == Action::Escape && is_filtered(stage)).then_some(true)
    }
}
