//! Holds the search against trying every short schedule, on random rules and runs.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{forecast_with, methods};
use crate::predict::Freedom;
use crate::testing::sketch::jsonl;
use crate::workspace::Brief;

const LONGEST: usize = 4;
const CALLBACKS: [&str; 3] = ["onA", "onB", "onC"];
const CALLINS: [&str; 4] = ["x", "y", "z", "ask"];
/// The one object of type `Host`. The others are of type `Item`.
const HOST: usize = 0;

#[derive(Clone, Copy, PartialEq)]
enum Act {
    Call(usize, &'static str),
    /// The host returns a new item, which ties the two.
    Make(usize),
}

/// A callback, and then the callins inside it. `ask` returns true.
type Event = Vec<Act>;

struct Rule {
    is_for_host: bool,
    /// Whether it is a step of the item's host, and its method. `None` is `init`.
    trigger: Option<(bool, &'static str)>,
    permits: bool,
    target: &'static str,
}

fn is_callback(method: &str) -> bool {
    CALLBACKS.contains(&method)
}

impl Rule {
    fn random(random: &mut Rng) -> Self {
        let any = |random: &mut Rng| random.choice([&CALLBACKS[..], &CALLINS].concat()).unwrap();
        let (is_for_host, trigger) = (random.u8(..3) == 0, any(random));
        let trigger =
            (random.u8(..7) > 0).then_some((!is_for_host && random.u8(..3) == 0, trigger));
        let target = any(random);
        let permits = random.u8(..4) < if is_callback(target) { 3 } else { 1 };
        Self { is_for_host, trigger, permits, target }
    }

    /// A lifecycle, in which `x` is disallowed only after some steps.
    fn chain(random: &mut Rng) -> Vec<Self> {
        let (is_for_host, first) = (random.bool(), random.choice(["y", "z"]).unwrap());
        let links = [
            (first, true, "onA"),
            ("onA", true, "onB"),
            ("onB", true, "onC"),
            ("onA", false, "onA"),
            ("onB", false, "onB"),
            (random.choice(["onB", "onC", "onC"]).unwrap(), false, "x"),
        ];
        let rule = |(trigger, permits, target)| Self {
            is_for_host,
            trigger: Some((false, trigger)),
            permits,
            target,
        };
        links.map(rule).into()
    }

    fn text(&self) -> String {
        let call = |receiver: &str, method: &str| {
            format!("{} {receiver}.{method}()", if is_callback(method) { "evt" } else { "ci" })
        };
        let trigger = self
            .trigger
            .map(|(of_host, method)| call(if of_host { "host" } else { "this" }, method));
        let effects = match is_callback(self.target) || self.target == "ask" {
            true => ["disables", "enables"],
            false => ["disallows", "allows"],
        };
        format!(
            "type {}\n{} {} {}{}\n",
            if self.is_for_host { "Host" } else { "Item as p" },
            trigger.unwrap_or("init".to_owned()),
            effects[usize::from(self.permits)],
            call("this", self.target),
            if self.target == "ask" { " = true" } else { "" }
        )
    }
}

/// A run so far. Each time that an event shows an object first, that has a new number here.
#[derive(Clone)]
struct Run<'a> {
    rules: &'a [Rule],
    steps: Vec<(usize, &'static str)>,
    /// By the number in the recording.
    latest: BTreeMap<usize, usize>,
    is_tied: Vec<bool>,
}

enum Failure {
    Impossible,
    Crash(&'static str),
}

impl<'a> Run<'a> {
    fn new(rules: &'a [Rule]) -> Self {
        Self { rules, steps: Vec::new(), latest: [(HOST, HOST)].into(), is_tied: vec![false] }
    }

    /// Whether it is permitted, and whether a step has asked for it.
    fn standing(&self, object: usize, method: &str) -> (bool, bool) {
        let rules = || {
            self.rules.iter().filter(|it| it.target == method && it.is_for_host == (object == HOST))
        };
        let at_init =
            |permits| rules().any(|rule| rule.trigger.is_none() && rule.permits == permits);
        let is_default = !at_init(false) && (at_init(true) || !rules().any(|rule| rule.permits));
        let mut standing = (is_default, false);
        for &(other, step) in &self.steps {
            let of_host = other != object;
            if of_host && !(other == HOST && self.is_tied[object]) {
                continue;
            }
            if !of_host && step == method && is_default {
                standing.1 = false;
            }
            if let Some(permits) =
                rules().filter(|it| it.trigger == Some((of_host, step))).map(|it| it.permits).min()
            {
                standing = (permits, permits);
            }
        }
        standing
    }

    fn is_pending(&self, event: &Event, own: &[usize]) -> bool {
        let Act::Call(receiver, callback) = event[0] else { unreachable!() };
        let known = self.latest.get(&receiver).filter(|_| !own.contains(&receiver));
        known.is_some_and(|&object| self.standing(object, callback).1)
    }

