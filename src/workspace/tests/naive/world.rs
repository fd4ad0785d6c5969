//! A random run with random rules, as plain data and as the text of their files.

use fastrand::Rng;
use serde_json::{Value as Json, json};

use crate::rules::Mode;

pub const OBJECTS: usize = 4;
const METHODS: [&str; 3] = ["a", "ab", "b"];
/// `B` is a subtype of `A`. `D` is known only as the class that declares some calls.
const TYPES: [&str; 3] = ["A", "B", "C"];
pub const ROLES: [&str; 2] = ["one", "two"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Object(usize),
    Plain(&'static str),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub is_callback: bool,
    pub class: &'static str,
    pub method: &'static str,
    /// The receiver first.
    pub values: Vec<Value>,
    /// `Err` has the exception.
    pub outcome: Result<Option<Value>, &'static str>,
    pub parent: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub is_callback: bool,
    pub method: &'static str,
    /// The receiver first.
    pub words: Vec<&'static str>,
    /// `Some("")` is `after`.
    pub result: Option<&'static str>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub trigger: Option<Pattern>,
    pub permits: bool,
    pub target: Pattern,
    pub throws: Option<&'static str>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub type_name: &'static str,
    pub protocol: Option<&'static str>,
    pub ties: Vec<(usize, Pattern)>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub call: usize,
    pub is_end: bool,
}

#[derive(Debug)]
pub struct World {
    pub types: Vec<&'static str>,
    pub calls: Vec<Call>,
    pub moments: Vec<Moment>,
    pub blocks: Vec<Block>,
    pub mode: Mode,
}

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

    pub fn names(&self, word: &str) -> bool {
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
    pub fn random(random: &mut Rng) -> Self {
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

    pub fn declared(value: Value) -> &'static str {
        if matches!(value, Value::Plain("true" | "false")) { "boolean" } else { "Object" }
    }

    pub fn rules(&self) -> String {
        "subtype B of A\n".to_owned() + &self.blocks.iter().map(Block::text).collect::<String>()
    }

    pub fn trace(&self) -> String {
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
}
