//! `lifestate tree`.

use std::io::{self, Write};

use super::console::{Console, Outcome};
use super::flags::Paths;
use crate::base::text::visible;
use crate::trace::Trace;

/// Deeper calls show their depth as a number, or a deep trace would give quadratic output.
const MAX_INDENT: u32 = 40;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  lifestate tree app.trace | less")]
pub struct Options {
    #[command(flatten)]
    paths: Paths,
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    let inputs = console.discover_traces(&options.paths.paths)?;
    for input in &inputs.data {
        let Some(source) = console.accept(input.read(&inputs.progress)) else { continue };
        console.warn(&source.trace.warnings);
        if inputs.data.len() > 1 {
            writeln!(console.out, "# {}", visible(&source.name))?;
        }
        write(&mut console.out, &source.trace)?;
    }
    Ok(())
}

fn write(out: &mut impl Write, trace: &Trace) -> io::Result<()> {
    let width = trace.calls().iter().map(|call| call.position).max().unwrap_or(0).to_string().len();
    let mut shown_run = None;
    for (row, call) in trace.rows().zip(trace.calls()) {
        let predicted = trace.predicted_run(row);
        if shown_run.replace(trace.run_at(call.began)) != Some(trace.run_at(call.began)) {
            predicted.iter().try_for_each(|run| writeln!(out, "# {}", visible(&run.text())))?;
        }
        let head =
            format!("{} {}{}", trace.kind_word(call), trace.title(call), trace.arguments(call));
        let parts = [
            (call.depth > MAX_INDENT).then(|| format!("[depth {}]", call.depth)),
            Some(head.trim_start().to_owned()),
            trace.receiver_text(call),
            trace.outcome_text(call),
            trace.site_text(call),
            trace.thread_text(call).filter(|_| call.depth == 0),
            trace.moved_from(row).map(|position| format!("moved from {position}")),
        ];
        let text = parts.into_iter().flatten().collect::<Vec<_>>().join("  ");
        let indent = 2 * call.depth.min(MAX_INDENT) as usize;
        writeln!(out, "{:width$}  {:indent$}{}", call.position, "", visible(&text))?;
    }
    Ok(())
}
