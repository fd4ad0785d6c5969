use super::*;
use crate::workspace::FindingKind;

const CLOSED: &str = "type File\nci this.close() disallows ci this.read()";

fn omitting(outline: &str) -> String {
    sketch::jsonl(outline).replacen(":1}", ":1,\"omits_callbacks\":true}", 1)
}

#[test]
fn each_violation_is_a_finding_in_the_order_of_the_trace_also_past_a_stuck_step() {
    let outline = "
        ci a:File.close()
        ci b:File.close()
        ci b:File.read() !E
        ci a:File.read()
        ci a:File.read()
        ci a:File.read() !E
        ci b:File.read() !E";
    let checked = check(CLOSED, outline);
    assert_eq!(
        checked.findings(),
        [
            "violation b dis this.read()",
            "stuck a ci this.read()",
            "violation a dis this.read()",
            "violation b dis this.read()"
        ]
    );
    let causes: Vec<_> = checked.report.findings.iter().map(|finding| finding.since).collect();
    assert_eq!(causes, [4, 2, 2, 4].map(Some));
}

#[test]
fn an_exception_that_one_slice_predicts_sticks_no_other() {
    let rules = "type Timer\nci this.cancel() disallows ci this.add(..)\ntype Task\nci this.cancel() disallows ci Timer.add(this)";
    let outline = "ci t:Timer.cancel()\nci t:Timer.add(k:Task) !E";
    for data in [sliced(rules, &sketch::jsonl(outline)), sketch::jsonl(outline)] {
        assert_eq!(
            check_files(&[rules, &data]).slices(),
            ["k: 1 steps, sound", "t: 2 steps, violation at 2"]
        );
    }
    assert_eq!(check(rules, "ci t:Timer.add(k:Task) !E").findings().len(), 1);
}

#[test]
fn one_exception_is_one_finding_however_many_calls_and_protocols_show_it() {
    let rules = format!("{CLOSED}\ntype File as late\nci this.flush() disallows ci this.read()");
    let checked = check(
        &rules,
        "ci f:File.flush()\nci f:File.close()\nci f:File.read() !E\n cb f:File.read() !E\n  ci f:File.read() !E",
    );
    assert_eq!(checked.findings(), ["violation f dis this.read()"]);
    assert_eq!(
        (checked.report.findings[0].position, checked.report.findings[0].since),
        (6, Some(2))
    );
}

