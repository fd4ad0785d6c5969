//! Which calls the tree shows, and which a search finds.

use std::hash::BuildHasher;

use regex::Regex;

use super::rows::{self, Tone};
use crate::base::Map;
use crate::trace::{Kind, ObjectId, Outcome, Row, Trace, Value};
use crate::tui::shared::query::{self, Term};

/// Matches the text of calls. Most calls repeat, so each distinct one is spelled only once.
pub struct Matcher<'a> {
    trace: &'a Trace,
    pattern: &'a Regex,
    known: Map<u64, bool>,
}

impl<'a> Matcher<'a> {
    pub fn new(trace: &'a Trace, pattern: &'a Regex) -> Self {
        Self { trace, pattern, known: Map::default() }
    }

    pub fn matches(&mut self, row: Row) -> bool {
        let call = &self.trace[row];
        let content = (
            call.kind,
            call.method,
            call.outcome,
            call.site,
            call.thread,
            call.depth == 0,
            self.trace.values(call),
        );
        let key = foldhash::quality::FixedState::default().hash_one(content);
        *self.known.entry(key).or_insert_with(|| {
            self.pattern.is_match(&rows::call(self.trace, row, Tone::Full).plain())
        })
    }
}

const KINDS: [&str; 4] = ["evt", "cb", "ci", "threw"];

/// A call must meet every term, and within a term any one of its values.
#[derive(Clone, Debug)]
pub struct CallFilter {
    pub text: String,
    terms: Vec<Term>,
    pattern: Option<Regex>,
}

impl CallFilter {
    /// `None` if `text` is blank.
    pub fn parse(text: &str) -> Result<Option<Self>, String> {
        let (terms, pattern) = query::parse(text, &["kind", "thread", "object"])?;
        terms
            .iter()
            .filter(|term| term.field == "kind")
            .try_for_each(|term| term.require(&KINDS))?;
        Ok((!text.trim().is_empty()).then(|| Self { text: text.trim().to_owned(), terms, pattern }))
    }

    /// Terms to offer, with the objects of the call at `row`.
    pub fn suggestions(trace: &Trace, row: Row) -> Vec<String> {
        let threads = trace
            .threads
            .iter()
            .map(|&thread| &trace[thread])
            .filter(|name| !name.is_empty())
            .take(50);
        let objects =
            trace.values(&trace[row]).iter().filter(|value| matches!(value, Value::Object(_)));
        let kinds = KINDS.iter().map(|kind| format!("kind:{kind}"));
        kinds
            .chain(objects.map(|&object| format!("object:{}", trace.value_text(object))))
            .chain(threads.map(|name| format!("thread:{}", name.replace(' ', "_"))))
            .collect()
    }

    /// A test for the rows of `trace`.
    pub fn test<'a>(&'a self, trace: &'a Trace) -> impl FnMut(Row) -> bool + 'a {
        let objects_of = |term: &Term| -> Vec<bool> {
            let ids =
                (0..trace.objects().len() as u32).map(ObjectId).filter(|_| term.field == "object");
            // An id must match whole; a class, in part.
            let is_meant = |id: ObjectId| {
                term.is_any(&trace[trace[id].label])
                    || term.is_any(&trace.object_text(id))
                    || term
                        .is_class_of(&[&trace[trace[id].class], &trace[trace[id].framework_type]])
            };
            ids.map(is_meant).collect()
        };
        let objects: Vec<Vec<bool>> = self.terms.iter().map(objects_of).collect();
        let threads: Vec<Vec<_>> = self
            .terms
            .iter()
            .map(|term| {
                trace
                    .threads
                    .iter()
                    .copied()
                    .filter(|&thread| term.is_any(&trace[thread].replace(' ', "_")))
                    .collect()
            })
            .collect();
        let mut matcher = self.pattern.as_ref().map(|pattern| Matcher::new(trace, pattern));
        move |row| {
            let call = &trace[row];
            let returned = if let Outcome::Returned(value) = call.outcome { value } else { None };
            let meets = |(index, term): (usize, &Term)| match term.field {
                "kind" => {
                    term.is_any(trace.kind_word(call))
                        || (call.kind == Kind::Callback && term.is_any("cb"))
                        || (call.threw() && term.is_any("threw"))
                }
                "thread" => threads[index].contains(&call.thread),
                _ => trace.values(call).iter().chain(&returned).any(
                    |value| matches!(value, Value::Object(id) if objects[index][id.0 as usize]),
                ),
            };
            self.terms.iter().enumerate().all(meets)
                && matcher.as_mut().is_none_or(|matcher| matcher.matches(row))
        }
    }
}
