//! Whose choices a search explains, and what is known of such rules before any data.

use super::sample::{Nature, Sample};
use crate::mine::observed::Seen;
use crate::slice::SignatureId;

/// In programs, the framework and the app choose at different moments, and are studied apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Every step of random tests, with their exceptions.
    Everything,
    /// The framework's choice of an event.
    Events,
    /// The app's choice of a callin.
    Callins,
}

/// What is expected of one sort of rule.
#[derive(Clone, Copy, Debug)]
pub struct Prior {
    /// As a multiple of the price of a rule. Infinite for a rule that is never proposed.
    pub price: f64,
    /// That a regularity of this sort is a law, before any witness is heard.
    pub odds: f64,
    /// The most that its weight can be. All apps may share a circumstance that no law ensures.
    pub most: f64,
}

/// With no more callbacks than this, handing an object over is likely meant for each of them.
const CALLBACKS_OF_A_LISTENER: usize = 12;
/// With more commands than this, each is that much less likely to be the cause of an event.
const FEW_COMMANDS: f64 = 6.0;

const NEVER: Prior = Prior { price: f64::INFINITY, odds: 0.0, most: 0.0 };

impl Pass {
    /// Whether the search sees `step` at all.
    pub fn keeps(self, sample: &Sample<'_>, step: &Seen) -> bool {
        match (self, sample.nature(step)) {
            (_, Nature::Ignored | Nature::Inner) => false,
            (Self::Everything, _) => true,
            (_, nature) => nature != Nature::Result && step.thrown.is_none(),
        }
    }

    /// Whether a target could have come in place of `step`. No event interrupts another.
    pub fn is_choice(self, sample: &Sample<'_>, step: &Seen, is_in_new_event: bool) -> bool {
        match (self, sample.nature(step)) {
            (Self::Events, Nature::Callin) => is_in_new_event && step.inside.is_none(),
            (Self::Callins, nature) => nature == Nature::Callin,
            (_, nature) => nature != Nature::Result,
        }
    }

    /// What it counts that one witness has made one choice so many `times`. A program does the same
    /// each time, so only each doubling counts again. The framework's choices vary a little more.
    pub fn worth_of(self, times: usize) -> f64 {
        let doublings = f64::from(usize::BITS - times.leading_zeros());
        if self == Self::Events { (2.0 * doublings).min(times as f64) } else { doublings }
    }

    /// The most that a signature can be liked. Without a bound, the next callback of a fixed
    /// order would outweigh all others, and no rule would be needed to keep those back.
    pub fn most_weight(self) -> f64 {
        if self == Self::Events { 3.0 } else { f64::INFINITY }
    }

    pub fn targets(self, nature: Nature) -> bool {
        match nature {
            Nature::Repeating | Nature::Transition => self != Self::Callins,
            Nature::Callin => self != Self::Events,
            Nature::Ignored | Nature::Inner | Nature::Result => false,
        }
    }

    pub fn prior(
        self,
        sample: &Sample<'_>,
        trigger: SignatureId,
        permits: bool,
        target: SignatureId,
    ) -> Prior {
        let (price, odds, most) = match (self, sample.natures[trigger], sample.natures[target]) {
            (_, Nature::Ignored | Nature::Inner, _) => return NEVER,
            // A result says more than its call, and must earn that.
            (Self::Everything, Nature::Result, _) => (1.1, 0.1, 1.0),
            (Self::Everything, _, Nature::Callin) => (1.0, 0.1, 1.0),
            (Self::Everything, ..) => (1.0, 0.6, 1.0),
            (_, Nature::Repeating | Nature::Result, _) => return NEVER,
            (Self::Callins, ..) if sample.is_own(trigger) && sample.is_own(target) => {
                (1.0, 0.004, 0.95)
            }
            (Self::Callins, ..) => (1.0, 0.001, 0.6),
            (Self::Events, ..) => return event_prior(sample, trigger, permits, target),
        };
        Prior { price, odds, most }
    }
}

fn event_prior(
    sample: &Sample<'_>,
    trigger: SignatureId,
    permits: bool,
    target: SignatureId,
) -> Prior {
    let (cause, hands_over) = (&sample.signatures[trigger], sample.hands_over(trigger, target));
    let share = (FEW_COMMANDS / sample.commands.max(1) as f64).min(1.0);
    let (price, odds, most) =
        match (cause.is_callin(), sample.is_own(trigger), sample.is_own(target)) {
            (true, ..) if hands_over && permits && sample.callbacks <= CALLBACKS_OF_A_LISTENER => {
                (0.4, 0.8, 0.98)
            }
            (true, ..) if hands_over && permits => (0.4, 0.3, 0.98),
            (true, ..) if hands_over => (0.8, 0.3, 0.9),
            (false, _, false) if trigger == target => (1.0, 0.02, 0.45),
            // A step of another object, or a getter, would only take the credit of the true cause.
            (_, false, _) => return NEVER,
            (true, ..) if sample.asks[trigger] => return NEVER,
            // What follows the call also follows the callback that it is made in.
            (true, true, true) if permits && sample.is_nested[trigger] => (2.0, 0.3 * share, 0.9),
            (true, true, true) => (1.0, 0.3 * share, 0.9),
            (true, true, false) => (1.2, 0.1 * share, 0.7),
            (false, true, true) if trigger == target => (0.3, 0.3, 0.97),
            (false, true, true) if permits => (0.5, 0.3, 0.93),
            (false, true, true) => (0.7, 0.25, 0.85),
            (false, true, false) => (1.0, 0.05, 0.6),
        };
    // The framework asks whenever it wants to know, and being asked seldom changes a state.
    match (sample.asks[trigger] || sample.asks[target]) && !hands_over {
        true => Prior { price: price * 1.2, odds: odds * 0.75, most: most * 0.92 },
        false => Prior { price, odds, most },
    }
}
