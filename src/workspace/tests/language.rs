use super::*;
use crate::base::limits;

const ONCE: &str = "ci this.run(..) disallows ci this.run(..)";

const STATE_LOSS: &str = "
type Transaction as state-loss
  role manager from ci manager.begin() = this
  role host from ci host.manager() = manager
  evt host.onStop() disallows ci this.commit() throws State";

const LATE_COMMIT: &str = "
cb a:Activity.onStop()
ci a:Activity.manager() = m:Manager
ci m:Manager.begin() = t:Transaction
ci t:Transaction.commit() !State";

#[test]
fn a_type_covers_its_subtypes_however_they_are_known() {
    let twice = |this: &str, class: &str| {
        let call = format!(
            "{{\"op\":\"ci\",\"class\":\"{class}\",\"method\":\"run\",\"this\":{{\"id\":\"t\",{this}}}}}\n{{\"op\":\"ret\"}}\n"
        );
        format!("{{\"lifestate_trace\":1}}\n{}", call.repeat(2))
    };
    let job = r#""type":"lib.Job","class":"app.Main$Fetch""#;
    for (rules, trace) in [
        ("type lib.Task", twice(job, "lib.Task")),
        ("type lib.Task", twice(r#""type":"lib.Job","supertypes":["lib.Task"]"#, "lib.Job")),
        ("subtype lib.Job of lib.Work\nsubtype Work of Task\ntype lib.Task", twice(job, "lib.Job")),
        ("type android.database.Cursor", twice(r#""type":"android.database.MatrixCursor""#, "")),
        ("type Job<String, List<T>>", twice(job, "lib.Job")),
        ("type app.Main.Fetch", twice(job, "lib.Job")),
        ("type Fetch", twice(job, "lib.Job")),
    ] {
        let rules = format!("{rules}\n{ONCE}");
        for data in [sliced("", &trace), trace] {
            assert_eq!(
                check_files(&[&rules, &data]).findings(),
                ["stuck t ci this.run()"],
                "{rules}\n{data}"
            );
        }
    }
    assert_eq!(
        check_files(&[&format!("type lib.Task\n{ONCE}"), &twice(job, "lib.Job")]).slices(),
        [""; 0]
    );
}

#[test]
fn a_simple_name_must_mean_one_type() {
    let outline = "ci a:one.Task.run()\nci b:two.Task.run()";
    assert_eq!(
        refusal(&format!("type Task\n{ONCE}"), outline),
        "f:2: the type Task is ambiguous; name one of one.Task, two.Task"
    );
    assert!(
        refusal(&format!("subtype X of Fragment\ntype T\n{ONCE}"), outline)
            .starts_with("f:1: the type Fragment is ambiguous")
    );
}

#[test]
fn the_class_in_a_pattern_covers_its_subtypes() {
    let rules = "subtype Activity of Context\ntype Receiver\nci Context.register(this) allows ci Context.unregister(this)";
    let outline = "ci a:Activity.register(r:Receiver)\nci a:Activity.unregister(r:Receiver)\nci a:Activity.unregister(s:Receiver)\nci b:Bus.unregister(u:Receiver)";
    let trace = sketch::jsonl(outline);
    for data in [sliced("", &trace), sliced(rules, &trace), trace] {
        assert_eq!(
            check_files(&[rules, &data]).findings(),
            ["stuck s ci Activity.unregister(this)"]
        );
    }
}

#[test]
fn a_step_must_be_permitted_in_every_protocol() {
    let rules = "
        type Button as enabled
          ci this.set(false) disables evt this.onClick()
        type Button as shown
          ci this.show() enables evt this.onClick()";
    let outline =
        "ci b:Button.set(false)\nci b:Button.paint()\nci b:Button.show()\ncb b:Button.onClick()";
    assert_eq!(
        check(rules, outline).slices(),
        ["b as enabled: 2 steps, stuck at 2", "b as shown: 2 steps, sound"]
    );
}

#[test]
fn a_role_has_its_steps_from_the_start_and_says_how_it_is_tied() {
    let checked = check(STATE_LOSS, LATE_COMMIT);
    assert_eq!(
        checked.slices(),
        ["t as state-loss manager=Manager@m host=Activity@a: 2 steps, violation at 2"]
    );
    assert!(
        checked.sentence(0).contains("disallowed since its host Activity@a's onStop, at step 1")
    );
    let finding = &checked.report.findings[0];
    assert_eq!((finding.position, finding.since), (8, Some(2)));
    assert_eq!(finding.roles[1], "host is Activity@a, by host.manager() = manager at position 4");
}

#[test]
fn a_role_can_ask_for_a_type() {
    let rules = STATE_LOSS.replace("role host", "role host: Service");
    assert_eq!(
        check(&rules, LATE_COMMIT).slices(),
        ["t as state-loss manager=Manager@m: 1 steps, stuck at 1"]
    );
}

#[test]
fn a_subtype_can_add_a_way_to_fill_a_role() {
    let rules = format!(
        "{STATE_LOSS}\nsubtype Record of Transaction\ntype Record as state-loss\nrole host from ci this.on(host)"
    );
    let exported = check(&rules, LATE_COMMIT).book.export();
    let checked = check(
        &exported,
        "cb a:Activity.onStop()\nci r:Record.on(a:Activity)\nci r:Record.commit() !State",
    );
    assert_eq!(checked.findings(), ["violation r dis this.commit()"]);
}

#[test]
fn a_busy_role_is_stored_once() {
    let (host, commit) = (
        "cb a:Activity.onStop()\n".repeat(300),
        LATE_COMMIT.lines().skip(3).collect::<Vec<_>>().join("\n"),
    );
    let commits: String =
        (0..300).map(|id| commit.replace("t:", &format!("t{id}:")) + "\n").collect();
    let checked =
        check(STATE_LOSS, &format!("ci a:Activity.manager() = m:Manager\n{host}{commits}{host}"));
    let slices: Vec<_> = checked.report.checked_slices().collect();
    assert_eq!((slices.len(), slices[0].group.tracks.len()), (300, 1));
    assert!(slices.iter().all(|checked| (checked.slice.steps.len(), checked.slice.steps.own().len()) == (601, 1)));
    assert!(checked.report.findings.iter().all(|finding| finding.since == Some(602)));
}

#[test]
fn too_many_fillings_are_refused() {
    let rules = "type T as wide\nrole one from ci this.a(one)\nrole two from ci this.a(two)\nci one.x() disallows ci two.y()";
    let calls = |number: usize| -> String {
        (0..number).map(|id| format!("ci t:T.a(o{id}:O)\nci o{id}:O.y()\n")).collect()
    };
    assert_eq!(check(rules, &calls(64)).slices().len(), limits::FILLINGS);
    assert!(
        refusal(rules, &calls(65))
            .starts_with("f:2: the roles of wide can be filled in more than 4096 ways for T@t")
    );
}

#[test]
fn after_is_the_end_of_a_call_however_it_ends_also_in_plain_slices() {
    let rules = "type F\nafter evt this.onDetach() disallows ci this.get()";
    let trace = sketch::jsonl("cb f:F.onDetach() !Boom\n  ci f:F.get()\nci f:F.get()");
    for data in [sliced("", &trace), sliced(rules, &trace), trace] {
        assert_eq!(check_files(&[rules, &data]).slices(), ["f: 4 steps, stuck at 4"], "{data}");
    }
}

#[test]
fn a_result_is_a_trigger_and_a_target() {
    let rules = "
        type F
          ci this.detach() disables ci this.isAdded() = true
          ci Pool.take() = this enables ci this.isAdded() = true";
    let outline = "ci p:Pool.take() = f:F\nci f:F.isAdded() = true\nci f:F.detach()\nci f:F.isAdded() = false\nci f:F.isAdded() = true";
    assert_eq!(check(rules, outline).slices(), ["f: 7 steps, stuck at 7"]);
}

#[test]
fn another_exception_is_an_ordinary_failure_only_if_every_prohibition_says_what_it_throws() {
    let (rules, outline) = (
        format!("subtype Closed of State\ntype C\n{ONCE} throws State"),
        "ci c:C.run() !Timeout\nci c:C.run() !Closed",
    );
    assert_eq!(check(&rules, outline).slices(), ["c: 2 steps, violation at 2"]);
    assert_eq!(
        check(&format!("{rules}\nci this.stop() disallows ci this.run()"), outline).slices(),
        ["c: 2 steps, stuck at 1"]
    );
}

#[test]
fn a_rule_that_names_a_value_needs_no_flag_and_leaves_other_rules_their_meaning() {
    let rules = "type V\nci this.set(8) disallows ci this.click()\nci this.set(int) allows ci this.draw()\nci this.on(null) disallows ci this.draw()";
    assert_eq!(
        check(rules, "ci v:V.set(8)\nci v:V.draw()\nci v:V.click()").slices(),
        ["v: 3 steps, stuck at 3"]
    );
    assert_eq!(
        check(rules, "ci v:V.set(4)\nci v:V.click()\nci v:V.on(null)\nci v:V.draw()").slices(),
        ["v: 4 steps, stuck at 4"]
    );
}

#[test]
fn a_file_says_how_it_was_sliced() {
    let (rules, outline) = (
        "type F\nci this.onStop() disallows ci this.get()",
        "cb f:F.onStop()\n  ci f:F.onStop()\nci f:F.get()",
    );
    assert_eq!(check(rules, outline).slices(), ["f: 2 steps, sound"]);
    assert_eq!(
        check(&format!("sliced with keep-super\n{rules}"), outline).slices(),
        ["f: 3 steps, stuck at 3"]
    );
}

#[test]
fn slices_that_lack_what_a_protocol_needs_are_not_called_sound() {
    let checked = check_files(&[STATE_LOSS, &sliced("", &sketch::jsonl(LATE_COMMIT))]);
    assert_eq!(checked.slices(), [""; 0]);
    assert!(checked.report.warnings[0].cause.ends_with("are not checked: state-loss"));
}

#[test]
fn an_export_means_the_same_and_keeps_a_pack_as_one_line() {
    let rules = format!(
        "use jdk\nsubtype a.B of a.C\nsliced with split-null\n{STATE_LOSS}\nsliced with defaults\ntype a.C\n{ONCE}"
    );
    let exported = check(&rules, LATE_COMMIT).book.export();
    insta::assert_snapshot!(exported);
    assert_eq!(check(&exported, LATE_COMMIT).book.export(), exported);
}

#[test]
fn mistakes_in_the_new_forms_are_errors() {
    let cases = [
        "use andriod\ntype T\ninit allows ci this.f()",
        "subtype A extends B\ntype T\ninit allows ci this.f()",
        "type T\nrole host from ci this.f(host)\ninit allows ci this.f()",
        "type T as p\nrole host from ci this.f()\ninit allows ci this.f()",
        "type T as p\nrole host from ci manager.f(host)\ninit allows ci this.f()",
        "type T as p\nrole host from ci this.f(host)\nevt hots.f() allows ci this.f()",
        "type T\nci this.f() = host allows ci this.f()",
        "type T\nci this.f() = 0 allows ci this.f()",
        "type T\ninit allows ci this.f() = true",
        "type T\ninit enables after evt this.f()",
        "type T\ninit allows ci this.f() throws E",
        "type T\ninit allows ci *.f(this)",
        "type T\ninit allows ci this.f(List<T)",
    ];
    insta::assert_snapshot!(cases.map(|rules| refusal(rules, "ci t:T.f()")).join("\n"));
}
