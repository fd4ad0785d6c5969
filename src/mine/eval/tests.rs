use super::*;
use crate::rules::parse_rule;
use crate::slice::Step;
use crate::testing::planted::{material_of, text_of};

/// Twenty times: open, one to four reads, close.
fn files() -> Material {
    let slice = |reads: usize| {
        [0].into_iter()
            .chain(vec![2; 1 + reads % 4])
            .chain([4])
            .map(|signature| Step::new(signature, false, 0))
            .collect()
    };
    anonymous(&(0..20).map(slice).collect::<Vec<_>>())
}

fn anonymous(slices: &[Vec<Step>]) -> Material {
    material_of(&[text_of(slices, |index| index.to_string())])
}

fn report(material: &Material, judge: Option<&dyn Judge>) -> TypeReport {
    evaluate(material, &material.groups[0], &Settings::DEFAULT, judge, &Progress::default())
}

fn rule(text: &str) -> Rule {
    let expanded = text
        .replace("open", "ci this.m00()")
        .replace("read", "ci this.m02()")
        .replace("close", "ci this.m04()");
    parse_rule(&expanded).unwrap()
}

fn truth(material: &Material) -> Truth {
    let rules = [
        "open disallows open",
        "open allows read",
        "close disallows read",
        "close disallows open",
        "ci this.never() allows open",
        "init allows open",
    ];
    Truth::new(&material.groups[0], [&rules.map(rule).to_vec()])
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
    let material = files();
    let report = report(&material, Some(&truth(&material)));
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
    let report = report(&anonymous(&unique.collect::<Vec<_>>()), None);
    assert!(report.methods.iter().all(|method| method.sufficiency.closed == 0.0));
    assert!(report.methods.iter().any(|method| method.rules.allows > 0));
}
