//! What is said beside a box.

use crate::base::text::visible;
use crate::rules::{Effect, Rule, RuleId};
use crate::slice::Moment;

/// In the order in which they are said.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Topic {
    Disallowed,
    Allowed,
    Enabled,
    /// A result that the framework no longer gives.
    ResultDisabled,
    /// The box disables itself.
    Once,
    Disabled,
}

impl Topic {
    pub fn effect(self) -> Effect {
        match self {
            Self::Disallowed => Effect::Disallows,
            Self::Allowed => Effect::Allows,
            Self::Enabled => Effect::Enables,
            Self::ResultDisabled | Self::Once | Self::Disabled => Effect::Disables,
        }
    }

    /// Said only where there is room. The order of the boxes tells most of it.
    pub fn is_minor(self) -> bool {
        matches!(self, Self::Once | Self::Disabled)
    }
}

/// The words before a list: "once it ends, disallows".
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Heading {
    pub topic: Topic,
    /// `None` if the rule fires as the call starts.
    pub condition: Option<String>,
}

impl Heading {
    pub fn of(rule: &Rule) -> Self {
        let topic = match rule.effect() {
            Effect::Disallows => Topic::Disallowed,
            Effect::Allows => Topic::Allowed,
            Effect::Enables => Topic::Enabled,
            Effect::Disables if rule.target.shape().is_end() => Topic::ResultDisabled,
            Effect::Disables => Topic::Disabled,
        };
        let moment = rule.trigger.as_ref().map(|trigger| &trigger.shape().parts().moment);
        let condition = match moment {
            None | Some(Moment::Start) => None,
            Some(Moment::End) => Some("once it ends,".to_owned()),
            Some(Moment::Result(result)) => {
                Some(format!("if it returns {},", visible(result.shown.text())))
            }
        };
        Self { topic, condition }
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        let verb = (self.topic != Topic::Once).then(|| self.topic.effect().keyword());
        self.condition.iter().flat_map(|condition| condition.split(' ')).chain(verb)
    }
}

/// One name in a list.
#[derive(Clone, Debug)]
pub struct Note {
    pub heading: Heading,
    pub name: String,
    pub rules: Vec<RuleId>,
    pub is_candidate: bool,
    /// The arrow that says the same, if it is drawn.
    pub arrow: Option<usize>,
}

impl Note {
    /// Where not all notes fit, the lowest stay. Candidates are level, so their weights decide.
    pub fn precedence(&self) -> impl Ord + use<> {
        let topic = self.heading.topic;
        (topic.is_minor(), self.is_candidate, (!self.is_candidate).then_some(topic))
    }
}
