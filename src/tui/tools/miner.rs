//! Mines one type in the background, and saves the candidates.

use std::sync::Arc;

use crate::base::{Problem, progress::Progress, text::count};
use crate::mine::{ENOUGH_SLICES, Harvest, Method, Settings};
use crate::trace::java::simple_name;
use crate::tui::component::{Job, Mover, Outbox, Request, Stage, Tool};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::paths::output_path;
use crate::tui::widgets::{Answer, Prompt};
use crate::workspace::material;

struct Mining {
    type_name: Arc<str>,
    progress: Progress,
    /// Also gives the number of slices that were mined.
    job: Job<(Harvest, usize)>,
}

#[derive(Default)]
pub struct Miner {
    mining: Option<Mining>,
}

impl Miner {
    fn start(&mut self, methods: &'static [Method], stage: &Stage, out: &mut Outbox) {
        let Some(index) = stage.selected_type() else { return out.say("Select a type to mine.") };
        let workspace = stage.workspace();
        let type_name = workspace.check(index).group.name.clone();
        let (sources, plan) = (workspace.sources.clone(), workspace.plain_plan());
        let (name, progress) = (type_name.clone(), Progress::default());
        let watched = progress.clone();
        let job = out.spawn(move || {
            let material = material(&sources, &plan);
            let harvest = material.mine(Some(&name), methods, &Settings::DEFAULT, &watched);
            (harvest, material.observed.slice_counts().get(&*name).copied().unwrap_or(0))
        });
        self.mining = Some(Mining { type_name, progress, job });
    }
}

impl Tool for Miner {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        let &Request::Act(action) = request else { return false };
        match action {
            Action::Mine | Action::MineAll | Action::Escape
                if let Some(mining) = self.mining.take() =>
            {
                mining.progress.cancel();
                out.say(format!("Mining {} is cancelled.", simple_name(&mining.type_name)));
            }
            Action::Mine => self.start(&[Method::Fit], stage, out),
            Action::MineAll => self.start(&Method::ALL, stage, out),
            Action::SaveCandidates if stage.workspace().book().mined_count() == 0 => {
                let key = stage.scene().key(Action::Mine);
                out.say(format!("Nothing is mined yet; {key} mines the selected type."));
            }
            Action::SaveCandidates => {
                out.ask(Prompt::new(action, "Save candidates to: ", "mined.rules"))
            }
            _ => return false,
        }
        true
    }

    fn submit(
        &mut self,
        answer: Answer<'_>,
        stage: &mut Stage,
        out: &mut Outbox,
    ) -> Result<(), Problem> {
        let path = output_path(&answer, stage.workspace())?;
        let candidates = count(stage.workspace().book().mined_count(), "candidate");
        stage.change(Mover::Elsewhere, |workspace| workspace.save_candidates(&path))?;
        out.say(format!("Saved {candidates} to {}.", path.display()));
        Ok(())
    }

    /// The view stays as it is: the user may be in the middle of something.
    fn settle(&mut self, stage: &mut Stage, out: &mut Outbox) {
        let Some((harvest, slices)) = self.mining.as_ref().and_then(|mining| mining.job.result())
        else {
            return;
        };
        let Some(Mining { type_name, .. }) = self.mining.take() else { return };
        let [triage, save] =
            [Action::ShowTriage, Action::SaveCandidates].map(|action| stage.scene().key(action));
        let (name, candidates) = (simple_name(&type_name), harvest.candidates().count());
        if slices == 0 {
            return out.say(format!("Too little data: no slice of {name} is loaded."));
        }
        let mut found = format!("{} for {name}", count(candidates, "candidate"));
        if harvest.held_back > 0 {
            found += &format!(", {} held back", harvest.held_back);
        }
        if candidates > 0 {
            found += &format!("; {triage} triages, {save} saves");
        }
        stage.apply(Mover::Elsewhere, |workspace| workspace.add_candidates(harvest));
        out.say(match slices < ENOUGH_SLICES {
            true => format!("Too little data ({}): {found}.", count(slices, "slice")),
            false => format!("Mined {found}."),
        });
    }

    fn offers(&self, action: Action, _: &Stage) -> Option<bool> {
        (action == Action::Escape && self.is_busy()).then_some(true)
    }

    fn status(&self, stage: &Stage) -> Option<Rich> {
        let Mining { type_name, progress, .. } = self.mining.as_ref()?;
        let text = format!("Mining {}: {}%", simple_name(type_name), progress.percent());
        let escape = stage.scene().key(Action::Escape);
        Some(Rich::new(Role::Heading, text).text(Role::Text, format!("  {escape} cancels")))
    }

    fn is_busy(&self) -> bool {
        self.mining.is_some()
    }
}
