//! `mine` and `eval`.

use crate::corpus::Corpus;
use crate::support::{Scratch, assert_has};

/// Timers that tick up to 400 times; enough steps to be trained in several batches.
fn timers() -> Scratch {
    let slice = |n: usize| {
        format!(
            "slice {n}\n ci this.start()\n{} evt this.done()\n",
            " evt this.tick()\n".repeat(1 + n * 4)
        )
    };
    let scratch = Scratch::new();
    scratch.write("timers", format!("type a.Timer\n{}", (0..100).map(slice).collect::<String>()));
    scratch
}

#[test]
fn a_seed_gives_one_result_on_any_number_of_threads() {
    let scratch = timers();
    let mine = |threads: &str, seed: &str| {
        let mut command = scratch.command(&[
            "mine",
            "timers",
            "--method",
            "all",
            "--iterations",
            "4",
            "--seed",
            seed,
        ]);
        String::from_utf8(command.env("RAYON_NUM_THREADS", threads).output().unwrap().stdout)
            .unwrap()
    };
    let mined = mine("1", "7");
    assert_eq!(mine("5", "7"), mined);
    assert_ne!(mine("1", "8"), mined);
    assert!(
        mined.lines().any(|line| ["fit=", "count=", "hmm=", "pfsa="]
            .iter()
            .all(|miner| line.contains(miner))),
        "{mined}"
    );
}

#[test]
fn fitted_rules_keep_their_slices_sound_open_and_closed() {
    let scratch = timers();
    scratch.write("mined", scratch.run("mine timers").out);
    assert_has(&scratch.run("check timers mined").out, ": 100 sound");
    assert_has(&scratch.run("check timers mined --closed").out, ": 100 sound");
}

#[test]
fn mine_says_what_it_holds_back_and_what_its_rules_stick() {
    let scratch = timers();
    let stray = "slice stray\n dis this.start()\n";
    scratch.write("timers", scratch.read("timers") + stray);
    let mined = scratch.run("mine timers");
    assert_has(&mined.err, "they leave 1 of 101 slices stuck");
    scratch.write("mined", mined.out);
    assert_has(&scratch.run("check timers mined").out, "1 stuck");

    let [some, all] = ["", " --all"]
        .map(|flag| scratch.run(&format!("mine good-run.jsonl reminders.jsonl{flag}")));
    assert_has(&some.err, "held back, which --all prints");
    assert!(all.out.len() > some.out.len() && !all.err.contains("held back"));
}

#[test]
fn subtypes_from_a_rules_file_are_pooled_and_printed() {
    let scratch = Scratch::new();
    let slices = ["File", "Pipe"].map(|name| {
        format!("type a.{name}\nslice a.{name}@1 in \"r\"\n ci this.read()\n ci this.close()\n dis this.read()\n")
    });
    scratch.write("streams", slices.concat());
    scratch.write("facts", "subtype a.File, a.Pipe of a.Stream");
    let mined = scratch.run("mine streams facts --type Stream").out;
    assert_has(&mined, "subtype a.Pipe of a.Stream\n\ntype a.Stream\n  ci this.close()  disallows");
    assert_eq!(scratch.run("mine streams facts --type Stream --method hmm").code, 2);
}

#[test]
fn eval_takes_its_truth_from_the_named_protocols_of_a_pack() {
    let scratch = Scratch::new();
    let slice = "slice i\n ci this.next()\n ci this.remove()\n dis this.remove()\n";
    scratch.write("iterators", format!("type java.util.ArrayList$Itr\n{}", slice.repeat(6)));
    scratch.write("truth", "use jdk");
    let report = scratch.run("eval iterators --truth truth --iterations 1 --json").json();
    let veracity = &report["types"][0]["methods"][0]["veracity"];
    assert_eq!(veracity["direct"], 2, "{veracity}");
}

#[test]
fn too_little_data_and_bad_settings_are_named() {
    let scratch = Scratch::new();
    assert_has(&scratch.run("mine good-run.jsonl --type Button").err, "too little data");
    for flag in ["--states 0", "--weight 1", "--threshold nan", "--restarts 0"] {
        assert_eq!(scratch.run(&format!("mine good-run.jsonl {flag}")).code, 2, "{flag}");
    }
}

#[test]
fn eval_judges_by_true_rules_or_by_a_journal() {
    let scratch = timers();
    scratch.write("truth", "type a.Timer\n ci this.start() enables evt this.tick(..)\n evt this.done() disables evt this.tick()");
    insta::assert_snapshot!(scratch.run("eval timers --truth truth --iterations 10").out);
    scratch.write("journal", r#"{"type":"a.Timer","rule":"ci this.start() enables evt this.tick()","verdict":"accepted"}"#);
    let report = scratch.run("eval timers --triage journal --iterations 1 --json").json();
    let veracity = &report["types"][0]["methods"][0]["veracity"];
    assert_eq!((&veracity["actual"], &veracity["direct"]), (&1.into(), &0.into()));
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs LIFESTATE_CORPUS")]
fn fit_finds_the_lifecycles_in_real_traces() {
    let corpus = Corpus::find();
    let mine = |name: &str| {
        Scratch::new().pipe(&["mine", &corpus.path("traces"), "--type", name], b"").out
    };
    let links = |rules: &str, from: &str, to: &str| {
        let sides = |line: &str| {
            line.split_once(" enables ").is_some_and(|(left, right)| {
                left.contains(&format!("this.{from}(")) && right.contains(&format!("this.{to}("))
            })
        };
        rules.lines().any(sides)
    };
    let lifecycle = "onAttach onCreate onCreateView onViewCreated onActivityCreated onViewStateRestored onStart onResume \
                     onPause onStop onDestroyView onDestroy onDetach";
    let (lifecycle, rules): (Vec<&str>, _) =
        (lifecycle.split(' ').collect(), mine("android.app.Fragment"));
    let found = lifecycle.windows(2).filter(|pair| links(&rules, pair[0], pair[1])).count();
    assert_eq!(found, 12, "{rules}");
    assert!(links(&mine("CountDownTimer"), "start", "onTick"));
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs LIFESTATE_CORPUS")]
fn real_traces_give_laws_first_and_no_habits() {
    let out = Scratch::new().pipe(&["mine", &Corpus::find().path("traces")], b"").out;
    let rules: Vec<String> =
        out.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect();
    assert!(rules.len() <= 400 && !out.contains("StringBuilder") && !out.contains("TraceRunner"));
    assert!(!out.contains("this.getApplicationInfo") && !out.contains("this.<init>"), "{out}");
    assert_has(&rules.join("\n"), "evt this.onDetach() disallows ci this.startActivity(Intent) ?");
    assert_has(&rules[..30].join("\n"), "setOnClickListener(OnClickListener) enables");
}
