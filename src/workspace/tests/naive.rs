//! Holds the slicer and the stepper against the language as its page defines it, read naively:
//! patterns are matched on the calls themselves, and each step searches all steps before it.

use fastrand::Rng;
use proptest::prelude::*;
use serde_json::{Value as Json, json};

use super::{sliced, try_check_files};
use crate::rules::Mode;
use crate::workspace::Policy;

const OBJECTS: usize = 4;
const METHODS: [&str; 3] = ["a", "ab", "b"];
/// `B` is a subtype of `A`. `D` is known only as the class that declares some calls.
const TYPES: [&str; 3] = ["A", "B", "C"];
const ROLES: [&str; 2] = ["one", "two"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Object(usize),
    Plain(&'static str),
}

#[derive(Clone, Debug)]
struct Call {
    is_callback: bool,
    class: &'static str,
    method: &'static str,
    /// The receiver first.
    values: Vec<Value>,
    /// `Err` has the exception.
    outcome: Result<Option<Value>, &'static str>,
    parent: Option<usize>,
}

#[derive(Clone, Debug)]
struct Pattern {
    is_callback: bool,
    method: &'static str,
    /// The receiver first.
    words: Vec<&'static str>,
    /// `Some("")` is `after`.
    result: Option<&'static str>,
}

#[derive(Clone, Debug)]
struct Rule {
    trigger: Option<Pattern>,
    permits: bool,
    target: Pattern,
    throws: Option<&'static str>,
}

#[derive(Clone, Debug)]
struct Block {
    type_name: &'static str,
    protocol: Option<&'static str>,
    ties: Vec<(usize, Pattern)>,
    rules: Vec<Rule>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Moment {
    call: usize,
    is_end: bool,
}

#[derive(Debug)]
struct World {
    types: Vec<&'static str>,
    calls: Vec<Call>,
    moments: Vec<Moment>,
    blocks: Vec<Block>,
    mode: Mode,
}

/// `this`, and what fills each role.
type Binding = (usize, [Option<usize>; 2]);

fn pick<T: Copy>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())]
}

impl Pattern {
    fn random(random: &mut Rng, members: &[&'static str], may_end: bool) -> Self {
        let either = |random: &mut Rng, others: &[&'static str]| {
            if random.u8(..4) > 0 { pick(random, members) } else { pick(random, others) }
        };
        let mut words = vec![either(random, &["A", "B", "D"])];
        match random.u8(..5) {
            0 => words.extend(
                (0..random.usize(..3))
                    .map(|_| either(random, &["true", "null", "Object", "boolean"])),
            ),
            1 => words.extend(["..", either(random, &["true", "null", "Object"]), ".."]),
            _ => words.push(".."),
        }
        let result = match random.u8(..8) {
            0 if may_end => Some(""),
            1 => Some(if random.bool() {
                pick(random, members)
            } else {
                pick(random, &["true", "null"])
            }),
            _ => None,
        };
        Self {
            is_callback: random.u8(..3) == 0,
            method: pick(random, &["a", "ab", "b", "a*", "*b", "*"]),
            words,
            result,
        }
    }

    fn text(&self) -> String {
        let call = format!(
            "{} {}.{}({})",
            if self.is_callback { "evt" } else { "ci" },
            self.words[0],
            self.method,
            self.words[1..].join(", ")
        );
        match self.result {
            None => call,
            Some("") => format!("after {call}"),
            Some(result) => format!("{call} = {result}"),
        }
    }

    fn names(&self, word: &str) -> bool {
        self.words.contains(&word) || self.result == Some(word)
    }
}

impl Block {
    fn random(random: &mut Rng, protocol: Option<&'static str>) -> Self {
        let (mut members, mut ties) = (vec!["this"], Vec::new());
        for (role, name) in ROLES.into_iter().enumerate().take(if protocol.is_some() {
            random.usize(..3)
        } else {
            0
        }) {
            for _ in 0..random.usize(1..3) {
                let mut pair = [name, pick(random, &members)];
                random.shuffle(&mut pair);
                let (words, result) = if random.bool() {
                    (vec![pair[0], ".."], Some(pair[1]))
                } else {
                    (vec![pair[0], "..", pair[1], ".."], None)
                };
                ties.push((
                    role,
                    Pattern { words, result, ..Pattern::random(random, &members, false) },
                ));
            }
            members.push(name);
        }
        let rule = |random: &mut Rng| {
            let (target, permits) = (Pattern::random(random, &members, false), random.bool());
            let can_throw = !permits && !target.is_callback && target.result.is_none();
            let throws = (can_throw && random.bool()).then_some("State");
            Rule {
                trigger: (random.u8(..4) > 0).then(|| Pattern::random(random, &members, true)),
                permits,
                target,
                throws,
            }
        };
        Self {
            type_name: pick(random, &["A", "A", "B", "C", "D"]),
            protocol,
            ties,
            rules: (0..random.usize(1..5)).map(|_| rule(random)).collect(),
        }
    }

