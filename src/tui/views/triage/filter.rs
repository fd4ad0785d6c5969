//! Which rules Triage lists, and in what order.

use std::cmp::Ordering;

use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::base::OrderedSet;
use crate::rules::{Effect, RuleId};
use crate::trace::java::simple_name;
use crate::triage::Verdict;
use crate::tui::shared::query::{self, Term};
use crate::workspace::{Rulebook, Workspace};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sort {
    #[default]
    Weight,
    Type,
    Kind,
    Miner,
    Verdict,
}

impl Sort {
    pub fn next(self) -> Self {
        match self {
            Self::Weight => Self::Type,
            Self::Type => Self::Kind,
            Self::Kind => Self::Miner,
            Self::Miner => Self::Verdict,
            Self::Verdict => Self::Weight,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Weight => "weight",
            Self::Type => "type",
            Self::Kind => "kind",
            Self::Miner => "miner",
            Self::Verdict => "verdict",
        }
    }

    /// Leaves ties, and the order by weight, to the caller.
    pub fn compare(self, book: &Rulebook, a: RuleId, b: RuleId) -> Ordering {
        let best_miner = |id| {
            book.set()
                .info(id)
                .weights
                .as_ref()
                .and_then(|weights| weights.iter().find(|&(_, weight)| weight == weights.best()))
                .map(|(miner, _)| miner)
        };
        match self {
            Self::Weight => Ordering::Equal,
            Self::Type => book.set().key(a).block.cmp(&book.set().key(b).block),
            Self::Kind => book.set().rule(a).effect().cmp(&book.set().rule(b).effect()),
            Self::Miner => (best_miner(a).is_none(), best_miner(a))
                .cmp(&(best_miner(b).is_none(), best_miner(b))),
            Self::Verdict => book.verdict(a).cmp(&book.verdict(b)),
        }
    }
}

/// A rule must meet every term, and within a term any one of its values.
#[derive(Clone, Debug, Default)]
pub struct RuleFilter {
    pub text: String,
    terms: Vec<Term>,
    pattern: Option<Regex>,
}

/// Whether `weight` meets `>0.5`, `<=0.5`, or `0.5`, which means at least that.
fn meets_bound(bound: &str, weight: f64) -> Option<bool> {
    let number = bound.trim_start_matches(['<', '>', '=']);
    let limit: f64 = number.parse().ok()?;
    match &bound[..bound.len() - number.len()] {
        "" | ">=" => Some(weight >= limit),
        ">" => Some(weight > limit),
        "<=" => Some(weight <= limit),
        "<" => Some(weight < limit),
        _ => None,
    }
}

impl RuleFilter {
    pub fn parse(text: &str) -> Result<Self, String> {
        let (terms, pattern) =
            query::parse(text, &["type", "protocol", "kind", "miner", "weight", "verdict"])?;
        for term in &terms {
            match term.field {
                "kind" => term.require(&Effect::ALL.map(Effect::keyword))?,
                "verdict" => term.require(&Verdict::ALL.map(Verdict::word))?,
                "weight" if term.values.iter().any(|bound| meets_bound(bound, 0.0).is_none()) => {
                    return Err("write weight>0.8 or weight<0.2".to_owned());
                }
                _ => {}
            }
        }
        Ok(Self { text: text.trim().to_owned(), terms, pattern })
    }

    pub fn suggestions(workspace: &Workspace) -> Vec<String> {
        let book = workspace.book();
        let miners: OrderedSet<&str> = book
            .set()
            .ids()
            .filter_map(|id| book.set().info(id).weights.as_ref())
            .flat_map(|weights| weights.iter().map(|(miner, _)| miner))
            .collect();
        let types = book.blocks().map(|block| format!("type:{}", simple_name(&block.type_name)));
        let protocols = book
            .blocks()
            .filter_map(|block| Some(format!("protocol:{}", block.protocol.as_ref()?)));
        let types: OrderedSet<String> = types.chain(protocols).collect();
        let fixed = Verdict::ALL
            .map(|verdict| format!("verdict:{}", verdict.word()))
            .into_iter()
            .chain(Effect::ALL.map(|effect| format!("kind:{}", effect.keyword())));
        fixed
            .chain(["weight>0.8".to_owned(), "weight<0.2".to_owned()])
            .chain(miners.iter().map(|miner| format!("miner:{miner}")))
            .chain(types)
            .collect()
    }

    /// The rule's best weight among the miners that the filter names, or among all. It is less
    /// where the rule has sunk.
    pub fn weight(&self, book: &Rulebook, id: RuleId) -> Option<f64> {
        let is_named = |miner: &str| {
            self.terms.iter().filter(|term| term.field == "miner").all(|term| term.is_any(miner))
        };
        book.set()
            .info(id)
            .weights
            .as_ref()?
            .iter()
            .filter(|(miner, _)| is_named(miner))
            .map(|(_, weight)| weight * book.sinking(id).map_or(1.0, |sinking| sinking.factor))
            .reduce(f64::max)
    }

    pub fn keeps(&self, book: &Rulebook, id: RuleId) -> bool {
        let key = book.set().key(id);
        let meets = |term: &Term| match term.field {
            "type" => term.is_class_of(&[&key.block.type_name]),
            "protocol" => key.block.protocol.as_ref().is_some_and(|name| term.is_any(name)),
            "kind" => term.is_any(key.rule.effect().keyword()),
            "verdict" => {
                term.is_any(book.verdict(id).word())
                    || (book.verdict(id).accepts() && term.is_any(Verdict::Accepted.word()))
            }
            "miner" => self.weight(book, id).is_some(),
            _ => self.weight(book, id).is_some_and(|weight| {
                term.values.iter().any(|bound| meets_bound(bound, weight) == Some(true))
            }),
        };
        self.terms.iter().all(meets)
            && self
                .pattern
                .as_ref()
                .is_none_or(|pattern| pattern.is_match(&format!("{} {}", key.rule, book.note(id))))
    }
}
