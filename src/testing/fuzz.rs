//! No input makes a parser panic, and what is written from one reads back the same.

use serde_json::json;

use crate::rules::{self, RuleSet, RulesWriter};
use crate::slice::{self, Groups, Plan};
use crate::testing::mutate::fuzz;
use crate::testing::sketch::{self, stream};
use crate::trace::{Format, Trace};
use crate::{Checker, lambda, triage};

const RULES: &[u8] = include_bytes!("../../tests/stored/v1.rules");
const PROTOCOLS: &[u8] = include_bytes!("../../tests/stored/protocols.rules");

fn slices_text(trace: &Trace, groups: &Groups) -> String {
    let blocks = slice::file::write(groups, trace, slice::file::Exceptions::Marked).into_iter();
    String::from_utf8(blocks.flat_map(|(_, text)| text).collect()).unwrap()
}

fn assert_slices_read_back(trace: &Trace, groups: &Groups) {
    let steps = |groups: &Groups| -> Vec<(String, Vec<String>)> {
        let of_group = |group: &slice::Group| -> Vec<_> {
            let described = |slice: &slice::Slice| {
                slice.steps.iter().map(|step| group.describe(step)).collect()
            };
            group.slices.iter().map(|slice| (group.name.to_string(), described(slice))).collect()
        };
        groups.iter().flat_map(of_group).collect()
    };
    let text = slices_text(trace, groups);
    if !text.is_empty() {
        let (_, again) = slice::file::read("f", stream(text.clone()))
            .unwrap_or_else(|problem| panic!("{problem}\n{text}"));
        assert_eq!(steps(&again), steps(groups));
    }
}

fn is_checked(bytes: &[u8]) -> bool {
    Checker::new()
        .bytes("rules", RULES)
        .bytes("protocols", PROTOCOLS)
        .bytes("input", bytes)
        .check()
        .is_ok()
}

fn fuzz_trace(format: Format, seed: &[u8]) {
    fuzz(seed, |bytes| {
        if let Ok(trace) = format.read("f", stream(bytes.to_vec())) {
            assert_slices_read_back(
                &trace,
                &slice::slice(&trace, "f", &Plan::default(), &|_| true).unwrap().groups,
            );
        }
        is_checked(bytes)
    });
}

fn records() -> Vec<serde_json::Value> {
    let door = json!([{"type": "home.Door", "objectId": "d"}, {"type": "java.lang.Integer", "objectId": "i", "value": "1"}]);
    let bodies = [
        (
            "callbackEntry",
            json!({"class_name": "app.A", "methodName": "void onKnock(int)", "paramList": door, "receiverFirstFrameworkSuper": "home.Door"}),
        ),
        (
            "callinEntry",
            json!({"class_name": "home.Door", "methodName": "void open(boolean)", "paramList": door}),
        ),
        ("callinException", json!({"type": "home.Locked", "exceptionMessage": "locked"})),
        ("callbackExit", json!({"returnValue": door[0]})),
    ];
    (0..)
        .zip(bodies)
        .map(|(id, (key, body))| json!({"msg": {"messageId": id, "threadId": "1", key: body}}))
        .collect()
}

#[test]
fn tracerunner() {
    fuzz_trace(Format::TraceRunner, &sketch::binary(&records()));
}

#[test]
fn tracerunner_json() {
    fuzz_trace(Format::TraceRunnerJson, json!(records()).to_string().as_bytes());
}

#[test]
fn droidlife() {
    let door = "pObj_class home.Door (no class loader)@7";
    let callin = json!({"signature": "class home.Door (no class loader).lock(Z[ILa/B;)V", "concreteArgs": [door, "true", "null", door]});
    let callback = json!({"signature": "interface a.L (no class loader).run()V", "concreteArgs": [door], "callinList": [callin]});
    let event = json!({"signature": r#"{"what":1,"targetField":"class a.H (no class loader)"}"#, "callbackObjects": [callback]});
    fuzz_trace(Format::DroidLife, json!({"events": [event, event]}).to_string().as_bytes());
}

#[test]
fn json_lines() {
    fuzz_trace(Format::JsonLines, include_bytes!("../../tests/stored/v1.jsonl"));
}

#[test]
fn slices() {
    let seed = [
        &include_bytes!("../../tests/stored/v1.slices")[..],
        include_bytes!("../../tests/stored/protocols.slices"),
    ]
    .concat();
    fuzz(&seed, |bytes| {
        if let Ok((trace, groups)) = slice::file::read("f", stream(bytes.to_vec())) {
            assert_slices_read_back(&trace, &groups);
        }
        is_checked(bytes)
    });
}

#[test]
fn rules() {
    let rewritten = |bytes: &[u8]| {
        let (mut set, mut out) = (RuleSet::default(), RulesWriter::default());
        let problems = rules::parse_file("f", stream(bytes.to_vec()), &mut set);
        for (block, ids) in set.by_block() {
            out.block(
                &block,
                set.slicing(&block),
                set.roles(&block),
                ids.iter().map(|&id| (set.rule(id), None, set.info(id).reason.clone())),
            );
        }
        problems.is_empty().then_some(out.finish())
    };
    fuzz(&[RULES, PROTOCOLS].concat(), |bytes| {
        let _ = Checker::new()
            .bytes("rules", bytes)
            .bytes("trace", include_bytes!("../../tests/stored/protocols.jsonl"))
            .check();
        let text = rewritten(bytes);
        assert_eq!(text.as_ref().and_then(|text| rewritten(text.as_bytes())), text);
        text.is_some()
    });
}

#[test]
fn journals() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fuzz(include_bytes!("../../tests/stored/v1.triage"), |bytes| {
        std::fs::write(file.path(), bytes).unwrap();
        triage::Ledger::default().open(file.path(), &mut Vec::new()).is_ok()
    });
}

#[test]
fn programs() {
    fuzz(include_bytes!("../../tests/stored/v1.life"), |bytes| {
        let run = |program| lambda::random_run(&program, 4, 500, &mut fastrand::Rng::with_seed(0));
        lambda::compile("f", stream(bytes.to_vec())).map(run).is_ok()
    });
}
