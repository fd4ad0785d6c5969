//! `lifestate predict`, and SARIF.

use serde_json::{Value as Json, json};

use crate::corpus::Corpus;
use crate::support::{Scratch, assert_has, project};

fn sample(name: &str) -> String {
    std::fs::read_to_string(project("samples").join(name)).unwrap()
}

fn with_samples() -> Scratch {
    let scratch = Scratch::new();
    for name in ["passing-checkout.jsonl", "late-commit.jsonl", "source/CheckoutActivity.java"] {
        scratch.write(name, sample(name));
    }
    scratch
}

/// The predictions, once the run of each has failed at its last call.
fn confirmed(scratch: &Scratch, trace: &str) -> Vec<Json> {
    let run = scratch.pipe(&["predict", trace, "--json"], b"");
    let mut report = run.json();
    assert_eq!(report["complete"], true, "{trace}");
    let predictions = std::mem::take(report["predictions"].as_array_mut().unwrap());
    assert_eq!(run.code, i32::from(!predictions.is_empty()));
    for prediction in &predictions {
        scratch.pipe(
            &["predict", trace, "-o", "run", "--pick", &prediction["crash"].to_string()],
            b"",
        );
        let lines = Vec::from_iter(scratch.read("run").lines().map(str::to_owned));
        let last_call =
            lines.iter().rposition(|line| line.starts_with("{\"op\":\"ci\"")).unwrap() + 1;
        let findings = scratch.run("check run --json").json()["findings"].take();
        let [only] = &findings.as_array().unwrap()[..] else { panic!("{trace}: {findings}") };
        assert_eq!((&only["status"], &only["position"]), (&json!("violation"), &json!(last_call)));
        let signature = prediction["signature"].as_str().unwrap().replacen("ci", "dis", 1);
        assert_eq!((&only["signature"], &only["predicted"]), (&json!(signature), &json!(true)));
    }
    predictions
}

#[test]
fn a_passing_run_predicts_the_crash_of_another() {
    let scratch = with_samples();
    assert_eq!(scratch.run("check passing-checkout.jsonl").code, 0);
    let printed = scratch.run("predict passing-checkout.jsonl --source source").out;
    insta::assert_snapshot!(printed);
    let docs = std::fs::read_to_string(project("docs/prediction.md")).unwrap();
    let shown = docs.split("```").find_map(|block| block.strip_prefix("text\n")).unwrap();
    shown.lines().for_each(|line| assert_has(&printed, line));
    let [prediction] = &confirmed(&scratch, "passing-checkout.jsonl")[..] else { panic!() };
    let places = ["position", "after", "schedule", "object"].map(|key| &prediction[key]);
    assert_eq!(json!(places), json!([28, 2, [32, 18], "t"]));
}

#[test]
fn no_prediction_is_never_called_safe() {
    let run = Scratch::new().run("predict good-run.jsonl -o run");
    assert_eq!(run.code, 0);
    assert_has(
        &run.out,
        "no crash predicted; the search was complete for these events under these rules",
    );
    assert_has(&run.err, "run is not written");
    let cut = with_samples().run("predict passing-checkout.jsonl --states 1 --json").json();
    assert_eq!((&cut["complete"], &cut["predictions"]), (&json!(false), &json!([])));
}

#[test]
fn equal_predictions_of_several_recordings_are_one_crash() {
    let scratch = with_samples();
    scratch.write("again.jsonl", sample("passing-checkout.jsonl"));
    let out = scratch.run("predict passing-checkout.jsonl again.jsonl").out;
    assert_has(&out, "also from: again.jsonl:28");
    assert_has(&out, "in 2 recordings: 1 possible crash;");
}

#[test]
fn a_predicted_run_is_marked_wherever_it_is_shown() {
    let scratch = with_samples();
    scratch.run("predict passing-checkout.jsonl -o run");
    for (line, mark) in [
        ("tree run", "# a predicted run, made from passing-checkout.jsonl"),
        ("tree run", "evt Home  moved from 32"),
        ("check run", "this has not happened"),
        ("check run --format sarif", "In a predicted run"),
        ("stats run", "run (predicted)"),
        ("slice run", "run (predicted)"),
    ] {
        assert_has(&scratch.run(line).out, mark);
    }
    assert_has(&scratch.run("mine run").err, "is a predicted run");
    crate::explorer::explore(&scratch, &["./run"])
        .shows("Predicted run")
        .shows("fork: moved from 32");
}

