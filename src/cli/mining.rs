//! What `mine` and `eval` share: their flags, their input, and showing progress.

use std::convert::Infallible;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::builder::RangedU64ValueParser;

use super::console::Console;
use super::flags::TypeFilter;
use crate::base::{Problem, progress::Progress};
use crate::mine::{MAX_STATES, Material, Settings};
use crate::workspace::{Inputs, Source, matches_type, resolve_type};

#[derive(clap::Args)]
#[command(next_help_heading = "Miners")]
pub struct MiningFlags {
    /// The same seed gives the same result, on any number of threads
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT.seed)]
    seed: u64,
    /// count: the share of its trigger's occurrences that a rule must exceed in a path
    #[arg(long, value_name = "SHARE", default_value_t = Settings::DEFAULT.weight, value_parser = share_below_one)]
    weight: f64,
    /// hmm, pfsa: the number of states [default: chosen from the data]
    #[arg(long, value_name = "N", value_parser = from_one_to(MAX_STATES))]
    states: Option<usize>,
    /// hmm, pfsa: exactly this many iterations [default: until the likelihood settles]
    #[arg(long, value_name = "N", value_parser = from_one_to(1_000_000))]
    iterations: Option<usize>,
    /// hmm, pfsa: how many random starts to train; the likeliest is kept
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT.restarts, value_parser = from_one_to(10_000))]
    restarts: usize,
}

pub fn from_one_to(most: usize) -> RangedU64ValueParser<usize> {
    (1..=most as u64).into()
}

pub fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1")
}

fn share_below_one(text: &str) -> Result<f64, &'static str> {
    share(text)
        .ok()
        .filter(|&share| share < 1.0)
        .ok_or("give a number from 0 to below 1, since no share exceeds 1")
}

impl MiningFlags {
    pub fn settings(&self) -> Settings {
        let Self { seed, weight, states, iterations, restarts } = *self;
        Settings { seed, weight, states, iterations, restarts, ..Settings::DEFAULT }
    }
}

/// The traces that could be read, by name, so that the order of the paths does not matter.
pub fn load_sources(inputs: &Inputs, console: &mut Console) -> Vec<Source> {
    let mut sources = Vec::new();
    let Ok(()) = inputs.for_each::<_, Infallible>(
        |input| input.read(&inputs.progress),
        |result| {
            if let Some(source) = console.accept(result) {
                console.warn(source.warnings().chain(&source.warning_if_predicted()));
                sources.push(source);
            }
            Ok(())
        },
    );
    sources.sort_by(|a, b| a.name.cmp(&b.name));
    sources
}

/// The full name of the type that `--type` means: a framework type, or else one of `supertypes`.
pub fn chosen_type<'a>(
    only: &TypeFilter,
    material: &'a Material,
    supertypes: &[&'a str],
) -> Result<Option<&'a str>, Problem> {
    let Some(query) = only.query.as_deref() else { return Ok(None) };
    let own = material.groups.iter().map(|group| &*group.name);
    let is_own = own.clone().any(|name| matches_type(name, query));
    resolve_type(own.chain(supertypes.iter().copied().filter(|_| !is_own)), query).map(Some)
}

/// "a.B, a.C, a.D and 4 more", or `None` if there are none.
pub fn name_some<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let names: Vec<&str> = names.collect();
    match names.split_at_checked(3) {
        Some((first, rest @ [_, ..])) => {
            Some(format!("{} and {} more", first.join(", "), rest.len()))
        }
        _ => (!names.is_empty()).then(|| names.join(", ")),
    }
}

/// Runs `work`. If it takes long, standard error shows how far it is: in place on a terminal,
/// and otherwise as a line now and then.
pub fn with_progress<T>(what: &str, work: impl FnOnce(&Progress) -> T) -> T {
    let (progress, (done, waiting)) = (Progress::default(), mpsc::channel::<()>());
    let in_place = io::stderr().is_terminal();
    let (interval, start, end) = if in_place { (200, "\r", "") } else { (2000, "", "\n") };
    let watched = progress.clone();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while waiting.recv_timeout(Duration::from_millis(interval))
                == Err(RecvTimeoutError::Timeout)
            {
                let _ = write!(io::stderr(), "{start}{what}: {}%{end}", watched.percent());
            }
            if in_place {
                let _ = write!(io::stderr(), "\r\x1b[K");
            }
        });
        let _done = done;
        work(&progress)
    })
}
