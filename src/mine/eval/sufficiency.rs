//! Cross-validation: do mined rules let unseen slices pass, and stop broken ones?

use fastrand::Rng;
use serde::Serialize;

use crate::rules::{Mode, Protocol, Rule, RuleId, Stepper};
use crate::slice::{Group, Slice, Step};

pub const FOLDS: usize = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Sufficiency {
    /// The share of held-out slices that are not stuck, as a mean over the folds.
    pub open: f64,
    pub closed: f64,
    /// How many copies of held-out slices were broken on purpose.
    pub broken: usize,
    /// How many of those are stuck in open stepping while their original is not. A rule set that
    /// stops everything catches nothing.
    pub caught: usize,
}

pub struct Fold<'a> {
    pub training: Vec<&'a Slice>,
    /// Each held-out slice, with its broken copies.
    testing: Vec<(&'a Slice, Vec<Vec<Step>>)>,
}

pub fn folds(group: &Group, seed: u64) -> Vec<Fold<'_>> {
    let mut random = Rng::with_seed(seed);
    let mut slices: Vec<&Slice> = group.slices.iter().collect();
    random.shuffle(&mut slices);
    let fold = |fold: usize| {
        let (mut training, mut testing) = (Vec::new(), Vec::new());
        for (index, &slice) in slices.iter().enumerate() {
            if index % FOLDS == fold {
                testing.push((slice, broken_copies(slice.steps.own(), &mut random)));
            } else {
                training.push(slice);
            }
        }
        Fold { training, testing }
    };
    (0..FOLDS).map(fold).collect()
}

/// The slice with one step repeated, one dropped, and one moved; those that really differ.
fn broken_copies(steps: &[Step], random: &mut Rng) -> Vec<Vec<Step>> {
    let mut copies = [steps.to_vec(), steps.to_vec(), steps.to_vec()];
    if let Some(last) = steps.len().checked_sub(1) {
        let repeated = random.usize(..=last);
        copies[0].insert(repeated, steps[repeated]);
        if last > 0 {
            // Without its last step a slice is only shorter.
            copies[1].remove(random.usize(..last));
            let from = random.usize(..=last);
            let moved = copies[2].remove(from);
            copies[2].insert((from + random.usize(1..=last)) % steps.len(), moved);
        }
    }
    let symbols = |steps: &[Step]| -> Vec<_> {
        steps.iter().map(|step| (step.signature(), step.is_dis())).collect()
    };
    copies.into_iter().filter(|copy| !symbols(steps).starts_with(&symbols(copy))).collect()
}

/// `mined` has the rules of each fold.
pub fn measure(group: &Group, folds: &[Fold<'_>], mined: &[Vec<Rule>]) -> Sufficiency {
    let mut result = Sufficiency::default();
    for (fold, rules) in folds.iter().zip(mined) {
        let protocol = Protocol::new(&group.alphabet, (0..).map(RuleId).zip(rules));
        let [open, closed] = [Mode::Open, Mode::Closed]
            .map(|mode| Stepper::new(protocol.signatures.len(), protocol.links.clone(), mode));
        let passing = |stepper: &Stepper| -> Vec<_> {
            fold.testing
                .iter()
                .filter(|(slice, _)| !stepper.run(slice.steps.own()).is_stuck())
                .collect()
        };
        let passing_open = passing(&open);
        result.open += passing_open.len() as f64 / fold.testing.len() as f64;
        result.closed += passing(&closed).len() as f64 / fold.testing.len() as f64;
        result.broken += fold.testing.iter().map(|(_, copies)| copies.len()).sum::<usize>();
        result.caught += passing_open
            .iter()
            .flat_map(|(_, copies)| copies)
            .filter(|copy| open.run(copy).is_stuck())
            .count();
    }
    Sufficiency { open: result.open / FOLDS as f64, closed: result.closed / FOLDS as f64, ..result }
}
