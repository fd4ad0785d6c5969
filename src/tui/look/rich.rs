//! A line of styled text that knows which of its parts to cut first.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::Role;
use crate::base::text::visible;
use crate::rules::Rule;
use crate::slice::{Message, Moment, Signature, Step, Word};

/// When a line is too long, parts give way in this order, so that a method's name survives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Give {
    Extra,
    Detail,
    Qualifier,
    Name,
    Never,
}

#[derive(Clone, Debug)]
struct Span {
    text: String,
    role: Role,
    give: Give,
}

/// All text enters through [`Rich::push`], which spells out control characters.
#[derive(Clone, Debug, Default)]
pub struct Rich {
    spans: Vec<Span>,
    /// The spans from this index on stand at the right edge.
    aside_from: Option<usize>,
}

impl From<Message> for Role {
    fn from(message: Message) -> Self {
        match message {
            Message::Event => Self::Event,
            Message::Callin => Self::Callin,
        }
    }
}

impl From<&str> for Rich {
    fn from(text: &str) -> Self {
        Self::new(Role::Text, text)
    }
}

impl Rich {
    pub fn new(role: Role, text: impl AsRef<str>) -> Self {
        Self::default().text(role, text)
    }

    /// Starts with a mark or an indent.
    pub fn marked(role: Role, mark: impl AsRef<str>) -> Self {
        Self::default().fixed(role, mark)
    }

    fn push(mut self, role: Role, give: Give, text: &str) -> Self {
        if !text.is_empty() {
            self.spans.push(Span { text: visible(text).into_owned(), role, give });
        }
        self
    }

    pub fn text(self, role: Role, text: impl AsRef<str>) -> Self {
        self.push(role, Give::Name, text.as_ref())
    }

    pub fn fixed(self, role: Role, text: impl AsRef<str>) -> Self {
        self.push(role, Give::Never, text.as_ref())
    }

    /// Shown if there is room.
    pub fn extra(self, role: Role, text: impl AsRef<str>) -> Self {
        self.push(role, Give::Extra, text.as_ref())
    }

    /// Loses its start when room is short.
    pub fn qualifier(self, role: Role, text: impl AsRef<str>) -> Self {
        self.push(role, Give::Qualifier, text.as_ref())
    }

    /// Loses its end when room is short, before a qualifier or a name does.
    pub fn detail(self, role: Role, text: &str) -> Self {
        self.push(role, Give::Detail, text)
    }

    /// A type, perhaps followed by ` as PROTOCOL`.
    pub fn type_name(self, role: Role, name: &str) -> Self {
        let (name, protocol) = name.split_at(name.find(" as ").unwrap_or(name.len()));
        let (package, simple) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
        self.qualifier(Role::Faint, package).text(role, simple).text(Role::Faint, protocol)
    }

    pub fn params(self, role: Role, inner: &str) -> Self {
        self.fixed(Role::Text, "(").detail(role, inner).fixed(Role::Text, ")")
    }

    /// Without `evt` or `ci`, and without `this.`.
    pub fn signature(self, signature: &Signature) -> Self {
        let is_end = signature.parts().moment == Moment::End;
        self.fixed(Role::Keyword, if is_end { "after " } else { "" }).call(signature)
    }

    fn call(self, signature: &Signature) -> Self {
        let qualified = match signature.receiver() {
            Word::This => self,
            receiver => self.qualifier(Role::Text, format!("{}.", receiver.text())),
        };
        let params: Vec<&str> = signature.params().map(Word::text).collect();
        let call = qualified
            .text(signature.message.into(), signature.method())
            .params(Role::Text, &params.join(", "));
        match signature.parts().result() {
            Some(result) => call.fixed(Role::Text, " = ").text(Role::Value, result.shown.text()),
            None => call,
        }
    }

    /// With its keyword: `evt`, `ci` and `dis` are padded to one width.
    pub fn message(self, signature: &Signature) -> Self {
        self.fixed(Role::Faint, format!("{:3} ", signature.keyword())).call(signature)
    }

    /// `signature` is that of `step`.
    pub fn step(self, step: Step, signature: &Signature) -> Self {
        match step.is_dis() {
            true => self.fixed(Role::Violation, "dis ").call(signature),
            false => self.message(signature),
        }
    }

    pub fn rule(self, rule: &Rule) -> Self {
        let triggered = match &rule.trigger {
            Some(trigger) => self.signature(trigger.shape()),
            None => self.fixed(Role::Text, "init"),
        };
        triggered.consequence(rule)
    }

    /// What follows the trigger of `rule`.
    pub fn consequence(self, rule: &Rule) -> Self {
        self.fixed(Role::Keyword, format!(" {} ", rule.effect().keyword()))
            .signature(rule.target.shape())
    }

    pub fn join(mut self, other: Self) -> Self {
        self.aside_from = self.aside_from.or(other.aside_from.map(|from| from + self.spans.len()));
        self.spans.extend(other.spans);
        self
    }

    /// What follows stands at the right edge.
    pub fn aside(mut self) -> Self {
        self.aside_from = Some(self.spans.len());
        self.fixed(Role::Text, " ")
    }

    pub fn width(&self) -> usize {
        self.spans.iter().map(|span| span.text.width()).sum()
    }

    pub fn plain(&self) -> String {
        self.spans.iter().map(|span| &*span.text).collect()
    }

    pub fn spans(&self) -> impl Iterator<Item = (Role, &str)> {
        self.spans.iter().map(|span| (span.role, &*span.text))
    }

