//! What a rule writes to name steps: a signature that may have wildcards.

use std::fmt;

use super::{Message, Moment, Parts, Signature, Slot, Word};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pattern(Signature);

impl From<&Signature> for Pattern {
    /// The pattern that is written as `signature` is shown.
    fn from(signature: &Signature) -> Self {
        let parts = signature.parts();
        if parts.slots().all(|slot| slot.also.is_empty()) {
            return Self(signature.clone());
        }
        let shown = |slot: &Slot| Slot::from(slot.shown.clone());
        let parts = Parts {
            receiver: shown(&parts.receiver),
            method: parts.method.clone(),
            params: parts.params.iter().map(shown).collect(),
            moment: parts
                .result()
                .map_or(parts.moment.clone(), |result| Moment::Result(shown(result))),
        };
        Self(Signature::new(signature.message, parts))
    }
}

impl Pattern {
    /// How it is written. This also stands in for it where no step matches it.
    pub fn shape(&self) -> &Signature {
        &self.0
    }

    pub fn message(&self) -> Message {
        self.0.message
    }

    pub fn words(&self) -> impl Iterator<Item = &Word> {
        self.0.parts().slots().map(|slot| &slot.shown)
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.words().any(|word| matches!(word, Word::Name(text) if &**text == name))
    }

    /// `None` if the method's name has a `*`.
    pub fn exact_method(&self) -> Option<&str> {
        Some(self.0.method()).filter(|name| name.starts_with('"') || !name.contains('*'))
    }

    pub fn has_rest(&self) -> bool {
        self.0.params().any(|word| *word == Word::Rest)
    }

    /// Whether a slice that is made for no rules has all the steps and words that this names.
    pub fn is_plain(&self) -> bool {
        let names_value = self.0.params().any(|word| matches!(word, Word::Value(_)));
        !self.0.is_end() && *self.0.receiver() == Word::This && !names_value
    }

    /// `method` is as a signature writes it.
    pub fn matches_method(&self, method: &str) -> bool {
        match self.exact_method() {
            Some(name) => name == method,
            None => matches_name(self.0.method(), method),
        }
    }

    pub fn matches(&self, signature: &Signature) -> bool {
        let at_moment = match (&self.0.parts().moment, &signature.parts().moment) {
            (Moment::Result(wanted), Moment::Result(result)) => fits(wanted, result),
            (Moment::End, Moment::Result(_)) => true,
            (wanted, moment) => wanted == moment,
        };
        at_moment && self.matches_call(signature)
    }

    /// As [`Self::matches`], at whichever moment of the call.
    pub fn matches_call(&self, signature: &Signature) -> bool {
        let (ours, theirs) = (self.0.parts(), signature.parts());
        self.message() == signature.message
            && self.matches_method(&theirs.method)
            && fits(&ours.receiver, &theirs.receiver)
            && matches_run(&ours.params, &theirs.params, |slot| slot.shown == Word::Rest, fits)
    }

    /// Whether this matches all that `other` does.
    pub fn covers(&self, other: &Self) -> bool {
        self.matches(&other.0)
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Whether `method`, as a signature writes it, matches `name`, in which `*` is any text.
pub(super) fn matches_name(name: &str, method: &str) -> bool {
    matches_run(name.as_bytes(), method.trim_matches('"').as_bytes(), |&c| c == b'*', u8::eq)
}

/// A type also names the values that a signature writes in its place.
fn fits(wanted: &Slot, slot: &Slot) -> bool {
    slot.words().any(|word| *word == wanted.shown)
        || match wanted.shown.text() {
            "boolean" => slot.shown.is_boolean() && slot.also.is_empty(),
            "int" => slot.shown.is_number() && slot.also.is_empty(),
            _ => false,
        }
}

/// Whether `items` match `pattern`, in which each wildcard stands for any run of them.
fn matches_run<T>(
    pattern: &[T],
    items: &[T],
    is_wildcard: impl Fn(&T) -> bool,
    fits: impl Fn(&T, &T) -> bool,
) -> bool {
    let (mut at, mut item) = (0, 0);
    // Where to go on if the last wildcard has to take one more item.
    let mut retry = None;
    while item < items.len() {
        match (pattern.get(at), retry) {
            (Some(part), _) if is_wildcard(part) => {
                at += 1;
                retry = Some((at, item + 1));
            }
            (Some(part), _) if fits(part, &items[item]) => (at, item) = (at + 1, item + 1),
            (_, Some((after_wildcard, next))) => {
                (at, item) = (after_wildcard, next);
                retry = Some((at, item + 1));
            }
            (_, None) => return false,
        }
    }
    pattern[at..].iter().all(is_wildcard)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::scanner::Scanner;

    fn signature(text: &str) -> Signature {
        match text.strip_prefix("after ") {
            Some(call) => Signature::parse_end(&mut Scanner::new(&format!("ci {call}"))),
            None => Signature::parse(Message::Callin, &mut Scanner::new(text)),
        }
        .unwrap()
    }

    #[test]
    fn wildcards_moments_and_values_match_as_documented() {
        for (pattern, step, expected) in [
            ("this.move*(..)", "this.moveToNext()", true),
            ("this.move*(..)", "this.move(int)", true),
            ("this.move*(..)", "this.remove(int)", false),
            ("this.*To*t()", "this.moveToTheLast()", true),
            (r#"this."a*"()"#, "this.ab()", false),
            ("C.f(.., this, ..)", "C.f(this)", true),
            ("C.f(.., this, ..)", "C.f(int, this, long)", true),
            ("C.f(.., this)", "C.f(this, long)", false),
            ("C.f(View)", "C.f(this)", false),
            ("Context.f(this)", "Wrapper&Context.f(this)", true),
            ("this.f(boolean, int)", "this.f(true, 8)", true),
            ("this.f(int)", "this.f(8&long)", false),
            ("this.f(Listener)", "this.f(null)", false),
            ("this.f(Object...)", "this.f(Object[])", true),
            ("this.f(Map<String, List<T>>)", "this.f(Map)", true),
            ("after this.f()", "this.f() = true", true),
            ("after this.f()", "this.f()", false),
            ("this.f()", "after this.f()", false),
            ("this.f() = true", "this.f() = false", false),
            ("this.f() = true", "after this.f()", false),
        ] {
            let found = Pattern::from(&signature(pattern)).matches(&signature(step));
            assert_eq!(found, expected, "{pattern} on {step}");
        }
    }
}
