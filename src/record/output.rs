//! Where a recording goes. It grows in place, so that it can be followed, and survives a kill.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::base::{Place, Problem, save};

const STANDARD_OUTPUT: &str = "-";

pub struct Output(PathBuf);

impl Output {
    /// Checks, before the app is touched, that `path` can be written and holds no earlier work.
    pub fn new(path: &Path) -> Result<Self, Problem> {
        let has_content = |file: Metadata| !file.is_dir() && file.len() > 0;
        if path != Path::new(STANDARD_OUTPUT) && path.metadata().is_ok_and(has_content) {
            return Err(Problem::new(path.display(), Place::File, "exists already")
                .hint("name another file, or replace it with --force"));
        }
        Self::replacing(path)
    }

    /// Checks only that `path` can be written.
    pub fn replacing(path: &Path) -> Result<Self, Problem> {
        let output = Self(path.to_owned());
        if output.is_standard_output() {
            return Ok(output);
        }
        if path.is_dir() {
            return Err(Problem::new(path.display(), Place::File, "is a folder"));
        }
        save::check_writable(path).map_err(|error| output.failed(&error))?;
        Ok(output)
    }

    fn is_standard_output(&self) -> bool {
        self.0 == Path::new(STANDARD_OUTPUT)
    }

    /// For a recorder that needs a file which other processes can open.
    pub(super) fn file(&self) -> Option<&Path> {
        (!self.is_standard_output()).then_some(&self.0)
    }

    pub(super) fn create(&self) -> Result<Box<dyn Write>, Problem> {
        match self.is_standard_output() {
            true => Ok(Box::new(io::stdout())),
            false => Ok(Box::new(File::create(&self.0).map_err(|error| self.failed(&error))?)),
        }
    }

    pub(super) fn failed(&self, error: &io::Error) -> Problem {
        Problem::io(self.0.display(), error)
    }
}
