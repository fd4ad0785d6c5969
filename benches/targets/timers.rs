//! Made-up recordings of fragments that start timers, to predict from.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// One timer, with many ticks.
    Ticks,
    /// Many fragments, each with a timer that it never cancels.
    Fragments,
    /// The same, but each is cancelled, so that every search fails.
    Cancelled,
    /// One fragment, which starts a timer each time that it resumes.
    Rounds,
    /// The same, but `onFinish` asks `isAdded`.
    Guarded,
}

impl Shape {
    pub const ALL: [Self; 5] =
        [Self::Ticks, Self::Fragments, Self::Cancelled, Self::Rounds, Self::Guarded];
}

pub fn recording(path: &Path, shape: Shape, size: usize) {
    let (fragments, rounds, ticks) = match shape {
        Shape::Ticks => (1, 1, 10 * size),
        Shape::Fragments | Shape::Cancelled => (size, 1, 1),
        Shape::Rounds | Shape::Guarded => (1, 2 * size, 1),
    };
    let mut out = BufWriter::new(File::create(path).unwrap());
    writeln!(out, r#"{{"lifestate_trace":1}}"#).unwrap();
    // A callback, and the callins inside it.
    let mut event = |this: &str, callback: &str, callins: &[(&str, &str)]| {
        writeln!(out, r#"{{"op":"cb","method":"{callback}","this":{this}}}"#).unwrap();
        for (this, callin) in callins {
            writeln!(out, r#"{{"op":"ci","method":"{callin}","this":{this}}}"#).unwrap();
            writeln!(out, r#"{{"op":"ret","value":true}}"#).unwrap();
        }
        writeln!(out, r#"{{"op":"ret"}}"#).unwrap();
    };
    for number in 0..fragments {
        let fragment = &format!(r#"{{"id":"f{number}","type":"android.app.Fragment"}}"#);
        ["onAttach", "onCreateView", "onStart"]
            .iter()
            .for_each(|callback| event(fragment, callback, &[]));
        for round in 0..rounds {
            let timer =
                &format!(r#"{{"id":"t{number}-{round}","type":"android.os.CountDownTimer"}}"#);
            event(fragment, "onResume", &[(timer, "start")]);
            (0..ticks).for_each(|_| event(timer, "onTick", &[(timer, "toString")]));
            let guarded = [(&**fragment, "isAdded"), (fragment, "getString")];
            event(timer, "onFinish", &guarded[usize::from(!matches!(shape, Shape::Guarded))..]);
            let cancel = [(&**timer, "cancel")];
            event(fragment, "onPause", &cancel[usize::from(!matches!(shape, Shape::Cancelled))..]);
        }
        ["onStop", "onDestroyView", "onDetach"]
            .iter()
            .for_each(|callback| event(fragment, callback, &[]));
    }
}
