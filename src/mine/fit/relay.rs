//! Settles a tie that the likelihood breaks the wrong way.
//!
//! If B only ever comes directly after A, the data cannot tell which of them permits what follows,
//! but the later one always fits a little tighter. A is preferred if that saves a rule, or if A is
//! a call on the object itself and B is not.

use super::contexts::Contexts;
use super::sweep::Model;
use super::triggers::Triggers;
use crate::slice::{Message, Signature, SignatureId, Word};

pub fn skip_relays(model: &mut Model<'_>, contexts: &Contexts) {
    let signatures = &model.sample.signatures;
    let is_own = |id: SignatureId| *signatures[id].receiver() == Word::This;
    for (target, triggers) in model.targets.iter_mut().enumerate() {
        let faults = |triggers: &Triggers| triggers.faults(contexts, target);
        let permitting = |triggers: &Triggers| -> Vec<SignatureId> {
            triggers.rules().filter(|&(_, permits)| permits).map(|(trigger, _)| trigger).collect()
        };
        for relay in permitting(triggers) {
            let Some(source) = only_predecessor(contexts, relay, signatures)
                .filter(|&source| source != triggers.init_slot() && triggers.0[source].is_none())
            else {
                continue;
            };
            let allowed = faults(triggers);
            let mut other = triggers.with(relay, None).with(source, Some(true));
            for spare in permitting(&other).into_iter().filter(|&trigger| trigger != source) {
                if faults(&other.with(spare, None)) <= allowed {
                    other.0[spare] = None;
                }
            }
            let is_plainer = other.rules().count() < triggers.rules().count()
                || (is_own(source) && !is_own(relay) && triggers.0[relay].is_some());
            if is_plainer && faults(&other) <= allowed {
                *triggers = other;
            }
        }
    }
}

/// The one signature that comes directly before every occurrence of `signature`, if there is one.
/// Before an event only events count, since callins happen inside them.
pub fn only_predecessor(
    contexts: &Contexts,
    signature: SignatureId,
    signatures: &[Signature],
) -> Option<SignatureId> {
    let is_callin =
        |id: SignatureId| signatures.get(id).is_some_and(|known| known.message == Message::Callin);
    let mut last = vec![signatures.len(); contexts.tree.len()];
    for (index, context) in contexts.tree.iter().enumerate() {
        let own = context.signature as SignatureId;
        last[index] = if is_callin(own) && !is_callin(signature) {
            last[context.parent as usize]
        } else {
            own
        };
    }
    let taken = contexts.outcomes[signature].iter().filter(|(_, outcomes)| outcomes.taken > 0.0);
    let mut before = taken.map(|&(context, _)| last[context as usize]);
    before.next().filter(|&first| before.all(|other| other == first))
}
