//! Mines one type in the background, and saves the candidates.

use std::path::Path;

use crate::base::{Problem, progress::Progress, text::count};
use crate::mine::{self, Candidate, ENOUGH_SLICES, Method, Settings};
use crate::trace::java::simple_name;
use crate::tui::app::{App, Mining};
use crate::tui::keys::Action;
use crate::tui::prompt::Purpose;

impl App {
    pub(super) fn mine(&mut self, methods: &'static [Method]) {
        if self.cancel_mining() {
            return;
        }
        let Some(index) = self.selected_type() else { return self.say("Select a type to mine.") };
        let (group, name) = (
            self.workspace.slices_to_mine(index),
            simple_name(&self.workspace.check(index).group.name).to_owned(),
        );
        if group.slices.is_empty() {
            return self.say(format!("Too little data: no slice of {name} is loaded."));
        }
        let progress = Progress::default();
        self.mining = Some(Mining { name: name.clone(), progress: progress.clone() });
        self.in_background(move || {
            let candidates = mine::mine(&group, methods, &Settings::DEFAULT, &progress);
            move |app: &mut App| {
                if !progress.is_cancelled() {
                    app.take_candidates(&group.name, &name, group.slices.len(), candidates);
                }
            }
        });
    }

    /// False if nothing is being mined.
    pub(super) fn cancel_mining(&mut self) -> bool {
        let Some(mining) = self.mining.take() else { return false };
        mining.progress.cancel();
        self.say(format!("Mining {} is cancelled.", mining.name));
        true
    }

    /// The view stays as it is: the user may be in the middle of something.
    fn take_candidates(
        &mut self,
        type_name: &str,
        short_name: &str,
        slices: usize,
        candidates: Vec<Candidate>,
    ) {
        self.mining = None;
        let found = count(candidates.len(), "candidate");
        let keys = format!(
            "; {} triages, {} saves",
            self.key(Action::ShowTriage),
            self.key(Action::SaveCandidates)
        );
        let next = if candidates.is_empty() { "" } else { &keys };
        self.change_workspace(|workspace| workspace.add_candidates(type_name, candidates));
        self.refresh_panes();
        self.say(match slices < ENOUGH_SLICES {
            true => format!(
                "Too little data ({}): {found} for {short_name}{next}.",
                count(slices, "slice")
            ),
            false => format!("Mined {found} for {short_name}{next}."),
        });
    }

    pub(super) fn ask_to_save_candidates(&mut self) {
        match self.workspace.book().mined_count() {
            0 => self.say(format!(
                "Nothing is mined yet; {} mines the selected type.",
                self.key(Action::Mine)
            )),
            _ => self.ask(Purpose::SaveCandidates, "mined.rules"),
        }
    }

    pub(super) fn save_candidates(&mut self, path: &Path) -> Result<(), Problem> {
        self.change_workspace(|workspace| workspace.save_candidates(path))?;
        self.say(format!(
            "Saved {} to {}.",
            count(self.workspace.book().mined_count(), "candidate"),
            path.display()
        ));
        Ok(())
    }
}