    fn text(&self) -> String {
        let mut text = format!(
            "type {}{}\n",
            self.type_name,
            self.protocol.map(|name| format!(" as {name}")).unwrap_or_default()
        );
        text.extend(
            self.ties
                .iter()
                .map(|(role, call)| format!("role {} from {}\n", ROLES[*role], call.text())),
        );
        for Rule { trigger, permits, target, throws } in &self.rules {
            let effect = match (target.is_callback || target.result.is_some(), permits) {
                (true, true) => "enables",
                (true, false) => "disables",
                (false, true) => "allows",
                (false, false) => "disallows",
            };
            let (trigger, throws) = (
                trigger.as_ref().map_or("init".to_owned(), Pattern::text),
                throws.map(|name| format!(" throws {name}")),
            );
            text +=
                &format!("{trigger} {effect} {}{}\n", target.text(), throws.unwrap_or_default());
        }
        text
    }
}

impl World {
    fn random(random: &mut Rng) -> Self {
        let types: Vec<_> = (0..OBJECTS).map(|_| pick(random, &TYPES)).collect();
        let value = |random: &mut Rng| {
            if random.u8(..3) > 0 {
                Value::Object(random.usize(..OBJECTS))
            } else {
                Value::Plain(pick(random, &["true", "false", "null"]))
            }
        };
        let (mut calls, mut moments, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for call in 0..random.usize(1..25) {
            let ending = open.len().min(random.usize(..4));
            moments.extend(
                open.drain(open.len() - ending..).rev().map(|call| Moment { call, is_end: true }),
            );
            let receiver = random.usize(..OBJECTS);
            calls.push(Call {
                is_callback: random.u8(..3) == 0,
                class: if random.u8(..8) == 0 { "D" } else { types[receiver] },
                method: pick(random, &METHODS),
                values: [Value::Object(receiver)]
                    .into_iter()
                    .chain((0..random.usize(..3)).map(|_| value(random)))
                    .collect(),
                outcome: if random.u8(..5) == 0 {
                    Err(pick(random, &["State", "Io"]))
                } else {
                    Ok(random.bool().then(|| value(random)))
                },
                parent: open.last().copied(),
            });
            moments.push(Moment { call, is_end: false });
            open.push(call);
        }
        moments.extend(open.into_iter().rev().map(|call| Moment { call, is_end: true }));
        let protocols = [None, None, Some("p"), Some("q")]
            .into_iter()
            .filter(|_| random.u8(..3) > 0)
            .chain([Some("r")])
            .collect::<Vec<_>>();
        let blocks =
            protocols.into_iter().map(|protocol| Block::random(random, protocol)).collect();
        Self {
            types,
            calls,
            moments,
            blocks,
            mode: if random.u8(..5) == 0 { Mode::Closed } else { Mode::Open },
        }
    }

    fn declared(value: Value) -> &'static str {
        if matches!(value, Value::Plain("true" | "false")) { "boolean" } else { "Object" }
    }

    fn trace(&self) -> String {
        let json = |value: Value| match value {
            Value::Object(id) => {
                json!({"id": id.to_string(), "type": self.types[id], "class": format!("K{id}")})
            }
            Value::Plain(text) => text.parse::<Json>().unwrap(),
        };
        let line = |moment: &Moment| {
            let Call { is_callback, class, method, values, outcome, .. } = &self.calls[moment.call];
            let (args, params): (Vec<_>, Vec<_>) =
                values[1..].iter().map(|&value| (json(value), Self::declared(value))).unzip();
            let op = if *is_callback { "cb" } else { "ci" };
            let record = match outcome {
                _ if !moment.is_end => {
                    json!({"op": op, "class": class, "method": method, "params": params, "this": json(values[0]), "args": args})
                }
                Ok(Some(value)) => json!({"op": "ret", "value": json(*value)}),
                Ok(None) => json!({"op": "ret"}),
                Err(class) => json!({"op": "throw", "type": class}),
            };
            format!("{record}\n")
        };
        "{\"lifestate_trace\":1}\n".to_owned() + &self.moments.iter().map(line).collect::<String>()
    }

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

    /// Each failing step: its number, whether it is stuck, and for a call that threw its exception.
    fn failures(
        &self,
        rules: &[&Rule],
        is_named: bool,
        binding: Binding,
        steps: &[Moment],
    ) -> Vec<(usize, bool, Option<usize>)> {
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
        let line = |(title, failures): &(String, Vec<(usize, bool, Option<usize>)>)| {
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
    #![proptest_config(crate::base::seeded(1500))]

    #[test]
    fn check_agrees_with_a_naive_reading_on_traces_and_on_their_slices(seed: u64) {
        let world = World::random(&mut Rng::with_seed(seed));
        let rules = "subtype B of A\n".to_owned() + &world.blocks.iter().map(Block::text).collect::<String>();
        let (trace, expected) = (world.trace(), world.expected());
        for data in [&trace, &sliced(&rules, &trace)].into_iter().filter(|data| !data.is_empty()) {
            let checked = try_check_files(&[&rules, data], Policy { mode: world.mode, ..Policy::default() }).unwrap();
            prop_assert_eq!(checked.slices(), expected.clone(), "\n{}\n{}", rules, data);
        }
    }
}
