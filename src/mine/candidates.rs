//! What the miners have found, merged and ranked.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::observed::{Observed, SOURCE};
use super::{Method, support};
use crate::base::Set;
use crate::rules::{Origin, Role, Rule, RulesWriter, Weights};
use crate::slice::{Block, Pattern, Slicing, Subtype, Tie};

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub rule: Rule,
    pub weights: Weights,
    /// In words.
    pub support: String,
}

#[derive(Clone, Debug)]
pub struct MinedBlock {
    pub block: Block,
    pub roles: Vec<Role>,
    /// Best first.
    pub candidates: Vec<Candidate>,
}

#[derive(Clone, Debug, Default)]
pub struct Harvest {
    /// The one with the best candidate first.
    pub blocks: Vec<MinedBlock>,
    pub held_back: usize,
    /// The types whose slices `fit` took for random tests, in which it expects few habits.
    pub randomly_tested: Vec<Arc<str>>,
}

impl Harvest {
    pub fn candidates(&self) -> impl Iterator<Item = &Candidate> {
        self.blocks.iter().flat_map(|block| &block.candidates)
    }

    pub fn type_count(&self) -> usize {
        Set::from_iter(self.blocks.iter().map(|mined| &mined.block.type_name)).len()
    }

    /// As a `.rules` file, for slices that were made with `slicing` and knew `subtypes`.
    pub fn text<'a>(
        &self,
        slicing: Slicing,
        subtypes: impl Iterator<Item = &'a Subtype>,
    ) -> String {
        let mut out = RulesWriter::default();
        subtypes.filter(|_| !self.blocks.is_empty()).for_each(|fact| out.subtype(fact));
        for MinedBlock { block, roles, candidates } in &self.blocks {
            let rows =
                candidates.iter().map(|one| (&one.rule, Some(&one.weights), one.support.clone()));
            out.block(block, slicing, roles, rows);
        }
        out.finish()
    }
}

/// Rules and their weights, best first.
pub(super) type Ranked = Vec<(Rule, f64)>;

/// Collects the rules of several miners. Each keeps the weight of every miner that found it.
#[derive(Default)]
pub(super) struct Gathering {
    /// By type and the call that ties its role.
    blocks: BTreeMap<(Arc<str>, Option<Pattern>), BTreeMap<Rule, Candidate>>,
    pub held_back: usize,
    /// The types whose slices `fit` took for random tests, in which it expects few habits.
    pub randomly_tested: Vec<Arc<str>>,
}

impl Gathering {
    /// The support that is given first stays.
    pub fn add(
        &mut self,
        block: (&Arc<str>, Option<&Pattern>),
        rule: Rule,
        (method, weight): (Method, f64),
        support: String,
    ) {
        let rules = self.blocks.entry((block.0.clone(), block.1.cloned())).or_default();
        let weights = Weights::default();
        let known = rules.entry(rule.clone()).or_insert(Candidate { rule, weights, support });
        // Rounded before ranking, so that a saved file ranks as this does.
        known.weights.set(method.name(), (weight * 1e4).round() / 1e4);
    }

    /// Adds rules that have no support yet, and were mined from `lives`.
    pub fn add_ranked(
        &mut self,
        type_name: &Arc<str>,
        method: Method,
        ranked: Ranked,
        (observed, lives): (&Observed, &[usize]),
    ) {
        let rules: Vec<&Rule> = ranked.iter().map(|(rule, _)| rule).collect();
        let supports = support::tally(observed, lives, &rules);
        for ((rule, weight), support) in ranked.into_iter().zip(supports) {
            self.add((type_name, None), rule, (method, weight), support.to_string());
        }
    }

    pub fn finish(self) -> Harvest {
        let mut blocks = Vec::<MinedBlock>::new();
        for ((type_name, tie), rules) in self.blocks {
            let mut candidates: Vec<Candidate> = rules.into_values().collect();
            candidates.sort_by(|a, b| a.weights.rank(&b.weights));
            let block = Block { type_name, protocol: tie.as_ref().map(protocol_name) };
            let roles = tie.map(|call| Role {
                tie: Tie { role: SOURCE.into(), filler_type: None, call, written_at: None },
                reason: String::new(),
                origin: Origin::Mined,
            });
            blocks.push(MinedBlock { block, roles: Vec::from_iter(roles), candidates });
        }
        blocks.sort_by(|a, b| a.candidates[0].weights.rank(&b.candidates[0].weights));
        Harvest { blocks, held_back: self.held_back, randomly_tested: self.randomly_tested }
    }
}

/// `from-iterator`. It depends on the call alone, so that verdicts outlive mining again.
fn protocol_name(tie: &Pattern) -> Arc<str> {
    let spell = |letter: char| match letter {
        '<' | '>' | '[' | '"' => String::new(),
        ']' => "Array".to_owned(),
        _ if letter.is_ascii_alphanumeric() => letter.to_string(),
        _ => format!("u{:x}", u32::from(letter)),
    };
    let (call, mut name) = (tie.shape(), "from".to_owned());
    for word in [call.method()].into_iter().chain(call.params().map(|word| word.text())) {
        name.push('-');
        name.extend(word.chars().map(spell));
    }
    name.into()
}
