//! `lifestate` without a command: the explorer.

use std::io;
use std::path::PathBuf;

use rustix::fs::{FileType, fstat};

use super::console::{Console, Outcome, Stop};
use super::flags::{RuleFlags, SlicingFlags, SourceFlag};
use crate::base::{environment, text::count};
use crate::tui::{self, Launch, Settings};

#[derive(clap::Args)]
pub struct Options {
    /// Trace, slices and rules files, folders of them, or - for standard input [default: standard input if it is a pipe or a file, else the built-in samples]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Browse a recording while it grows, and wait for it if it has no call yet
    #[arg(long, requires = "paths")]
    follow: bool,
    #[command(flatten)]
    source: SourceFlag,
    /// default, dark, light, high-contrast, monochrome, or one of your own
    #[arg(long, value_name = "NAME")]
    theme: Option<String>,
    /// Draw with ASCII only [default: outside UTF-8 locales]
    #[arg(long)]
    ascii: bool,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    slicing: SlicingFlags,
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    let reads_standard_input = options.paths.is_empty() && is_input_redirected();
    let launch = Launch {
        paths: if reads_standard_input { vec!["-".into()] } else { options.paths.clone() },
        slicing: options.slicing.slicing(),
        policy: options.rules.policy(),
        source: options.source.folder()?,
        follow: options.follow,
        state_folder: environment::state_folder(),
    };
    let farewell = tui::run(launch, Settings::load(options.theme.as_deref(), options.ascii)?)
        .map_err(Stop::Input)?;
    if let Some(status) = farewell.killed {
        std::process::exit(status);
    }
    console.warn(&farewell.lost_marks.map(|problem| problem.hint("the marks are not kept")));
    if farewell.unsaved_verdicts > 0 {
        console.note(format!(
            "{} not saved; --triage FILE keeps them",
            count(farewell.unsaved_verdicts, "verdict")
        ));
    }
    Ok(())
}

/// Whether standard input is a pipe or a file. A terminal and `/dev/null` are devices, and some
/// shells make their pipes of sockets.
fn is_input_redirected() -> bool {
    fstat(io::stdin()).is_ok_and(|status| {
        let kind = FileType::from_raw_mode(status.st_mode);
        matches!(kind, FileType::Fifo | FileType::Socket | FileType::RegularFile)
    })
}
