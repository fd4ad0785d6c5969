//! A recorder that omits callbacks, but sees some even where the app does not override them.

use super::*;

const RULES: &str = "type F
    evt this.onAttach(..) allows    ci this.get()
    evt this.onDetach()   disallows ci this.get()
    evt this.onStart()    allows    ci this.show()
    evt this.onPageEnd()  allows    ci this.read()
    evt this.onPage*()    allows    ci this.turn()
    evt this.on*()        allows    ci this.any()
    type T as hosted
    role host from ci host.begin() = this
    evt host.onAttach()   allows    ci this.commit()";
const LISTED: &str = r#","inherited_callbacks":["onAttach","onDetach","onPage*"]"#;

/// Objects whose ids start with `own` have a class of the app's. `more` goes into the header.
fn recorded(more: &str, outline: &str) -> String {
    sketch::jsonl(outline)
        .replacen(":1}", &format!(":1,\"omits_callbacks\":true{more}}}"), 1)
        .replace(r#""id":"own"#, r#""class":"app.Home","id":"own"#)
}

/// The findings and then the notes, which must be the same for the trace's slices.
fn told(trace: &str) -> Vec<String> {
    let [direct, by_slices] = [trace, &sliced(RULES, trace)].map(|data| {
        let checked = check_files(&[RULES, data]);
        let findings = (0..checked.report.findings.len()).map(|index| checked.sentence(index));
        let notes = checked.report.doubts().into_iter().map(|note| format!("note: {}", note.cause));
        Vec::from_iter(findings.chain(notes))
    });
    assert_eq!(direct, by_slices);
    direct
}

fn is_in_doubt(trace: &str) -> bool {
    let [told] = &told(trace)[..] else { panic!("one step fails in {trace}") };
    assert_eq!(told.starts_with("note: "), told.contains("recorder"), "{told}");
    told.starts_with("note: ")
}

#[test]
fn only_a_listed_callback_on_an_object_of_the_app_is_known_to_be_absent() {
    for (outline, stays_in_doubt) in [
        ("ci own:F.get()", false),
        ("ci plain:F.get()", true),
        ("ci own:F.show()", true),
        ("ci own:F.read()", false),
        ("ci own:F.turn()", false),
        ("ci own:F.any()", true),
        ("ci own:H.begin() = plain:T\nci plain:T.commit()", false),
        ("ci plain:H.begin() = own:T\nci own:T.commit()", true),
        ("ci own:T.commit()", true),
    ] {
        assert!(is_in_doubt(&recorded("", outline)), "{outline}");
        assert_eq!(is_in_doubt(&recorded(LISTED, outline)), stays_in_doubt, "{outline}");
    }
}

#[test]
fn a_note_names_no_callback_that_the_recorder_sees() {
    let told = told(&recorded(LISTED, "cb other:F.onAttach()\nci own:F.any()"));
    assert!(!told[0].contains("onAttach") && told[0].contains("an unseen on"), "{told:?}");
}

#[test]
fn an_exception_is_not_blamed_on_a_listed_callback() {
    for (outline, blame) in [
        ("ci own:F.get() !E", "after an unseen onDetach"),
        ("cb own:F.onAttach()\nci own:F.get() !E", "a missing onDetach may be the cause"),
    ] {
        assert!(told(&recorded("", outline))[0].contains(blame), "{outline}");
        let sentence = &told(&recorded(LISTED, outline))[0];
        assert!(!sentence.contains("recorder") && !sentence.contains("unseen"), "{sentence}");
    }
}

#[test]
fn joined_runs_keep_the_names_that_all_of_them_list() {
    let (get, quiet) = (recorded(LISTED, "ci own:F.get()"), "ci own:F.idle()");
    let headless = recorded("", quiet).split_once('\n').unwrap().1.to_owned();
    assert!(is_in_doubt(&(headless + &get)));
    for (other, in_doubt) in [
        (r#","inherited_callbacks":["onStart","onAttach"]"#, false),
        (r#","inherited_callbacks":["onStart"]"#, true),
        ("", true),
    ] {
        let other = recorded(other, quiet);
        assert_eq!(is_in_doubt(&format!("{get}{other}")), in_doubt, "{other}");
        assert_eq!(is_in_doubt(&format!("{other}{get}")), in_doubt, "{other}");
    }
}

#[test]
fn a_slices_file_has_the_list_only_where_it_matters() {
    let text = sliced(RULES, &recorded(LISTED, "ci own:H.begin() = t:T\nci t:T.commit()"));
    for line in [
        r#"slice T@t in "f" omits-callbacks"#,
        r#"slice T@t in "f" omits-callbacks except onAttach, onDetach, "onPage*""#,
        r#"  role host "Home@own" app-class"#,
    ] {
        assert!(text.lines().any(|written| written == line), "{line} in {text}");
    }
}
