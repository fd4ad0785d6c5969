//! Lets one thread watch, and cancel, long work on others.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

/// The whole of the work, in the units that are counted.
const WHOLE: f64 = 1e15;

#[derive(Debug, Default)]
struct Shared {
    done: AtomicU64,
    cancelled: AtomicBool,
}

/// A share of some work. Clones count towards the same total.
#[derive(Clone, Debug)]
pub struct Progress {
    shared: Arc<Shared>,
    share: f64,
}

impl Default for Progress {
    fn default() -> Self {
        Self { shared: Arc::default(), share: 1.0 }
    }
}

impl Progress {
    /// The part that is `numerator` in `denominator` of this share.
    pub fn part(&self, numerator: usize, denominator: usize) -> Self {
        Self {
            shared: self.shared.clone(),
            share: self.share * numerator as f64 / denominator.max(1) as f64,
        }
    }

    /// Runs `work` on `items` in parallel, the first ones first. Each gets a part by its `size`.
    pub fn share_out<I: Sync, T: Send>(
        &self,
        items: &[&I],
        size: impl Fn(&I) -> usize + Sync,
        work: impl Fn(&I, Self) -> T + Sync,
    ) -> Vec<T> {
        let whole = items.iter().map(|item| size(item)).sum();
        items
            .par_iter()
            .with_max_len(1)
            .map(|item| work(item, self.part(size(item), whole)))
            .collect()
    }

    /// Counts this share as done.
    pub fn complete(self) {
        self.shared.done.fetch_add((self.share * WHOLE) as u64, Relaxed);
    }

    pub fn percent(&self) -> u64 {
        ((self.shared.done.load(Relaxed) as f64 / WHOLE * 100.0).round() as u64).min(100)
    }

    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Relaxed);
    }

    /// Work that sees this stops soon, and its result means nothing.
    pub fn is_cancelled(&self) -> bool {
        self.shared.cancelled.load(Relaxed)
    }
}
