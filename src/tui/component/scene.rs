//! What every component may read.

use ratatui::layout::Rect;

use crate::base::Problem;
use crate::tui::keys::Action;
use crate::tui::settings::Settings;
use crate::tui::shared::code::Code;
use crate::workspace::{Forecast, Workspace};

pub struct Scene {
    pub workspace: Workspace,
    pub settings: Settings,
    pub code: Code,
    /// The fingerprint of the traces, as the user first saw them.
    pub traces: u64,
    /// The part of the screen that the view has.
    pub body: Rect,
    /// What could not be loaded or applied.
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    /// `None` while the search is running, and if there is no recording to search.
    pub forecast: Option<Forecast>,
}

impl Scene {
    /// The name of the key for `action`.
    pub fn key(&self, action: Action) -> String {
        self.settings.keymap.name(action)
    }
}
