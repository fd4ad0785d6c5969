//! The app's source code around a call site.

use std::cell::RefCell;

use crate::base::Map;
use crate::tui::look::{Rich, Role, highlight};
use crate::tui::widgets::Page;
use crate::workspace::{AppCode, CodeRoot, Site};

/// Highlighting starts this many lines above what is shown, to know of an open comment.
const RUN_UP: usize = 20;

/// Numbered lines, or why there are none.
pub type Excerpt = Result<Vec<Rich>, String>;

pub struct Code {
    pub files: AppCode,
    /// By site and height.
    excerpts: RefCell<Map<(String, usize), Excerpt>>,
}

impl Code {
    pub fn new(root: CodeRoot) -> Self {
        Self { files: AppCode::new(root), excerpts: RefCell::default() }
    }

    /// For the same code.
    pub fn twin(&self) -> Self {
        Self::new(self.files.root().clone())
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

    pub fn page<L: Clone>(&self, site: &str, height: usize) -> Page<L> {
        let mut page = Page::default();
        match self.excerpt(site, height) {
            Ok(lines) => lines.into_iter().for_each(|line| page.line(line)),
            Err(why) => page.prose(Rich::new(Role::Faint, why)),
        }
        page
    }

    fn read_excerpt(&self, site: &str, height: usize, colour: fn(&[&str]) -> Vec<Rich>) -> Excerpt {
        let site = Site::parse(site);
        let text = self.files.read(&site)?.replace('\t', "    ");
        let lines: Vec<&str> = text.lines().collect();
        let line = site.line.ok_or("The recording has no line number for this call.")?;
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
