//! Finds the app's source file for a call site.

use std::cell::OnceCell;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::builtin;
use crate::base::{Map, decode, limits, stream::Stream};

#[derive(Clone)]
pub enum CodeRoot {
    Unknown,
    Samples,
    Folder(PathBuf),
}

/// A call site, such as `app/Main.java:12` or `app.Main$1:12`.
pub struct Site<'a> {
    /// The folders or packages, and the file's name without its ending.
    parts: Vec<&'a str>,
    ending: &'static str,
    pub line: Option<usize>,
}

impl<'a> Site<'a> {
    pub fn parse(site: &'a str) -> Self {
        let (place, line) =
            site.rsplit_once(':').map_or((site, None), |(place, line)| (place, line.parse().ok()));
        let ending = if place.ends_with(".kt") { ".kt" } else { ".java" };
        let stem = place.strip_suffix(ending).unwrap_or(place);
        let parts = stem.split('$').next().unwrap_or(stem).split(['.', '/', '\\']);
        Self {
            parts: parts.filter(|part| !part.is_empty()).collect(),
            ending,
            line: line.filter(|&line| line > 0),
        }
    }

    /// The file's path below some source folder, as far as the site tells it.
    pub fn guessed_path(&self) -> PathBuf {
        (self.parts.join("/") + self.ending).into()
    }
}

pub struct AppCode {
    root: CodeRoot,
    /// By file name. Only these are ever opened, whatever path a trace names.
    files: OnceCell<Map<String, Vec<PathBuf>>>,
}

impl AppCode {
    pub fn new(root: CodeRoot) -> Self {
        Self { root, files: OnceCell::new() }
    }

    pub fn root(&self) -> &CodeRoot {
        &self.root
    }

    /// Whether the user has said where the code is.
    pub fn is_in_folder(&self) -> bool {
        matches!(self.root, CodeRoot::Folder(_))
    }

    /// The file of `site` in the user's folder.
    pub fn path(&self, site: &Site<'_>) -> Option<&PathBuf> {
        let CodeRoot::Folder(folder) = &self.root else { return None };
        self.find(folder, &site.parts)
    }

    /// The one line at `site`, without its indent.
    pub fn line(&self, site: &str) -> Option<String> {
        let site = Site::parse(site);
        Some(self.read(&site).ok()?.lines().nth(site.line? - 1)?.trim().to_owned())
    }

    fn find(&self, folder: &Path, parts: &[&str]) -> Option<&PathBuf> {
        let files = self.files.get_or_init(|| {
            let mut files = Map::<_, Vec<_>>::default();
            for entry in WalkDir::new(folder)
                .sort_by_file_name()
                .into_iter()
                .flatten()
                .filter(|entry| entry.file_type().is_file())
            {
                let name = entry.file_name().to_string_lossy();
                if let Some(stem) = name.strip_suffix(".java").or(name.strip_suffix(".kt")) {
                    files.entry(stem.to_owned()).or_default().push(entry.path().to_owned());
                }
            }
            files
        });
        // Among namesakes, the one whose folders match most of the package.
        let agreement = |path: &&PathBuf| {
            path.iter()
                .rev()
                .zip(parts.iter().rev())
                .skip(1)
                .take_while(|(folder, part)| folder == *part)
                .count()
        };
        files.get(*parts.last()?)?.iter().rev().max_by_key(agreement)
    }

    /// The file of `site`, or why there is none.
    pub fn read(&self, Site { parts, .. }: &Site<'_>) -> Result<String, String> {
        let missing = |place: &dyn std::fmt::Display| {
            format!("No source for {} is in {place}.", parts.join("."))
        };
        let stream = match &self.root {
            CodeRoot::Unknown => {
                return Err("Start with --source DIR to see the app's code here.".to_owned());
            }
            CodeRoot::Samples => {
                let sample = builtin::sample_sources().find(|(name, _)| {
                    Path::new(name)
                        .file_stem()
                        .is_some_and(|stem| parts.last().is_some_and(|&last| stem == last))
                });
                Stream::peek(Cursor::new(sample.ok_or_else(|| missing(&"the samples"))?.1))
            }
            CodeRoot::Folder(folder) => {
                let path = self.find(folder, parts).ok_or_else(|| missing(&folder.display()))?;
                Stream::peek(
                    File::open(path).map_err(|error| format!("{}: {error}", path.display()))?,
                )
            }
        };
        std::io::read_to_string(decode::to_utf8(stream).take(limits::LINE_BYTES as u64))
            .map_err(|error| error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_package_picks_among_namesakes() {
        let folder = tempfile::tempdir().unwrap();
        for package in ["one", "two"] {
            std::fs::create_dir(folder.path().join(package)).unwrap();
            std::fs::write(folder.path().join(package).join("Main.java"), format!("// {package}"))
                .unwrap();
        }
        let code = AppCode::new(CodeRoot::Folder(folder.path().to_owned()));
        for (site, text) in [
            ("app.two.Main$1:7", "// two"),
            ("two/Main.java:7", "// two"),
            ("../../Main.java:7", "// one"),
        ] {
            let site = Site::parse(site);
            assert_eq!((code.read(&site).unwrap().as_str(), site.line), (text, Some(7)));
        }
    }
}
