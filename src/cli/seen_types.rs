//! Applies `--type` while traces stream by. Only after the last is it known what the name means.

use std::sync::Mutex;

use super::flags::TypeFilter;
use crate::base::{Problem, Set};
use crate::workspace::{matches_type, resolve_type};

pub struct SeenTypes<'a> {
    query: Option<&'a str>,
    names: Mutex<Set<String>>,
}

impl<'a> SeenTypes<'a> {
    pub fn new(filter: &'a TypeFilter) -> Self {
        Self { query: filter.query.as_deref(), names: Mutex::default() }
    }

    /// Notes that the type exists, and says whether the filter might mean it.
    pub fn may_want(&self, name: &str) -> bool {
        if let Ok(mut names) = self.names.lock()
            && !names.contains(name)
        {
            names.insert(name.to_owned());
        }
        self.query.is_none_or(|query| matches_type(name, query))
    }

    /// Whether no further trace can change what [`Self::resolve`] gives.
    pub fn is_settled(&self) -> bool {
        self.query.is_none_or(|query| self.names.lock().is_ok_and(|names| names.contains(query)))
    }

    fn names(&self) -> Vec<String> {
        let mut names: Vec<String> =
            self.names.lock().map(|names| names.iter().cloned().collect()).unwrap_or_default();
        names.sort_unstable();
        names
    }

    /// A test for the one type that the filter means; without a filter, all pass.
    pub fn resolve(&self) -> Result<impl Fn(&str) -> bool + use<>, Problem> {
        let resolve =
            |query| resolve_type(self.names().iter().map(String::as_str), query).map(str::to_owned);
        let only = self.query.map(resolve).transpose()?;
        Ok(move |name: &str| only.as_ref().is_none_or(|only| only == name))
    }
}
