//! One rule.

use std::fmt;
use std::sync::Arc;

use crate::base::scanner::quote_dotted;
use crate::slice::{Block, Message, Moment, Pattern, Signature};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Effect {
    Enables,
    Disables,
    Allows,
    Disallows,
}

impl Effect {
    pub const ALL: [Self; 4] = [Self::Enables, Self::Disables, Self::Allows, Self::Disallows];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Enables => "enables",
            Self::Disables => "disables",
            Self::Allows => "allows",
            Self::Disallows => "disallows",
        }
    }

    pub fn on(target: &Pattern, permits: bool) -> Self {
        match (target.shape().is_callin(), permits) {
            (false, true) => Self::Enables,
            (false, false) => Self::Disables,
            (true, true) => Self::Allows,
            (true, false) => Self::Disallows,
        }
    }

    pub fn permits(self) -> bool {
        matches!(self, Self::Enables | Self::Allows)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rule {
    /// `None` is `init`.
    pub trigger: Option<Pattern>,
    pub permits: bool,
    pub target: Pattern,
    /// What the call throws when it is disallowed: one of these. Empty if the rule does not say.
    pub throws: Arc<[Arc<str>]>,
    /// `may throw`: the framework does not always notice the disallowed call.
    pub may_return: bool,
}

impl Rule {
    /// The rule between two signatures, as they are shown.
    pub fn between(trigger: Option<&Signature>, permits: bool, target: &Signature) -> Self {
        Self {
            trigger: trigger.map(Pattern::from),
            permits,
            target: target.into(),
            throws: Arc::default(),
            may_return: false,
        }
    }

    pub fn effect(&self) -> Effect {
        Effect::on(&self.target, self.permits)
    }

    /// Whether it is about a result, such as that of `isAdded()`.
    pub fn is_guard(&self) -> bool {
        self.target.shape().is_end()
    }

    pub fn trigger_text(&self) -> String {
        self.trigger.as_ref().map_or_else(|| "init".to_owned(), Pattern::to_string)
    }

    /// With the `throws`.
    pub fn target_text(&self) -> String {
        let names: Vec<_> = self.throws.iter().map(|name| quote_dotted(name)).collect();
        match names.is_empty() {
            true => self.target.to_string(),
            false => format!("{} {} {}", self.target, self.throws_keyword(), names.join(", ")),
        }
    }

    fn throws_keyword(&self) -> &'static str {
        if self.may_return { "may throw" } else { "throws" }
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.trigger.iter().chain([&self.target])
    }

    /// The rule in plain words.
    pub fn sentence(&self) -> String {
        let when = match self.trigger.as_ref().map(Pattern::shape) {
            None => "From the start".to_owned(),
            Some(trigger) => match (&trigger.parts().moment, trigger.message) {
                (Moment::Start, Message::Event) => {
                    format!("Once the framework has called {}", trigger.brief())
                }
                (Moment::Start, Message::Callin) => {
                    format!("Once the app has called {}", trigger.brief())
                }
                (Moment::End, _) => format!("Once {} has ended", trigger.brief()),
                (Moment::Result(_), _) => {
                    format!("Once {}", trigger.brief().replacen(") = ", ") has returned ", 1))
                }
            },
        };
        let target = self.target.shape();
        let what = match (self.effect(), target.is_end()) {
            (Effect::Enables, true) => "the framework may give",
            (Effect::Disables, true) => "the framework does not give",
            (Effect::Enables, false) => "the framework may call",
            (Effect::Disables, false) => "the framework does not call",
            (Effect::Allows, _) => "the app may call",
            (Effect::Disallows, _) => "the app must not call",
        };
        let thrown = if self.throws.is_empty() {
            String::new()
        } else {
            format!(": it {} {}", self.throws_keyword(), self.throws.join(" or "))
        };
        format!("{when}, {what} {}{thrown}.", target.brief())
    }

    /// Whether this says all that `other` says.
    pub fn covers(&self, other: &Self) -> bool {
        (self.permits, self.trigger.is_some()) == (other.permits, other.trigger.is_some())
            && (other.throws.is_empty() || self.throws == other.throws)
            && self.patterns().zip(other.patterns()).all(|(ours, theirs)| ours.covers(theirs))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.trigger_text(), self.effect().keyword(), self.target_text())
    }
}

/// What identifies a rule across files, runs of a miner and journals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RuleKey {
    pub block: Block,
    pub rule: Rule,
}

/// The weight that each miner gave a candidate.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Weights(Vec<(Box<str>, f64)>);

impl Weights {
    pub fn set(&mut self, miner: &str, weight: f64) {
        match self.0.iter_mut().find(|(name, _)| &**name == miner) {
            Some((_, known)) => *known = weight,
            None => self.0.push((miner.into(), weight)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.iter().map(|(miner, weight)| (&**miner, *weight))
    }

    pub fn best(&self) -> f64 {
        self.iter().map(|(_, weight)| weight).reduce(f64::max).unwrap_or(0.0)
    }

    /// Best first: by the highest weight, then by how far the miners agree.
    pub fn rank(&self, other: &Self) -> std::cmp::Ordering {
        let sum = |weights: &Self| weights.iter().map(|(_, weight)| weight).sum::<f64>();
        other.best().total_cmp(&self.best()).then(sum(other).total_cmp(&sum(self)))
    }
}

impl fmt::Display for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each: Vec<String> =
            self.iter().map(|(miner, weight)| format!("{miner}={weight}")).collect();
        f.write_str(&each.join(" "))
    }
}
