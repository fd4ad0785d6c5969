//! Reads a signature, as `.slices` files and rules write it.

use super::signature::VALUE_KEYWORDS;
use super::{Message, Moment, Parts, Signature, Slot, Word};
use crate::base::scanner::{Name, Scanner, SyntaxError, quote};
use crate::trace::java::simple_name;

const EXAMPLE: &str = "a signature looks like `this.setEnabled(false)` or `Listener.onClick(this)`";

pub const MESSAGES: [(&str, Message); 2] = [("evt", Message::Event), ("ci", Message::Callin)];

impl Signature {
    /// Reads what follows `evt`, `ci` or `dis`.
    pub fn parse(message: Message, scanner: &mut Scanner<'_>) -> Result<Self, SyntaxError> {
        let (receiver, method) = head(scanner)?;
        scanner.require('(', "write `()` for no parameters, or `(..)` for any")?;
        let mut params = Vec::new();
        while !(params.is_empty() && scanner.eat(')')) {
            params.push(param(scanner)?);
            if !scanner.eat(',') {
                scanner.require(')', "parameters are types or values, with commas between")?;
                break;
            }
        }
        let moment = match scanner.eat('=') {
            true => Moment::Result(slot(scanner, "a result")?),
            false => Moment::Start,
        };
        Ok(Self::new(
            message,
            Parts { receiver, method: method.into(), params: params.into(), moment },
        ))
    }

    /// Reads what follows `after`.
    pub fn parse_end(scanner: &mut Scanner<'_>) -> Result<Self, SyntaxError> {
        let message = scanner.keyword(&MESSAGES, "write `after evt this.onStop()`")?;
        let call = Self::parse(message, scanner)?;
        Ok(if call.is_end() { call } else { call.at(Moment::End) })
    }
}

/// The receiver, and the method's name as it is written.
fn head(scanner: &mut Scanner<'_>) -> Result<(Slot, String), SyntaxError> {
    let (start, mut words) = (*scanner, Vec::new());
    loop {
        let mut path = scanner.dotted_with_stars("a signature", EXAMPLE)?;
        let method = if scanner.eat('&') { None } else { path.pop() };
        if path.iter().any(Name::has_star) {
            return Err(start.error(
                "`*` stands only in a method's name",
                "name a supertype: it covers its subtypes",
            ));
        }
        words.extend(path.last().map(word));
        let Some(method) = method else { continue };
        let Some(receiver) = Slot::of(words).filter(|_| !path.is_empty()) else {
            let hint = format!("write `this.{}(..)` for a call on the sliced object", method.text);
            return Err(start.error("the signature has no receiver", &hint));
        };
        let written = if method.has_star() { method.text } else { quote(&method.text).into() };
        return Ok((receiver, written));
    }
}

fn param(scanner: &mut Scanner<'_>) -> Result<Slot, SyntaxError> {
    if !scanner.eat('.') {
        return slot(scanner, "a parameter");
    }
    scanner.require('.', "`..` matches any run of parameters")?;
    scanner.eat('.');
    Ok(Word::Rest.into())
}

fn slot(scanner: &mut Scanner<'_>, what: &str) -> Result<Slot, SyntaxError> {
    let mut words = Vec::new();
    while words.is_empty() || scanner.eat('&') {
        words.extend(scanner.dotted(what, EXAMPLE)?.last().map(word));
    }
    Ok(Slot::of(words).expect("a path has a name"))
}

/// Qualified names are accepted, and reduced as the slicer reduces them.
fn word(name: &Name) -> Word {
    let is = |keyword: &&str| keyword.eq_ignore_ascii_case(&name.text);
    if name.quoted {
        Word::of_type(&name.text)
    } else if is(&"this") {
        Word::This
    } else if let Some(keyword) = VALUE_KEYWORDS.into_iter().find(is) {
        Word::Value(keyword.into())
    } else if let Ok(number) = name.text.parse::<i64>() {
        Word::Value(number.to_string().into())
    } else {
        Word::of_type(simple_name(&name.text))
    }
}
