use serde_json::{Value as Json, json};

use super::model::Counts;
use super::*;
use crate::testing::sketch::{self, binary, stream};

fn outline(trace: &Trace) -> Vec<String> {
    let line = |call: &Call| {
        let (indent, kind) = ("  ".repeat(call.depth as usize), trace.kind_word(call));
        let outcome = trace.outcome_text(call).unwrap_or_default();
        let text = format!(
            "{} {indent}{kind} {}{} {outcome}",
            call.position,
            trace.title(call),
            trace.arguments(call)
        );
        text.trim_end().to_owned()
    };
    trace.calls().iter().map(line).collect()
}

fn warnings(trace: &Trace) -> Vec<String> {
    trace.warnings.iter().map(Problem::headline).collect()
}

fn types(trace: &Trace) -> Vec<&str> {
    trace.objects().iter().map(|object| &trace[object.framework_type]).collect()
}

fn record(id: u64, thread: u64, key: &str, body: Json) -> Json {
    json!({"msg": {"messageId": id.to_string(), "thread_id": thread, key: body}})
}

fn callback(id: u64, thread: u64, method: &str) -> Json {
    let body = json!({
        "class_name": "app.Main", "methodName": method,
        "paramList": [{"type": "app.Main", "objectId": "m"}],
        "receiverFirstFrameworkSuper": "android.app.Activity",
    });
    record(id, thread, "callbackEntry", body)
}

fn callin(id: u64, thread: u64) -> Json {
    let body = json!({
        "class_name": "android.view.View", "methodName": "void 'setEnabled'(boolean)",
        "paramList": [{"type": "android.widget.Button", "objectId": "b"},
                      {"type": "java.lang.Integer", "objectId": "i", "value": "0"}],
    });
    record(id, thread, "callinEntry", body)
}

fn exit(id: u64, thread: u64, key: &str) -> Json {
    record(id, thread, key, json!({"type": "java.lang.Boom"}))
}

fn read_binary(bytes: Vec<u8>) -> Trace {
    Format::TraceRunner.read("t", stream(bytes)).unwrap()
}

fn one_event() -> [Json; 4] {
    [
        callback(0, 1, "void onStart()"),
        callin(1, 1),
        exit(2, 1, "callinExit"),
        exit(3, 1, "callbackExit"),
    ]
}

#[test]
fn tracerunner_orders_by_id_and_nests_by_thread() {
    let records = [
        callback(0, 1, "void onStart()"),
        callin(2, 1),
        callback(1, 2, "run"),
        exit(3, 1, "callinExit"),
        exit(4, 2, "callbackExit"),
        exit(5, 1, "callbackExit"),
    ];
    let trace = read_binary(binary(&records));
    let expected =
        ["0 evt Activity.onStart()", "2   ci View.setEnabled(false)", "1 evt Activity.run()"];
    assert_eq!(outline(&trace), expected);
    assert_eq!(trace.rows_by_entry().collect::<Vec<_>>(), [0, 2, 1]);
    assert_eq!(types(&trace), ["android.app.Activity", "android.widget.Button"]);
    assert_eq!(warnings(&trace), [""; 0]);

    let text = serde_json::to_string_pretty(&records).unwrap();
    assert_eq!(Format::of_text(&text), Some(Format::TraceRunnerJson));
    assert_eq!(outline(&Format::TraceRunnerJson.read("t", stream(text)).unwrap()), expected);
}

#[test]
fn an_exception_closes_all_inside_its_call() {
    let records = [
        callin(0, 1),
        callback(1, 1, "f"),
        exit(2, 1, "callinException"),
        exit(3, 1, "callinExit"),
    ];
    let trace = read_binary(binary(&records));
    assert_eq!(
        outline(&trace),
        ["0 ci View.setEnabled(false) threw Boom", "1   cb Activity.f() threw Boom"]
    );
    assert_eq!(
        warnings(&trace),
        [
            "t: position 1: f is never closed before its caller ends at 2; its result is lost",
            "t: position 3: a return matches no open call, and is left out"
        ]
    );
}

