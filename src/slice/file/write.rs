//! Writes `.slices` files.

use std::io::{self, Write};
use std::sync::Arc;

use crate::base::scanner::{quote, quote_dotted};
use crate::base::{Map, text::safe_json};
use crate::slice::{Group, Groups, Signature, Slice, Throw};
use crate::trace::{Row, Trace};

/// Deeper steps are written at this depth, or a deep trace would give a quadratic file.
const MAX_INDENT: usize = 24;

/// How much a file says of each exception.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exceptions {
    /// Only that the step is `dis`, which is all that a miner needs.
    Bare,
    /// Also which steps share it, and whether the app caught it.
    Marked,
}

/// The type and the text of each of `groups`, whose slices all come from `trace`.
pub fn write(groups: &Groups, trace: &Trace, exceptions: Exceptions) -> Vec<(Arc<str>, Vec<u8>)> {
    let mut uses = Map::<Throw, usize>::default();
    let slices =
        groups.iter().filter(|_| exceptions == Exceptions::Marked).flat_map(|group| &group.slices);
    for slice in slices.filter(|slice| slice.steps.may_have_throw()) {
        for step in slice.steps.iter().filter(|step| step.threw()) {
            *uses.entry(slice.throw(step.row)).or_default() += 1;
        }
    }
    let block = |group: &Group| {
        let mut text = Vec::new();
        write_group(&mut text, group, trace, &uses).expect("writing to memory succeeds");
        (group.name.clone(), text)
    };
    groups.iter().map(block).collect()
}

fn write_group(
    out: &mut impl Write,
    group: &Group,
    trace: &Trace,
    uses: &Map<Throw, usize>,
) -> io::Result<()> {
    writeln!(out, "type {}", group.block())?;
    let texts: Vec<String> = group.alphabet.iter().map(Signature::full_text).collect();
    for slice in &group.slices {
        writeln!(out, "slice {}", label(group, slice))?;
        for filler in &slice.fillers {
            let is_marked = filler.is_app_class && !inherited_callbacks(group, slice).is_empty();
            let mark = if is_marked { " app-class" } else { "" };
            writeln!(out, "  role {} {}{mark}", filler.role, safe_json(&*filler.title))?;
        }
        let mut around: Vec<Row> = Vec::new();
        for step in slice.steps.iter() {
            while around
                .pop_if(|outer| !(*outer + 1..trace[*outer].end).contains(&step.row))
                .is_some()
            {}
            let indent = 2 + 2 * around.len().min(MAX_INDENT);
            let keyword = step.keyword(&group.alphabet[step.signature()]);
            write!(out, "{:indent$}{keyword} {}", "", texts[step.signature()])?;
            if let Some(&uses) = step.threw().then(|| uses.get(&slice.throw(step.row))).flatten() {
                if uses > 1 || !step.is_dis() {
                    write!(out, " at {}", trace[slice.throw(step.row).row].position)?;
                }
                if !slice.recording.is_fatal(step.row) {
                    write!(out, " caught")?;
                }
            }
            writeln!(out)?;
            around.extend((!step.is_end()).then_some(step.row));
        }
    }
    writeln!(out)
}

/// `CLASS@ID in "RECORDING"`, and what else a check must know that the steps do not show.
fn label(group: &Group, slice: &Slice) -> String {
    if slice.class.name.is_empty() {
        return quote(&slice.label).into_owned();
    }
    let (class, recording) = (quote_dotted(&slice.class.name), safe_json(&*slice.recording.name));
    let mut label = format!("{class}@{} in {recording}", quote(&slice.label));
    if slice.recording.omits_callbacks {
        label.push_str(" omits-callbacks");
    }
    for (index, name) in inherited_callbacks(group, slice).iter().enumerate() {
        label.extend([if index == 0 { " except " } else { ", " }, &quote(name)]);
    }
    for (index, supertype) in slice.class.supertypes.iter().enumerate() {
        label.extend([if index == 0 { " is " } else { ", " }, &quote_dotted(supertype)]);
    }
    label
}

/// Those of its recording, where they bear on `slice`.
fn inherited_callbacks<'a>(group: &Group, slice: &'a Slice) -> &'a [Box<str>] {
    let has_app_class =
        group.is_app_class(slice) || slice.fillers.iter().any(|filler| filler.is_app_class);
    let recording = &slice.recording;
    if recording.omits_callbacks && has_app_class { &recording.inherited_callbacks } else { &[] }
}
