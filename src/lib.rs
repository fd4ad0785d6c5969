//! Checks the traces of event-driven programs against lifestate rules.
//!
//! An app's run is a trace of events, callbacks (framework to app) and callins (app to framework).
//! A rule says that one message enables or disables an event, or allows or disallows a callin.
//! Each object's *slice* of the trace is stepped through the rules of its types. A
//! [`Finding`] is a step that fails, or a crash that no rule explains.
//!
//! ```
//! let rules = "
//!     type android.os.AsyncTask
//!       ci this.execute(..) disallows ci this.execute(..)";
//! let trace = r#"
//!     {"lifestate_trace":1}
//!     {"op":"ci","method":"execute","this":{"id":"t","type":"android.os.AsyncTask"}}
//!     {"op":"ret"}
//!     {"op":"ci","method":"execute","this":{"id":"t","type":"android.os.AsyncTask"}}
//!     {"op":"ret"}"#;
//!
//! let report = lifestate::Checker::new().bytes("rules", rules).bytes("trace", trace).check()?;
//!
//! let fault = report.slices[0].fault.as_ref().expect("a task runs only once");
//! assert_eq!((fault.step, fault.signature.as_str()), (2, "ci this.execute()"));
//! assert!(fault.explanation.starts_with("execute() is disallowed since step 1"));
//! # Ok::<(), lifestate::Problem>(())
//! ```
//!
//! The explorer, the miners and the recorders are reached through the `lifestate` program.

#![warn(missing_docs)]

mod base;
mod checker;
mod cli;
mod diagram;
mod lambda;
mod mine;
mod predict;
mod record;
mod rules;
mod slice;
#[cfg(test)]
mod testing;
mod trace;
mod triage;
mod tui;
mod workspace;

pub use base::Problem;
pub use checker::{Checker, Fault, Finding, FindingStatus, Report, SliceReport};
pub use cli::main;
