//! Crashes of today's apps. They are read from `LIFESTATE_CRASHES`, a folder with `index.tsv`, and
//! from `LIFESTATE_ANDROID`, a folder of recordings of a test on real Android.

use serde_json::json;

use crate::explorer::explore;
use crate::support::{Scratch, outside_folder, project};

#[test]
fn the_sample_crash_is_explained_through_its_roles() {
    let scratch = Scratch::new();
    scratch.write("crash.jsonl", std::fs::read(project("samples/late-commit.jsonl")).unwrap());
    insta::assert_snapshot!(scratch.run("check crash.jsonl").out);
    let sliced = scratch.run("slice crash.jsonl --built-in").out;
    let findings =
        scratch.pipe(&["check", "-", "--json"], sliced.as_bytes()).json()["findings"].take();
    assert_eq!(
        (findings.as_array().unwrap().len(), &findings[0]["protocol"]),
        (1, &json!("state-loss"))
    );

    let report = lifestate::Checker::new().path(scratch.path("crash.jsonl")).check().unwrap();
    let [finding] = &report.findings[..] else { panic!("{report:?}") };
    assert_eq!(
        (finding.status, &*finding.signature),
        (lifestate::FindingStatus::Violation, "dis this.commit()")
    );
    assert!(report.slices.iter().any(|slice| slice.protocol.as_deref() == Some("state-loss")));
}

#[test]
#[cfg_attr(not(has_crashes), ignore = "needs LIFESTATE_CRASHES")]
fn every_reported_crash_is_found_and_no_correct_run_is() {
    let folder = outside_folder("LIFESTATE_CRASHES");
    let (scratch, index) =
        (Scratch::new(), std::fs::read_to_string(format!("{folder}/index.tsv")).unwrap());
    assert!(index.lines().count() > 1);
    for row in index.lines().skip(1) {
        let [name, expressible, offence, cause, ..] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let check = |run: &str| {
            scratch.pipe(
                &["check", "--json", "--strict", &format!("{folder}/{name}.{run}.jsonl")],
                b"",
            )
        };
        let (good, bad) = (check("ok"), check("bug"));
        assert_eq!((good.code, &good.json()["findings"], bad.code), (0, &json!([]), 1), "{name}");
        let findings = bad.json()["findings"].take();
        let [finding] = &findings.as_array().unwrap()[..] else { panic!("{name}: {findings}") };
        assert_eq!(finding["status"] != "unexplained", expressible == "yes", "{name}");
        if expressible == "yes" {
            assert_eq!(
                [&finding["position"], &finding["since"]].map(ToString::to_string),
                [offence, cause],
                "{name}"
            );
        }
    }
    let mut terminal = explore(&scratch, &[&format!("{folder}/state-loss.bug.jsonl")]);
    terminal
        .shows("›! 34")
        .shows("since its host HomeActivity@a's onStop")
        .shows("getSupportFragmentManager()");
    terminal.send("w").shows("›◆ 19");
}

#[test]
#[cfg_attr(not(has_android), ignore = "needs LIFESTATE_ANDROID")]
fn on_real_android_the_passing_test_has_no_finding() {
    let folder = outside_folder("LIFESTATE_ANDROID");
    let check = |name: &str| {
        Scratch::new().pipe(&["check", "--json", &format!("{folder}/{name}.jsonl")], b"")
    };
    let (good, bad) = (check("wait-then-leave"), check("leave-then-wait").json());
    assert_eq!((good.code, &good.json()["findings"]), (0, &json!([])));
    let [finding] = &bad["findings"].as_array().unwrap()[..] else { panic!("{bad}") };
    crate::support::assert_has(
        finding["explanation"].as_str().unwrap(),
        "after an unseen onDetach",
    );
}
