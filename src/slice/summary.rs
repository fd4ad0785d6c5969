//! A row of the paper's data-set table.

use serde::Serialize;

use super::{Group, Message, Signature};
use crate::base::OrderedSet;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Summary {
    pub r#type: String,
    pub slices: usize,
    pub steps: usize,
    pub mean_length: f64,
    /// Distinct signatures.
    pub events: usize,
    pub callins: usize,
    /// How many rules there could be: each of n signatures may permit or prohibit each, and
    /// `init` may permit each.
    pub rule_space: u64,
}

impl Summary {
    pub fn new(name: &str, alphabet: &OrderedSet<Signature>, slices: usize, steps: usize) -> Self {
        let events =
            alphabet.iter().filter(|signature| signature.message == Message::Event).count();
        let n = alphabet.len() as u64;
        Self {
            r#type: name.to_owned(),
            slices,
            steps,
            mean_length: steps as f64 / slices.max(1) as f64,
            events,
            callins: alphabet.len() - events,
            rule_space: 2 * n * n + n,
        }
    }

    pub fn of(group: &Group) -> Self {
        Self::new(&group.name, &group.alphabet, group.slices.len(), group.step_count())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::scanner::Scanner;

    #[test]
    fn rule_spaces_are_the_papers() {
        for (signatures, space) in [(25, 1275), (44, 3916), (32, 2080), (5, 55)] {
            let alphabet = (0..signatures)
                .map(|n| {
                    Signature::parse(Message::Callin, &mut Scanner::new(&format!("this.m{n}()")))
                        .unwrap()
                })
                .collect();
            assert_eq!(Summary::new("T", &alphabet, 1, 1).rule_space, space);
        }
    }
}
