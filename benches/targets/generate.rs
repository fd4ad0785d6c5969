//! Makes inputs. They are written as they are made: a child's peak memory counts its parent's.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use fastrand::Rng;

fn varint(value: u64) -> Vec<u8> {
    let last = value.max(1).ilog2() / 7;
    (0..=last)
        .map(|group| (value >> (7 * group)) as u8 & 0x7f | if group < last { 0x80 } else { 0 })
        .collect()
}

fn field(number: u8, content: impl AsRef<[u8]>) -> Vec<u8> {
    [&[number << 3 | 2], &varint(content.as_ref().len() as u64)[..], content.as_ref()].concat()
}

struct Recording {
    out: BufWriter<File>,
    next_id: u64,
}

impl Recording {
    fn record(&mut self, kind: u8, body: &[Vec<u8>]) {
        let message = [
            &[0x08, kind, 0x10],
            &varint(self.next_id)[..],
            &[0x18, 1],
            &field(kind + 3, body.concat()),
            &[0x58, 1],
        ]
        .concat();
        let record = field(1, message);
        self.out.write_all(&[varint(record.len() as u64), record].concat()).unwrap();
        self.next_id += 1;
    }

    /// A callback on an object of framework type `class`, with its super call and `more` callins.
    fn event(&mut self, class: &str, object: u64, method: &str, more: u64) {
        let (own, method) = (
            format!("com.example.generated.application.My{}", class.rsplit('.').next().unwrap()),
            format!("void {method}()"),
        );
        let this = field(3, [field(2, &own), field(4, format!("{object:x}"))].concat());
        let overridden = field(9, [field(1, &method), field(2, class)].concat());
        let caller =
            [field(4, "android.app.ActivityThread$Dispatcher"), field(5, "handleMessage")].concat();
        self.record(
            5,
            &[
                field(1, &own),
                field(2, &method),
                this.clone(),
                caller,
                field(8, "void"),
                overridden,
                field(10, class),
            ],
        );
        self.record(2, &[field(1, class), field(2, &method), this]);
        self.record(3, &[field(1, class), field(2, &method)]);
        for view in 0..more {
            let (class, method) =
                ("android.widget.TextView", "void setText(java.lang.CharSequence)");
            let text = [
                field(2, "java.lang.String"),
                field(4, format!("{:x}", self.next_id)),
                field(5, format!("tick {}", self.next_id % 5000)),
            ]
            .concat();
            self.record(
                2,
                &[
                    field(1, class),
                    field(2, method),
                    field(3, [field(2, class), field(4, format!("{object:x}v{view}"))].concat()),
                    field(3, text),
                ],
            );
            self.record(3, &[field(1, class), field(2, method)]);
        }
        self.record(6, &[field(1, &own), field(2, &method)]);
    }
}

/// About `calls` calls of an app that shows one fragment after another, amid pass-throughs.
pub fn tracerunner(path: &Path, calls: u64, seed: u64) {
    let (mut random, mut recording) = (
        Rng::with_seed(seed),
        Recording { out: BufWriter::new(File::create(path).unwrap()), next_id: 0 },
    );
    let lifecycle = "onAttach onCreateView onViewCreated onStart onResume onPause onStop onDestroyView onDestroy onDetach";
    while recording.next_id < 2 * calls {
        let fragment = recording.next_id + 2;
        for method in lifecycle.split(' ') {
            recording.event("android.app.Fragment", fragment, method, random.u64(0..4));
            for _ in 0..random.u32(0..16) {
                recording.event(
                    "android.app.Activity",
                    1,
                    random.choice(["getResources", "getApplicationInfo", "getWindow"]).unwrap(),
                    0,
                );
            }
        }
    }
}

