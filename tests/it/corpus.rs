//! Real recordings, which carry no licence and so are read from `LIFESTATE_CORPUS`: a folder
//! with `traces/`, `android.rules` and `expected.json`.

use serde_json::{Value as Json, json};

use crate::support::{Scratch, outside_folder};

pub struct Corpus(String);

impl Corpus {
    pub fn find() -> Self {
        Self(outside_folder("LIFESTATE_CORPUS"))
    }

    pub fn path(&self, name: &str) -> String {
        format!("{}/{name}", self.0)
    }
}

fn pick(rows: &Json, keep: impl Fn(&Json) -> bool, keys: &[&str]) -> Vec<Json> {
    let reduce = |row: &Json| keys.iter().map(|&key| (key, row[key].clone())).collect();
    rows.as_array().unwrap().iter().filter(|row| keep(row)).map(reduce).collect()
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs LIFESTATE_CORPUS")]
fn every_expected_figure_is_matched() {
    let corpus = Corpus::find();
    let expected: Json =
        serde_json::from_slice(&std::fs::read(corpus.path("expected.json")).unwrap()).unwrap();
    let scratch = Scratch::new();
    let rules = std::fs::read_to_string(corpus.path("android.rules")).unwrap();
    assert!(!expected.as_object().unwrap().is_empty());
    for (name, expected) in expected.as_object().unwrap() {
        let trace = corpus.path(&format!("traces/{name}"));
        let stats = scratch.pipe(&["stats", "--json", &trace], b"").json();
        let run = scratch.pipe(&["check", "--json", &trace, &corpus.path("android.rules")], b"");
        let slices = &run.json()["slices"];
        let mut found =
            pick(&stats["traces"], |_| true, &["events", "callbacks", "callins"]).remove(0);
        found["not_sound"] = pick(
            slices,
            |row| row["status"] != "sound",
            &["type", "status", "step", "position", "signature"],
        )
        .into();
        found["types"] = json!({});
        for row in stats["types"].as_array().unwrap() {
            let checked = pick(slices, |slice| slice["type"] == row["type"], &[]).len();
            // The figures are for the very types that the rules name, without their subtypes.
            if checked > 0 && rules.split([' ', ',', '\n']).any(|word| row["type"] == word) {
                assert_eq!(row["slices"], checked);
                found["types"][row["type"].as_str().unwrap()] =
                    json!({"slices": checked, "steps": row["steps"]});
            }
        }
        assert_eq!(&found, expected, "{name}");
        let is_finding =
            |row: &Json| !row["explanation"].as_str().unwrap().contains("an unseen onAttach would");
        let faults = pick(slices, |row| row["status"] != "sound" && is_finding(row), &[]);
        let code = if *slices == json!([]) { 2 } else { i32::from(!faults.is_empty()) };
        assert_eq!(run.code, code, "{name}");
        assert!(!run.err.contains("did you mean"), "{name}: {}", run.err);
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs LIFESTATE_CORPUS")]
fn slices_read_back_the_same() {
    let corpus = Corpus::find();
    let scratch = Scratch::new();
    let sliced = scratch.pipe(&["slice", &corpus.path("traces")], b"").out;
    let types = |run: crate::support::Run| run.json()["types"].clone();
    let direct = types(scratch.pipe(&["stats", "--json", &corpus.path("traces")], b""));
    assert!(direct.as_array().unwrap().len() > 50);
    assert_eq!(types(scratch.pipe(&["stats", "--json", "-"], sliced.as_bytes())), direct);
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs LIFESTATE_CORPUS")]
fn the_built_in_rules_find_the_three_bugs_and_nothing_else() {
    let corpus = Corpus::find();
    let report = Scratch::new().pipe(&["check", "--json", &corpus.path("traces")], b"").json();
    let expected = json!([
        {"status": "stuck", "position": 21, "since": 10},
        {"status": "violation", "position": 4731, "since": 4222},
        {"status": "violation", "position": 183, "since": null},
    ]);
    assert_eq!(
        Json::from(pick(&report["findings"], |_| true, &["status", "position", "since"])),
        expected
    );
}
