//! Holds the slicer and the stepper against the language as its page defines it, read naively:
//! patterns are matched on the calls themselves, and each step searches all steps before it.

mod world;

use fastrand::Rng;
use proptest::prelude::*;

use super::{sliced, try_check_files};
use crate::rules::Mode;
use crate::workspace::Policy;
use world::{Call, Moment, OBJECTS, Pattern, ROLES, Rule, Value, World};

/// `this`, and what fills each role.
type Binding = (usize, [Option<usize>; 2]);

/// A step's number, whether it is stuck, and for a call that threw, where its exception started.
type Failure = (usize, bool, Option<usize>);

impl World {
    fn is_a(&self, object: usize, name: &str) -> bool {
        let declares = |call: &Call| call.values[0] == Value::Object(object) && call.class == name;
        self.types[object] == name
            || (self.types[object], name) == ("B", "A")
            || self.calls.iter().any(declares)
    }

    fn inside(&self, call: usize) -> Vec<usize> {
        (0..self.calls.len()).filter(|&other| self.calls[other].parent == Some(call)).collect()
    }

    fn is_super_call(&self, call: usize) -> bool {
        let call = &self.calls[call];
        let outer = call.parent.map(|parent| &self.calls[parent]);
        !call.is_callback
            && outer.is_some_and(|outer| {
                outer.is_callback
                    && (outer.method, outer.values[0]) == (call.method, call.values[0])
            })
    }

    /// For a `dis`: the innermost call of its exception.
    fn dis(&self, call: usize) -> Option<usize> {
        if self.calls[call].is_callback || self.calls[call].outcome.is_ok() {
            return None;
        }
        let Some(thrower) =
            self.inside(call).into_iter().rfind(|&inner| self.calls[inner].outcome.is_err())
        else {
            return Some(call);
        };
        match self.inside(thrower)[..] {
            [only] if self.is_super_call(only) => self.dis(only),
            _ => None,
        }
    }

    fn matches(&self, pattern: &Pattern, moment: Moment, (this, roles): Binding) -> bool {
        let call = &self.calls[moment.call];
        let is =
            |word: &str, value: Value| match (word, ROLES.iter().position(|&role| role == word)) {
                (_, Some(role)) => roles[role].map(Value::Object) == Some(value),
                ("this", _) => value == Value::Object(this),
                _ => matches!(value, Value::Plain(text) if text == word),
            };
        let is_param = |word: &str, value: Value| {
            is(word, value) || (word == Self::declared(value) && value != Value::Object(this))
        };
        let Value::Object(receiver) = call.values[0] else { unreachable!() };
        let has_receiver = is(pattern.words[0], call.values[0])
            || (receiver != this && self.is_a(receiver, pattern.words[0]));
        let has_params = match pattern.words[1..] {
            [".."] => true,
            ["..", word, ".."] => call.values[1..].iter().any(|&value| is_param(word, value)),
            ref words => {
                words.len() + 1 == call.values.len()
                    && words
                        .iter()
                        .zip(&call.values[1..])
                        .all(|(word, &value)| is_param(word, value))
            }
        };
        let has_method = match pattern.method.split_once('*') {
            Some((start, end)) => call.method.starts_with(start) && call.method.ends_with(end),
            None => call.method == pattern.method,
        };
        let has_moment = match pattern.result {
            None => !moment.is_end,
            Some(word) => {
                moment.is_end
                    && (word.is_empty()
                        || matches!(call.outcome, Ok(Some(value)) if is(word, value)))
            }
        };
        pattern.is_callback == call.is_callback
            && has_method
            && has_receiver
            && has_params
            && has_moment
    }

    fn fillings(&self, this: usize, ties: &[(usize, Pattern)]) -> Vec<Binding> {
        let mut all = vec![(this, [None; 2])];
        for role in 0..ROLES.len() {
            let extend = |(this, roles): Binding| {
                let with = |object| {
                    (
                        this,
                        std::array::from_fn(|index| {
                            if index == role { Some(object) } else { roles[index] }
                        }),
                    )
                };
                let is_tied = |&binding: &Binding| {
                    ties.iter().any(|(tied, call)| {
                        *tied == role
                            && self
                                .moments
                                .iter()
                                .any(|&moment| self.matches(call, moment, binding))
                    })
                };
                let filled: Vec<Binding> = (0..OBJECTS).map(with).filter(is_tied).collect();
                if filled.is_empty() { vec![(this, roles)] } else { filled }
            };
            all = all.into_iter().flat_map(extend).collect();
        }
        all
    }

    fn steps(&self, rules: &[&Rule], is_named: bool, binding: Binding) -> Vec<Moment> {
        let patterns = || rules.iter().flat_map(|rule| rule.trigger.iter().chain([&rule.target]));
        let roles =
            (0..ROLES.len()).filter(|&role| patterns().any(|pattern| pattern.names(ROLES[role])));
        let members: Vec<Value> = roles
            .filter_map(|role| binding.1[role])
            .chain([binding.0])
            .map(Value::Object)
            .collect();
        let is_step = |&moment: &Moment| {
            let call = &self.calls[moment.call];
            let result = call.outcome.ok().flatten().filter(|_| moment.is_end);
            let is_matched = patterns().any(|pattern| self.matches(pattern, moment, binding));
            (!self.is_super_call(moment.call) || self.dis(moment.call).is_some())
                && call.values.iter().chain(&result).any(|value| members.contains(value))
                && (is_matched || !(is_named || moment.is_end))
        };
        self.moments.iter().copied().filter(is_step).collect()
    }