#[test]
fn an_exception_in_a_helper_method_closes_no_call() {
    let thrown = |id, key, class: &str, method: &str| {
        let body =
            json!({"throwingClassName": class, "throwingMethodName": method, "type": "Boom"});
        record(id, 1, key, body)
    };
    let records = |last: Json| {
        [
            callin(0, 1),
            callback(1, 1, "void run()"),
            callin(2, 1),
            thrown(3, "callinException", "app.Main", "parse"),
            thrown(4, "callbackException", "app.Main", "parse"),
            thrown(5, "callinException", "app.Worker", "run"),
            thrown(6, "callbackException", "app.Worker", "run"),
            thrown(7, "callinException", "app.Main", "run"),
            last,
            exit(9, 1, "callinExit"),
        ]
    };
    let threw = |last| {
        let trace = read_binary(binary(&records(last)));
        assert_eq!(warnings(&trace), [""; 0]);
        trace.calls().iter().map(Call::threw).collect::<Vec<_>>()
    };
    assert_eq!(threw(exit(8, 1, "callbackExit")), [false, false, true]);
    assert_eq!(threw(thrown(8, "callbackException", "app.Main", "run")), [false, true, true]);
}

#[test]
fn a_crash_starts_where_its_exception_was_not_caught() {
    let origins = |outline: &str| -> Vec<String> {
        let trace = sketch::trace(outline);
        let name = |crash: &Crash| trace.method_name(&trace[crash.origin]).to_owned();
        trace.crashes().iter().map(name).collect()
    };
    assert_eq!(origins("cb a:A.on()\n ci b:B.f() !E"), [""; 0]);
    assert_eq!(origins("cb a:A.on() !E\n ci b:B.f() !E\n ci b:B.close()"), ["f"]);
    assert_eq!(origins("cb a:A.on() !Other\n ci b:B.f() !E\n ci b:B.g()"), ["on"]);
    assert_eq!(origins("cb a:A.on() !W\n ci b:B.f() !E\n ci w:W.<init>()"), ["f"]);
    assert_eq!(origins("ci b:B.f() !E\n cb a:A.on() !E\n  ci b:B.g()"), ["on"]);
    assert_eq!(origins("evt Draw !E"), ["Draw"]);
}

#[test]
fn a_callback_written_as_an_event_and_a_stray_first_line_lose_no_call() {
    let text = r#"[main] started
        {"lifestate_trace":1}
        {"op":"evt","class":"T","method":"onTick","this":{"id":"t","type":"T"}}
        {"op":"ret"}"#;
    assert_eq!(Format::of_text(text), Some(Format::JsonLines));
    let trace = Format::JsonLines.read("t", stream(text)).unwrap();
    assert_eq!(outline(&trace), ["3 evt T.onTick()"]);
    assert_eq!(trace.calls()[0].kind, Kind::Callback);
    assert!(warnings(&trace)[0].starts_with("t:1:"));
}

#[test]
fn reading_goes_on_after_damage() {
    let records = one_event();
    let (before, after) = (binary(&records[..1]), binary(&records[1..]));
    let trace = read_binary([&before[..], &[0xff; 40], &after].concat());
    assert_eq!(trace.calls().len(), 2);
    let expected = format!(
        "t: byte {}: 40 damaged bytes are skipped, and the records in them are lost",
        before.len()
    );
    assert_eq!(warnings(&trace), [expected]);
}

#[test]
fn every_proper_prefix_loads_with_a_warning() {
    let whole = binary(&one_event());
    for length in 1..whole.len() {
        assert!(!read_binary(whole[..length].to_vec()).warnings.is_empty(), "{length} bytes");
    }
}

#[test]
fn joined_recordings_keep_their_objects_apart() {
    let trace = read_binary(binary(&one_event()).repeat(2));
    assert_eq!(trace.counts(), Counts { events: 2, callbacks: 2, callins: 2 });
    assert_eq!(trace.objects().iter().map(|object| object.run).collect::<Vec<_>>(), [0, 0, 1, 1]);
}