    /// Cut to `width`, as far as its fixed parts allow.
    pub fn fit(mut self, width: usize) -> Self {
        for give in [Give::Extra, Give::Detail, Give::Qualifier, Give::Name] {
            let excess = self.width().saturating_sub(width);
            if excess > 0 {
                self.shrink(give, excess);
            }
        }
        if let Some(from) = self.aside_from.take() {
            let text = " ".repeat(width.saturating_sub(self.width()));
            self.spans.insert(from, Span { text, role: Role::Text, give: Give::Extra });
        }
        self
    }

    /// A cell of exactly `width`, which ends in a space.
    pub fn padded(self, width: usize) -> Self {
        let mut cell = self.aside().fit(width);
        cell.spans.iter_mut().for_each(|span| span.give = Give::Never);
        cell
    }

    /// The columns that `pattern` matches.
    pub fn matches(&self, pattern: &regex::Regex) -> Vec<std::ops::Range<usize>> {
        let text = self.plain();
        pattern
            .find_iter(&text)
            .map(|found| text[..found.start()].width()..text[..found.end()].width())
            .collect()
    }

    fn shrink(&mut self, give: Give, mut excess: usize) {
        let mut spans: Vec<&mut Span> =
            self.spans.iter_mut().filter(|span| span.give == give).collect();
        if give == Give::Extra {
            for span in spans.into_iter().rev() {
                let before = span.text.width();
                // A few letters say nothing.
                let room =
                    Some(before.saturating_sub(excess)).filter(|&room| room > 7 || excess == 0);
                span.text = cut_end(&span.text, room.unwrap_or(0));
                excess = excess.saturating_sub(before - span.text.width());
            }
            return;
        }
        // The longest give first: all are cut to the largest width that frees enough.
        let widths: Vec<usize> = spans.iter().map(|span| span.text.width()).collect();
        let freed =
            |cap: usize| widths.iter().map(|width| width.saturating_sub(cap)).sum::<usize>();
        let longest = widths.iter().copied().max().unwrap_or(0).min(1000);
        let cap = (1..=longest)
            .rev()
            .find(|&cap| freed(cap) >= excess)
            .unwrap_or(usize::from(give != Give::Qualifier));
        let cut = if give == Give::Qualifier { cut_start } else { cut_end };
        spans.iter_mut().for_each(|span| span.text = cut(&span.text, cap));
    }

    /// Broken at spaces into lines of `width`; later lines are indented by `hang`.
    pub fn wrap(self, width: usize, hang: usize) -> Vec<Self> {
        let hang = hang.min(width / 2);
        let mut words = vec![Self::default()];
        for span in &self.spans {
            for piece in span.text.split_inclusive(' ') {
                words
                    .last_mut()
                    .expect("starts with one")
                    .spans
                    .push(Span { text: piece.to_owned(), ..*span });
                if piece.ends_with(' ') {
                    words.push(Self::default());
                }
            }
        }
        let (mut lines, mut line) = (Vec::new(), Self::default());
        for word in words {
            let needed = word.plain().trim_end().width();
            if needed > 0 && line.width() + needed > width && line.width() > hang {
                lines
                    .push(std::mem::replace(&mut line, Self::marked(Role::Text, " ".repeat(hang))));
            }
            line = line.join(word);
        }
        lines.push(line);
        for last in lines.iter_mut().filter_map(|line| line.spans.last_mut()) {
            last.text.truncate(last.text.trim_end().len());
        }
        lines
    }
}

/// `text` in at most `width` columns, with an ellipsis for the end that it loses.
fn cut_end(text: &str, width: usize) -> String {
    fitting(text.graphemes(true), text, width).concat()
}

fn cut_start(text: &str, width: usize) -> String {
    fitting(text.graphemes(true).rev(), text, width).into_iter().rev().collect()
}

/// As many `pieces` of `text` as fit, and an ellipsis if that is not all.
fn fitting<'a>(pieces: impl Iterator<Item = &'a str>, text: &'a str, width: usize) -> Vec<&'a str> {
    if text.width() <= width {
        return vec![text];
    }
    let Some(mut room) = width.checked_sub(1) else { return Vec::new() };
    let fits = |piece: &&str| room.checked_sub(piece.width()).map(|left| room = left).is_some();
    pieces.take_while(fits).chain(["…"]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_method_name_is_the_last_to_go() {
        let line = Rich::default()
            .qualifier(Role::Text, "Listener.")
            .text(Role::Text, "onClick")
            .params(Role::Text, "Button@1")
            .extra(Role::Text, " at Main.java:3");
        for (width, expected) in [
            (41, "Listener.onClick(Button@1) at Main.java:3"),
            (36, "Listener.onClick(Button@1) at Main.…"),
            (22, "Listener.onClick(But…)"),
            (14, "…er.onClick(…)"),
            (10, "onClick(…)"),
            (7, "onC…(…)"),
        ] {
            assert_eq!(line.clone().fit(width).plain(), expected);
        }
    }

    #[test]
    fn wide_characters_keep_the_right_edge_in_line() {
        for width in 6..16 {
            let line = Rich::new(Role::Text, "日本語の名前").aside().fixed(Role::Text, "12");
            assert_eq!(line.fit(width).width(), width);
        }
    }

    #[test]
    fn prose_wraps_at_spaces() {
        let lines = Rich::new(Role::Text, "one two ")
            .text(Role::Key, "three")
            .text(Role::Text, "! four")
            .wrap(9, 2);
        assert_eq!(
            lines.iter().map(Rich::plain).collect::<Vec<_>>(),
            ["one two", "  three!", "  four"]
        );
    }
}