    fn failures(
        &self,
        rules: &[&Rule],
        is_named: bool,
        binding: Binding,
        steps: &[Moment],
    ) -> Vec<Failure> {
        let onto = |step: Moment| {
            rules.iter().filter(move |rule| self.matches(&rule.target, step, binding))
        };
        let dis = |step: Moment| {
            let origin = self.dis(step.call).filter(|_| !step.is_end)?;
            let prohibitions: Vec<_> = onto(step).filter(|rule| !rule.permits).collect();
            let is_other = |rule: &&&Rule| {
                rule.throws.is_some_and(|class| Err(class) != self.calls[origin].outcome)
            };
            (prohibitions.is_empty() || !prohibitions.iter().all(is_other)).then_some(origin)
        };
        let failure = |(index, &step): (usize, &Moment)| {
            let effect = |earlier: &Moment| {
                let fires = |rule: &&&Rule| {
                    rule.trigger
                        .as_ref()
                        .is_some_and(|trigger| self.matches(trigger, *earlier, binding))
                };
                onto(step)
                    .filter(fires)
                    .map(|rule| rule.permits)
                    .min()
                    .filter(|_| dis(*earlier).is_none())
            };
            let at_init =
                |permits| onto(step).any(|rule| rule.trigger.is_none() && rule.permits == permits);
            let is_exempt =
                onto(step).next().is_none() && (self.mode == Mode::Open || is_named || step.is_end);
            let at_start = match self.mode {
                Mode::Open => {
                    (at_init(true) || !onto(step).any(|rule| rule.permits)) && !at_init(false)
                }
                Mode::Closed => at_init(true),
            };
            let is_permitted = steps[..index].iter().rev().find_map(effect).unwrap_or(at_start);
            match dis(step) {
                _ if is_exempt => None,
                Some(throw) => Some((index + 1, is_permitted, Some(throw))),
                None => (!is_permitted).then_some((
                    index + 1,
                    true,
                    self.dis(step.call).filter(|_| !step.is_end),
                )),
            }
        };
        steps.iter().enumerate().filter_map(failure).collect()
    }

    /// As [`super::Checked::slices`].
    fn expected(&self) -> Vec<String> {
        let mut slices = Vec::new();
        for (this, protocol) in (0..OBJECTS)
            .flat_map(|this| [None, Some("p"), Some("q"), Some("r")].map(|name| (this, name)))
        {
            let blocks = || {
                self.blocks
                    .iter()
                    .filter(|block| block.protocol == protocol && self.is_a(this, block.type_name))
            };
            let (rules, ties): (Vec<&Rule>, Vec<_>) = (
                blocks().flat_map(|block| &block.rules).collect(),
                blocks().flat_map(|block| block.ties.clone()).collect(),
            );
            for binding in self.fillings(this, &ties).into_iter().filter(|_| !rules.is_empty()) {
                let steps = self.steps(&rules, protocol.is_some(), binding);
                let fillers: String = (0..2)
                    .filter_map(|role| {
                        Some(format!(" {0}=K{1}@{1}", ROLES[role], binding.1[role]?))
                    })
                    .collect();
                let title = format!(
                    "{this}{}{fillers}: {} steps",
                    protocol.map(|name| format!(" as {name}")).unwrap_or_default(),
                    steps.len()
                );
                slices.extend(
                    (!steps.is_empty()).then(|| {
                        (title, self.failures(&rules, protocol.is_some(), binding, &steps))
                    }),
                );
            }
        }
        let is_predicted = |throw| {
            slices
                .iter()
                .flat_map(|(_, failures)| failures)
                .any(|&(_, is_stuck, other)| !is_stuck && other == throw)
        };
        let line = |(title, failures): &(String, Vec<Failure>)| {
            let stuck =
                failures.iter().find(|&&(_, is_stuck, throw)| is_stuck && !is_predicted(throw));
            match (stuck, failures.iter().find(|(_, is_stuck, _)| !is_stuck)) {
                (Some((number, ..)), _) => format!("{title}, stuck at {number}"),
                (None, Some((number, ..))) => format!("{title}, violation at {number}"),
                (None, None) => format!("{title}, sound"),
            }
        };
        let mut lines: Vec<String> = slices.iter().map(line).collect();
        lines.sort();
        lines
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(1500))]

    #[test]
    fn check_agrees_with_a_naive_reading_on_traces_and_on_their_slices(seed: u64) {
        let world = World::random(&mut Rng::with_seed(seed));
        let rules = world.rules();
        let (trace, expected) = (world.trace(), world.expected());
        for data in [&trace, &sliced(&rules, &trace)].into_iter().filter(|data| !data.is_empty()) {
            let checked = try_check_files(&[&rules, data], Policy { mode: world.mode, ..Policy::default() }).unwrap();
            prop_assert_eq!(checked.slices(), expected.clone(), "\n{}\n{}", rules, data);
        }
    }
}
