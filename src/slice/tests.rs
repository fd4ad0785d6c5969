use proptest::prelude::*;
use serde_json::json;

use super::*;
use crate::base::scanner::Scanner;
use crate::testing::sketch::{self, stream};
use crate::trace::{Format, Trace};

fn steps_of(groups: &Groups, label: &str) -> Vec<String> {
    let (group, slice) = groups
        .iter()
        .find_map(|group| Some((group, group.slices.iter().find(|slice| &*slice.label == label)?)))
        .unwrap();
    slice.steps.iter().map(|step| group.describe(step)).collect()
}

fn sliced(outline: &str, options: Slicing, label: &str) -> Vec<String> {
    steps_of(&plain(&sketch::trace(outline), "t", options), label)
}

fn plain(trace: &Trace, name: &str, options: Slicing) -> Groups {
    slice(trace, name, &Plan::new(options, Default::default(), Vec::new()), &|_| true)
        .unwrap()
        .groups
}

fn written(trace: &Trace, groups: &Groups) -> String {
    String::from_utf8(
        file::write(groups, trace, file::Exceptions::Bare)
            .into_iter()
            .flat_map(|(_, text)| text)
            .collect(),
    )
    .unwrap()
}

#[test]
fn an_object_is_followed_as_receiver_and_as_argument() {
    let outline = r#"
        evt Click
          cb l:v.View$Listener.onClick(b:w.Button)
            ci b:w.Button.setEnabled(false)
            ci u.Log.d("text", b:w.Button, b:w.Button)"#;
    assert_eq!(
        sliced(outline, Slicing::default(), "b"),
        ["evt Listener.onClick(this)", "ci this.setEnabled(false)", "ci Log.d(String, this, this)"]
    );
    assert_eq!(sliced(outline, Slicing::default(), "l"), ["evt this.onClick(Button)"]);
}

#[test]
fn super_calls_are_steps_only_as_constructors_or_when_they_throw() {
    let outline = "
        cb f:F.<init>()
          ci f:F.<init>()
        cb f:F.onStart()
          ci f:F.onStart()
        ci f:F.go() !Boom
          cb f:F.went() !Boom
            ci f:F.went() !Boom";
    let mut expected = vec![
        "ci this.<init>()",
        "evt this.onStart()",
        "dis this.go()",
        "evt this.went()",
        "dis this.went()",
    ];
    assert_eq!(sliced(outline, Slicing::default(), "f"), expected);
    expected.insert(2, "ci this.onStart()");
    assert_eq!(sliced(outline, Slicing { keep_super: true, ..Slicing::default() }, "f"), expected);
}

#[test]
fn ints_and_nulls_split_on_request() {
    let outline = "ci v:View.set(-8, null)";
    assert_eq!(sliced(outline, Slicing::default(), "v"), ["ci this.set(int, Object)"]);
    let split = Slicing { split_int: true, split_null: true, keep_super: false };
    assert_eq!(sliced(outline, split, "v"), ["ci this.set(-8, null)"]);
}

#[test]
fn spacing_case_and_packages_do_not_change_a_signature() {
    let parse =
        |text| Signature::parse(Message::Callin, &mut Scanner::new(text)).unwrap().to_string();
    assert_eq!(
        parse("THIS . < init > ( java.lang.Object [ ],True , a.B$C )"),
        "ci this.<init>(Object[], true, C)"
    );
    assert_eq!(parse("this.f( . . )"), "ci this.f(..)");
}

#[test]
fn indents_nest_and_joined_files_merge() {
    let text = "type T\nslice my label # why\n  evt this.a()\n\tdis this.b()\n  ci this.b()\n";
    let (trace, groups) = file::read("t", stream(text.repeat(2))).unwrap();
    assert_eq!(steps_of(&groups, "my label"), ["evt this.a()", "dis this.b()", "ci this.b()"]);
    assert_eq!(groups.iter().map(|group| group.slices.len()).collect::<Vec<_>>(), [2]);
    assert_eq!(
        trace.calls()[..4].iter().map(|call| (call.position, call.depth)).collect::<Vec<_>>(),
        [(2, 0), (3, 1), (4, 2), (5, 1)]
    );
}

#[test]
fn a_bad_line_is_named() {
    let problem = file::read("t", stream("type T\nslice a\n  cb this.a()")).unwrap_err();
    assert_eq!(
        problem.headline(),
        "t:3:3: expected `evt`, `ci`, `dis`, `after`, `role`, `slice` or `type`, found `cb`"
    );
}

proptest! {
    #![proptest_config(crate::testing::seeded(200))]

    #[test]
    fn any_names_read_back_the_same(names in prop::collection::vec("this|[a-c$.#\"\\\\ ,()<>@\\[\\]\n\x1b日]{1,6}", 5)) {
        let this = json!({"id": names[0], "type": format!("T{}T", names[1])});
        let call = json!({"op": "ci", "class": names[2], "method": names[3], "params": ["X", names[4]], "args": [this]});
        let trace = Format::JsonLines.read("t", stream(call.to_string())).unwrap();
        let groups = plain(&trace, &names[2], Slicing::default());
        let text = written(&trace, &groups);
        let (trace_again, again) = file::read("other", stream(text.clone())).unwrap();
        prop_assert_eq!(steps_of(&again, &names[0]), steps_of(&groups, &names[0]));
        prop_assert_eq!(written(&trace_again, &again), text);
    }
}
