//! `lifestate slice`.

use std::io::Write;
use std::sync::Arc;

use super::console::{Console, Outcome};
use super::flags::{Paths, SlicingFlags, TypeFilter};
use super::seen_types::SeenTypes;
use crate::slice::file;
use crate::workspace::{Policy, plain_plan};

const EXAMPLES: &str = "\
Examples:
  lifestate slice traces/ --type CountDownTimer > timers.slices
  lifestate slice app.jsonl my.rules > app.slices

With rules, it also writes the slices of their named protocols, and the ends and values that they name.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    paths: Paths,
    #[command(flatten)]
    only: TypeFilter,
    /// Without a rules file, slice for the built-in rules
    #[arg(long)]
    built_in: bool,
    #[command(flatten)]
    slicing: SlicingFlags,
}

/// Each trace is written on its own, so that slicing file by file and joining gives the same.
pub fn run(options: &Options, console: &mut Console) -> Outcome {
    let inputs = console.discover_traces(&options.paths.paths)?;
    let types = SeenTypes::new(&options.only);
    let is_plain = inputs.rules.is_empty() && !options.built_in;
    let plan = match is_plain {
        true => plain_plan(options.slicing.slicing()),
        false => console.rulebook(&inputs, Policy::default())?.plan(options.slicing.slicing()),
    };
    let mut pending = Vec::new();
    inputs.for_each(
        |input| {
            let (source, groups) =
                input.load(&plan, &|name| types.may_want(name), &inputs.progress)?;
            // A `.slices` file keeps the marks that it has.
            let exceptions = match is_plain && !source.is_slices() {
                true => file::Exceptions::Bare,
                false => file::Exceptions::Marked,
            };
            Ok((file::write(&groups, &source.trace, exceptions), source.trace.warnings))
        },
        |result| {
            if let Some((blocks, warnings)) = console.accept(result) {
                console.warn(&warnings);
                pending.extend(blocks);
            }
            if types.is_settled() { flush(&mut pending, &types, console) } else { Ok(()) }
        },
    )?;
    flush(&mut pending, &types, console)
}

fn flush(
    blocks: &mut Vec<(Arc<str>, Vec<u8>)>,
    types: &SeenTypes<'_>,
    console: &mut Console,
) -> Outcome {
    let wanted = types.resolve()?;
    for (_, text) in blocks.drain(..).filter(|(name, _)| wanted(name)) {
        console.out.write_all(&text)?;
    }
    Ok(())
}
