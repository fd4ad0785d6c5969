//! Reads and slices many traces, and keeps them all.

use rayon::prelude::*;

use super::{Inputs, Source};
use crate::base::Problem;
use crate::slice::{Groups, Plan};

/// The traces, before any rule is applied.
#[derive(Default)]
pub struct Corpus {
    pub sources: Vec<Source>,
    pub errors: Vec<Problem>,
}

impl Corpus {
    pub fn load(inputs: &Inputs) -> Self {
        let mut corpus = Self::default();
        let Ok(()) = inputs.for_each::<_, std::convert::Infallible>(
            |input| input.read(&inputs.progress),
            |read| {
                match read {
                    Ok(source) => corpus.sources.push(source),
                    Err(problem) => corpus.errors.push(problem),
                }
                Ok(())
            },
        );
        corpus
    }
}

/// The slices of all sources under one plan.
#[derive(Default)]
pub(super) struct Cut {
    pub groups: Groups,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

impl Cut {
    /// A source whose roles pass a limit is an error, and keeps only its plain slices.
    pub fn of(sources: &[Source], plan: &Plan, wanted: &(dyn Fn(&str) -> bool + Sync)) -> Self {
        let each: Vec<_> =
            sources.par_iter().with_max_len(1).map(|source| source.slice(plan, wanted)).collect();
        let mut cut = Self::default();
        for (index, sliced) in each.into_iter().enumerate() {
            let sliced = sliced.unwrap_or_else(|problem| {
                cut.errors.push(problem);
                sources[index].slice(&Plan::default(), wanted).unwrap_or_default()
            });
            cut.groups.absorb(sliced.groups, index);
            cut.warnings.extend(sliced.warnings);
        }
        cut
    }
}
