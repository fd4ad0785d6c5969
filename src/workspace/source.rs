//! A trace or a `.slices` file that has been read.

use crate::base::{Place, Problem};
use crate::slice::{self, Groups, Plan, Sliced};
use crate::trace::Trace;

#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub trace: Trace,
    /// The slices of a `.slices` file, as they are written.
    pub(super) written: Option<Groups>,
}

impl Source {
    /// Its slices of the `wanted` types.
    pub fn slice(&self, plan: &Plan, wanted: &dyn Fn(&str) -> bool) -> Result<Sliced, Problem> {
        let Some(written) = &self.written else {
            return slice::slice(&self.trace, &self.name, plan, wanted);
        };
        let mut sliced = slice::file::refit(written, &self.trace, &self.name, plan)?;
        sliced.groups.retain(|group| wanted(&group.name));
        Ok(sliced)
    }

    pub fn is_slices(&self) -> bool {
        self.written.is_some()
    }

    /// For work that takes a trace to be what an app has done.
    pub fn warning_if_predicted(&self) -> Option<Problem> {
        let cause = format!("is {}, and has not happened", self.trace.predicted.first()?.text());
        Some(Problem::new(&self.name, Place::File, cause))
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Problem> {
        self.trace.warnings.iter()
    }
}