    /// `own` are the objects that the event shows first.
    fn run(&mut self, event: &Event, own: &[usize]) -> Result<(), Failure> {
        for &object in own {
            self.latest.insert(object, self.is_tied.len());
            self.is_tied.push(event.contains(&Act::Make(object)));
        }
        for act in event {
            let &Act::Call(object, method) = act else { continue };
            let &object = self.latest.get(&object).ok_or(Failure::Impossible)?;
            // A result comes after its call has fired its rules.
            self.steps.extend((method == "ask").then_some((object, method)));
            match self.standing(object, method).0 {
                true => self.steps.extend((method != "ask").then_some((object, method))),
                false if is_callback(method) || method == "ask" => return Err(Failure::Impossible),
                false => return Err(Failure::Crash(method)),
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Recording {
    /// Each with the objects that it shows first.
    events: Vec<(Event, Vec<usize>)>,
}

impl Recording {
    /// One that is sound.
    fn random(rules: &[Rule], random: &mut Rng) -> Self {
        let (mut recording, mut run, mut objects) = (Self::default(), Run::new(rules), 1);
        for _ in 0..100 {
            let mut next = objects + usize::from(objects < 3 && random.u8(..6) == 0);
            let receiver = if next > objects { objects } else { random.usize(..objects) };
            let mut event = vec![Act::Call(receiver, random.choice(CALLBACKS).unwrap())];
            for _ in 0..random.u8(..4) {
                if next < 5 && random.u8(..5) == 0 {
                    event.push(Act::Make(next));
                    next += 1;
                }
                event.push(Act::Call(random.usize(..next), random.choice(CALLINS).unwrap()));
            }
            let (own, mut longer) = (Vec::from_iter(objects..next), run.clone());
            // Callbacks that must wait for a step are rare, and would seldom get their turn.
            let is_wanted = random.u8(..4) == 0 || run.is_pending(&event, &own);
            if is_wanted && recording.events.len() < 7 && longer.run(&event, &own).is_ok() {
                (run, objects) = (longer, next);
                recording.events.push((event, own));
            }
        }
        recording
    }

    fn outline(&self) -> String {
        let name = |object| format!("o{object}:{}", if object == HOST { "Host" } else { "Item" });
        let line = |act: &Act| match *act {
            Act::Make(item) => format!(" ci {}.make() = {}\n", name(HOST), name(item)),
            Act::Call(object, "ask") => format!(" ci {}.ask() = true\n", name(object)),
            Act::Call(object, method) if is_callback(method) => {
                format!("cb {}.{method}()\n", name(object))
            }
            Act::Call(object, method) => format!(" ci {}.{method}()\n", name(object)),
        };
        let lines = self.events.iter().flat_map(|(event, _)| event).map(line);
        format!("ci {}.begin()\n{}", name(HOST), String::from_iter(lines))
    }

    fn extend(
        &self,
        run: &Run<'_>,
        last: Option<usize>,
        length: usize,
        freedom: Freedom,
        shortest: &mut Lengths,
    ) {
        for (index, (event, own)) in self.events.iter().enumerate() {
            let Act::Call(receiver, callback) = event[0] else { unreachable!() };
            if !run.is_pending(event, own) && last != Some(index) && freedom == Freedom::Pending {
                continue;
            }
            let mut longer = run.clone();
            match longer.run(event, own) {
                Ok(()) if length < LONGEST => {
                    self.extend(&longer, Some(index), length + 1, freedom, shortest)
                }
                Err(Failure::Crash(callin)) => {
                    let class = if receiver == HOST { "Host" } else { "Item" };
                    let known =
                        shortest.entry(format!("{class}.{callback} {callin}")).or_insert(length);
                    *known = length.min(*known);
                }
                _ => {}
            }
        }
    }

    fn shortest(&self, rules: &[Rule], freedom: Freedom) -> Lengths {
        let (mut shortest, mut run) = (Lengths::new(), Run::new(rules));
        self.extend(&run, None, 1, freedom, &mut shortest);
        for (index, (event, own)) in self.events.iter().enumerate() {
            assert!(run.run(event, own).is_ok());
            self.extend(&run, Some(index), 1, freedom, &mut shortest);
        }
        shortest
    }
}

/// Of the shortest schedule, by callback and callin.
type Lengths = BTreeMap<String, usize>;

/// Gives how many crashes there are with each length of schedule.
fn compare(worlds: u64, freedom: Freedom) -> [usize; LONGEST] {
    let mut counts = [0; LONGEST];
    for seed in 0..worlds {
        let mut random = Rng::with_seed(seed);
        let mut rules = Vec::from_iter((0..random.usize(0..12)).map(|_| Rule::random(&mut random)));
        rules.extend(Rule::chain(&mut random));
        let recording = Recording::random(&rules, &mut random);
        // Most worlds have no schedule of several events. A few of those are enough.
        let expected = recording.shortest(&rules, freedom);
        if seed % 20 != 0 && expected.values().all(|&length| length == 1) {
            continue;
        }
        let text = String::from_iter(rules.iter().map(Rule::text));
        let text = format!("type Item as p\nrole host from ci host.make() = this\n{text}");
        let outline = recording.outline();
        let forecast = forecast_with(&text, &jsonl(&outline), Brief { freedom, ..Brief::DEFAULT });
        let mut found = Lengths::new();
        for prediction in
            forecast.crashes.iter().flatten().filter(|it| it.schedule.len() <= LONGEST)
        {
            let callin = prediction.subject.rsplit('.').next().unwrap();
            let place = format!("{} {callin}", prediction.inside.as_ref().unwrap());
            let known = found.entry(place).or_insert(LONGEST);
            *known = prediction.schedule.len().min(*known);
        }
        let schedules = Vec::from_iter(forecast.crashes.iter().flatten().map(methods));
        assert_eq!(found, expected, "seed {seed}\n{text}\n{outline}\n{schedules:?}");
        assert!(forecast.search.is_complete() && forecast.failing.is_empty(), "seed {seed}");
        found.values().for_each(|length| counts[length - 1] += 1);
    }
    counts
}

#[test]
fn it_finds_the_shortest_schedule_of_every_crash() {
    let counts = compare(2000, Freedom::Pending);
    assert!(counts[..3].iter().all(|&count| count > 0), "{counts:?}");
}

#[test]
fn and_so_it_does_when_all_events_may_move() {
    let counts = compare(80, Freedom::All);
    assert!(counts[..2].iter().all(|&count| count > 0), "{counts:?}");
}
