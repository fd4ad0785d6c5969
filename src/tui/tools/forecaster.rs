//! Searches for predictions in the background, and again whenever the rules or the traces change.

use crate::base::{progress::Progress, text::count};
use crate::tui::component::{Fact, Job, Outbox, Request, Stage, Tool};
use crate::tui::keys::{Action, ViewId};
use crate::tui::look::Role;
use crate::workspace::Forecast;

#[derive(Default)]
pub struct Forecaster {
    /// Of the workspace, as it was last searched.
    revision: Option<u64>,
    search: Option<(Progress, Job<Forecast>)>,
    /// How many possible crashes the last search found.
    known: usize,
}

impl Tool for Forecaster {
    fn handle(&mut self, _: &Request, _: &mut Stage, _: &mut Outbox) -> bool {
        false
    }

    fn settle(&mut self, stage: &mut Stage, out: &mut Outbox) {
        let revision = Some(stage.workspace().revision());
        if std::mem::replace(&mut self.revision, revision) != revision {
            self.search.take().iter().for_each(|(progress, _)| progress.cancel());
            let progress = Progress::default();
            let search = stage.workspace().forecaster(progress.clone());
            self.search = search.map(|search| (progress, out.spawn(search)));
        }
        let Some(forecast) = self.search.as_ref().and_then(|(_, job)| job.result()) else { return };
        let is_news =
            forecast.crashes.len() > std::mem::replace(&mut self.known, forecast.crashes.len());
        if is_news && out.notice.is_none() && stage.view_id() != ViewId::Findings {
            let key = stage.scene().key(Action::ShowFindings);
            out.say(format!(
                "Another order of events gives {}. {key} shows how.",
                count(self.known, "possible crash")
            ));
        }
        self.search = None;
        stage.set_forecast(forecast);
    }

    fn facts(&self, stage: &Stage) -> Vec<Fact> {
        let number = stage.scene().forecast.as_ref().map_or(0, |forecast| forecast.crashes.len());
        Vec::from_iter(
            (number > 0).then(|| Fact::new(Role::Warning, count(number, "possible crash"))),
        )
    }
}
