//! Writes the plain and the accepted rules to a file, and first says what they would do.

use std::path::{Path, PathBuf};

use crate::base::{Place, Problem, save, text::count};
use crate::tui::component::{Fact, Offer, Outbox, Request, Stage, Tool};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::paths::{output_path, typed_path};
use crate::tui::widgets::{Advice, Answer, Dialog, Page, Prompt};

const FILE_NAME: &str = "accepted.rules";

#[derive(Clone, Copy)]
enum Choice {
    Export,
    ShowStuck,
    Cancel,
}

pub struct Export {
    /// The folders whose files are read, without links. Rules exported into one become an input,
    /// and would then stand as plain rules beside their own candidates.
    open_folders: Vec<PathBuf>,
    offer: Offer<Choice>,
}

impl Export {
    pub fn new(inputs: &[PathBuf]) -> Self {
        let folders =
            inputs.iter().filter(|path| path.is_dir()).flat_map(|path| path.canonicalize());
        Self { open_folders: folders.collect(), offer: Offer::default() }
    }

    fn is_in_open_folder(&self, path: &Path) -> bool {
        let folder = save::folder_of(path).canonicalize();
        folder.is_ok_and(|folder| self.open_folders.iter().any(|open| folder.starts_with(open)))
    }

    /// In the working folder, or else the nearest above it that is not open.
    fn suggestion(&self) -> Option<PathBuf> {
        let upwards = std::iter::successors(Some(PathBuf::from(FILE_NAME)), |path| {
            Some(Path::new("..").join(path))
        });
        let depth = std::env::current_dir().map_or(1, |folder| folder.components().count());
        let nearest = upwards.take(depth).find(|path| !self.is_in_open_folder(path));
        let at_home = std::env::home_dir().map(|home| home.join(FILE_NAME));
        let is_fit =
            |path: &PathBuf| !self.is_in_open_folder(path) && save::check_writable(path).is_ok();
        nearest.into_iter().chain(at_home).find(is_fit)
    }

    fn ask(&self, out: &mut Outbox) {
        let path = self.suggestion().unwrap_or_default();
        out.ask(Prompt::new(Action::Export, "Export to: ", &path.to_string_lossy()));
    }

    fn warn(&mut self, more: usize, stage: &Stage, out: &mut Outbox) {
        let book = stage.workspace().book();
        let mut page = Page::of_prose(
            Role::Warning,
            format!("The exported rules stick {} that are not stuck now.", count(more, "slice")),
        );
        page.prose(Rich::new(
            Role::Text,
            format!(
                "Export leaves out {}, and the rules that you have accepted depend on some of them.",
                count(book.undecided_count(), "undecided candidate")
            ),
        ));
        page.gap();
        page.line(Rich::from("Show what they stick").to(Choice::ShowStuck));
        page.line(Rich::from("Export all the same…").to(Choice::Export));
        page.line(Rich::from("Cancel").to(Choice::Cancel));
        out.show(Dialog::question("Export?", self.offer.make(page)));
    }
}

impl Tool for Export {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        let workspace = stage.workspace();
        match (request, self.offer.picked(request)) {
            (Request::Act(Action::Export), _) if workspace.book().exported_count() == 0 => {
                out.say("There is no plain or accepted rule to export.")
            }
            (Request::Act(Action::Export), _) => match workspace.stuck_only_by_export() {
                0 => self.ask(out),
                more => self.warn(more, stage, out),
            },
            (_, Some(Choice::Export)) => self.ask(out),
            (_, Some(Choice::ShowStuck)) => out
                .requests
                .extend([Action::ToggleAccepted, Action::ShowFindings].map(Request::Act)),
            (_, Some(Choice::Cancel)) => {}
            (_, None) => return false,
        }
        true
    }

    fn advise(&mut self, _: Action, text: &str, stage: &mut Stage) -> Advice {
        match typed_path(text.trim()).is_ok_and(|path| self.is_in_open_folder(&path)) {
            true => {
                Rich::new(Role::Warning, "That is in an open folder, so it would become an input.")
            }
            false => Rich::new(Role::Text, stage.workspace().export_summary()),
        }
        .into()
    }

    fn submit(
        &mut self,
        answer: Answer<'_>,
        stage: &mut Stage,
        out: &mut Outbox,
    ) -> Result<(), Problem> {
        let workspace = stage.workspace();
        let path = output_path(&answer, workspace)?;
        if self.is_in_open_folder(&path) && !answer.is_repeated {
            let cause = "would become an input; Enter again writes it";
            return Err(Problem::new(path.display(), Place::File, cause));
        }
        workspace.write(&path, &workspace.book().export())?;
        out.say(format!("Exported to {}: {}.", path.display(), workspace.export_summary()));
        Ok(())
    }

    fn facts(&self, stage: &Stage) -> Vec<Fact> {
        let more = stage.workspace().stuck_only_by_export();
        Vec::from_iter(
            (more > 0).then(|| Fact::urgent(Role::Warning, format!("export sticks {more}"))),
        )
    }
}
