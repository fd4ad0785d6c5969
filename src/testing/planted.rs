//! Random rule sets, and slices that obey them, to test miners against a known truth.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::base::{scanner::Scanner, stream::ByteCount};
use crate::mine::Material;
use crate::rules::Rule;
use crate::slice::{Group, Message, Signature, Slice, Slicing, Step};
use crate::workspace::{Input, material, plain_plan};

/// Odd signatures are events.
fn signature(id: usize) -> Signature {
    let message = if id % 2 == 1 { Message::Event } else { Message::Callin };
    Signature::parse(message, &mut Scanner::new(&format!("this.m{id:02}()"))).unwrap()
}

pub fn group_of(slices: &[Vec<Step>]) -> Group {
    let size = slices.iter().flatten().map(|step| step.signature() + 1).max().unwrap_or(0);
    let slice = |steps: &Vec<Step>| Slice { steps: steps.clone().into(), ..Slice::default() };
    Group {
        name: "T".into(),
        alphabet: (0..size).map(signature).collect(),
        slices: slices.iter().map(slice).collect(),
        ..Group::default()
    }
}

/// The slices as a `.slices` file. `label` says whose each is.
pub fn text_of(slices: &[Vec<Step>], label: impl Fn(usize) -> String) -> String {
    let mut text = "type T\n".to_owned();
    for (index, steps) in slices.iter().enumerate() {
        text += &format!("slice {}\n", label(index));
        for step in steps {
            text += &format!(" {}\n", step.describe(&signature(step.signature())));
        }
    }
    text
}

/// What the miners get from files with these texts.
pub fn material_of(texts: &[String]) -> Material {
    let read = |(number, text): (usize, &String)| {
        let input = Input::from_memory(&format!("file {number}"), text.as_bytes());
        input.read(&ByteCount::default()).unwrap()
    };
    material(&Vec::from_iter(texts.iter().enumerate().map(read)), &plain_plan(Slicing::default()))
}

pub struct Planted {
    initial: Vec<bool>,
    /// By trigger and target: whether it permits.
    effects: Vec<Vec<Option<bool>>>,
    /// How much the app likes each signature. The most liked is up to 30 times the least.
    habits: Vec<f64>,
    random: Rng,
    /// The rules that have changed a state so far. No data tells of the others.
    pub exercised: BTreeSet<Rule>,
}

impl Planted {
    /// Each signature has up to two triggers that permit it, and up to two that prohibit it.
    pub fn new(size: usize, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let initial: Vec<bool> = (0..size).map(|target| target < 2 || random.f64() < 0.3).collect();
        let mut effects = vec![vec![None; size]; size];
        for target in 0..size {
            for permits in [false, true] {
                for _ in 0..random.usize(usize::from(permits && !initial[target])..=2) {
                    let trigger =
                        if !permits && random.f64() < 0.3 { target } else { random.usize(..size) };
                    if !permits || trigger != target {
                        effects[trigger][target] = Some(permits);
                    }
                }
            }
        }
        let habits = (0..size).map(|_| 30f64.powf(random.f64())).collect();
        Self { initial, effects, habits, random, exercised: BTreeSet::new() }
    }

    /// The slices of one app, which has no use for some callins. For each of the others it has a
    /// habit: a prohibition that is no law, and that a third of all apps share.
    pub fn slices_of_an_app(&mut self, number: usize) -> Vec<Vec<Step>> {
        let (laws, likes, size) = (self.effects.clone(), self.habits.clone(), self.habits.len());
        for callin in (0..size).step_by(2) {
            let trigger = (callin * 5 + self.random.usize(..3)) % size;
            // The first callin is used by every app, and the others by one in two to one in four.
            if callin > 0 && self.random.usize(..2 + callin % 3) > 0 {
                self.habits[callin] = 0.0;
            } else {
                self.effects[trigger][callin].get_or_insert(false);
            }
        }
        let known = std::mem::take(&mut self.exercised);
        let slices = self.slices(number);
        (self.effects, self.habits) = (laws, likes);
        let laws = self.laws();
        self.exercised.retain(|rule| laws.contains(rule));
        self.exercised.extend(known);
        slices
    }

    pub fn laws(&self) -> BTreeSet<Rule> {
        let pairs =
            (0..self.habits.len()).flat_map(|a| (0..self.habits.len()).map(move |b| (a, b)));
        let law = |(trigger, target): (usize, usize)| {
            let permits = self.effects[trigger][target]?;
            Some(Rule::between(Some(&signature(trigger)), permits, &signature(target)))
        };
        pairs.filter_map(law).collect()
    }

    /// Slices of 10 to 50 steps, or fewer where nothing is permitted any more.
    pub fn slices(&mut self, number: usize) -> Vec<Vec<Step>> {
        let slices: Vec<Vec<Step>> = (0..number).map(|_| self.slice()).collect();
        let seen: BTreeSet<Signature> = slices
            .iter()
            .flatten()
            .map(|step| step.signature())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(signature)
            .collect();
        self.exercised.retain(|rule| seen.contains(rule.target.shape()));
        slices
    }

    fn slice(&mut self) -> Vec<Step> {
        let (mut state, mut steps, mut changes) =
            (self.initial.clone(), Vec::new(), BTreeSet::new());
        for _ in 0..self.random.usize(10..=50) {
            let permitted = || (0..state.len()).filter(|&id| state[id] && self.habits[id] > 0.0);
            let mut left = self.random.f64() * permitted().map(|id| self.habits[id]).sum::<f64>();
            let is_drawn = |&id: &usize| {
                left -= self.habits[id];
                left <= 0.0
            };
            let Some(next) = permitted().find(is_drawn) else { break };
            steps.push(Step::new(next, false, 0));
            for (target, permits) in self.effects[next]
                .iter()
                .enumerate()
                .filter_map(|(target, effect)| Some((target, (*effect)?)))
            {
                if std::mem::replace(&mut state[target], permits) != permits {
                    changes.insert((next, permits, target));
                }
            }
        }
        self.exercised.extend(changes.into_iter().map(|(trigger, permits, target)| {
            Rule::between(Some(&signature(trigger)), permits, &signature(target))
        }));
        steps
    }
}
