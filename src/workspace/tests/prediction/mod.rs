//! Predicts from tiny traces. Every prediction's run is written, read again and checked.

mod brute;

use super::{check_files, inputs};
use crate::predict::{Freedom, Limits};
use crate::testing::sketch::jsonl;
use crate::trace::write_trace;
use crate::workspace::{Brief, FindingKind, Forecast, Policy, Prediction};

/// Without `rules`, the built-in ones apply.
fn forecast_with(rules: &str, trace: &str, brief: Brief) -> Forecast {
    let inputs = inputs(&[rules, trace]);
    let book = inputs.rulebook(Policy::default(), &mut Vec::new()).unwrap();
    let brief = Brief { keeps_runs: true, ..brief };
    let forecast = Forecast::new(&inputs, &book, Default::default(), brief).unwrap();
    assert_eq!(forecast.errors, []);
    for (alike, run) in forecast.crashes.iter().zip(&forecast.runs) {
        let mut text = Vec::new();
        write_trace(&mut text, run).unwrap();
        let text = String::from_utf8(text).unwrap();
        let report = check_files(&[rules, &text]).report;
        let is_call = |(line, _): &(&str, u64)| line.starts_with("{\"op\":\"ci\"");
        let (_, last_call) = text.lines().zip(1..).filter(is_call).last().unwrap();
        let first = report.findings.first().unwrap_or_else(|| panic!("no finding in\n{text}"));
        assert_eq!((first.kind, first.position), (FindingKind::Violation, last_call), "{text}");
        assert!(first.is_predicted && first.signature == alike[0].account.signature);
        assert_eq!(report.warnings, []);
    }
    forecast
}

fn forecast(rules: &str, outline: &str) -> Forecast {
    forecast_with(rules, &jsonl(outline), Brief::DEFAULT)
}

fn methods(prediction: &Prediction) -> Vec<&str> {
    let titles = prediction.after.iter().chain(&prediction.schedule).map(|event| &event.title);
    titles.map(|title| title.rsplit('.').next().unwrap()).collect()
}

/// Of each crash: the prefix's last event and the schedule, by their methods.
fn schedules(forecast: &Forecast) -> Vec<String> {
    assert!(forecast.search.is_complete(), "{:?}", forecast.search);
    forecast.crashes.iter().map(|alike| methods(&alike[0]).join(" ")).collect()
}

/// A fragment whose timer ends before the user leaves.
fn countdown(on_finish: &str, on_pause: &str) -> String {
    format!(
        "cb F.onAttach(a:Activity)
        cb F.onCreateView()
        cb F.onStart()
        cb F.onResume()
         ci T.start()
        cb T.onTick(1)
        cb T.onFinish()
         {on_finish}
         ci F.getString(1)
        cb F.onPause()
         {on_pause}
        cb F.onStop()
        cb F.onDestroyView()
        cb F.onDetach()"
    )
    .replace("        ", "")
    .replace("F.", "f:android.app.Fragment.")
    .replace("T.", "t:android.os.CountDownTimer.")
}

#[test]
fn a_pending_timer_outlives_its_fragment() {
    let found = forecast("", &countdown("", ""));
    assert_eq!(schedules(&found), ["onResume onPause onStop onDestroyView onDetach onFinish"]);
    let prediction = &found.crashes[0][0];
    assert_eq!(prediction.headline(), "Fragment.getString can be called after onDetach");
    assert_eq!(prediction.remedies[0], "cancel disables onFinish, so call it before onDetach");
    assert_eq!(prediction.pending_since.as_ref().unwrap().title, "CountDownTimer.start");
    assert_eq!(prediction.doubts, [""; 0]);
}

#[test]
fn cancelling_or_asking_first_prevents_it() {
    for outline in [countdown("", "ci T.cancel()"), countdown("ci F.isAdded() = true", "")] {
        assert_eq!(schedules(&forecast("", &outline)), [""; 0], "{outline}");
    }
}