#[test]
fn bad_input_is_refused_and_no_input_is_written() {
    let scratch = with_samples();
    scratch.write("cut.slices", scratch.run("slice good-run.jsonl").out);
    scratch.write("other.rules", "type Elsewhere\nci this.a() disallows ci this.a()");
    for (line, cause) in [
        ("predict cut.slices", "cut.slices: has slices, and no events"),
        ("predict good-run.jsonl other.rules", "nothing"),
        ("predict passing-checkout.jsonl -o ./passing-checkout.jsonl", "inputs are never written"),
        ("predict passing-checkout.jsonl -o good-run.jsonl", "holds a recording or rules"),
        ("predict passing-checkout.jsonl -o feedremover.rules", "holds a recording or rules"),
        ("predict passing-checkout.jsonl -o source", "is not a file"),
        ("predict passing-checkout.jsonl -o run --pick 2", "there is no possible crash 2"),
    ] {
        let run = scratch.run(line);
        assert_has(&run.err, cause);
        assert_eq!(run.code, 2, "{line}");
    }
    assert_eq!(scratch.read("passing-checkout.jsonl"), sample("passing-checkout.jsonl"));
    assert_eq!(scratch.run("predict cut.slices good-run.jsonl --json").json()["complete"], false);
}

#[test]
fn sarif_has_the_call_site_as_its_location_and_the_schedule_as_a_flow() {
    let scratch = with_samples();
    for (name, line) in
        [("predicted", "predict passing-checkout.jsonl"), ("checked", "check late-commit.jsonl")]
    {
        let run = scratch.run(&format!("{line} --format sarif --source source"));
        assert_eq!(run.code, 1);
        let mut log = run.json();
        log["runs"][0]["tool"]["driver"]["version"].take();
        insta::assert_snapshot!(name, serde_json::to_string_pretty(&log).unwrap());
    }
    scratch.write("odd name#.jsonl", sample("late-commit.jsonl").replace("\"at\"", "\"unknown\""));
    scratch.write("empty.jsonl", "{\"lifestate_trace\":1}");
    let log =
        scratch.pipe(&["check", "odd name#.jsonl", "empty.jsonl", "--format", "sarif"], b"").json();
    let uri = "/runs/0/results/0/locations/0/physicalLocation/artifactLocation/uri";
    assert_eq!(log.pointer(uri).unwrap(), "odd%20name%23.jsonl");
    assert_eq!(log["runs"][0]["invocations"][0]["executionSuccessful"], false);
}

/// What `run --explore` proves of a program, a passing run of it predicts.
#[test]
fn it_agrees_with_exploring_the_program() {
    let (scratch, guarded) = (Scratch::new(), sample("feedremover.life"));
    let unguarded =
        String::from_iter(guarded.split_inclusive('\n').filter(|line| !line.contains("# guard")));
    for (program, can_crash) in [(guarded, false), (unguarded, true), (sample("tasks.life"), true)]
    {
        scratch.write("p.life", program);
        let explored = scratch.run("run p.life --explore");
        assert_eq!(explored.code, i32::from(can_crash));
        let crash = scratch.pipe(&["check", "-", "--json"], explored.out.as_bytes());
        let proved =
            Vec::from_iter(can_crash.then(|| crash.json()["findings"][0]["signature"].take()));
        let mut predicted = Vec::new();
        for seed in 0..12 {
            let run = scratch.run(&format!("run p.life --seed {seed} --events {}", 2 + seed));
            if run.err.is_empty() {
                scratch.write("good.jsonl", run.out);
                let signature =
                    |it: &Json| json!(it["signature"].as_str().unwrap().replacen("ci", "dis", 1));
                predicted.extend(confirmed(&scratch, "good.jsonl").iter().map(signature));
            }
        }
        predicted.dedup();
        assert_eq!(predicted, proved);
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs LIFESTATE_CORPUS")]
fn real_recordings_predict_their_apps_real_crashes_and_nothing_else() {
    let (corpus, scratch) = (Corpus::find(), Scratch::new());
    let report = scratch.pipe(&["predict", &corpus.path("traces"), "--json"], b"").json();
    let file = |it: &Json| it["trace"].as_str().unwrap().rsplit('/').next().unwrap().to_owned();
    let files = Vec::from_iter(report["predictions"].as_array().unwrap().iter().map(file));
    assert_eq!(
        (files, &report["complete"]),
        (vec!["kistenstapeln-00.trace".into(), "button-task-bug.json".into()], &json!(true))
    );

    let timer = confirmed(&scratch, &corpus.path("traces/kistenstapeln-00.trace")).remove(0);
    assert_eq!(
        (&timer["position"], &timer["schedule"]),
        (&json!(7647), &json!([7864, 7868, 7876, 7888, 7644]))
    );

    let fixed = std::fs::read_to_string(corpus.path("traces/button-task-fixed.json")).unwrap();
    scratch.write("unguarded.json", fixed.replace("setEnabled", "setSelected"));
    let click = confirmed(&scratch, "unguarded.json").remove(0);
    assert_has(
        click["explanation"].as_str().unwrap(),
        "If onClick comes twice in a row, it calls execute",
    );
}
