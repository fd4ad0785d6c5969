//! The predictions for many recordings, with those of one crash together.

use std::sync::Arc;

use super::{Prediction, Predictor, ruled};
use crate::base::{OrderedMap, Place, Problem, progress::Progress, text::count};
use crate::predict::{Coverage, Freedom, Limits, Ruled};
use crate::slice::{Group, Plan, Sliced, Slicing};
use crate::trace::Trace;
use crate::workspace::{Checks, Findings, Input, Inputs, Rulebook, Source, Workspace, typos};

/// What is to be searched.
#[derive(Clone, Copy)]
pub struct Brief {
    pub freedom: Freedom,
    pub limits: Limits,
    /// Whether [`Forecast::runs`] is filled.
    pub keeps_runs: bool,
}

impl Brief {
    pub const DEFAULT: Self =
        Self { freedom: Freedom::Pending, limits: Limits { states: 100_000 }, keeps_runs: false };
}

#[derive(Default)]
pub struct Forecast {
    /// Each has the predictions of one crash. The likeliest come first, there and here.
    pub crashes: Vec<Vec<Prediction>>,
    /// The run of each crash's first prediction.
    pub runs: Vec<Trace>,
    pub search: Coverage,
    pub recordings: usize,
    /// The slices that have rules.
    pub checked: usize,
    /// The recordings that have a finding, and so are searched only up to it.
    pub failing: Vec<String>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

/// What is left of one recording.
#[derive(Default)]
struct Searched {
    found: Vec<(Prediction, Option<Trace>)>,
    search: Coverage,
    checked: usize,
    failing: Option<String>,
    warnings: Vec<Problem>,
    /// For finding typos in rules files.
    groups: Vec<Group>,
}

impl Forecast {
    /// Each recording is dropped as soon as it is searched. What fails is a type that is ambiguous.
    pub fn new(
        inputs: &Inputs,
        book: &Rulebook,
        slicing: Slicing,
        brief: Brief,
    ) -> Result<Self, Vec<Problem>> {
        let (mut forecast, mut found, mut groups) = (Self::default(), Vec::new(), Vec::new());
        let plan = match book.file_names().next() {
            Some(_) => book.plan(slicing),
            None => book.plan(slicing).for_ruled_objects(),
        };
        let Ok(()) = inputs.for_each::<_, std::convert::Infallible>(
            |input| search_file(input, inputs, (book, &plan), brief),
            |searched| {
                match searched {
                    Ok(mut searched) => {
                        groups.append(&mut searched.groups);
                        forecast.add(searched, &mut found);
                    }
                    Err(problem) => forecast.errors.push(problem),
                }
                Ok(())
            },
        );
        let ambiguities = book.ambiguities(groups.iter());
        if !ambiguities.is_empty() {
            return Err([forecast.errors, ambiguities].concat());
        }
        forecast.warnings.extend(typos(book, groups.iter()));
        forecast.gather(found);
        Ok(forecast)
    }

    fn add(&mut self, mut searched: Searched, found: &mut Vec<(Prediction, Option<Trace>)>) {
        found.append(&mut searched.found);
        self.search += searched.search;
        self.recordings += 1;
        self.checked += searched.checked;
        self.failing.extend(searched.failing);
        self.warnings.append(&mut searched.warnings);
    }

    fn gather(&mut self, mut found: Vec<(Prediction, Option<Trace>)>) {
        found.sort_by_key(|(prediction, _)| prediction.rank());
        let mut numbers = OrderedMap::default();
        let number = |index: usize| {
            let next = numbers.len();
            *numbers.entry(found[index].0.likeness()).or_insert(next)
        };
        let numbers = Vec::from_iter((0..found.len()).map(number));
        for (number, (prediction, run)) in numbers.into_iter().zip(found) {
            if number == self.crashes.len() {
                self.crashes.push(Vec::new());
                self.runs.extend(run);
            }
            self.crashes[number].push(prediction);
        }
    }

