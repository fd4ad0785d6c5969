//! Which types are subtypes of which, and which types a name in a rule means.

use std::sync::Arc;

use crate::base::{Map, OrderedSet};
use crate::trace::java::{OBJECT, simple_name};

/// Whether a rule that writes `written` means the class `full`. Source code has `.` where the JVM
/// has `$`, and a name without a package means every class that ends so.
pub fn means(written: &str, full: &str) -> bool {
    let is_break = |c: u8| c == b'.' || c == b'$';
    let Some(start) = full.len().checked_sub(written.len()) else { return false };
    let ending = written.bytes().zip(&full.as_bytes()[start..]);
    ending.into_iter().all(|(ours, &theirs)| ours == theirs || (is_break(ours) && is_break(theirs)))
        && (start == 0 || (is_break(full.as_bytes()[start - 1]) && lacks_package(written)))
}

pub fn lacks_package(name: &str) -> bool {
    !name.contains('.') || name.starts_with(char::is_uppercase)
}

/// The last part of a name, which all names that mean one class share.
pub fn tail(name: &str) -> &str {
    name.rsplit(['.', '$']).next().unwrap_or(name)
}

/// The facts of `subtype` lines.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Hierarchy {
    /// By the subtype's tail.
    facts: Map<Box<str>, Vec<Subtype>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Subtype {
    pub name: Arc<str>,
    pub supertype: Arc<str>,
}

impl FromIterator<Subtype> for Hierarchy {
    fn from_iter<I: IntoIterator<Item = Subtype>>(facts: I) -> Self {
        let mut hierarchy = Self::default();
        for fact in facts {
            hierarchy.facts.entry(tail(&fact.name).into()).or_default().push(fact);
        }
        hierarchy
    }
}

impl Hierarchy {
    fn facts_near(&self, name: &str) -> &[Subtype] {
        self.facts.get(tail(name)).map_or(&[], Vec::as_slice)
    }

    /// `types` and all their supertypes, the nearest first.
    pub fn closure(&self, types: impl IntoIterator<Item = Arc<str>>) -> OrderedSet<Arc<str>> {
        let mut all: OrderedSet<Arc<str>> =
            types.into_iter().filter(|name| !name.is_empty()).collect();
        let mut visited = 0;
        while let Some(name) = all.get_index(visited).cloned() {
            let facts = self.facts_near(&name).iter().filter(|fact| means(&fact.name, &name));
            all.extend(facts.map(|fact| fact.supertype.clone()));
            visited += 1;
        }
        all.insert(OBJECT.into());
        all
    }

    /// The known supertypes of any class with that simple name.
    pub fn above_simple(&self, simple: &str) -> OrderedSet<Arc<str>> {
        let namesakes =
            self.facts_near(simple).iter().filter(|fact| simple_name(&fact.name) == simple);
        self.closure(namesakes.map(|fact| fact.supertype.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_without_a_package_means_any_class_that_ends_so() {
        for (written, full, expected) in [
            ("Task", "app.Main$Task", true),
            ("Main.Task", "app.Main$Task", true),
            ("app.Main.Task", "app.Main$Task", true),
            ("Task", "app.AsyncTask", false),
            ("app.Task", "com.app.Task", false),
        ] {
            assert_eq!(means(written, full), expected, "{written}");
        }
    }

    #[test]
    fn a_cycle_of_subtypes_ends() {
        let fact = |(name, supertype): (&str, &str)| Subtype {
            name: name.into(),
            supertype: supertype.into(),
        };
        let hierarchy: Hierarchy = [("A", "p.B"), ("p.B", "p.A")].into_iter().map(fact).collect();
        assert_eq!(
            Vec::from_iter(hierarchy.closure(["p.A".into()])),
            ["p.A", "p.B", OBJECT].map(Arc::from)
        );
    }
}
