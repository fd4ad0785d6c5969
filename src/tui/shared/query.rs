//! The little language of searches and filters: `field:value,value` terms, and a regex.

use regex::{Regex, RegexBuilder};

use crate::base::text::closest;
use crate::trace::java::simple_name;

#[derive(Clone, Debug)]
pub struct Term {
    pub field: &'static str,
    pub values: Vec<String>,
}

impl Term {
    pub fn is_any(&self, word: &str) -> bool {
        self.values.iter().any(|value| value.eq_ignore_ascii_case(word))
    }

    /// Whether a value is the full name of one of `classes`, or an ending of it.
    pub fn is_class_of(&self, classes: &[&str]) -> bool {
        classes.iter().any(|class| {
            self.is_any(simple_name(class))
                || self.values.iter().any(|value| crate::workspace::matches_type(class, value))
        })
    }

    pub fn require(&self, known: &[&str]) -> Result<(), String> {
        match self
            .values
            .iter()
            .find(|value| !known.iter().any(|known| known.eq_ignore_ascii_case(value)))
        {
            Some(value) => {
                Err(format!("{} is one of {}, not `{value}`", self.field, known.join(", ")))
            }
            None => Ok(()),
        }
    }
}

/// A regex that ignores case unless it has a capital.
pub fn pattern(text: &str) -> Result<Regex, String> {
    let built = RegexBuilder::new(text)
        .case_insensitive(!text.chars().any(char::is_uppercase))
        .size_limit(1 << 20)
        .build();
    built.map_err(|error| {
        format!(
            "no regex: {}",
            error.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ")
        )
    })
}

/// The terms of `text`, and its other words as one regex.
pub fn parse(text: &str, fields: &[&'static str]) -> Result<(Vec<Term>, Option<Regex>), String> {
    let (mut terms, mut words) = (Vec::new(), Vec::new());
    for word in text.split_whitespace() {
        let (name, values) = word
            .find([':', '<', '>'])
            .map_or(("", ""), |at| (&word[..at], word[at..].trim_start_matches(':')));
        match closest(name, fields.iter().copied())
            .and_then(|near| fields.iter().find(|&&field| field == near))
        {
            Some(field) if !field.eq_ignore_ascii_case(name) => {
                return Err(format!("there is no field `{name}`; did you mean `{field}`?"));
            }
            Some(field) => {
                terms.push(Term { field, values: values.split(',').map(str::to_owned).collect() })
            }
            None => words.push(word),
        }
    }
    Ok((terms, (!words.is_empty()).then(|| pattern(&words.join(" "))).transpose()?))
}
