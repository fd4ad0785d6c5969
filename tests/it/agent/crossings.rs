//! What is recorded, and under which names.

use serde_json::{Value as Json, json};

use super::Lab;
use crate::support::assert_has;

/// The rows inside `main`, without its indentation.
fn inside_main(tree: &str) -> Vec<&str> {
    tree.lines().skip(2).map(|row| &row[4..]).collect()
}

fn lines(lab: &Lab) -> Vec<Json> {
    lab.scratch.read("run.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn a_callback_is_named_by_the_framework_method_that_it_implements() {
    let lab = Lab::new();
    let wanted = [
        "ci Thread.<init>(Heir@2)  on Thread@1",
        "ci Thread.run()  on Thread@1",
        "  cb Runnable.run()  on Heir@2",
        "ci Thread.<init>(Crossings$1@4)  on Thread@3",
        "ci Thread.run()  on Thread@3",
        "  cb Runnable.run()  on Crossings$1@4",
        "ci ArrayList.<init>()  on ArrayList@5",
        "ci Optional.of(ArrayList@5)  = Optional@6",
        "ci Optional.ifPresent(Reader@7)  on Optional@6",
        "  cb Consumer.accept(ArrayList@5)  on Reader@7",
    ];
    assert_eq!(inside_main(&lab.tree_of("", "app.Crossings overrides")), wanted);
    let heir = json!({
        "id": "2", "type": "java.lang.Runnable", "class": "app.Crossings$Heir",
        "supertypes": ["app.Crossings$Worker", "java.io.Serializable", "java.lang.Runnable"],
    });
    assert_eq!(lines(&lab)[3]["args"][0], heir);
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn lambdas_are_app_objects_and_a_method_reference_can_be_a_callin() {
    let lab = Lab::new();
    let wanted = [
        "ci ArrayList.<init>()  on ArrayList@1",
        "ci ArrayList.add(\"a\")  on ArrayList@1  = true",
        "ci Optional.of(\"b\")  = Optional@2",
        "ci Optional.ifPresent(Lambda@3)  on Optional@2",
        "  cb Consumer.accept(\"b\")  on Lambda@3",
        "    ci ArrayList.add(\"b\")  on ArrayList@1  = true",
    ];
    assert_eq!(inside_main(&lab.tree_of("", "app.Crossings lambdas")), wanted);
    let source = include_str!("../../java/agent/app/Crossings.java");
    let line = source.lines().position(|line| line.contains("list::add")).unwrap() + 1;
    assert_eq!(lines(&lab)[5]["at"], format!("Crossings.java:{line}"));
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn an_exception_ends_the_calls_up_to_the_frame_that_catches_it() {
    let lab = Lab::new();
    let wanted = [
        "ci Optional.of(0)  = Optional@1",
        "ci Optional.ifPresent(Lambda@2)  on Optional@1  threw ArithmeticException",
        "  cb Consumer.accept(0)  on Lambda@2  threw ArithmeticException",
        "    ci ArithmeticException.<init>()  on ArithmeticException@3",
        "ci Host.take(\"caught\")",
    ];
    assert_eq!(inside_main(&lab.tree_of("", "app.Crossings exceptions")), wanted);

    let tree = lab.tree_of("", "app.Crossings natives");
    let rows = inside_main(&tree);
    assert_eq!(rows[..2], ["ci Object.<init>()  on Object@1", "ci Object.notify()  on Object@1"]);
    assert_has(rows[2], "ci Object.notify()  on Object@1  threw IllegalMonitorStateException");
    assert_eq!(rows[3..], ["ci Thread.yield()"]);
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn values_are_exact_and_text_is_safe() {
    let lab = Lab::new();
    lab.tree_of("", "app.Crossings values");
    let lines = lines(&lab);
    assert_eq!(lines[3]["args"], json!([-1, 2, "c", i64::MIN, 0.5, true, {"type": "int[][]"}]));
    assert_eq!(lines[4]["value"], "NaN");
    assert_eq!(lines[5]["args"][0], "\"\\\n\x1bé😀\u{fffd}");
    assert_eq!(lines[7]["args"][0], "x".repeat(499) + "…");
    assert!(
        lab.scratch.read("run.jsonl").bytes().all(|c| c == b'\n' || (b' '..=b'~').contains(&c))
    );
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn strings_are_left_out_unless_they_are_asked_for() {
    let lab = Lab::new();
    assert_eq!(inside_main(&lab.tree_of("", "app.Crossings strings")), [""; 0]);
    let tree = lab.tree_of("--strings", "app.Crossings strings");
    assert_has(&tree, "ci String.length()");
    assert_has(&tree, "ci StringBuilder.append(4)");
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn an_object_has_its_id_from_the_start_of_its_constructor() {
    let lab = Lab::new();
    let wanted = [
        "ci Widget.<init>(-1)  on Panel@1  threw IllegalArgumentException: negative",
        "ci Widget.version()  = 7",
        "ci Object.<init>()  on Object@2",
        "ci Widget.<init>(7)  on Child@3",
        "  cb Widget.onMeasure()  on Child@3",
        // The app calls this inherited method itself, so it is no callback.
        "ci Widget.onDetach()  on Child@3",
    ];
    assert_eq!(inside_main(&lab.tree_of("", "app.Panel")), wanted);

    let wanted = [
        "ci Link.<init>(Lambda@2)  on Link@3",
        "  cb Consumer.accept(Link@1)  on Lambda@2",
        "    ci Host.take(Link@1)",
        "ci Host.take(Link@3)",
    ];
    assert_eq!(inside_main(&lab.tree_of("", "app.Crossings parent")), wanted);
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn failed_constructors_end_their_events_and_named_callbacks_need_no_override() {
    let lab = Lab::new();
    let wanted = "\
evt Host.make  threw
  cb Widget.<init>(-1)  on Panel@1  threw
    ci Widget.<init>(-1)  on Panel@1  threw
evt Host.make  threw IllegalStateException: large
  cb Widget.<init>(100)  on Panel@2  threw IllegalStateException: large
    ci Object.<init>()  on Object@3
    ci Widget.<init>(100)  on Panel@2
      cb Widget.onMeasure()  on Panel@2
    ci IllegalStateException.<init>(\"large\")  on IllegalStateException@4
evt Host.make
  cb Widget.<init>(1)  on Panel@5
    ci Object.<init>()  on Object@6
    ci Widget.<init>(1)  on Panel@5
      cb Widget.onMeasure()  on Panel@5
evt Widget.remove
  cb Widget.onDetach()  on Panel@5
    ci Widget.onDetach()  on Panel@5
";
    assert_eq!(lab.tree_of("", "frame.Host"), wanted);
    for callback in ["onFold", "on*ld"] {
        let rules = format!("type Widget\n  evt this.{callback}() disables evt this.onMeasure()\n");
        lab.scratch.write("fold.rules", rules);
        assert_has(
            &lab.tree_of("--rules fold.rules", "frame.Host"),
            "cb Widget.onFold()  on Panel@5",
        );
    }
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn only_a_callback_that_can_be_seen_is_known_to_be_absent() {
    let lab = Lab::new();
    lab.record("", "app.Panel");
    for (callback, code) in [("onDetach", 1), ("onStart", 0), ("onStop", 0)] {
        let rules = format!(
            "type app.Panel$Child as use\n  evt this.{callback}() allows ci this.onDetach()\n"
        );
        lab.scratch.write("use.rules", rules);
        let check = lab.run("check run.jsonl use.rules");
        assert_eq!(check.code, code, "{callback}: {check:?}");
    }
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn an_ignored_class_is_the_frameworks_with_its_inner_classes() {
    let lab = Lab::new();
    let run = lab.run(
        "record --app *.Host,app.* --ignore *ings -o run.jsonl -- JAVA app.Crossings exceptions",
    );
    assert_has(&run.err, "recorded 1 call in run.jsonl");
    assert_eq!(lab.tree(), "evt Crossings.descend\n  cb Host.take(\"caught\")\n");
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn the_frameworks_implementation_of_an_app_interface_is_a_callin() {
    let lab = Lab::new();
    let wanted = [
        "ci Fakes.all()  = Store[]",
        "ci Fakes.load(Lambda@2)  on Fakes@1  = 1",
        "  cb Runnable.run()  on Lambda@2",
        "ci Lambda.load(Lambda@2)  on Lambda@3  threw UnsupportedOperationException",
        "ci Host.take(\"caught\")",
        "ci Proxy.load(Lambda@2)  on Proxy@4  = 3",
    ];
    assert_eq!(inside_main(&lab.tree_of("", "app.Crossings fakes")), wanted);
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn threads_of_one_name_stay_apart_and_agree_on_ids() {
    let lab = Lab::new();
    let tree = lab.tree_of("", "app.Crossings threads");
    let takes: Vec<_> = tree.lines().filter(|row| row.contains("Host.take")).collect();
    assert_eq!(takes, ["        ci Host.take(Object@2)"; 900]);
    assert_eq!(tree.matches("evt Thread.run").count(), 300);
}
