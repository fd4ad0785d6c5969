//! Parses the lines that recorders write, several times as fast as [`super::general`].
//!
//! Keys may come in any order, with blanks between the parts. For all that is rare or wrong it gives
//! `None`, and leaves the line to the general parser: a header, a key that is written twice, an
//! array as a value, an object inside an object.

use bumpalo::Bump;
use wide::u8x32;

use super::general;
use super::record::{Datum, Fields, ObjectFields, Record};
use crate::base::{Map, blocks::after_line_end};

/// Every whole number with so many digits fits an `i64`.
const SAFE_DIGITS: usize = 18;
const HEADER_KEYS: [&str; 3] = ["lifestate_trace", "omits_callbacks", "inherited_callbacks"];

pub struct PlainParser<'a> {
    arena: &'a Bump,
    /// The line, and all that follows it in its block.
    text: &'a str,
    at: usize,
    /// The items of the lists that are open.
    items: Vec<Datum<'a>>,
    /// What the strings with escapes have meant so far.
    unescaped: Map<&'a str, &'a str>,
}

/// Fills the place of a key, which must not have been seen before.
#[inline(always)]
fn set<T>(field: &mut Option<T>, value: T) -> Option<()> {
    field.replace(value).is_none().then_some(())
}

impl<'a> PlainParser<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Self { arena, text: "", at: 0, items: Vec::new(), unescaped: Map::default() }
    }

    /// The record on the first line of `text`, and the lines after it.
    pub fn line(&mut self, text: &'a str) -> Option<(Record<'a>, &'a str)> {
        (self.text, self.at) = (text, 0);
        self.items.clear();
        let mut fields = Fields::default();
        self.members(|parser| match () {
            _ if parser.key("op") => set(&mut fields.op, parser.name()?),
            _ if parser.key("thread") => set(&mut fields.thread, parser.name()?),
            _ if parser.key("name") => set(&mut fields.name, parser.name()?),
            _ if parser.key("class") => set(&mut fields.class, parser.name()?),
            _ if parser.key("method") => set(&mut fields.method, parser.name()?),
            _ if parser.key("params") => set(&mut fields.params, parser.list(Self::scalar)?),
            _ if parser.key("this") => set(&mut fields.this, parser.datum()?),
            _ if parser.key("args") => set(&mut fields.args, parser.list(Self::datum)?),
            _ if parser.key("at") => set(&mut fields.at, parser.name()?),
            _ if parser.key("value") => set(&mut fields.value, parser.datum()?),
            _ if parser.key("type") => set(&mut fields.r#type, parser.name()?),
            _ if parser.key("message") => set(&mut fields.message, parser.name()?),
            _ => parser.unknown_member(),
        })?;
        fields.this.take_if(|this| matches!(this, Datum::Null));
        self.peek();
        Some((fields.record(self.arena), after_line_end(&text[self.at..])?))
    }

    fn object(&mut self) -> Option<Datum<'a>> {
        let mut fields = ObjectFields::default();
        self.members(|parser| match () {
            _ if parser.key("id") => set(&mut fields.id, parser.name()?),
            _ if parser.key("type") => set(&mut fields.r#type, parser.name()?),
            _ if parser.key("class") => set(&mut fields.class, parser.name()?),
            _ if parser.key("supertypes") => {
                set(&mut fields.supertypes, parser.list(Self::scalar)?)
            }
            _ if parser.key("unseen_callbacks") => {
                set(&mut fields.unseen_callbacks, parser.list(Self::scalar)?)
            }
            _ if parser.key("value") => set(&mut fields.value, parser.scalar()?),
            _ => parser.unknown_member(),
        })?;
        fields.value.take_if(|value| matches!(value, Datum::Null));
        Some(fields.datum(self.arena))
    }

    /// Reads `{…}`. `member` reads a key and its value, from after the key's opening quote.
    #[inline(always)]
    fn members(&mut self, mut member: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.expect(b'{')?;
        loop {
            self.expect(b'"')?;
            member(self)?;
            if self.expect(b',').is_none() {
                return self.expect(b'}');
            }
        }
    }

    #[inline(always)]
    fn list(&mut self, item: impl Fn(&mut Self) -> Option<Datum<'a>>) -> Option<&'a [Datum<'a>]> {
        self.expect(b'[')?;
        if self.expect(b']').is_some() {
            return Some(&[]);
        }
        let first = self.items.len();
        loop {
            let item = item(self)?;
            self.items.push(item);
            if self.expect(b',').is_none() {
                self.expect(b']')?;
                return Some(self.arena.alloc_slice_fill_iter(self.items.drain(first..)));
            }
        }
    }

    #[inline(always)]
    fn datum(&mut self) -> Option<Datum<'a>> {
        if self.peek()? == b'{' { self.object() } else { self.scalar() }
    }

    /// A string, or a number in its place.
    #[inline(always)]
    fn name(&mut self) -> Option<&'a str> {
        if self.peek()? == b'"' { self.string() } else { self.number() }
    }

    fn scalar(&mut self) -> Option<Datum<'a>> {
        let (word, datum) = match self.peek()? {
            b'"' => return self.string().map(Datum::Text),
            b'n' => ("null", Datum::Null),
            b't' => ("true", Datum::Bool(true)),
            b'f' => ("false", Datum::Bool(false)),
            _ => return self.number().map(Datum::Number),
        };
        self.text[self.at..].starts_with(word).then(|| self.at += word.len())?;
        Some(datum)
    }

    fn number(&mut self) -> Option<&'a str> {
        let is_part = |byte: &u8| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E');
        let rest = &self.text[self.at..];
        let token = &rest[..rest.bytes().take_while(is_part).count()];
        self.at += token.len();
        let digits = token.strip_prefix('-').unwrap_or(token).as_bytes();
        let is_whole = matches!(digits, [b'1'..=b'9', ..]) && digits.iter().all(u8::is_ascii_digit);
        match token {
            "" => None,
            "0" => Some(token),
            _ if is_whole && digits.len() <= SAFE_DIGITS => Some(token),
            _ => general::text_of(token, self.arena),
        }
    }

    /// Takes the key `name` and its colon, if they are next.
    #[inline(always)]
    fn key(&mut self, name: &str) -> bool {
        let start = self.at;
        let Some([b'"', ..]) = self.text.as_bytes()[start..].strip_prefix(name.as_bytes()) else {
            return false;
        };
        self.at += name.len() + 1;
        let has_colon = self.expect(b':').is_some();
        if !has_colon {
            self.at = start;
        }
        has_colon
    }

    /// Skips a key that means nothing, and its value. A key with escapes might mean something.
    #[cold]
    fn unknown_member(&mut self) -> Option<()> {
        let end = next_special(self.text.as_bytes(), self.at)?;
        let name = &self.text[self.at..end];
        (!HEADER_KEYS.contains(&name) && self.key(name)).then(|| self.scalar())?.map(drop)
    }

    /// Starts at the opening quote.
    #[inline(always)]
    fn string(&mut self) -> Option<&'a str> {
        let start = self.at + 1;
        let end = next_special(self.text.as_bytes(), start)?;
        if self.text.as_bytes()[end] != b'"' {
            return self.string_with_escapes(end);
        }
        self.at = end + 1;
        self.text.get(start..end)
    }

    /// Starts at the opening quote. `end` is where the plain characters stop.
    #[cold]
    fn string_with_escapes(&mut self, mut end: usize) -> Option<&'a str> {
        let bytes = self.text.as_bytes();
        while bytes[end] == b'\\' {
            end = next_special(bytes, end + 2)?;
        }
        let token = self.text.get(self.at..=end)?;
        self.at = end + 1;
        if let Some(&known) = self.unescaped.get(token) {
            return Some(known);
        }
        let meaning = general::text_of(token, self.arena).filter(|_| bytes[end] == b'"')?;
        self.unescaped.insert(token, meaning);
        Some(meaning)
    }

    /// Skips blanks, and gives the byte after them.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                b' ' | b'\t' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    /// Takes `wanted`, if it is next.
    #[inline(always)]
    fn expect(&mut self, wanted: u8) -> Option<()> {
        let is_next =
            self.text.as_bytes().get(self.at) == Some(&wanted) || self.peek() == Some(wanted);
        is_next.then(|| self.at += 1)
    }
}

/// The first quote, backslash or control character from `at` on. Most strings take one look.
#[inline(always)]
fn next_special(bytes: &[u8], mut at: usize) -> Option<usize> {
    while let Some(&chunk) = bytes.get(at..)?.first_chunk() {
        let chunk = u8x32::from_array(chunk);
        let is = |byte: u8| chunk.simd_eq(u8x32::splat(byte));
        let is_control = chunk.min(u8x32::splat(b' ' - 1)).simd_eq(chunk);
        let found = (is(b'"') | is(b'\\') | is_control).to_bitmask();
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize);
        }
        at += size_of::<u8x32>();
    }
    let is_special = |&byte: &u8| matches!(byte, b'"' | b'\\' | ..b' ');
    Some(at + bytes[at..].iter().position(is_special)?)
}
