//! Reads rules off a trained model, as the paper's "Probabilistic Models" says.
//!
//! A state permits the labels of its transitions. A transition's label permits what its target
//! state adds, and prohibits what it drops. In an HMM, the state that has just emitted a signature
//! is the target, and it permits what can be emitted next.

use fixedbitset::FixedBitSet;

use super::train::Trained;
use crate::base::OrderedSet;
use crate::mine::dataset::Mined;
use crate::slice::Step;

/// Training never brings a probability to zero. A transition exists if the data is expected to
/// take it at least this often.
const TAKEN: f64 = 0.5;

/// The `most` heaviest rules, and how many others there are.
pub fn rules(trained: &Trained, symbols: &OrderedSet<Step>, most: usize) -> (Vec<Mined>, usize) {
    let (model, start) = (&trained.model, trained.model.states);
    let labelled = || {
        trained.counts.rows().filter(|&(symbol, _, counts)| {
            !symbols[symbol].is_dis() && counts.iter().sum::<f64>() >= TAKEN
        })
    };
    let mut permitted = vec![FixedBitSet::with_capacity(symbols.len()); start + 1];
    labelled().for_each(|(symbol, from, _)| permitted[from].insert(symbol));

    let signature = |symbol: usize| symbols[symbol].signature();
    // `init` leads to the start with certainty, from a state that permits nothing.
    let from_init = |target: usize| Mined {
        trigger: None,
        permits: true,
        target: signature(target),
        weight: model.row(target, start).iter().sum(),
    };
    let mut mined: Vec<Mined> = permitted[start].ones().map(from_init).collect();
    let mut left_out = 0;
    let mut trim = |mined: &mut Vec<Mined>| {
        mined.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        left_out += mined.len().saturating_sub(most);
        mined.truncate(most);
    };
    let rows: Vec<_> = labelled().collect();
    for rows in rows.chunk_by(|a, b| a.0 == b.0) {
        let (symbol, mut weights) = (rows[0].0, vec![[None::<f64>; 2]; symbols.len()]);
        let sets_with_it = permitted.iter().filter(|set| set.contains(symbol)).count() as f64;
        for &(_, from, counts) in rows {
            // Of a label that is taken, at least the likeliest transition is.
            let enough = counts.iter().copied().fold(0.0, f64::max).min(TAKEN);
            let transitions = model.row(symbol, from).iter().enumerate();
            for (to, probability) in transitions.filter(|&(to, _)| counts[to] >= enough) {
                for target in permitted[from].symmetric_difference(&permitted[to]) {
                    let weight = &mut weights[target][usize::from(permitted[to].contains(target))];
                    *weight.get_or_insert(0.0) += probability / sets_with_it;
                }
            }
        }
        for (target, both) in weights.into_iter().enumerate() {
            let (trigger, target) = (Some(signature(symbol)), signature(target));
            let rule = |(permits, weight): (bool, Option<f64>)| {
                Some(Mined { trigger, permits, target, weight: weight? })
            };
            mined.extend([false, true].into_iter().zip(both).filter_map(rule));
        }
        if mined.len() / 2 > most {
            trim(&mut mined);
        }
    }
    trim(&mut mined);
    (mined, left_out)
}
