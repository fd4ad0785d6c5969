//! Paths that the user types.

use std::path::PathBuf;

use crate::base::{Place, Problem};
use crate::tui::widgets::Answer;
use crate::workspace::Workspace;

pub fn typed_path(text: &str) -> Result<PathBuf, Problem> {
    match text.strip_prefix("~/").zip(std::env::home_dir()) {
        Some((rest, home)) => Ok(home.join(rest)),
        None if text.is_empty() => Err(Problem::general("name a file")),
        None => Ok(text.into()),
    }
}

/// A file to write. One that exists is replaced only if the user insists, and an input never.
pub fn output_path(answer: &Answer<'_>, workspace: &Workspace) -> Result<PathBuf, Problem> {
    let path = typed_path(answer.text)?;
    workspace.check_output(&path)?;
    if path.exists() && !answer.is_repeated {
        return Err(Problem::new(path.display(), Place::File, "exists; Enter again replaces it"));
    }
    Ok(path)
}
