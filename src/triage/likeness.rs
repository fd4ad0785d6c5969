//! What rejections say about the candidates that are like them.

use super::Verdict;
use crate::base::{Map, text::count};
use crate::rules::{Effect, RuleKey};
use crate::slice::{Block, Message};

/// One rejection may be about that rule alone.
const LEAST_REJECTIONS: usize = 2;

/// What a rule can have in common with others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Trait<'a> {
    Trigger(&'a Block, &'a str),
    Target(&'a Block, &'a str),
    FormInType(&'a Block, Form),
    Type(&'a Block),
    Form(Form),
}

/// Who makes the trigger, what it does, and whether it is its own target.
type Form = (Option<Message>, Effect, bool);

impl<'a> Trait<'a> {
    fn all_of(RuleKey { block, rule }: &'a RuleKey) -> impl Iterator<Item = Self> {
        let trigger = rule.trigger.as_ref();
        let form =
            (trigger.map(|step| step.message()), rule.effect(), trigger == Some(&rule.target));
        let others = [
            Self::Target(block, rule.target.shape().method()),
            Self::FormInType(block, form),
            Self::Type(block),
            Self::Form(form),
        ];
        trigger.map(|step| Self::Trigger(block, step.shape().method())).into_iter().chain(others)
    }

    /// How far it carries a verdict over, and its name.
    fn meaning(self) -> (f64, &'static str) {
        match self {
            Self::Trigger(..) => (0.5, "with this trigger"),
            Self::Target(..) => (0.5, "with this target"),
            Self::FormInType(..) => (0.25, "of this form and type"),
            Self::Type(_) => (0.1, "of this type"),
            Self::Form(_) => (0.1, "of this form"),
        }
    }
}

/// How far an undecided candidate has sunk.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sinking {
    /// Multiplies its weight.
    pub factor: f64,
    /// Of the trait that counts most.
    rejected: usize,
    likeness: &'static str,
}

impl Sinking {
    /// "you rejected 3 candidates with this trigger".
    pub fn reason(&self) -> String {
        format!("you rejected {} {}", count(self.rejected, "candidate"), self.likeness)
    }
}

/// For each trait, how many candidates with it were accepted, and how many rejected.
pub struct Lessons<'a>(Map<Trait<'a>, [usize; 2]>);

impl<'a> Lessons<'a> {
    pub fn new(candidates: impl Iterator<Item = (&'a RuleKey, Verdict)>) -> Self {
        let mut verdicts = Map::<_, [usize; 2]>::default();
        for (key, verdict) in candidates.filter(|&(_, verdict)| verdict != Verdict::Undecided) {
            for shared in Trait::all_of(key) {
                verdicts.entry(shared).or_default()[usize::from(!verdict.accepts())] += 1;
            }
        }
        verdicts.retain(|_, &mut [accepted, rejected]| {
            rejected >= LEAST_REJECTIONS && rejected > accepted
        });
        Self(verdicts)
    }

    pub fn sinking(&self, key: &'a RuleKey) -> Option<Sinking> {
        let by_trait = |shared: Trait<'a>| {
            let (&[accepted, rejected], (strength, likeness)) =
                (self.0.get(&shared)?, shared.meaning());
            let factor = libm::pow((accepted + 1) as f64 / (rejected + 1) as f64, strength);
            Some(Sinking { factor, rejected, likeness })
        };
        let mut each: Vec<Sinking> = Trait::all_of(key).filter_map(by_trait).collect();
        each.sort_by(|a, b| a.factor.total_cmp(&b.factor));
        Some(Sinking { factor: each.iter().map(|one| one.factor).product(), ..*each.first()? })
    }
}
