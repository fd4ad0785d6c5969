use super::*;
use crate::rules::parse_rule;
use crate::slice::Step;
use crate::testing::planted::group_of;

/// Twenty times: open, one to four reads, close.
fn files() -> Group {
    let slice = |reads: usize| {
        [0].into_iter()
            .chain(vec![2; 1 + reads % 4])
            .chain([4])
            .map(|signature| Step::new(signature, false, 0))
            .collect()
    };
    group_of(&(0..20).map(slice).collect::<Vec<_>>())
}

fn rule(text: &str) -> Rule {
    let expanded = text
        .replace("open", "ci this.m00()")
        .replace("read", "ci this.m02()")
        .replace("close", "ci this.m04()");
    parse_rule(&expanded).unwrap()
}

fn truth(group: &Group) -> Truth {
    let rules = [
        "open disallows open",
        "open allows read",
        "close disallows read",
        "close disallows open",
        "ci this.never() allows open",
        "init allows open",
    ];
    Truth::new(group, rules.map(rule).to_vec())
}

#[test]
fn the_truth_tells_direct_from_actual_and_false() {
    let truth = truth(&files());
    for (text, label) in [
        ("open allows read", Label::Direct),
        ("read disallows open", Label::Actual),
        ("read disallows read", Label::False),
        ("open allows close", Label::False),
    ] {
        assert_eq!(truth.label(&rule(text)), label, "{text}");
    }
    assert_eq!(truth.exercised().unwrap().len(), 4);
}

#[test]
fn no_rules_pass_everything_and_catch_nothing() {
    let group = files();
    let report = evaluate(&group, &Settings::DEFAULT, Some(&truth(&group)), &Progress::default());
    let (fit, none) = (&report.methods[0], &report.methods[5]);
    assert_eq!(
        (none.sufficiency.open, none.sufficiency.closed, none.sufficiency.caught),
        (1.0, 0.0, 0)
    );
    assert_eq!((fit.sufficiency.open, fit.sufficiency.closed), (1.0, 1.0));
    assert!(2 * fit.sufficiency.caught > fit.sufficiency.broken);
    assert_eq!(fit.veracity.as_ref().unwrap().true_rules_found, Some(4));
}

#[test]
fn held_out_slices_are_not_trained_on() {
    let unique = (0..5).map(|signature| vec![Step::new(signature, false, 0)]);
    let report = evaluate(
        &group_of(&unique.collect::<Vec<_>>()),
        &Settings::DEFAULT,
        None,
        &Progress::default(),
    );
    assert!(report.methods.iter().all(|method| method.sufficiency.closed == 0.0));
    assert!(report.methods.iter().any(|method| method.rules.allows > 0));
}
