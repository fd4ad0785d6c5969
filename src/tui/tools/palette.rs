//! Runs any action by its name.

use crate::base::Problem;
use crate::tui::component::{Outbox, Request, Stage, Target, Tool};
use crate::tui::keys::{Action, BINDINGS, Binding};
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::{Advice, Answer, Completion, Prompt};

pub struct Palette;

impl Tool for Palette {
    fn handle(&mut self, request: &Request, _: &mut Stage, out: &mut Outbox) -> bool {
        let &Request::Act(action @ Action::Palette) = request else { return false };
        out.ask(Prompt::new(action, ":", ""));
        true
    }

    /// The commands that apply in this view and match `text`, those that start with it first.
    fn advise(&mut self, _: Action, text: &str, stage: &mut Stage) -> Advice {
        let text = text.trim().to_lowercase();
        let is_match = |binding: &&Binding| {
            let help = binding.help.to_lowercase();
            binding.scope.covers(stage.view_id())
                && text
                    .split_whitespace()
                    .all(|word| binding.name.contains(word) || help.contains(word))
                && text.parse::<u64>().is_err()
        };
        let mut found: Vec<&Binding> = BINDINGS.iter().copied().filter(is_match).collect();
        found.sort_by_key(|binding| {
            (binding.name != text, !binding.name.starts_with(&text), !binding.name.contains(&text))
        });
        let completion = |binding: &Binding| {
            let key = stage.scene().settings.keymap.names(binding.action).into_iter().next();
            let label = Rich::marked(Role::Text, format!("{:17}", binding.name))
                .text(Role::Faint, binding.help)
                .aside()
                .fixed(Role::Key, key.unwrap_or_default());
            Completion { text: binding.name.to_owned(), label }
        };
        Advice { remark: Rich::default(), completions: found.into_iter().map(completion).collect() }
    }

    fn submit(
        &mut self,
        answer: Answer<'_>,
        stage: &mut Stage,
        out: &mut Outbox,
    ) -> Result<(), Problem> {
        if let Ok(position) = answer.text.parse() {
            out.request(Target::Position(position));
            return Ok(());
        }
        let name = answer.completion.unwrap_or(answer.text);
        let action = Action::try_from(name.to_owned()).map_err(Problem::general)?;
        let scope = action.binding().scope;
        if !scope.covers(stage.view_id()) {
            return Err(Problem::general(format!("{name} belongs to {}", scope.title())));
        }
        out.request(Request::Act(action));
        Ok(())
    }
}