#[test]
fn a_test_that_no_rule_knows_is_told_as_a_doubt() {
    let found = forecast("", &countdown("ci F.isAlive() = true", ""));
    assert!(found.crashes[0][0].doubts[0].starts_with("the app first asks isAlive()"));
}

const TASK: &str = "type Task
    ci this.execute() disallows ci this.execute()
    type Button
    init enables evt Listener.onClick(this)
    ci this.setEnabled(false) disables evt Listener.onClick(this)
    ci this.setEnabled(true) enables evt Listener.onClick(this)";

#[test]
fn a_click_runs_again_only_directly_and_with_new_objects_of_its_own() {
    let click = "cb l:Listener.onClick(b:Button)\n ci t:Task.execute()";
    let (made, guard) = ("ci t:Task.make(b:Button)", " ci b:Button.setEnabled(false)");
    let done = "cb t:Task.onDone()\n ci b:Button.setEnabled(true)";
    for (outline, expected) in [
        (format!("{made}\n{click}"), &["onClick onClick"][..]),
        (format!("{made}\n{click}\n{guard}"), &[]),
        (format!("{made}\n{click}\n{guard}\n{done}"), &[]),
        (click.to_owned(), &[]),
    ] {
        assert_eq!(schedules(&forecast(TASK, &outline)), expected, "{outline}");
    }
    let guarded = jsonl(&format!("{made}\n{click}\n{guard}\n{done}"));
    let all = Brief { freedom: Freedom::All, ..Brief::DEFAULT };
    assert_eq!(schedules(&forecast_with(TASK, &guarded, all)), ["onDone onClick"]);
}

const FILE: &str = "type File
    ci this.close() disallows ci this.read()
    type Job
    ci this.post() enables evt this.run()
    evt this.run() disables evt this.run()";

const RACE: &str = "ci f:File.open()\nci a:Job.post()\nci b:Job.post()
cb a:Job.run()\n ci f:File.read()
cb b:Job.run()\n ci f:File.close()";

#[test]
fn the_prefix_ends_before_the_first_finding_of_its_own_run() {
    let crash = "evt Early !Boom";
    assert_eq!(
        schedules(&forecast(FILE, &format!("{RACE}\n{crash}"))),
        ["post run on Job@b run on Job@a"]
    );
    let late = forecast(FILE, &format!("{crash}\n{RACE}"));
    assert_eq!((schedules(&late).len(), late.failing.len()), (0, 1));
    let joined = forecast_with(FILE, &(jsonl(crash) + &jsonl(RACE)), Brief::DEFAULT);
    assert_eq!(schedules(&joined), ["post run on Job@b run on Job@a"]);
}

#[test]
fn an_event_cannot_use_an_object_before_it_is_shown() {
    let rules = format!("{FILE}\ntype File\nci this.open() allows ci this.read()");
    let outline = |shown_first: &str| {
        format!(
            "{shown_first}\nci a:Job.post()\nci f:File.open()\ncb a:Job.run()\n ci f:File.read()"
        )
    };
    assert_eq!(schedules(&forecast(&rules, &outline("ci f:File.make()"))), ["post run"]);
    assert_eq!(schedules(&forecast(&rules, &outline(""))), [""; 0]);
}

