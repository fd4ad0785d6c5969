//! Writes the plain and the accepted rules to a file.

use crate::base::{Problem, text::count};
use crate::tui::component::{Outbox, Request, Stage, Tool};
use crate::tui::keys::Action;
use crate::tui::shared::paths::output_path;
use crate::tui::widgets::{Answer, Prompt};

pub struct Export;

impl Tool for Export {
    fn handle(&mut self, request: &Request, _: &mut Stage, out: &mut Outbox) -> bool {
        let &Request::Act(action @ Action::Export) = request else { return false };
        out.ask(Prompt::new(action, "Export to: ", "accepted.rules"));
        true
    }

    fn submit(
        &mut self,
        answer: Answer<'_>,
        stage: &mut Stage,
        out: &mut Outbox,
    ) -> Result<(), Problem> {
        let workspace = stage.workspace();
        let (path, (text, rules)) = (output_path(&answer, workspace)?, workspace.book().export());
        if rules == 0 {
            return Err(Problem::general("there is no plain or accepted rule to export"));
        }
        workspace.write(&path, &text)?;
        out.say(format!("Exported {} to {}.", count(rules, "rule"), path.display()));
        Ok(())
    }
}
