//! Holds the `android` and `jdk` packs against the real frameworks, by recording the tests of
//! `conformance/` and of the example app. The README there explains the marks in their sources.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value as Json;

use crate::support::{Scratch, assert_has, project};

const RECORDING: &str = "run.jsonl";

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn the_jdk_pack_agrees_with_the_class_library() {
    hold_against_cases("jdk");
}

#[test]
#[cfg_attr(not(has_robolectric), ignore = "needs LIFESTATE_ROBOLECTRIC=1")]
fn the_android_pack_agrees_with_android() {
    hold_against_cases("android");
}

#[test]
#[cfg_attr(not(has_robolectric), ignore = "needs LIFESTATE_ROBOLECTRIC=1")]
fn the_example_app_has_the_one_finding_that_the_docs_show() {
    let recording = Recording::of("examples/android");
    assert_has(&recording.log, "Tests run: 2, Failures: 0, Errors: 1");
    let findings = recording.check(&[])["findings"].take();
    let [finding] = &findings.as_array().unwrap()[..] else { panic!("{findings}") };
    let [call, cause] = ["position", "since"].map(|key| recording.call_at(&finding[key]));
    assert_eq!(
        (text(&finding["status"]), &*call.method, &*cause.method),
        ("violation", "show", "onSaveInstanceState")
    );

    // Objects and lines are numbered anew in each recording.
    let numbers = regex::Regex::new(r"(@|jsonl:|position )\w+").unwrap();
    let printed = recording.scratch.pipe(&["check", RECORDING], b"");
    assert_eq!(printed.code, 1);
    let (printed, docs) = (numbers.replace_all(&printed.out, "$1"), read("docs/android.md"));
    let shown = docs.split("```").find_map(|block| block.strip_prefix("text\n")).unwrap();
    numbers.replace_all(shown, "$1").lines().for_each(|line| assert_has(&printed, line));
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn a_passing_jdk_test_predicts_the_exception_of_the_other_order() {
    let tests = ["ExchangeTest#theReplyComesFirst", "ExchangeTest#theTimeoutComesFirst"];
    predict_and_force("examples/jdk", tests, "IOException");
}

#[test]
#[cfg_attr(not(has_robolectric), ignore = "needs LIFESTATE_ROBOLECTRIC=1")]
fn a_passing_android_test_predicts_the_exception_of_the_other_order() {
    let tests = ["LoanTest#theUserWaits", "LoanTest#theUserTakesACall"];
    predict_and_force("examples/android", tests, "IllegalStateException");
}

/// The one prediction from the first test is the one finding of the second.
fn predict_and_force(folder: &str, tests: [&str; 2], exception: &str) {
    let [good, forced] =
        tests.map(|test| Recording::of_tests(folder, &[&format!("-Dtest={test}")]));
    assert!(good.passed && good.check(&[])["findings"] == Json::Array(Vec::new()), "{}", good.log);
    let report = good.scratch.run(&format!("predict {RECORDING} --json")).json();
    let [predicted] = &report["predictions"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!(report["complete"], true);

    let findings = forced.check(&[])["findings"].take();
    let [real] = &findings.as_array().unwrap()[..] else { panic!("{findings}") };
    assert_eq!(real["status"], "violation");
    for key in ["position", "since"] {
        let (foreseen, seen) = (good.call_at(&predicted[key]), forced.call_at(&real[key]));
        assert_eq!((&foreseen.method, &foreseen.site), (&seen.method, &seen.site));
    }
    assert_has(
        &forced.scratch.run(&format!("check {RECORDING}")).out,
        &format!("it threw {exception}"),
    );
}

fn hold_against_cases(pack: &str) {
    let folder = format!("conformance/{pack}");
    let (recording, marks) = (Recording::of(&folder), marks_in(&folder));
    assert!(recording.passed, "{}", recording.log);
    let mut faults = disagreements(&recording, &marks);

    let listed = listed_as_not_run();
    for block in blocks_of(pack) {
        let (has_misuse, has_correct_use) = block.cases(&recording, &marks);
        let is_run = has_correct_use && (has_misuse || !block.disallows);
        if is_run == listed.contains(&block.title()) {
            faults.push(format!(
                "{}: misuse {has_misuse}, correct use {has_correct_use}, listed as not run {is_run}",
                block.title()
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn only_protocols_of_the_packs_are_listed_as_not_run() {
    let blocks = ["android", "jdk"].into_iter().flat_map(blocks_of);
    let titles: BTreeSet<_> = blocks.map(|block| block.title()).collect();
    assert_eq!(Vec::from_iter(listed_as_not_run().difference(&titles)), [""; 0]);
}

/// Where the findings differ from the marks.
fn disagreements(recording: &Recording, marks: &[Mark]) -> Vec<String> {
    let report = recording.check(&[]);
    let findings = report["findings"].as_array().unwrap();
    let mut faults = Vec::new();
    for finding in findings {
        let call = recording.call_at(&finding["position"]);
        if !marks.iter().any(|mark| mark.expects_finding(call, finding)) {
            faults.push(format!("{}: not marked: {finding}", call.site));
        }
    }
    // A slice in doubt gives no finding, but a wrong rule can hide behind it.
    for slice in report["slices"].as_array().unwrap().iter().filter(|row| row["in_doubt"] == true) {
        let site = &recording.call_at(&slice["position"]).site;
        if !marks.iter().any(|mark| mark.is_note && mark.site == *site) {
            faults.push(format!("{site}: in doubt: {slice}"));
        }
    }
    for mark in marks {
        let calls = || recording.calls.iter().filter(|call| call.site == mark.site);
        let refused: Vec<_> = calls().filter(|call| call.threw).collect();
        if mark.is_violation == refused.is_empty() {
            faults.push(format!("{}: {} recorded calls threw", mark.site, refused.len()));
        }
        for call in refused {
            if !findings.iter().any(|finding| finding["position"] == call.position) {
                faults.push(format!("{}: no finding at line {}", mark.site, call.position));
            }
        }
        if mark.is_sound && !mark.has_slice("sound", recording, &report) {
            faults.push(format!("{}: no sound slice", mark.site));
        }
        if mark.is_note && !mark.has_slice("stuck", recording, &report) {
            faults.push(format!("{}: no slice in doubt", mark.site));
        }
    }
    faults
}

fn read(path: &str) -> String {
    std::fs::read_to_string(project(path)).unwrap()
}

fn text(value: &Json) -> &str {
    value.as_str().unwrap_or_default()
}

/// The files under a folder of the project, without build output.
fn files_in(folder: &str) -> impl Iterator<Item = String> {
    let is_output = |name: &str| ["target", "build", ".gradle"].contains(&name);
    walkdir::WalkDir::new(project(folder))
        .into_iter()
        .filter_entry(move |entry| !is_output(&entry.file_name().to_string_lossy()))
        .map(Result::unwrap)
        .filter(|entry| entry.file_type().is_file())
        .map(|entry| entry.path().strip_prefix(project("")).unwrap().display().to_string())
}

/// What `lifestate record -- mvn test` gave in a copy of a Maven project.
struct Recording {
    scratch: Scratch,
    passed: bool,
    log: String,
    calls: Vec<Call>,
}

struct Call {
    position: u64,
    method: String,
    /// `File.java:line`, or empty.
    site: String,
    /// The ids of its receiver and arguments.
    objects: Vec<String>,
    threw: bool,
}

impl Recording {
    fn of(folder: &str) -> Self {
        Self::of_tests(folder, &[])
    }

    /// `flags` are Maven's.
    fn of_tests(folder: &str, flags: &[&str]) -> Self {
        // Two builds at once could download the same file into Maven's repository.
        static ONE_BUILD: std::sync::Mutex<()> = std::sync::Mutex::new(());
        let _turn = ONE_BUILD.lock();

        let scratch = Scratch::new();
        for file in files_in("examples").chain(files_in("conformance")) {
            scratch.write(&file, read(&file));
        }
        let output = scratch
            .command(&["record", "-o"])
            .arg(scratch.path(RECORDING))
            .args(["--", "mvn", "--batch-mode", "--no-transfer-progress", "test"])
            .args(flags)
            .current_dir(scratch.path(folder))
            .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"))
            .output()
            .unwrap();
        let log =
            String::from_utf8_lossy(&[&*output.stdout, &*output.stderr].concat()).into_owned();
        assert!(scratch.path(RECORDING).exists(), "{log}");
        let calls = calls_in(&scratch.read(RECORDING));
        Self { scratch, passed: output.status.success(), log, calls }
    }

    /// The report of `check`, or null if nothing was checked.
    fn check(&self, flags: &[&str]) -> Json {
        let run = self.scratch.pipe(&[&["check", "--json", RECORDING], flags].concat(), b"");
        if run.code == 2 { Json::Null } else { run.json() }
    }

    fn call_at(&self, position: &Json) -> &Call {
        let before = self.calls.partition_point(|call| Some(call.position) <= position.as_u64());
        &self.calls[before - 1]
    }
}

fn calls_in(trace: &str) -> Vec<Call> {
    let (mut calls, mut open) = (Vec::<Call>::new(), HashMap::<String, Vec<usize>>::new());
    for (line, position) in trace.lines().zip(1..) {
        let row: Json = serde_json::from_str(line).unwrap();
        let stack = open.entry(row["thread"].to_string()).or_default();
        match text(&row["op"]) {
            "evt" | "cb" | "ci" => {
                let values = row["args"].as_array().into_iter().flatten().chain([&row["this"]]);
                stack.push(calls.len());
                calls.push(Call {
                    position,
                    method: text(&row["method"]).into(),
                    site: if row["op"] == "ci" { text(&row["at"]).into() } else { String::new() },
                    objects: values
                        .filter_map(|value| value["id"].as_str())
                        .map(From::from)
                        .collect(),
                    threw: false,
                });
            }
            op @ ("ret" | "throw") => calls[stack.pop().unwrap()].threw = op == "throw",
            _ => {}
        }
    }
    calls
}

/// A comment such as `// violation: open-io` after a call.
struct Mark {
    site: String,
    /// Empty for an unnamed one.
    protocol: String,
    is_violation: bool,
    is_sound: bool,
    is_note: bool,
}

fn marks_in(folder: &str) -> Vec<Mark> {
    let form =
        regex::Regex::new(r"// (violation, sound|violation|sound|note)(?:: (\S+))?$").unwrap();
    let mut marks = Vec::new();
    for file in files_in(&format!("{folder}/src/main")) {
        for (line, number) in read(&file).lines().zip(1..) {
            marks.extend(form.captures(line).map(|found| Mark {
                site: format!("{}:{number}", file.rsplit('/').next().unwrap()),
                protocol: found.get(2).map_or("", |name| name.as_str()).into(),
                is_violation: found[1].contains("violation"),
                is_sound: found[1].contains("sound"),
                is_note: &found[1] == "note",
            }));
        }
    }
    marks
}

impl Mark {
    fn expects_finding(&self, call: &Call, finding: &Json) -> bool {
        self.is_violation
            && call.site == self.site
            && finding["status"] == "violation"
            && text(&finding["protocol"]) == self.protocol
    }

    /// Whether a call here returned, and the report has such a slice of one of its objects.
    fn has_slice(&self, status: &str, recording: &Recording, report: &Json) -> bool {
        let returned = recording.calls.iter().filter(|call| call.site == self.site && !call.threw);
        let objects: BTreeSet<&str> =
            returned.flat_map(|call| &call.objects).map(String::as_str).collect();
        report["slices"].as_array().into_iter().flatten().any(|slice| {
            slice["status"] == status
                && text(&slice["protocol"]) == self.protocol
                && objects.contains(text(&slice["object"]))
        })
    }
}

/// A `type` line of a pack, with its rules.
struct Block {
    types: Vec<String>,
    /// Empty for an unnamed one.
    protocol: String,
    disallows: bool,
}

fn blocks_of(pack: &str) -> Vec<Block> {
    let rules = read(&format!("src/rules/packs/{pack}.rules"));
    let blocks = rules.split("\ntype ").skip(1).map(|block| {
        let (head, body) = block.split_once('\n').unwrap();
        let (types, protocol) = head.split_once(" as ").unwrap_or((head, ""));
        let mut rules = body.lines().filter_map(|line| line.split('#').next());
        Block {
            types: types.split(", ").map(From::from).collect(),
            protocol: protocol.into(),
            disallows: rules.any(|rule| rule.contains(" disallows ")),
        }
    });
    blocks.collect()
}

impl Block {
    /// Its first type and its name, as the docs list it.
    fn title(&self) -> String {
        match &*self.protocol {
            "" => self.types[0].clone(),
            name => format!("{} as {name}", self.types[0]),
        }
    }

    /// Whether objects of its types have a marked violation, and a marked correct use.
    fn cases(&self, recording: &Recording, marks: &[Mark]) -> (bool, bool) {
        let marks = || marks.iter().filter(|mark| mark.protocol == self.protocol);
        let (mut has_misuse, mut has_correct_use) = (false, false);
        for name in &self.types {
            let report = recording.check(&["--type", name]);
            has_misuse |= report["findings"].as_array().into_iter().flatten().any(|finding| {
                let call = recording.call_at(&finding["position"]);
                marks().any(|mark| mark.expects_finding(call, finding))
            });
            has_correct_use |=
                marks().any(|mark| mark.is_sound && mark.has_slice("sound", recording, &report));
        }
        (has_misuse, has_correct_use)
    }
}

/// The protocols in the table that ends docs/rules.md.
fn listed_as_not_run() -> BTreeSet<String> {
    let docs = read("docs/rules.md");
    let (_, table) = docs.split_once("| not run | why |").unwrap();
    let rows = table.lines().skip(2).take_while(|line| line.starts_with('|'));
    rows.map(|row| row.split('`').nth(1).unwrap().into()).collect()
}
