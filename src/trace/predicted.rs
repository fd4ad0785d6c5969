//! Runs that were predicted, and not recorded.

use serde::{Deserialize, Serialize};

use super::{Row, Trace};

/// How a predicted run was made from a recording. Positions are the recording's.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Provenance {
    pub recording: String,
    /// The last event before the fork; `None` if the fork is at the start.
    pub after: Option<u64>,
    /// The events that follow the fork, which are the run's last.
    pub schedule: Vec<u64>,
}

#[derive(Clone, Debug)]
pub struct PredictedRun {
    pub provenance: Provenance,
    pub(super) run: usize,
    /// The events that follow the fork.
    pub moved: Vec<Row>,
}

impl Trace {
    /// The predicted run that the call at `row` is in, if it is in one.
    pub fn predicted_run(&self, row: Row) -> Option<&PredictedRun> {
        self.find_predicted(self.run_at(self[row].began))
    }

    pub fn is_predicted(&self, run: usize) -> bool {
        self.find_predicted(run).is_some()
    }

    fn find_predicted(&self, run: usize) -> Option<&PredictedRun> {
        let index = self.predicted.binary_search_by_key(&run, |predicted| predicted.run).ok()?;
        Some(&self.predicted[index])
    }

    /// For an event that a prediction has moved, its position in the recording.
    pub fn moved_from(&self, row: Row) -> Option<u64> {
        let predicted = self.predicted_run(row)?;
        let index = predicted.moved.binary_search(&row).ok()?;
        predicted.provenance.schedule.get(index).copied()
    }

    pub(super) fn find_moved_events(&mut self) {
        if self.predicted.is_empty() {
            return;
        }
        let roots = Vec::from_iter(self.roots());
        let mut predicted = std::mem::take(&mut self.predicted);
        for PredictedRun { provenance, run, moved } in &mut predicted {
            let end_of =
                |run: usize| roots.partition_point(|&row| self.run_at(self[row].began) < run);
            let own = &roots[end_of(*run)..end_of(*run + 1)];
            *moved = own[own.len().saturating_sub(provenance.schedule.len())..].to_vec();
        }
        self.predicted = predicted;
    }
}

impl PredictedRun {
    pub fn text(&self) -> String {
        format!("a predicted run, made from {}", self.provenance.recording)
    }
}
