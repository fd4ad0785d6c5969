//! The app's source code at a call site.

use std::cell::{OnceCell, RefCell};
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::base::{Map, decode, limits, stream::Stream};
use crate::tui::look::{Rich, Role, highlight};
use crate::tui::widgets::Page;
use crate::workspace::builtin;

/// Highlighting starts this many lines above what is shown, to know of an open comment.
const RUN_UP: usize = 20;

pub enum CodeRoot {
    Unknown,
    Samples,
    Folder(PathBuf),
}

/// Numbered lines, or why there are none.
pub type Excerpt = Result<Vec<Rich>, String>;

pub struct Code {
    root: CodeRoot,
    /// By file name. Only these are ever opened, whatever path a trace names.
    files: OnceCell<Map<String, Vec<PathBuf>>>,
    /// By site and height.
    excerpts: RefCell<Map<(String, usize), Excerpt>>,
}

/// The path's parts and the line in `app/Main.java:12`, or in `app.Main$1:12`.
fn parse_site(site: &str) -> (Vec<&str>, Option<usize>) {
    let (place, line) =
        site.rsplit_once(':').map_or((site, None), |(place, line)| (place, line.parse().ok()));
    let stem = place.strip_suffix(".java").or(place.strip_suffix(".kt")).unwrap_or(place);
    (
        stem.split('$').next().unwrap_or(stem).split(['.', '/', '\\']).collect(),
        line.filter(|&line| line > 0),
    )
}

impl Code {
    pub fn new(root: CodeRoot) -> Self {
        Self { root, files: OnceCell::new(), excerpts: RefCell::default() }
    }

    /// Whether the user has said where the code is.
    pub fn is_in_folder(&self) -> bool {
        matches!(self.root, CodeRoot::Folder(_))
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

    fn read(&self, parts: &[&str]) -> Result<String, String> {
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

    /// `height` lines around `site`.
    pub fn excerpt(&self, site: &str, height: usize) -> Excerpt {
        let make = || self.read_excerpt(site, height, highlight::java);
        self.excerpts.borrow_mut().entry((site.to_owned(), height)).or_insert_with(make).clone()
    }

    /// As [`Self::excerpt`], without colours. Loading the grammar would delay a first screen.
    pub fn plain_excerpt(&self, site: &str, height: usize) -> Excerpt {
        self.read_excerpt(site, height, |lines| lines.iter().map(|&line| line.into()).collect())
    }

    /// The one line at `site`, without its indent.
    pub fn line(&self, site: &str) -> Option<String> {
        let (parts, line) = parse_site(site);
        Some(self.read(&parts).ok()?.lines().nth(line? - 1)?.trim().to_owned())
    }

    pub fn page<L: Clone>(&self, site: &str, height: usize) -> Page<L> {
        let mut page = Page::default();
        match self.excerpt(site, height) {
            Ok(lines) => lines.into_iter().for_each(|line| page.line(line)),
            Err(why) => page.prose(Rich::new(Role::Faint, why)),
        }
        page
    }

    fn read_excerpt(&self, site: &str, height: usize, colour: fn(&[&str]) -> Vec<Rich>) -> Excerpt {
        let (parts, line) = parse_site(site);
        let text = self.read(&parts)?.replace('\t', "    ");
        let lines: Vec<&str> = text.lines().collect();
        let line = line.ok_or("The recording has no line number for this call.")?;
        if line > lines.len() {
            return Err(format!(
                "The file has no line {line}; it may have changed since the recording."
            ));
        }
        let first = (line - 1).saturating_sub(height / 2);
        let (start, end) = (first.saturating_sub(RUN_UP), lines.len().min(first + height));
        let numbered = |(code, number): (Rich, usize)| {
            let (role, mark) =
                if number == line { (Role::Step, '▶') } else { (Role::Faint, ' ') };
            Rich::marked(role, format!("{mark}{number:4} ")).join(code)
        };
        let coloured = colour(&lines[start..end]).into_iter().zip(start + 1..);
        Ok(coloured.skip(first - start).map(numbered).collect())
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
        let code = Code::new(CodeRoot::Folder(folder.path().to_owned()));
        for (site, text) in [
            ("app.two.Main$1:7", "// two"),
            ("two/Main.java:7", "// two"),
            ("../../Main.java:7", "// one"),
        ] {
            let (parts, line) = parse_site(site);
            assert_eq!((code.read(&parts).unwrap().as_str(), line), (text, Some(7)));
        }
    }
}
