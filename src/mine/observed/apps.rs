//! Tells which recordings are of one app. No format states that, but they share classes and sites.

use std::cmp::Reverse;

use crate::base::{Map, OrderedMap, OrderedSet};
use crate::trace::Row;

/// A recording belongs to the app that already has more than one in this many of its marks.
const ONE_IN: usize = 3;

/// What a recording shows of its app's code.
#[derive(Default)]
pub struct Marks<'a> {
    pub sites: OrderedSet<&'a str>,
    classes: OrderedSet<&'a str>,
    /// The class that comes first, and its row.
    entry: Option<(Row, &'a str)>,
}

impl<'a> Marks<'a> {
    pub fn add_class(&mut self, class: &'a str, first_row: Row) {
        self.classes.insert(class);
        self.entry = self.entry.into_iter().chain([(first_row, class)]).min();
    }

    fn all(&self) -> impl Iterator<Item = &'a str> {
        self.classes.iter().chain(&self.sites).copied()
    }
}

/// For each recording, the number of its app.
pub fn number(recordings: &[Marks<'_>]) -> Vec<u32> {
    let mut order: Vec<usize> = (0..recordings.len()).collect();
    order.sort_by_cached_key(|&recording| Reverse(recordings[recording].all().count()));
    let (mut apps, mut known) = (vec![0; recordings.len()], 0);
    let (mut owners, mut by_entry) = (Map::<&str, u32>::default(), Map::<&str, u32>::default());
    for recording in order {
        let (marks, mut votes) = (&recordings[recording], OrderedMap::<u32, usize>::default());
        for &app in marks.all().filter_map(|mark| owners.get(mark)) {
            *votes.entry(app).or_default() += 1;
        }
        let shares_much = (votes.into_iter().max_by_key(|&(_, votes)| votes))
            .filter(|&(_, votes)| votes * ONE_IN > marks.all().count());
        // Recordings of different screens share little but the way that the app starts.
        let starts_alike = || {
            let &app = by_entry.get(marks.entry?.1)?;
            let mut owners = marks.sites.iter().filter_map(|site| owners.get(site));
            (marks.sites.is_empty() || owners.any(|&owner| owner == app)).then_some(app)
        };
        let app = shares_much.map(|(app, _)| app).or_else(starts_alike).unwrap_or(known);
        (apps[recording], known) = (app, known.max(app + 1));
        for mark in marks.all() {
            owners.entry(mark).or_insert(app);
        }
        if let Some((_, class)) = marks.entry {
            by_entry.entry(class).or_insert(app);
        }
    }
    apps
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Classes are in upper case, and sites in lower case.
    fn apps<const N: usize>(recordings: [&str; N]) -> Vec<u32> {
        let marks = recordings.map(|text| {
            let mut marks = Marks::default();
            for (row, mark) in (0..).zip(text.split_whitespace()) {
                match mark.starts_with(char::is_uppercase) {
                    true => marks.add_class(mark, row),
                    false => drop(marks.sites.insert(mark)),
                }
            }
            marks
        });
        number(&marks)
    }

    #[test]
    fn recordings_that_share_much_are_one_app() {
        assert_eq!(apps(["a b", "a b c d shared", "x y z shared", ""]), [0, 0, 1, 2]);
    }

    #[test]
    fn so_are_those_that_start_in_one_class_and_share_a_site() {
        let recordings = ["Main start A a b c d", "Main start B e f g h", "Main other C i j k l"];
        assert_eq!(apps(recordings), [0, 0, 1]);
    }
}
