//! Asks before work is dropped by quitting.

use crate::base::text::count;
use crate::tui::component::{Errand, Offer, Outbox, Request, Stage, Tool};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::{Dialog, Page};

#[derive(Clone, Copy)]
enum Choice {
    Save,
    Quit,
    Cancel,
}

#[derive(Default)]
pub struct Quit {
    offer: Offer<Choice>,
}

impl Tool for Quit {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        let unsaved = || stage.workspace().book().unsaved_candidates();
        match (request, self.offer.picked(request)) {
            (Request::Act(Action::Quit), _) if unsaved() > 0 => {
                let loss = format!("{} mined here would be lost.", count(unsaved(), "candidate"));
                let mut page = Page::of_prose(Role::Warning, loss);
                page.gap();
                page.line(Rich::from("Save them first…").to(Choice::Save));
                page.line(Rich::from("Quit without them").to(Choice::Quit));
                page.line(Rich::from("Cancel").to(Choice::Cancel));
                out.show(Dialog::question("Quit?", self.offer.make(page)));
            }
            (Request::Act(Action::Quit), _) | (_, Some(Choice::Quit)) => {
                out.errands.push(Errand::Quit)
            }
            (_, Some(Choice::Save)) => out.request(Request::Act(Action::SaveCandidates)),
            (_, Some(Choice::Cancel)) => {}
            (_, None) => return false,
        }
        true
    }
}