    /// Whether the search was complete, or what it has left open.
    pub fn extent(&self) -> String {
        let Coverage { cut_off, unconfirmed, .. } = self.search;
        let mut gaps = Vec::new();
        gaps.extend((cut_off > 0).then(|| format!("was cut off for {}", count(cut_off, "call"))));
        gaps.extend((unconfirmed > 0).then(|| {
            format!(
                "left {} open, whose schedule `check` does not confirm",
                count(unconfirmed, "call")
            )
        }));
        match gaps.is_empty() {
            true => "the search was complete for these events under these rules".to_owned(),
            false => format!("the search {}", gaps.join(" and ")),
        }
    }
}

fn search_file(
    input: &Input,
    inputs: &Inputs,
    (book, plan): (&Rulebook, &Plan),
    brief: Brief,
) -> Result<Searched, Problem> {
    let recording = input.read(&inputs.progress)?;
    if recording.is_slices() {
        let problem =
            Problem::new(&recording.name, Place::File, "has slices, and no events to reorder");
        return Err(problem.hint("give the traces that it was made from"));
    }
    let Sliced { groups, warnings, .. } = recording.slice(plan, &|_| true)?;
    let checks = Checks::new(groups.into_groups(), book);
    let findings = Findings::new(&checks, std::slice::from_ref(&recording));
    let groups = ruled(&checks);
    let predictor =
        Predictor::new((book, plan), (0, &recording), &groups, &findings, brief.freedom);
    let (predictions, search) = predictor.search(brief.limits, &Progress::default());
    let with_run = |prediction: Prediction| {
        let run = brief
            .keeps_runs
            .then(|| prediction.scenario.run_among(&predictor.world.events, &recording.name))
            .transpose()?;
        Ok((prediction, run.map(|run| run.trace)))
    };
    let is_for_typos = |_: &Group| !plan.skips_unruled;
    Ok(Searched {
        found: predictions.into_iter().map(with_run).collect::<Result<_, Problem>>()?,
        search,
        checked: checks.tally().checked(),
        failing: (!findings.all.is_empty()).then(|| recording.name.clone()),
        warnings: recording
            .warnings()
            .cloned()
            .chain(warnings)
            .chain(recording.warning_if_predicted())
            .collect(),
        groups: checks.into_groups().filter(is_for_typos).collect(),
    })
}

impl Workspace {
    /// The search for predictions under the rules as they are now, to be run on any thread. It
    /// leaves out those that are findings already. `None` if there is no recording.
    /// Once `progress` is cancelled, its result means nothing.
    pub fn forecaster(
        &self,
        progress: Progress,
    ) -> Option<impl FnOnce() -> Forecast + Send + use<>> {
        if self.sources.iter().all(Source::is_slices) {
            return None;
        }
        let (sources, book, plan) =
            (Arc::clone(&self.sources), self.book().clone(), self.plan().clone());
        let ruled = self.checks().iter().filter(|check| !check.statuses().is_empty());
        let ruled = Vec::from_iter(ruled.map(|check| (check.group.clone(), check.stepper.clone())));
        let findings = self.findings().clone();
        Some(move || {
            let groups =
                Vec::from_iter(ruled.iter().map(|(group, stepper)| Ruled { group, stepper }));
            let (mut forecast, mut found) = (Forecast::default(), Vec::new());
            let recordings = sources.iter().enumerate().filter(|(_, source)| !source.is_slices());
            for recording in recordings.take_while(|_| !progress.is_cancelled()) {
                let Brief { freedom, limits, .. } = Brief::DEFAULT;
                let predictor =
                    Predictor::new((&book, &plan), recording, &groups, &findings, freedom);
                let (predictions, search) = predictor.search(limits, &progress);
                let predictions = predictions
                    .into_iter()
                    .filter(|it| !it.has_happened)
                    .map(|prediction| (prediction, None));
                forecast.add(
                    Searched { found: predictions.collect(), search, ..Searched::default() },
                    &mut found,
                );
            }
            forecast.gather(found);
            forecast
        })
    }
}