/// `slices` random slices of `steps` steps, over 45 callins.
pub fn slices(path: &Path, slices: usize, steps: usize) {
    let (mut random, mut out) = (Rng::with_seed(1), BufWriter::new(File::create(path).unwrap()));
    writeln!(out, "type T").unwrap();
    for slice in 0..slices {
        writeln!(out, "slice {slice}").unwrap();
        for step in 0..steps {
            let nesting = if step % 10 == 0 { "" } else { "  " };
            writeln!(out, "  {nesting}ci this.m{}()", random.u32(..45)).unwrap();
        }
    }
}

/// `rules` candidates over the callins of [`slices`]. `percent` of them prohibit.
pub fn rules(path: &Path, rules: usize, percent: u32) {
    let (mut random, mut out) = (Rng::with_seed(2), BufWriter::new(File::create(path).unwrap()));
    writeln!(out, "type T").unwrap();
    (0..45).for_each(|target| writeln!(out, "init allows ci this.m{target}()").unwrap());
    for rule in 0..rules {
        let effect = if random.u32(..100) < percent { "disallows" } else { "allows" };
        writeln!(
            out,
            "ci this.m{}() {effect} ci this.m{}() ? fit={:.3}",
            rule % 45,
            rule / 45,
            random.f64()
        )
        .unwrap();
    }
}

/// A folder with `types` types that have slices, and as many others that have rules.
pub fn types(folder: &Path, types: usize) {
    let mut random = Rng::with_seed(3);
    let mut blocks = |kind: &str, body: &str| -> String {
        (0..types).map(|_| format!("type example.{kind}{}\n{body}\n", random.u32(..))).collect()
    };
    let (slices, rule) =
        (blocks("Seen", "slice s\nci this.a()"), "ci this.a() disallows ci this.a()");
    let rules = blocks("Ruled", rule) + slices.lines().next().unwrap() + "\n" + rule;
    std::fs::create_dir(folder).unwrap();
    std::fs::write(folder.join("all.slices"), slices).unwrap();
    std::fs::write(folder.join("all.rules"), rules).unwrap();
}

/// One activity that stops and starts `cycles` times, with `transactions` commits spread between.
pub fn transactions(path: &Path, transactions: usize, cycles: usize) {
    let mut out = BufWriter::new(File::create(path).unwrap());
    let object = |id: &str, class: &str| {
        format!(r#"{{"id":"{id}","type":"androidx.fragment.app.{class}"}}"#)
    };
    let (host, manager) = (object("a", "FragmentActivity"), object("m", "FragmentManager"));
    writeln!(out, r#"{{"lifestate_trace":1}}"#).unwrap();
    let mut call = |op: &str, this: &str, method: &str, params: &str, result: &str| {
        writeln!(out, r#"{{"op":"{op}","method":"{method}","params":[{params}],"this":{this}}}"#)
            .unwrap();
        writeln!(out, r#"{{"op":"ret","value":{result}}}"#).unwrap();
    };
    call("cb", &host, "onCreate", r#""android.os.Bundle""#, "null");
    for cycle in 0..cycles {
        ["onStart", "onResume"].iter().for_each(|method| call("cb", &host, method, "", "null"));
        for id in cycle * transactions / cycles..(cycle + 1) * transactions / cycles {
            let transaction = object(&id.to_string(), "FragmentTransaction");
            call("ci", &host, "getSupportFragmentManager", "", &manager);
            call("ci", &manager, "beginTransaction", "", &transaction);
            call("ci", &transaction, "commit", "", "0");
        }
        ["onPause", "onStop", "onRestart"]
            .iter()
            .for_each(|method| call("cb", &host, method, "", "null"));
    }
}

/// It has one event, which stays enabled, and which never leaves the same state twice.
pub const ENDLESS_PROGRAM: &str = "
    fwk class Clock {
      var beats
      fun init() { this.beats = 0; enable bind this.beat(); null }
      fun beat() { this.beats = this.beats + 1; this.onBeat() }
      fun read() { this.beats }
    }
    app class Watch extends Clock { fun onBeat() { this.read() } }
    fwk fun main() { new Watch() }";
