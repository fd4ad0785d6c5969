//! What a change of the rules would do to the slices.

use std::fmt;
use std::iter::Sum;
use std::sync::Arc;

use rayon::prelude::*;

use crate::base::text::count;
use crate::rules::{Link, Predicted, Status, Stepper, Walker, predictions};
use crate::slice::Group;

/// A group as it stands.
pub struct Subject {
    /// Among the groups that are loaded.
    pub index: usize,
    pub group: Arc<Group>,
    pub stepper: Stepper,
    /// By slice; empty if they are not checked.
    pub statuses: Vec<Status>,
    pub predicted_elsewhere: Predicted,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Impact {
    /// Stuck now, and no longer then.
    pub frees: usize,
    pub sticks: usize,
}

impl Impact {
    pub fn of(now: &Subject, changed: &Stepper) -> Self {
        let mut predicted = now.predicted_elsewhere.clone();
        predicted.extend(predictions(changed, &now.group));
        let walker = Walker::new(changed, &now.group);
        let each =
            now.group.slices.par_iter().with_min_len(256).enumerate().map(|(index, slice)| {
                let is_stuck = now.statuses.get(index).is_some_and(|status| status.is_stuck());
                let would_be =
                    !changed.links().is_empty() && walker.status(slice, &predicted).is_stuck();
                Self {
                    frees: usize::from(is_stuck && !would_be),
                    sticks: usize::from(would_be && !is_stuck),
                }
            });
        each.sum()
    }
}

impl Sum for Impact {
    fn sum<I: Iterator<Item = Self>>(impacts: I) -> Self {
        impacts.fold(Self::default(), |a, b| Self {
            frees: a.frees + b.frees,
            sticks: a.sticks + b.sticks,
        })
    }
}

impl fmt::Display for Impact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "frees {}, sticks {}", count(self.frees, "slice"), self.sticks)
    }
}

/// What each verdict on one rule would do.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outlook {
    pub if_accepted: Impact,
    pub if_rejected: Impact,
}

impl Outlook {
    /// `subjects` are the groups that the rule covers, each with its link there.
    pub fn of(subjects: &[(Subject, Link)]) -> Self {
        let impact = |change: fn(&Stepper, &Link) -> Stepper| {
            let each = subjects.iter().filter_map(|(subject, link)| {
                let changed = change(&subject.stepper, link);
                let differs = !changed.differences(&subject.stepper).is_clear();
                differs.then(|| Impact::of(subject, &changed))
            });
            each.sum()
        };
        Self {
            if_accepted: impact(|stepper, link| stepper.changed(&[link.rule], [link.clone()])),
            if_rejected: impact(|stepper, link| stepper.changed(&[link.rule], [])),
        }
    }
}

/// What one change would do under the rules that would be exported, and under those in force,
/// which include the undecided candidates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Consequence {
    pub exported: Impact,
    pub in_force: Impact,
}