#[test]
fn a_crash_is_reported_and_a_caught_exception_only_counted() {
    let outline = "
        cb a:App.onOne()
          ci s:Socket.send() !Io
        cb a:App.onTwo() !Format
          ci Integer.parse(\"z\") !Format
        cb a:App.onThree() !Null
        evt Draw !Recycled";
    let checked = check(CLOSED, outline);
    assert_eq!(
        checked.findings(),
        [
            "unexplained - dis Integer.parse(String)",
            "unexplained a evt this.onThree()",
            "unexplained - evt Draw"
        ]
    );
    assert_eq!(
        (checked.report.caught, checked.sentence(0)),
        (1, "Integer.parse threw Format, and no rule explains it".to_owned())
    );
}

#[test]
fn suspects_never_come_before_a_call_that_succeeds_in_any_file() {
    let crash = sketch::jsonl(
        "ci s:Socket.open()\nci s:Socket.shut()\nci s:Socket.name()\nci s:Socket.send() !Io",
    );
    let good = sketch::jsonl(
        "ci s:Socket.name()\nci s:Socket.open()\nci s:Socket.send()\nci s:Socket.shut()",
    );
    for rules in [CLOSED, ""] {
        let checked = check_files(&[rules, &crash, &good]);
        assert!(checked.sentence(0).ends_with("; suspects: ci this.shut()"));
        assert_eq!(checked.report.tally.unchecked, 2);
    }
    assert!(
        check_files(&[CLOSED, &crash]).report.findings[0].circumstances[0]
            .starts_with("no successful send is loaded")
    );
}

#[test]
fn a_stuck_call_tells_of_the_exception_that_ends_a_later_event_of_its_run() {
    let (stuck, crash) = ("ci f:File.close()\nci f:File.read()", "evt Flush !Late");
    let checked = check(CLOSED, &format!("{stuck}\n{crash}"));
    assert_eq!(checked.findings(), ["stuck f ci this.read()"]);
    assert!(checked.sentence(0).ends_with("later, at position 6, the event Flush threw Late"));
    let two_runs = check_files(&[CLOSED, &(sketch::jsonl(stuck) + &sketch::jsonl(crash))]);
    assert_eq!((two_runs.findings().len(), two_runs.sentence(0).contains("Late")), (2, false));
}

#[test]
fn a_callback_that_the_recorder_may_omit_makes_a_note_and_no_finding() {
    let rules = "type F\nevt this.onAttach() allows ci this.get()\nevt this.onDetach() disallows ci this.get()\nci this.end() disallows ci this.end()";
    let unseen = omitting("ci f:F.get()");
    for data in [sliced("", &unseen), unseen] {
        let checked = check_files(&[rules, &data]);
        assert_eq!(
            (checked.findings().len(), checked.slices()),
            (0, vec!["f: 1 steps, stuck at 1".to_owned()])
        );
        assert!(
            checked.report.doubts()[0].cause.ends_with("an unseen onAttach would have allowed it")
        );
    }
    assert_eq!(check(rules, "ci f:F.get()").findings().len(), 1);
    for outline in [
        "cb f:F.onAttach()\ncb f:F.onDetach()\nci f:F.get()",
        "ci f:F.get()\nci f:F.end()\nci f:F.end()",
    ] {
        assert_eq!(check_files(&[rules, &omitting(outline)]).findings().len(), 1, "{outline}");
    }
    assert!(
        check_files(&[rules, &omitting("ci f:F.get() !E")])
            .sentence(0)
            .contains("after an unseen onDetach, or else before any onAttach")
    );
}

#[test]
fn a_foreseen_exception_that_the_app_catches_is_no_finding() {
    let rules = format!("{CLOSED} throws Io");
    let caught = check(&rules, "cb a:App.on()\n ci f:File.read() !Io");
    assert_eq!((caught.findings().len(), caught.report.caught), (0, 1));
    assert_eq!(
        check(&rules, "cb a:App.on() !Io\n ci f:File.read() !Io").findings(),
        ["stuck f dis this.read()"]
    );
}

#[test]
fn a_permission_for_another_filler_is_named_as_the_cause() {
    let rules =
        "type R as p\nrole host from ci host.*(this)\nci host.add(this) allows ci host.drop(this)";
    let checked = check(rules, "ci a:Host.add(r:R)\nci b:Host.drop(r:R) !E");
    assert_eq!(checked.report.findings[0].since, Some(2));
    assert!(checked.sentence(0).ends_with("the add at position 2 had another host: Host@a"));
}

#[test]
fn a_repair_is_offered_only_if_it_frees_a_slice_and_counts_every_subtype() {
    let repair = |rules: &str, outline: &str| {
        let Checked { book, mut report } = check(rules, outline);
        report.seek_repairs(&book);
        report.findings[0].repair.as_ref().map(|repair| repair.impact.frees)
    };
    let late = "ci f:File.close()\nci f:File.read()";
    assert_eq!(
        repair(
            &format!("subtype Pipe of File\n{CLOSED}"),
            &format!("{late}\n{}", late.replace("f:File", "p:Pipe"))
        ),
        Some(2)
    );
    assert_eq!(
        repair(
            &format!("{CLOSED}\nci this.close() disallows ci this.close()"),
            &format!("{late}\nci f:File.close()")
        ),
        None
    );
}

#[test]
fn a_rule_that_matches_nothing_is_told_what_it_likely_means() {
    let outline = "ci t:os.Task.execute(1)\nci h:os.Host.attach(t:os.Task)\ncb h:os.Host.onStop()";
    for (rules, meaning) in [
        ("type os.Task\nci Task.execute() disallows ci this.execute(..)", "`ci this.execute(int)`"),
        (
            "type os.Task\nci Task.execute(..) disallows ci this.execute(..)",
            "`ci this.execute(int)`",
        ),
        (
            "type os.Task\nci this.exectue(..) disallows ci this.execute(..) ?",
            "`ci this.execute(int)`",
        ),
        (
            "type os.Task\nci this.excute(..) disallows ci this.execute(..) ? fit=1",
            "`ci this.execute(int)`",
        ),
        (
            "type os.Task as p\nafter ci this.exceut*(..) disallows ci this.execute(..)",
            "`ci this.execute(int)`",
        ),
        (
            "type os.Task as p\nrole host from ci host.atach(this)\ninit allows ci this.execute(..)",
            "`attach`",
        ),
        (
            "type os.Task as p\nrole host from ci host.attach(this)\nevt host.onStpo() allows ci this.execute(..)",
            "`onStop`",
        ),
        ("subtype os.Tsak of Job\ntype Job\ninit allows ci this.execute(..)", "os.Task"),
        ("subtype os.Task of lib.Jbo\ntype lib.Job\ninit allows ci this.execute(..)", "lib.Job"),
        ("type Tsak\ninit allows ci this.execute(..)", "os.Task"),
        ("type os.Task\ninit allows ci this.exc*(..)", "`ci this.execute(int)`"),
        (
            "type os.Task as p\nrole host: Hots from ci host.attach(this)\ninit allows ci this.execute(..)",
            "os.Host",
        ),
    ] {
        let typos = check(rules, outline).report.typos;
        assert!(
            typos.len() == 1 && typos[0].cause.ends_with(&format!("did you mean {meaning}?")),
            "{rules}: {typos:?}"
        );
    }
    for rules in [
        "ci this.execute(7) allows ci this.cancel()",
        "ci this.execute(..) = true allows ci this.get*()",
        "ci this.executes() allows ci this.f() ? fit=1",
    ] {
        assert_eq!(check(&format!("type os.Task\n{rules}"), outline).report.typos, [], "{rules}");
    }
    let real_name = "type Fragment\nevt this.onDetach(..) disallows ci this.getString(..)";
    assert_eq!(check(real_name, "cb Fragment@f.onAttach()").report.typos, []);
}

#[test]
fn a_crash_after_a_caught_exception_is_a_finding_of_its_own() {
    let outline = "cb l:Listener.run() !NullPointerException\n  ci d:Door.open() !Jammed";
    let checked = check("type Door\ninit disallows ci this.open()", outline);
    assert_eq!(checked.findings(), ["unexplained l evt this.run()", "violation d dis this.open()"]);
    assert!(checked.sentence(0).contains("NullPointerException"));
}

#[test]
fn a_type_that_is_asked_for_covers_its_subtypes() {
    let rules = "subtype Gate of Door\ntype Door\nci this.lock() disallows ci this.open()";
    let trace = sketch::jsonl("ci d:Door.open()\nci g:Gate.lock()\nci g:Gate.open()");
    let inputs = inputs(&[rules, &trace]);
    let book = inputs.rulebook(Policy::default(), &mut Vec::new()).unwrap();
    for (query, slices) in [("Door", 2), ("Gate", 1)] {
        let request = Request { only_type: Some(query), ..Request::default() };
        let report = Report::new(&inputs, &book, request).unwrap();
        assert_eq!((report.tally.checked(), report.findings.len()), (slices, 1), "{query}");
    }
}

#[test]
fn slices_that_are_made_for_rules_keep_the_findings_of_their_trace() {
    let trace = sketch::jsonl(
        "evt knock\n  ci d:Door.open() !Jammed\nci d:Door.open() !Jammed\nci b:Bell.ring() !Mute\n\
         ci d:Door.lock()\nci d:Door.open() !Locked",
    );
    for (block, violations) in [("Door as lock", 1), ("Door", 1), ("Window", 0)] {
        let rules = format!("type {block}\nci this.lock() disallows ci this.open() throws Locked");
        for data in [&trace, &sliced(&rules, &trace)] {
            let report = check_files(&[&rules, data]).report;
            let counts = [FindingKind::Violation, FindingKind::Unexplained]
                .map(|kind| report.count_of(kind));
            assert_eq!((counts, report.caught), ([violations, 3 - violations], 1), "{data}");
        }
    }
}

#[test]
fn an_exception_of_the_same_class_is_another_if_its_message_differs() {
    let crash = |message: &str| {
        let outline = "cb l:Listener.run() !State\n  ci d:Door.open() !State\n  ci d:Door.close()";
        let throw = r#""op":"throw""#;
        let trace = sketch::jsonl(outline);
        let [start, middle, end] = trace.split(throw).collect::<Vec<_>>()[..] else {
            panic!("{trace}")
        };
        let trace = format!(
            r#"{start}{throw},"message":"jammed"{middle}{throw},"message":"{message}"{end}"#
        );
        check_files(&[&trace]).findings()
    };
    assert_eq!(crash("jammed"), ["unexplained d dis this.open()"]);
    assert_eq!(crash("no door"), ["unexplained l evt this.run()"]);
}

#[test]
fn a_call_that_only_may_throw_is_no_finding_when_it_returns() {
    let rules = "type Door\nci this.lock() disallows ci this.open() may throw Locked\nci this.weld() disallows ci this.open() throws Locked";
    for (outline, findings, doubts) in [
        ("ci d:Door.lock()\nci d:Door.open()", &[][..], 1),
        ("ci d:Door.lock()\nci d:Door.open() !Locked", &["violation d dis this.open()"], 0),
        ("ci d:Door.weld()\nci d:Door.open()", &["stuck d ci this.open()"], 0),
    ] {
        let checked = check(rules, outline);
        assert_eq!(checked.findings(), findings);
        assert_eq!(checked.report.doubts().len(), doubts, "{outline}");
    }
    assert!(check(rules, "ci d:Door.lock()").book.export().contains("may throw Locked"));
}

#[test]
fn throws_covers_the_subclasses_of_its_exception() {
    let outline = "ci d:Door.lock()\nci d:Door.open() !java.lang.IllegalStateException";
    let finding = |class: &str| {
        let rules = format!("type Door\nci this.lock() disallows ci this.open() throws {class}");
        check(&rules, outline).sentence(0)
    };
    for class in ["RuntimeException", "Exception", "java.lang.Throwable"] {
        assert!(finding(class).contains("as the rules predict"), "{class}");
    }
    assert!(finding("Error").contains("but not what the rules say"));
}

#[test]
fn a_caught_exception_is_stuck_only_if_an_unseen_callback_would_explain_it() {
    let rules = "type Door\nevt this.onLock() disallows ci this.open() throws Locked";
    let trace = sketch::jsonl("evt knock\n  ci d:Door.open() !Locked");
    assert_eq!(check_files(&[rules, &trace]).findings(), [""; 0]);
    let omitting = trace.replacen(":1}", r#":1,"omits_callbacks":true}"#, 1);
    assert!(
        check_files(&[rules, &omitting]).sentence(0).contains("a missing onLock may be the cause")
    );
}
