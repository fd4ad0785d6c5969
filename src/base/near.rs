//! Finds the name that another is a slip for, among many, without comparing it with each.

use std::hash::BuildHasher;

use super::{Map, text::closest};

/// A longer name is indexed by fewer deletions, since their number grows with its square.
const SHORT: usize = 32;
const LONGEST: usize = 255;

/// Two names that are near share a form from which up to two characters are deleted.
pub struct NearNames<'a> {
    names: Vec<&'a str>,
    by_form: Map<u64, Vec<u32>>,
}

impl<'a> NearNames<'a> {
    pub fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        let (names, mut by_form) = (Vec::from_iter(names), Map::<_, Vec<_>>::default());
        for (index, name) in (0..).zip(&names) {
            forms(name).into_iter().for_each(|form| by_form.entry(form).or_default().push(index));
        }
        Self { names, by_form }
    }

    /// Those within a slip of `word`, and `word` itself in any case.
    pub fn near(&self, word: &str) -> Vec<&'a str> {
        let mut found: Vec<u32> = forms(word)
            .iter()
            .filter_map(|form| self.by_form.get(form))
            .flatten()
            .copied()
            .collect();
        found.sort_unstable();
        found.dedup();
        found.into_iter().filter_map(|index| closest(word, [self.names[index as usize]])).collect()
    }
}

fn forms(name: &str) -> Vec<u64> {
    let bytes = name.to_lowercase().into_bytes();
    let (mut forms, mut form, length) = (Vec::new(), Vec::new(), bytes.len().min(LONGEST));
    // An index past the end deletes nothing.
    for first in 0..=length {
        let seconds = if length <= SHORT { (first + 1).min(length) } else { length };
        for second in seconds..=length {
            form.clear();
            form.extend((0..length).filter(|&at| at != first && at != second).map(|at| bytes[at]));
            forms.push(foldhash::fast::FixedState::default().hash_one(&form));
        }
    }
    forms.sort_unstable();
    forms.dedup();
    forms
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn it_finds_what_comparing_with_each_would(word in "[abC]{6,10}", names in prop::collection::vec("[abc]{6,10}", 30)) {
            let names = || names.iter().map(String::as_str);
            let expected: Vec<&str> = names().filter_map(|name| closest(&word, [name])).collect();
            prop_assert_eq!(NearNames::new(names()).near(&word), expected);
        }
    }
}
