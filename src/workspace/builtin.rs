//! The files that are built into the binary.

use super::{Input, Inputs};

macro_rules! samples {
    ($($name:literal),*) => {
        [$(($name, include_bytes!(concat!("../../samples/", $name)).as_slice())),*]
    };
}

pub fn samples() -> Inputs {
    let mut inputs = Inputs::default();
    for (name, bytes) in samples![
        "double-click.jsonl",
        "good-run.jsonl",
        "late-commit.jsonl",
        "passing-checkout.jsonl",
        "reminders.jsonl",
        "feedremover.rules",
        "checkout.rules"
    ] {
        inputs.add(Input::from_memory(name, bytes));
    }
    inputs
}

/// The source code of the samples, by file name.
pub fn sample_sources() -> impl Iterator<Item = (&'static str, &'static [u8])> {
    samples![
        "source/MainActivity.java",
        "source/CheckoutActivity.java",
        "source/demo/Reminders.java"
    ]
    .into_iter()
}

pub fn program(name: &str) -> Option<&'static [u8]> {
    samples!["feedremover.life", "tasks.life"]
        .into_iter()
        .find(|&(known, _)| known == name)
        .map(|(_, text)| text)
}
