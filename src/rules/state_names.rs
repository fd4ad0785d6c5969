//! Names for the states of an automaton, from how each is first reached.

use crate::base::{Map, OrderedSet};
use crate::slice::{Moment, Signature, SignatureId, Word};

/// States that these many last steps do not tell apart are numbered.
const MOST_STEPS: usize = 3;

/// How a state is first reached.
#[derive(Clone, Copy, Debug)]
pub enum Arrival {
    Start,
    /// No permitted steps lead to it, as past a stuck step.
    Included,
    Step {
        from: usize,
        signature: SignatureId,
    },
}

/// By state. Each name has as many of the last steps, in their order, as set it apart.
pub fn state_names(arrivals: &[Arrival], signatures: &OrderedSet<Signature>) -> Vec<String> {
    let steps = step_names(arrivals, signatures);
    let name = |state: usize, length: usize| {
        let (mut way, mut at) = (Vec::new(), state);
        while let (Arrival::Step { from, signature }, true) = (arrivals[at], way.len() < length) {
            way.insert(0, steps[&signature].as_str());
            at = from;
        }
        match arrivals[at] {
            Arrival::Start if way.is_empty() => "start".to_owned(),
            Arrival::Included if way.is_empty() => "off the path".to_owned(),
            Arrival::Included if way.len() < length => {
                format!("off the path, after {}", way.join(", "))
            }
            _ => format!("after {}", way.join(", ")),
        }
    };
    // The first state with a name keeps it, so names stay as they are when states are added.
    let mut uses = Map::<String, usize>::default();
    let unique_name = |state| {
        let mut names = (1..=MOST_STEPS).map(|length| name(state, length));
        let chosen =
            names.find(|name| !uses.contains_key(name)).unwrap_or_else(|| name(state, MOST_STEPS));
        let count = uses.entry(chosen.clone()).or_default();
        *count += 1;
        if *count == 1 { chosen } else { format!("{chosen} #{count}") }
    };
    (0..arrivals.len()).map(unique_name).collect()
}

/// For the steps that reach a state: the method, with its parameters if it has namesakes.
fn step_names(
    arrivals: &[Arrival],
    signatures: &OrderedSet<Signature>,
) -> Map<SignatureId, String> {
    fn method(step: &Signature) -> (&Word, &str) {
        (step.receiver(), step.method())
    }
    let mut overloads = Map::<_, OrderedSet<Vec<&Word>>>::default();
    for step in signatures {
        overloads.entry(method(step)).or_default().insert(step.params().collect());
    }
    let name = |step: &Signature| {
        let call = match method(step) {
            key if overloads[&key].len() > 1 => step.at(Moment::Start).brief().to_owned(),
            (Word::This, name) => name.to_owned(),
            (receiver, name) => format!("{}.{name}", receiver.text()),
        };
        match &step.parts().moment {
            Moment::Start => call,
            Moment::End => format!("{call} ends"),
            Moment::Result(result) => format!("{call} = {}", result.shown.text()),
        }
    };
    let mut names = Map::default();
    for arrival in arrivals {
        if let Arrival::Step { signature, .. } = *arrival {
            names.entry(signature).or_insert_with(|| name(&signatures[signature]));
        }
    }
    names
}
