//! A call as one object sees it: `evt OnClickListener.onClick(this)`.

use std::fmt::{self, Write};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock};

use crate::base::{scanner::quote, text::safe_json};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Message {
    Event,
    Callin,
}

impl Message {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Event => "evt",
            Self::Callin => "ci",
        }
    }
}

/// One way to name a value. Its text is as a file writes it, with quotes if it needs them.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Word {
    This,
    /// A simple type name, or a role.
    Name(Arc<str>),
    /// `true`, `false`, `null` or a whole number.
    Value(Arc<str>),
    /// `..`, which stands for any run of parameters.
    Rest,
}

pub(super) const VALUE_KEYWORDS: [&str; 3] = ["true", "false", "null"];

impl Word {
    /// A class that is named like a keyword needs quotes.
    pub fn of_type(simple: &str) -> Self {
        let mut keywords = VALUE_KEYWORDS.iter().chain(&["this"]);
        Self::Name(match keywords.any(|keyword| keyword.eq_ignore_ascii_case(simple)) {
            true => safe_json(simple).into(),
            false => quote(simple).into(),
        })
    }

    pub fn text(&self) -> &str {
        match self {
            Self::This => "this",
            Self::Name(text) | Self::Value(text) => text,
            Self::Rest => "..",
        }
    }

    pub fn is_boolean(&self) -> bool {
        matches!(self, Self::Value(text) if matches!(&**text, "true" | "false"))
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Value(text) if !VALUE_KEYWORDS.contains(&&**text))
    }
}

/// A receiver, an argument or a result.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub shown: Word,
    /// The other words by which rules name it, such as a supertype. A `.slices` file joins all
    /// with `&`.
    pub also: Box<[Word]>,
}

impl Slot {
    /// `None` if there is no word.
    pub fn of(words: impl IntoIterator<Item = Word>) -> Option<Self> {
        let mut words = words.into_iter();
        Some(Self { shown: words.next()?, also: words.collect() })
    }

    pub fn words(&self) -> impl Iterator<Item = &Word> {
        std::iter::once(&self.shown).chain(&self.also)
    }
}

impl From<Word> for Slot {
    fn from(shown: Word) -> Self {
        Self { shown, also: Box::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Moment {
    Start,
    /// `after CALL`.
    End,
    /// `CALL = V`: its end, with that result.
    Result(Slot),
}

/// What a signature says, besides who calls.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Parts {
    pub receiver: Slot,
    /// As a file writes it.
    pub method: Arc<str>,
    pub params: Box<[Slot]>,
    pub moment: Moment,
}

impl Parts {
    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        std::iter::once(&self.receiver).chain(&self.params).chain(self.result())
    }

    pub fn result(&self) -> Option<&Slot> {
        if let Moment::Result(result) = &self.moment { Some(result) } else { None }
    }

    fn spell(&self, slot: fn(&mut String, &Slot)) -> String {
        let mut text = String::with_capacity(48);
        slot(&mut text, &self.receiver);
        text.extend([".", &self.method, "("]);
        for (index, param) in self.params.iter().enumerate() {
            text.push_str(if index > 0 { ", " } else { "" });
            slot(&mut text, param);
        }
        text.push(')');
        if let Some(result) = self.result() {
            text.push_str(" = ");
            slot(&mut text, result);
        }
        text
    }
}

/// Cheap to clone. Signatures sort by their text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signature {
    pub message: Message,
    spelled: Arc<Spelled>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Spelled {
    text: String,
    parts: Parts,
    /// Of the text. Signatures are looked up far more often than they are made.
    hash: u64,
}

impl Hash for Signature {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.spelled.hash);
    }
}

impl Signature {
    pub fn new(message: Message, parts: Parts) -> Self {
        let text = parts.spell(|text, slot| text.push_str(slot.shown.text()));
        static HASHER: LazyLock<foldhash::fast::RandomState> = LazyLock::new(Default::default);
        Self { message, spelled: Arc::new(Spelled { hash: HASHER.hash_one(&text), text, parts }) }
    }

    pub fn parts(&self) -> &Parts {
        &self.spelled.parts
    }

    /// The same call at another moment.
    pub fn at(&self, moment: Moment) -> Self {
        Self::new(self.message, Parts { moment, ..self.parts().clone() })
    }

    pub fn receiver(&self) -> &Word {
        &self.parts().receiver.shown
    }

    pub fn method(&self) -> &str {
        &self.parts().method
    }

    pub fn params(&self) -> impl ExactSizeIterator<Item = &Word> {
        self.parts().params.iter().map(|param| &param.shown)
    }

    pub fn is_end(&self) -> bool {
        self.parts().moment != Moment::Start
    }

    /// Whether it is the app's choice. The framework chooses events, and also results.
    pub fn is_callin(&self) -> bool {
        self.message == Message::Callin && !self.is_end()
    }

    /// "enabled", "disabled", "allowed" or "disallowed".
    pub fn standing(&self, permitted: bool) -> &'static str {
        match (self.is_callin(), permitted) {
            (false, true) => "enabled",
            (false, false) => "disabled",
            (true, true) => "allowed",
            (true, false) => "disallowed",
        }
    }

    /// `evt`, `ci`, `after evt` or `after ci`.
    pub fn keyword(&self) -> &'static str {
        match (&self.parts().moment, self.message) {
            (Moment::End, Message::Event) => "after evt",
            (Moment::End, Message::Callin) => "after ci",
            (_, message) => message.keyword(),
        }
    }

    /// Without the keyword.
    pub fn text(&self) -> &str {
        &self.spelled.text
    }

    /// As [`Self::text`], with all the words of each slot.
    pub fn full_text(&self) -> String {
        self.parts().spell(|text, slot| {
            text.push_str(slot.shown.text());
            slot.also.iter().for_each(|word| text.extend(["&", word.text()]));
        })
    }

    /// Without `this.`, for sentences in which that goes without saying.
    pub fn brief(&self) -> &str {
        self.text().strip_prefix("this.").unwrap_or(self.text())
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.keyword())?;
        f.write_char(' ')?;
        f.write_str(self.text())
    }
}
