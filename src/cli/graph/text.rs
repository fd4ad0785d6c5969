//! The lifecycle diagram, for people.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Options;
use crate::base::environment::is_utf8_locale;
use crate::base::{OrderedMap, text::visible};
use crate::cli::console::{Console, Outcome};
use crate::diagram::{BoxKind, LEAST_WIDTH, LEGEND, Part, Span, to_ascii};
use crate::rules::Effect;
use crate::slice::Group;
use crate::workspace::{Rulebook, diagram_of};

const WIDTH_IN_A_PIPE: usize = 100;

/// One diagram for each type among `groups`, and then the legend.
pub fn write(
    book: &Rulebook,
    groups: &[Group],
    options: &Options,
    console: &mut Console,
) -> Outcome {
    let mut by_type = OrderedMap::<&str, Vec<&Group>>::default();
    groups.iter().for_each(|group| by_type.entry(&group.name).or_default().push(group));
    let width = options.width.or_else(terminal_width).map_or(WIDTH_IN_A_PIPE, usize::from);
    let is_ascii = options.ascii || !is_utf8_locale();
    let mut page = Page { console, width: width.max(LEAST_WIDTH), is_ascii };
    for (name, groups) in by_type {
        let protocol = options.protocol.iter().map(|protocol| format!(" as {protocol}"));
        let title = format!("{name}{}", String::from_iter(protocol));
        page.fill(visible(&title).chars().map(String::from), "", Style::new().bold())?;
        writeln!(page.console.out)?;
        for line in diagram_of(book, groups.into_iter()).draw(page.width, None).lines {
            line.iter().try_for_each(|Span { text, part }| page.write(text, style(part)))?;
            writeln!(page.console.out)?;
        }
        writeln!(page.console.out)?;
    }
    let legend = LEGEND.iter().map(|(mark, meaning)| format!("{mark} {meaning}"));
    Ok(page.fill(legend, "  ", Style::new().dimmed())?)
}

fn terminal_width() -> Option<u16> {
    let size = rustix::termios::tcgetwinsize(io::stdout()).ok()?;
    (size.ws_col > 0).then_some(size.ws_col)
}

fn style(part: &Part) -> Style {
    match part {
        Part::Frame { kind: BoxKind::Callback, .. } => AnsiColor::Blue.on_default(),
        Part::Frame { kind: BoxKind::Callin, .. } => AnsiColor::Magenta.on_default(),
        Part::Name { .. } => Style::new().bold(),
        Part::Call { effect: Effect::Allows, .. } => AnsiColor::Green.on_default(),
        Part::Call { effect: Effect::Disallows, .. } => AnsiColor::Red.on_default(),
        Part::Call { effect: Effect::Disables, .. } | Part::Word | Part::More { .. } => {
            Style::new().dimmed()
        }
        Part::Blank | Part::Frame { .. } | Part::Arrow { .. } | Part::Call { .. } => Style::new(),
    }
}

struct Page<'a> {
    console: &'a mut Console,
    width: usize,
    is_ascii: bool,
}

impl Page<'_> {
    fn write(&mut self, text: &str, style: Style) -> io::Result<()> {
        let style = if self.console.colours { style } else { Style::new() };
        let plain = |c: char| match to_ascii(c).or(c.is_ascii().then_some(c)) {
            Some(plain) => plain.to_string(),
            None => "?".repeat(c.width().unwrap_or(0)),
        };
        let text = if self.is_ascii { text.chars().map(plain).collect() } else { text.to_owned() };
        write!(self.console.out, "{style}{text}{style:#}")
    }

    /// Writes `pieces` in as few lines as the width allows.
    fn fill(
        &mut self,
        pieces: impl Iterator<Item = String>,
        between: &str,
        style: Style,
    ) -> io::Result<()> {
        let mut lines = Vec::<String>::new();
        for piece in pieces {
            match lines.last_mut() {
                Some(line) if line.width() + between.len() + piece.width() <= self.width => {
                    line.extend([between, &piece]);
                }
                _ => lines.push(piece),
            }
        }
        lines.iter().try_for_each(|line| {
            self.write(line, style)?;
            writeln!(self.console.out)
        })
    }
}
