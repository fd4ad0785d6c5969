//! Help for the view on screen: its marks and words, and then its keys.

use crate::tui::component::{Outbox, Request, Stage, Tool};
use crate::tui::keys::{Action, BINDINGS, Scope};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::glossary::Term;
use crate::tui::widgets::{Dialog, Page};

const TERM_WIDTH: usize = 12;
const KEY_WIDTH: usize = 18;

pub struct Help;

impl Tool for Help {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        let Request::Act(Action::Help) = request else { return false };
        let (keymap, legend) = (&stage.scene().settings.keymap, stage.view().legend());
        let mut page = Page::of_prose(Role::Heading, legend.purpose);
        for &Term(role, shown, meaning) in legend.terms {
            let term = Rich::new(role, shown).padded(TERM_WIDTH);
            page.hanging(TERM_WIDTH, term.text(Role::Text, meaning));
        }
        for scope in Scope::ALL.into_iter().filter(|scope| scope.covers(stage.view_id())) {
            page.gap();
            page.heading(format!("Keys · {}", scope.title()));
            for binding in BINDINGS.iter().filter(|binding| binding.scope == scope) {
                let mut keys = keymap.names(binding.action);
                keys.truncate(2);
                let keys =
                    if keys.is_empty() { keymap.name(binding.action) } else { keys.join(" ") };
                let keys = Rich::new(Role::Key, keys).padded(KEY_WIDTH);
                page.hanging(KEY_WIDTH, keys.text(Role::Text, binding.help));
            }
        }
        out.show(Dialog::new("Help · marks and words, then keys", page));
        true
    }
}
