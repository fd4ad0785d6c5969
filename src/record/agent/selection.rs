//! What to record, as the agent's settings.

use std::collections::BTreeSet;
use std::path::Path;

use super::Project;
use crate::base::{Place, Problem};

pub enum App {
    /// Patterns of class names.
    Named(Vec<String>),
    MainClassesOf(Project),
}

pub struct Selection {
    pub app: App,
    /// Patterns of classes that count as the framework's after all.
    pub ignored: Vec<String>,
    pub keeps_strings: bool,
    /// Callbacks to show where the app inherits them, beside those of the built-in rules.
    pub callbacks: BTreeSet<String>,
}

impl Selection {
    /// The file that `Settings.java` reads.
    pub(super) fn settings(
        &self,
        output: &Path,
        lock: &Path,
        log: &Path,
    ) -> Result<String, Problem> {
        let mut pairs = vec![
            // First, so that it takes the errors about the others.
            ("log", path_text(log)?),
            ("output", path_text(output)?),
            ("lock", path_text(lock)?),
            ("strings", self.keeps_strings.to_string()),
        ];
        match &self.app {
            App::Named(patterns) => pairs.extend(patterns.iter().map(|text| ("app", text.clone()))),
            App::MainClassesOf(project) => {
                for folder in project.class_folders() {
                    pairs.push(("classes", path_text(&folder)?));
                }
            }
        }
        pairs.extend(self.ignored.iter().map(|text| ("ignore", text.clone())));
        pairs.extend(self.callbacks.iter().map(|text| ("callback", text.clone())));
        Ok(pairs.into_iter().map(|(key, value)| format!("{key}={value}\n")).collect())
    }
}

fn path_text(path: &Path) -> Result<String, Problem> {
    let text = path.to_str().filter(|text| !text.contains('\n')).map(str::to_owned);
    text.ok_or_else(|| {
        Problem::new(path.display(), Place::File, "the agent needs a path of UTF-8 on one line")
    })
}