#[test]
fn droidlife_keeps_the_events_before_a_cut() {
    let task = "pObj_class app.Job (no class loader)@7";
    let event = json!({
        "signature": r#"{"what":1,"targetField":"class android.os.Handler (no class loader)","callbackField":""}"#,
        "callbackObjects": [{
            "signature": "interface java.lang.Runnable (no class loader).run()V",
            "concreteArgs": [task],
            "callinList": [{"signature": "class a.Log (no class loader).d(Z[I)I",
                            "concreteArgs": ["null", "true", "pObj_array class int[] (no class loader)@9"]}],
        }],
    });
    let text = format!(r#"{{"events":[{{"initial":"true","callbackObjects":[]}},{event},{{"callb"#);
    assert_eq!(Format::of_text(&text), Some(Format::DroidLife));
    let trace = Format::DroidLife.read("t", stream(text)).unwrap();
    assert_eq!(
        outline(&trace),
        ["0 evt Handler what=1", "0   cb Runnable.run()", "1     ci Log.d(true, int[])"]
    );
    assert_eq!(types(&trace), ["java.lang.Runnable"]);
    assert!(
        warnings(&trace)[0].ends_with("everything after 1 event is lost: the JSON is cut short")
    );
}

#[test]
fn a_damaged_line_keeps_later_calls_in_place() {
    let text = r#"{"lifestate_trace":1}
        {"op":"evt","name":"Click","later":[1]}
        {"op":"ci","method":"lo
        {"op":"ret"}
        {"op":"CI","class":"a.B","method":"f","args":[1,"x",null]}
        {"op":"ret","value":null}
        {"op":"ret"}"#;
    let trace = Format::JsonLines.read("t", stream(text)).unwrap();
    assert_eq!(
        outline(&trace),
        ["2 evt Click", "3    (lost call)", r#"5   ci B.f(1, "x", null) = null"#]
    );
    assert_eq!(warnings(&trace), ["t:3:23: the line is lost: the JSON is cut short"]);
}

#[test]
fn a_run_that_ends_in_good_order_has_no_crash_in_its_open_calls() {
    let run = r#"{"lifestate_trace":1}
        {"op":"cb","class":"A","method":"main"}
        {"op":"cb","class":"A","method":"work","thread":"pool"}
        {"op":"ci","class":"B","method":"f","thread":"pool"}
        {"op":"throw","type":"E","thread":"pool"}
        {"op":"ci","class":"System","method":"exit"}
    "#;
    let ended = format!("{run}{{\"op\":\"end\"}}\n");
    let read = |text: String| Format::JsonLines.read("t", stream(text)).unwrap();
    let crashes = |trace: &Trace| -> Vec<u64> {
        trace.crashes().iter().map(|crash| trace[crash.origin].position).collect()
    };

    let (cut, whole) = (read(run.into()), read(ended.clone()));
    assert_eq!(outline(&whole), outline(&cut));
    assert_eq!((crashes(&cut), cut.warnings.len()), (vec![4], 1));
    assert_eq!((crashes(&whole), whole.warnings.len()), (vec![], 0));

    // The line speaks only for its own run.
    let joined = read([&ended, run, &ended].concat());
    assert_eq!(crashes(&joined), [11]);
    assert_eq!(joined.warnings.len(), 1);
    assert!(warnings(&joined)[0].starts_with("t:9: main is never closed"));
}

#[test]
fn newer_versions_and_endless_nesting_are_refused() {
    let refusal = |text: String| Format::JsonLines.read("t", stream(text)).unwrap_err().headline();
    assert!(
        refusal(r#"{"lifestate_trace":2}"#.into())
            .starts_with("t:1: the trace has format version 2")
    );
    let deep = "{\"op\":\"evt\"}\n".repeat(crate::base::limits::CALL_DEPTH + 1);
    assert_eq!(refusal(deep), "t:100001: the trace passes the limit of 100000 nested calls");
}