#[test]
fn an_event_does_not_start_inside_another_of_its_thread() {
    let call = |op: &str, object: &str, method: &str, thread: &str| {
        let (id, class) = object.split_once(':').unwrap();
        format!(
            r#"{{"op":"{op}","method":"{method}","this":{{"id":"{id}","type":"{class}"}},"thread":"{thread}"}}"#
        )
    };
    let end = |thread: &str| format!(r#"{{"op":"ret","thread":"{thread}"}}"#);
    let rules = format!(
        "{FILE}\ntype File\ninit allows ci this.read()\nci this.open() allows ci this.read()"
    );
    // The file is closed only while one event of `ui` runs.
    let trace = |job_thread: &str| {
        let lines = [
            call("ci", "a:Job", "post", "ui"),
            end("ui"),
            call("cb", "f:File", "onReset", "ui"),
            call("ci", "f:File", "close", "ui"),
            end("ui"),
            call("cb", "o:Other", "onOther", "pool"),
            end("pool"),
            call("ci", "f:File", "open", "ui"),
            end("ui"),
            end("ui"),
            call("cb", "a:Job", "run", job_thread),
            call("ci", "f:File", "read", job_thread),
            end(job_thread),
            end(job_thread),
        ];
        format!("{{\"lifestate_trace\":1}}\n{}", lines.join("\n"))
    };
    assert_eq!(schedules(&forecast_with(&rules, &trace("ui"), Brief::DEFAULT)), [""; 0]);
    assert_eq!(schedules(&forecast_with(&rules, &trace("pool"), Brief::DEFAULT)), ["onOther run"]);
}

#[test]
fn a_callback_that_the_recorder_may_lack_causes_no_alarm() {
    let rules = format!(
        "{FILE}\ntype File\nevt this.onOpen() allows ci this.read()\nevt this.onReopen() allows ci this.read()"
    );
    let trace = jsonl(
        "ci f:File.make()\nci a:Job.post()\ncb f:File.onOpen()\ncb a:Job.run()\n ci f:File.read()",
    );
    assert_eq!(schedules(&forecast_with(&rules, &trace, Brief::DEFAULT)), ["post run"]);
    let omitting = trace.replacen(":1}", ":1,\"omits_callbacks\":true}", 1);
    assert_eq!(schedules(&forecast_with(&rules, &omitting, Brief::DEFAULT)), [""; 0]);
}

#[test]
fn a_search_that_passes_its_limit_says_so() {
    let brief = Brief { limits: Limits { states: 3 }, ..Brief::DEFAULT };
    let found = forecast_with("", &jsonl(&countdown("", "")), brief);
    assert_eq!(
        (found.crashes.len(), found.extent()),
        (0, "the search was cut off for 1 call".into())
    );
}

#[test]
fn equal_events_and_other_objects_add_no_states() {
    let states = |ticks: usize| {
        let noise = (0..ticks).map(|n| {
            format!("cb t:android.os.CountDownTimer.onTick({n})\n ci u{n}:android.os.CountDownTimer.start()\n")
        });
        let outline = countdown("", "")
            .replace("cb t:android.os.CountDownTimer.onTick(1)\n", &String::from_iter(noise));
        forecast("", &outline).search.states
    };
    assert_eq!(states(1), states(200));
}

#[test]
fn many_rounds_on_one_object_stay_within_the_limits() {
    let rounds = |on_finish: &str| {
        let timers = (0..150).map(|round| {
            format!(
                "cb F.onResume()\n ci T.start()\ncb T.onFinish()\n {on_finish}\n ci F.getString(1)\ncb F.onPause()\n ci T.cancel()\n"
            )
            .replace("T.", &format!("t{round}:android.os.CountDownTimer."))
        });
        let life = format!(
            "cb F.onAttach()\ncb F.onCreateView()\ncb F.onStart()\n{}cb F.onStop()\ncb F.onDestroyView()\ncb F.onDetach()",
            String::from_iter(timers)
        );
        forecast("", &life.replace("F.", "f:android.app.Fragment."))
    };
    assert_eq!(schedules(&rounds("ci F.isAdded() = true")), [""; 0]);
    // Another round's onPause cancels another timer.
    let unguarded = rounds("");
    assert!(unguarded.crashes[0][0].doubts[0].starts_with("this needs onPause as it ran at"));
}

#[test]
fn a_new_host_has_not_stopped() {
    let rules = "type Change as loss
        role host from ci host.begin() = this
        evt host.onStop() disallows ci this.commit()
        type Gate
        ci this.shut() disables evt this.onPass()
        ci this.reopen() enables evt this.onPass()
        init enables evt this.onPass()";
    // Only a new host opens the gate again.
    let outline = "ci g:Gate.make()
cb h:Host.onCreate()\n ci g:Gate.reopen()
cb g:Gate.onPass()\n ci h:Host.begin() = c:Change\n ci c:Change.commit()
cb h:Host.onStop()\n ci g:Gate.shut()";
    let all = Brief { freedom: Freedom::All, ..Brief::DEFAULT };
    assert_eq!(schedules(&forecast_with(rules, &jsonl(outline), all)), [""; 0]);
}

#[test]
fn cancelling_stops_the_ticks_too() {
    let ticking = |on_pause| countdown("", on_pause).replace("onFinish()", "onTick(0)");
    assert_eq!(forecast("", &ticking("")).crashes.len(), 1);
    assert_eq!(schedules(&forecast("", &ticking("ci T.cancel()"))), [""; 0]);
}

#[test]
fn a_step_that_is_only_in_doubt_does_not_pin_its_event() {
    let rules = format!(
        "{FILE}\ntype Part
        ci this.shut() disallows ci this.peek() may throw E
        evt this.onOpen() allows ci this.use()
        evt this.onOpen() enables evt this.onData()
        ci this.shut() disallows ci this.poke() throws E"
    );
    for (before, doubtful) in [
        ("ci p:Part.shut()", "ci p:Part.peek()"),
        ("ci p:Part.make()", "ci p:Part.use()"),
        ("ci p:Part.make()", "cb p:Part.onData()"),
        ("ci p:Part.make()", "ci p:Part.poke() !E"),
        ("", "ci p:Part.shut()\n ci p:Part.peek()"),
    ] {
        let race = RACE.replace(" ci f:File.read()", &format!(" {doubtful}\n ci f:File.read()"));
        let trace = jsonl(&format!("{before}\n{race}\nci p:Part.make()"));
        let trace = trace.replacen(":1}", ":1,\"omits_callbacks\":true}", 1);
        assert_eq!(
            schedules(&forecast_with(&rules, &trace, Brief::DEFAULT)),
            ["post run on Job@b run on Job@a"],
            "{doubtful}"
        );
    }
}

#[test]
fn a_call_whose_permission_went_unseen_still_crashes_once_it_is_disallowed() {
    let rules = format!("{FILE}\ntype File\nevt this.onOpen() allows ci this.read()");
    let trace = jsonl(RACE).replacen(":1}", ":1,\"omits_callbacks\":true}", 1);
    assert_eq!(
        schedules(&forecast_with(&rules, &trace, Brief::DEFAULT)),
        ["post run on Job@b run on Job@a"]
    );
}

#[test]
fn the_run_throws_what_the_rule_that_fired_says() {
    let rules = FILE.replace(
        "ci this.close() disallows ci this.read()",
        "ci this.lock() disallows ci this.read() throws Locked\nci this.close() disallows ci this.read() throws Closed",
    );
    let run = &forecast(&rules, RACE).runs[0];
    assert_eq!(run.thrown_class(run.rows().end - 1), "Closed");
}

#[test]
fn any_repeat_that_no_rule_speaks_for_is_doubted() {
    let outline = "ci f:File.open()\ncb m:App.onMain()\n ci a:Job.post()\n cb a:Job.run()\n  ci f:File.read()\n ci f:File.close()";
    let doubts = |rules: &str| forecast(rules, outline).crashes[0][0].doubts.clone();
    assert_eq!(doubts(FILE), ["no rule says when onMain comes, so it may never come twice"]);
    let ruled = format!("{FILE}\ntype App\ninit enables evt this.onMain()");
    assert_eq!(doubts(&ruled), [""; 0]);
}

#[test]
fn the_shortest_schedule_of_a_call_site_may_be_on_its_last_object() {
    let rounds = (0..40).map(|round| {
        RACE.replace(":File", &format!("{round}:File")).replace(":Job", &format!("{round}:Job"))
    });
    let last = "ci f:File.open()\nci a:Job.post()\nci f:File.close()\nci f:File.open()\ncb a:Job.run()\n ci f:File.read()";
    let rules = format!("{FILE}\ntype File\nci this.open() allows ci this.read()");
    let outline = format!("{}\n{last}", Vec::from_iter(rounds).join("\n"));
    assert_eq!(schedules(&forecast(&rules, &outline)), ["close run"]);
}
