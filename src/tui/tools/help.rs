//! The page of help.

use crate::tui::component::{Outbox, Request, Stage, Tool};
use crate::tui::keys::{Action, BINDINGS, Scope};
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::{Dialog, Page};

pub struct Help;

impl Tool for Help {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        let Request::Act(Action::Help) = request else { return false };
        let (keymap, mut page) = (&stage.scene().settings.keymap, Page::default());
        let mut scopes = Scope::ALL;
        scopes.sort_by_key(|scope| !scope.covers(stage.view_id()));
        for scope in scopes {
            page.gap();
            page.heading(scope.title());
            for binding in BINDINGS.iter().filter(|binding| binding.scope == scope) {
                let mut keys = keymap.names(binding.action);
                keys.truncate(2);
                let keys =
                    if keys.is_empty() { keymap.name(binding.action) } else { keys.join(" ") };
                page.hanging(
                    18,
                    Rich::marked(Role::Key, format!("  {keys:15} ")).text(Role::Text, binding.help),
                );
            }
        }
        page.gap();
        page.heading("Marks");
        for (role, mark, meaning) in [
            (Role::Stuck, "✗", "stuck: a step that the rules do not permit"),
            (Role::Violation, "!", "violation: an exception that the rules predicted"),
            (Role::Sound, "✓", "sound, or accepted; ★ is accepted as direct"),
            (Role::Step, "●", "a step of the slice; ○ holds steps; ◆ caused the stuck step"),
            (Role::Key, "▶", "the rule that a verdict in Browse is about"),
            (Role::Faint, "×", "that many calls that repeat or only pass through, folded"),
        ] {
            page.hanging(4, Rich::marked(role, format!("  {mark} ")).text(Role::Text, meaning));
        }
        out.show(Dialog::new("Keys", page));
        true
    }
}
