//! Tells which recordings are of one app. No format states that, but they share classes and sites.

use std::cmp::Reverse;

use crate::base::{Map, OrderedMap, OrderedSet};

/// A recording belongs to the app that already has more than one in this many of its marks.
const ONE_IN: usize = 3;

/// For each recording, the number of its app. Its marks are its app classes and call sites.
pub fn number(marks: &[OrderedSet<&str>]) -> Vec<u32> {
    let mut order: Vec<usize> = (0..marks.len()).collect();
    order.sort_by_key(|&recording| Reverse(marks[recording].len()));
    let (mut apps, mut known, mut owners) = (vec![0; marks.len()], 0, Map::<&str, u32>::default());
    for recording in order {
        let mut votes = OrderedMap::<u32, usize>::default();
        for &app in marks[recording].iter().filter_map(|mark| owners.get(mark)) {
            *votes.entry(app).or_default() += 1;
        }
        let best = votes.into_iter().max_by_key(|&(_, votes)| votes);
        apps[recording] = match best {
            Some((app, votes)) if votes * ONE_IN > marks[recording].len() => app,
            _ => {
                known += 1;
                known - 1
            }
        };
        for mark in &marks[recording] {
            owners.entry(mark).or_insert(apps[recording]);
        }
    }
    apps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recordings_that_share_much_are_one_app() {
        let marks = ["a b", "a b c d shared", "x y z shared", ""]
            .map(|marks| marks.split_whitespace().collect());
        assert_eq!(number(&marks), [0, 0, 1, 2]);
    }
}
