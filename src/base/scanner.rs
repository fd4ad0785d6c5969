//! Reads the words and names of one line of a `.rules` or `.slices` file.

use std::borrow::Cow;

use super::text::{clip, closest, safe_json};
use super::{Place, Problem};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// In characters, from 1.
    pub column: usize,
    pub cause: String,
    pub hint: String,
}

impl SyntaxError {
    pub fn at(self, file: &str, number: u64, line: &str) -> Problem {
        Problem::new(file, Place::Column(number, self.column), self.cause)
            .hint(self.hint)
            .excerpt(line)
    }
}

/// A name as read. Quotes take away the meaning of a keyword.
pub struct Name {
    pub text: String,
    pub quoted: bool,
}

impl Name {
    pub fn has_star(&self) -> bool {
        !self.quoted && self.text.contains('*')
    }
}

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    line: &'a str,
    rest: &'a str,
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '$' | '-')
}

/// `name` as it must be written to read back as one name: in quotes if it needs them.
pub fn quote(name: &str) -> Cow<'_, str> {
    let mut core = name;
    while let Some(element) = core.strip_suffix("[]") {
        core = element;
    }
    let core = core.strip_prefix('<').and_then(|core| core.strip_suffix('>')).unwrap_or(core);
    match !core.is_empty() && core.chars().all(is_word_char) {
        true => Cow::Borrowed(name),
        false => Cow::Owned(safe_json(name)),
    }
}

/// As [`quote`], for a name that may have dots.
pub fn quote_dotted(name: &str) -> Cow<'_, str> {
    match name.split('.').all(|part| matches!(quote(part), Cow::Borrowed(_))) {
        true => Cow::Borrowed(name),
        false => Cow::Owned(safe_json(name)),
    }
}

impl<'a> Scanner<'a> {
    pub fn new(line: &'a str) -> Self {
        Self { line, rest: line.trim_start() }
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// Whether only a comment, or nothing, is left.
    pub fn at_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('#')
    }

