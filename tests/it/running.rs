//! `lifestate run`.

use crate::support::{Scratch, assert_has, project};

fn sample(name: &str) -> String {
    std::fs::read_to_string(project("samples").join(name)).unwrap()
}

#[test]
fn random_runs_are_seeded_traces() {
    let scratch = Scratch::new();
    let runs = scratch.run("run feedremover.life --runs 3 --seed 1 --events 5");
    assert_eq!(
        scratch.pipe(&["stats", "-", "--json"], runs.out.as_bytes()).json()["traces"][0]["events"],
        15
    );
    assert_eq!(scratch.pipe(&["check", "-"], runs.out.as_bytes()).code, 0);
    let tasks = |seed: u32| scratch.run(&format!("run tasks.life --seed {seed}")).out;
    assert!(tasks(1) == tasks(1) && tasks(1) != tasks(2));
}

#[test]
fn exploring_proves_safety_or_prints_the_shortest_crash() {
    let scratch = Scratch::new();
    let safe = scratch.run("run feedremover.life --explore");
    assert_eq!((safe.code, &*safe.out), (0, ""));
    assert_has(&safe.err, "the search is complete");
    let unguarded: String = sample("feedremover.life")
        .split_inclusive('\n')
        .filter(|line| !line.contains("# guard"))
        .collect();
    let crash = scratch.pipe(&["run", "-", "--explore"], unguarded.as_bytes());
    assert_eq!(crash.code, 1);
    assert_has(
        &scratch.pipe(&["check", "-"], crash.out.as_bytes()).out,
        "violation: execute() threw",
    );
}

#[test]
fn unsound_rules_get_a_counterexample_that_check_confirms() {
    let scratch = Scratch::new();
    assert_has(
        &scratch.run("run feedremover.life --explore --rules feedremover.rules").err,
        "the rules are sound",
    );
    scratch.write("once", "type android.widget.Button\n evt OnClickListener.onClick(..) disables evt OnClickListener.onClick(..)");
    let unsound = scratch.run("run feedremover.life --explore --rules once");
    assert_eq!(unsound.code, 1);
    assert_has(
        &unsound.err,
        "4 events: Activity.create, Button.click, AsyncTask.finish, Button.click",
    );
    assert_has(&scratch.pipe(&["check", "-", "once"], unsound.out.as_bytes()).out, "1 stuck");
}

#[test]
fn exploring_follows_subtypes_roles_ends_and_results() {
    let program = "
        fwk class lib.Part { }
        fwk class lib.Job extends Part { fun commit() { true } }
        fwk class lib.Host {
          fun begin() { new Job() }
          fun stop() { disable me; this.onStop() }
          fun tap() { this.onTap() }
        }
        app class Home extends Host {
          var gone
          fun onStop() { this.begin().commit(); this.gone = true }
          fun onTap() { if !this.gone { this.begin().commit() } }
        }
        fwk fun main() { let home = new Home(); enable bind home.stop(); enable bind home.tap() }";
    let rules = "type Part as late\n role host from ci host.begin() = this\n after evt host.onStop() disables ci this.commit() = true";
    let scratch = Scratch::new();
    scratch.write("late.rules", rules);
    let explore = |program: &str| {
        scratch.pipe(&["run", "-", "--explore", "--rules", "late.rules"], program.as_bytes())
    };
    assert_has(
        &explore(program).err,
        "the rules are sound for every run that was tried; the search is complete",
    );
    let unsound = explore(&program.replace("!this.gone", "true"));
    assert_has(&unsound.err, "2 events: Host.stop, Host.tap");
    assert_has(&scratch.pipe(&["check", "-", "late.rules"], unsound.out.as_bytes()).out, "1 stuck");
}

#[test]
fn a_program_that_never_ends_hits_the_step_limit() {
    for mode in [&["run", "-"][..], &["run", "-", "--explore"]] {
        let run = Scratch::new().pipe(mode, b"fwk fun main() { while true { } }");
        assert_eq!(run.code, 2);
        assert_has(&run.err, "step limit");
    }
}

#[test]
fn fit_finds_every_true_rule_of_the_task_model() {
    let scratch = Scratch::new();
    scratch.write("truth", sample("tasks.truth"));
    assert_has(
        &scratch.run("run tasks.life --explore --rules truth --events 5").err,
        "the rules are sound for every run that was tried; the search was cut off",
    );
    scratch.write("runs", scratch.run("run tasks.life --runs 200").out);
    let report =
        scratch.run("eval runs --type AsyncTask --truth truth --iterations 5 --json").json();
    let fit = &report["types"][0]["methods"][0]["veracity"];
    assert_eq!((&fit["rules"], &fit["direct"]), (&7.into(), &7.into()));
    assert_eq!((&fit["true_rules_found"], &fit["true_rules_exercised"]), (&12.into(), &12.into()));
}
