//! Writes rules, and notes on them.

mod completion;
mod draft;

use self::draft::Draft;
use crate::base::Problem;
use crate::rules::RuleId;
use crate::tui::component::{Outbox, Request, RulingKind, Stage, Tool};
use crate::tui::keys::Action;
use crate::tui::look::highlight;
use crate::tui::widgets::{Advice, Answer, Prompt};
use crate::workspace::Decision;

/// What the open prompt is for.
enum Writing {
    Note(RuleId),
    Rule(Draft),
}

#[derive(Default)]
pub struct Editor {
    writing: Option<Writing>,
}

impl Editor {
    fn ask_for_rule(&mut self, asker: Action, draft: Draft, text: &str, out: &mut Outbox) {
        self.writing = Some(Writing::Rule(draft));
        out.ask(Prompt::new(asker, "Rule: ", text).coloured_by(highlight::rule));
    }
}

impl Tool for Editor {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        let (&Request::Act(action), workspace) = (request, stage.workspace()) else { return false };
        match action {
            Action::NewRule => match stage.selected_type() {
                Some(group) => self.ask_for_rule(action, Draft::new(workspace, group), "", out),
                None => {
                    let key = stage.scene().key(Action::ShowTypes);
                    out.say(format!("Select a type first; {key} lists them."));
                }
            },
            Action::EditRule => {
                if let Some(rule) = stage.require_rule(out) {
                    let key = workspace.book().set().key(rule);
                    self.ask_for_rule(action, Draft::replacing(key), &key.rule.to_string(), out);
                }
            }
            Action::Note => {
                if let Some(rule) = stage.require_rule(out) {
                    self.writing = Some(Writing::Note(rule));
                    out.ask(Prompt::new(action, "Note: ", workspace.book().note(rule)));
                }
            }
            _ => return false,
        }
        true
    }

    fn advise(&mut self, _: Action, text: &str, stage: &mut Stage) -> Advice {
        match &self.writing {
            Some(Writing::Rule(draft)) => draft.advise(stage.workspace(), text),
            _ => Advice::default(),
        }
    }

    fn submit(
        &mut self,
        answer: Answer<'_>,
        stage: &mut Stage,
        out: &mut Outbox,
    ) -> Result<(), Problem> {
        let book = stage.workspace().book();
        match &self.writing {
            &Some(Writing::Note(rule)) => {
                let note = Some(answer.text.to_owned());
                let decision = Decision { note, ..Decision::on(book, rule, book.verdict(rule)) };
                out.request(RulingKind::Note.of([decision]));
            }
            Some(Writing::Rule(draft)) => match draft.decisions(book, answer.text)? {
                decisions if decisions.is_empty() => out.say("The rule is unchanged."),
                decisions => out.request(RulingKind::Rewrite.of(decisions)),
            },
            None => {}
        }
        Ok(())
    }

    fn offers(&self, action: Action, stage: &Stage) -> Option<bool> {
        matches!(action, Action::Note | Action::EditRule).then(|| stage.rule_at_hand().is_some())
    }
}