    pub fn comment(&self) -> &'a str {
        self.rest.trim_start_matches('#').trim()
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest.trim_start();
        taken
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()))
    }

    pub fn word(&mut self) -> &'a str {
        self.take_while(is_word_char)
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let found = self.rest.starts_with(mark);
        if found {
            self.take(mark.len_utf8());
        }
        found
    }

    /// Takes `keyword`, in any case, if it comes next.
    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let mut ahead = *self;
        let found = ahead.word().eq_ignore_ascii_case(keyword);
        if found {
            *self = ahead;
        }
        found
    }

    /// Takes one of `keywords` and gives its meaning, or fails with the nearest as a hint.
    pub fn keyword<T: Copy>(
        &mut self,
        keywords: &[(&str, T)],
        hint: &str,
    ) -> Result<T, SyntaxError> {
        if let Some(&(_, meaning)) = keywords.iter().find(|(keyword, _)| self.eat_keyword(keyword))
        {
            return Ok(meaning);
        }
        let names = || keywords.iter().map(|&(keyword, _)| keyword);
        let mut wanted = names().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        if let Some(last) = wanted.rfind(", ") {
            wanted.replace_range(last..last + 1, " or");
        }
        Err(match closest(self.clone().word(), names()) {
            Some(near) => self.expected(&wanted, &format!("did you mean `{near}`?")),
            None => self.expected(&wanted, hint),
        })
    }

    /// A word, `<init>`, `int[]`, or any text in JSON's quotes. As in Java, `List<T>` is a `List`,
    /// and `int...` an `int[]`.
    pub fn name(&mut self, what: &str, hint: &str) -> Result<Name, SyntaxError> {
        self.name_of(is_word_char, what, hint)
    }

    fn name_of(
        &mut self,
        is_part: fn(char) -> bool,
        what: &str,
        hint: &str,
    ) -> Result<Name, SyntaxError> {
        if self.rest.starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(self.rest).into_iter::<String>();
            let Some(Ok(text)) = strings.next() else {
                return Err(self.error(
                    "this quoted name is malformed",
                    "close it with \", and escape as in JSON",
                ));
            };
            self.take(strings.byte_offset());
            return Ok(Name { text, quoted: true });
        }
        let angled = self.eat('<');
        let mut text = self.take_while(is_part).to_owned();
        if text.is_empty() {
            return Err(self.expected(what, hint));
        }
        if angled {
            self.require('>', "a constructor is written `<init>`")?;
            text = format!("<{}>", if text.eq_ignore_ascii_case("init") { "init" } else { &text });
        }
        self.skip_type_arguments()?;
        while self.eat('[') {
            self.require(']', "an array type is written `int[]`")?;
            text.push_str("[]");
        }
        if self.rest.starts_with("...") {
            self.take(3);
            text.push_str("[]");
        }
        Ok(Name { text, quoted: false })
    }

    fn skip_type_arguments(&mut self) -> Result<(), SyntaxError> {
        if !self.rest.starts_with('<') {
            return Ok(());
        }
        let mut depth = 0;
        let close = self.rest.find(|c| {
            depth += i32::from(c == '<') - i32::from(c == '>');
            depth == 0 || matches!(c, '(' | ')' | '#')
        });
        match close.filter(|_| depth == 0) {
            Some(close) => self.take(close + 1),
            None => {
                return Err(
                    self.error("this `<` is never closed", "type arguments can be left out")
                );
            }
        };
        Ok(())
    }

    /// One or more names with dots between them.
    pub fn dotted(&mut self, what: &str, hint: &str) -> Result<Vec<Name>, SyntaxError> {
        self.dotted_of(is_word_char, what, hint)
    }

    pub fn dotted_with_stars(&mut self, what: &str, hint: &str) -> Result<Vec<Name>, SyntaxError> {
        self.dotted_of(|c| is_word_char(c) || c == '*', what, hint)
    }

    fn dotted_of(
        &mut self,
        is_part: fn(char) -> bool,
        what: &str,
        hint: &str,
    ) -> Result<Vec<Name>, SyntaxError> {
        let mut names = vec![self.name_of(is_part, what, hint)?];
        while self.eat('.') {
            names.push(self.name_of(is_part, "a name", hint)?);
        }
        Ok(names)
    }

    /// The name after `as`, if that comes next.
    pub fn protocol_name(&mut self) -> Result<Option<&'a str>, SyntaxError> {
        if !self.eat_keyword("as") {
            return Ok(None);
        }
        match self.word() {
            "" => Err(self.expected("the protocol's name", "write `type Fragment as attachment`")),
            name => Ok(Some(name)),
        }
    }

    pub fn type_name(&mut self) -> Result<String, SyntaxError> {
        let parts =
            self.dotted("a type", "write the full name, as in `type android.os.AsyncTask`")?;
        Ok(parts.into_iter().map(|part| part.text).collect::<Vec<_>>().join("."))
    }

    pub fn require(&mut self, mark: char, hint: &str) -> Result<(), SyntaxError> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"), hint)) }
    }

    pub fn require_end(&self, hint: &str) -> Result<(), SyntaxError> {
        if self.at_end() { Ok(()) } else { Err(self.expected("the end of the line", hint)) }
    }

    pub fn expected(&self, what: &str, hint: &str) -> SyntaxError {
        let found = match (self.clone().word(), self.rest.chars().next()) {
            ("", Some(mark)) if mark != '#' => format!("`{mark}`"),
            ("", _) => "the end of the line".to_owned(),
            (word, _) => format!("`{}`", clip(word, 40)),
        };
        self.error(&format!("expected {what}, found {found}"), hint)
    }

    pub fn error(&self, cause: &str, hint: &str) -> SyntaxError {
        let column = self.line[..self.line.len() - self.rest.len()].chars().count() + 1;
        SyntaxError { column, cause: cause.to_owned(), hint: hint.to_owned() }
    }
}
