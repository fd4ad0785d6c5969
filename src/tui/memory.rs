//! What the explorer keeps between runs, in the XDG state folder: the place in each set of files,
//! and what was entered at prompts. A file there that cannot be read is simply not used.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::component::Places;
use super::widgets::PromptHistory;
use crate::base::{Problem, save};

/// The places of only so many sets of files are kept.
const KEPT: usize = 200;

/// How the user left some files.
#[derive(Serialize, Deserialize)]
pub struct Visit {
    paths: Vec<PathBuf>,
    /// Differs once a trace has changed.
    pub traces: u64,
    pub places: Places,
    /// The journal that they named in the explorer.
    pub journal: Option<PathBuf>,
}

pub struct Memory {
    folder: PathBuf,
    /// What is open, in a form that does not depend on the working folder or the order. Empty if
    /// that cannot be opened again, as with a pipe.
    paths: Vec<PathBuf>,
}

impl Memory {
    pub fn new(folder: PathBuf, open: &[PathBuf]) -> Self {
        let real = |path: &PathBuf| {
            path.canonicalize().ok().filter(|path| path.is_file() || path.is_dir())
        };
        let mut paths = open.iter().map(real).collect::<Option<Vec<_>>>().unwrap_or_default();
        paths.sort();
        paths.dedup();
        Self { folder, paths }
    }

    fn visit_file(&self) -> Option<PathBuf> {
        let mut hasher = DefaultHasher::new();
        self.paths.hash(&mut hasher);
        let name = format!("places/{:016x}.json", hasher.finish());
        (!self.paths.is_empty()).then(|| self.folder.join(name))
    }

    pub fn last_visit(&self) -> Option<Visit> {
        read(&self.visit_file()?).filter(|visit: &Visit| visit.paths == self.paths)
    }

    /// Keeps the marks of other explorers, and the earlier journal unless there is a new one.
    pub fn save_visit(
        &self,
        traces: u64,
        mut places: Places,
        journal: Option<&Path>,
    ) -> Result<(), Problem> {
        let Some(file) = self.visit_file() else { return Ok(()) };
        let mut journal = journal.and_then(|path| path.canonicalize().ok());
        if let Some(earlier) = self.last_visit() {
            places.marks = earlier.places.marks.into_iter().chain(places.marks).collect();
            journal = journal.or(earlier.journal);
        }
        write(&file, &Visit { paths: self.paths.clone(), traces, places, journal })?;
        let entries = fs::read_dir(save::folder_of(&file)).into_iter().flatten().flatten();
        let mut files = Vec::from_iter(entries.map(|entry| entry.path()));
        if files.len() > KEPT {
            files.sort_by_cached_key(|file| {
                fs::metadata(file).and_then(|file| file.modified()).ok()
            });
            files[..files.len() - KEPT].iter().for_each(|oldest| drop(fs::remove_file(oldest)));
        }
        Ok(())
    }

    pub fn history(&self) -> PromptHistory {
        read(&self.folder.join("history.json")).unwrap_or_default()
    }

    /// Beside what other explorers have saved meanwhile.
    pub fn save_history(&self, ours: &PromptHistory) -> Result<(), Problem> {
        let known = self.history();
        let mut merged = known.clone();
        merged.merge(ours);
        if merged == known { Ok(()) } else { write(&self.folder.join("history.json"), &merged) }
    }
}

fn read<T: DeserializeOwned>(file: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(Some(file).filter(|file| file.is_file())?).ok()?).ok()
}

fn write(file: &Path, content: &impl Serialize) -> Result<(), Problem> {
    let written = serde_json::to_string(content).map_err(std::io::Error::other).and_then(|text| {
        fs::create_dir_all(save::folder_of(file))?;
        save::write_whole(file, &text)
    });
    written.map_err(|error| Problem::io(file.display(), &error))
}
