//! Sets the notes of a box in lines.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::notes::{Note, Topic};
use super::{Part, Span};

/// Before each line that goes on with a list.
const INDENT: &str = "  ";
const BETWEEN_LISTS: &str = " · ";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    /// Each list starts a line.
    Listed,
    /// A list starts where the one before it ends.
    RunIn,
}

/// The notes of one box, in order of precedence, and the width that they have.
pub struct Paragraph<'a> {
    pub notes: Vec<&'a Note>,
    pub width: usize,
}

impl Paragraph<'_> {
    /// As many notes as fit in `rows`, and a count of the others.
    pub fn fit(&self, rows: usize, flow: Flow) -> Vec<Vec<Span>> {
        let most = self.notes.len().min(rows * self.width / 2);
        let whole = self.set(most, flow);
        if whole.len() <= rows {
            return whole;
        }
        let (mut fitting, mut too_many) = (0, most);
        while fitting + 1 < too_many {
            let tried = fitting.midpoint(too_many);
            match self.set(tried, flow).len() <= rows {
                true => fitting = tried,
                false => too_many = tried,
            }
        }
        self.set(fitting, flow)
    }

    /// The first `shown` notes, and a count of the others.
    pub fn set(&self, shown: usize, flow: Flow) -> Vec<Vec<Span>> {
        let (shown, hidden) = self.notes.split_at(shown);
        let mut shown = shown.to_vec();
        shown.sort_by_key(|note| &note.heading);
        let mut setter = Setter { lines: Vec::new(), used: 0, width: self.width };
        let mut follows_once = false;
        for list in shown.chunk_by(|one, other| one.heading == other.heading) {
            setter.list(list, if follows_once { Flow::RunIn } else { flow });
            follows_once = list[0].heading.topic == Topic::Once;
        }
        if !hidden.is_empty() {
            let rules = hidden.iter().flat_map(|note| &note.rules).copied().collect();
            let more = Span::new(format!("+{} more", hidden.len()), Part::More { rules });
            let is_of_last_list = shown
                .last()
                .is_some_and(|last| hidden.iter().all(|note| note.heading == last.heading));
            match is_of_last_list {
                true => setter.go_on(more, 0),
                false => setter.begin(more, 0, Flow::RunIn),
            }
        }
        setter.lines
    }
}

struct Setter {
    lines: Vec<Vec<Span>>,
    /// The columns of the last line.
    used: usize,
    width: usize,
}

impl Setter {
    fn list(&mut self, notes: &[&Note], flow: Flow) {
        let longest = self.width - INDENT.len() - "?,".len();
        let word = |word| Span::new(shorten(word, longest), Part::Word);
        let name = |note: &&Note| {
            let (rules, is_candidate) = (note.rules.clone(), note.is_candidate);
            let part = Part::Call { rules, effect: note.heading.topic.effect(), is_candidate };
            Span::new(shorten(&note.name, longest) + if is_candidate { "?" } else { "" }, part)
        };
        let words: Vec<Span> = notes[0].heading.words().map(word).collect();
        let (heading, spans) = (words.len(), words.len() + notes.len());
        let all: Vec<Span> = words.into_iter().chain(notes.iter().map(name)).collect();
        // A heading stays with its first name, if a line can hold both.
        let kept_with_first: usize = all[1..=heading].iter().map(|s| 1 + s.text.width()).sum();
        for (index, span) in all.into_iter().enumerate() {
            let comma = if (heading..spans - 1).contains(&index) { "," } else { "" };
            match index {
                0 => self.begin(span, kept_with_first + 1, flow),
                _ => self.go_on(span, comma.len()),
            }
            if !comma.is_empty() {
                self.push(Span::new(comma, Part::Word));
            }
        }
    }

    /// Starts a list with `span`, after which `spare` columns are wanted.
    fn begin(&mut self, span: Span, spare: usize, flow: Flow) {
        let fits = self.used + BETWEEN_LISTS.width() + span.text.width() + spare <= self.width;
        if flow == Flow::RunIn && fits && !self.lines.is_empty() {
            self.push(Span::new(BETWEEN_LISTS, Part::Word));
        } else {
            self.break_line();
        }
        self.push(span);
    }

    fn go_on(&mut self, span: Span, spare: usize) {
        if self.used + 1 + span.text.width() + spare <= self.width {
            self.push(Span::new(" ", Part::Word));
        } else {
            self.break_line();
            self.push(Span::new(INDENT, Part::Blank));
        }
        self.push(span);
    }

    fn break_line(&mut self) {
        self.lines.push(Vec::new());
        self.used = 0;
    }

    fn push(&mut self, span: Span) {
        self.used += span.text.width();
        self.lines.last_mut().expect("a list begins a line").push(span);
    }
}

/// `name` in at most `width` columns. It loses its middle, as both ends tell names apart.
pub fn shorten(name: &str, width: usize) -> String {
    fn within<'a>(letters: impl Iterator<Item = &'a str>, width: usize) -> usize {
        let mut used = 0;
        let fitting = letters.take_while(|letter| {
            used += letter.width();
            used <= width
        });
        fitting.map(str::len).sum()
    }
    if name.width() <= width {
        return name.to_owned();
    }
    let head = &name[..within(name.graphemes(true), width / 3)];
    let tail = within(name.graphemes(true).rev(), width - head.width() - 1);
    format!("{head}…{}", &name[name.len() - tail..])
}
