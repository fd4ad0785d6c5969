//! Lines with marks under them, as a compiler shows them.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::text::visible;

/// No line is cut below this width: a terminal wraps what is longer.
const WIDTH: usize = 400;

pub struct Mark {
    /// Bytes of the line's text.
    pub span: Range<usize>,
    pub label: String,
    /// The place of the fault itself, and not of a cause.
    pub is_primary: bool,
}

pub struct Line {
    pub text: String,
    pub mark: Option<Mark>,
}

/// All its text may come from a file.
#[derive(Default)]
pub struct Excerpt {
    /// A word such as `violation`, and the headline.
    pub title: Option<(&'static str, String)>,
    pub origin: Option<String>,
    /// The number of the first line, if the lines are consecutive ones of a file.
    pub first_number: Option<usize>,
    pub lines: Vec<Line>,
    /// Each with its label.
    pub remarks: Vec<(String, String)>,
}

impl Excerpt {
    pub fn remark(&mut self, label: impl Into<String>, text: impl Into<String>) {
        self.remarks.push((label.into(), text.into()));
    }

    pub fn render(&self, has_colours: bool) -> String {
        let renderer =
            if has_colours { Renderer::styled() } else { Renderer::plain() }.term_width(WIDTH);
        // In one group, the lines would be announced as those of a second file.
        let head = self.title.as_ref().map(|(word, title)| {
            let origin = self.origin.iter().map(|origin| Origin::path(visible(origin)));
            Level::ERROR.with_name(*word).primary_title(visible(title)).elements(origin)
        });
        let remarks = self
            .remarks
            .iter()
            .map(|(label, text)| Level::NOTE.with_name(visible(label)).message(visible(text)));
        let body = Group::with_level(Level::ERROR).elements(self.snippet()).elements(remarks);
        let groups = head.into_iter().chain([body]).filter(|group| !group.is_empty());
        Vec::from_iter(groups.map(|group| renderer.render(&[group]))).join("\n")
    }

    fn snippet(&self) -> Option<Snippet<'_, Annotation<'_>>> {
        let (mut source, mut marks) = (String::new(), Vec::new());
        for Line { text, mark } in &self.lines {
            let shown_at = |byte: usize| source.len() + visible(&text[..byte]).len();
            marks.extend(mark.iter().map(|Mark { span, label, is_primary }| {
                let kind =
                    if *is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(shown_at(span.start)..shown_at(span.end))
                    .label((!label.is_empty()).then(|| visible(label)))
            }));
            source.extend([&*visible(text), "\n"]);
        }
        source.pop()?;
        let snippet = Snippet::source(source).fold(false).annotations(marks);
        Some(
            snippet
                .line_numbering(self.first_number.is_some())
                .line_start(self.first_number.unwrap_or(1)),
        )
    }
}
