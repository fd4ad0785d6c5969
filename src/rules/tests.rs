use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::slice::Step;
use crate::testing::sketch::stream;

fn parsed(text: &str) -> (RuleSet, Vec<String>) {
    let mut rules = RuleSet::default();
    let problems = parse_file("f", stream(text), &mut rules);
    (rules, problems.iter().map(ToString::to_string).collect())
}

#[test]
fn a_block_gives_its_rules_to_each_type_and_reads_back() {
    let (rules, problems) =
        parsed("TYPE a.B ,C\n\tInit ALLOWS Ci this.f( .. ) ?fit=0.5 hmm = 1 # why");
    assert_eq!(problems, [""; 0]);
    let mut out = RulesWriter::default();
    for (block, ids) in rules.by_block() {
        let row =
            |&id| (rules.rule(id), rules.info(id).weights.as_ref(), rules.info(id).reason.clone());
        out.block(&block, Default::default(), &[], ids.iter().map(row));
    }
    let text = out.finish();
    let line = "  init  allows  ci this.f(..)  ? fit=0.5 hmm=1  # why\n";
    assert_eq!(text, format!("type a.B\n{line}\ntype C\n{line}"));
    assert_eq!(parsed(&text).0.key(RuleId(1)), rules.key(RuleId(1)));
}

#[test]
fn errors_show_line_column_and_hint() {
    let lines = [
        "init allows ci this.f()",
        "tpye T",
        "init enabels evt this.f()",
        "init enables ci this.f()",
        "ci f() allows ci this.f()",
        "ci this.f allows ci this.f()",
        "dis this.f() allows ci this.f()",
        "init allows ci this.f(int x)",
        "init allows ci this.f() ? fit=nan",
    ];
    insta::assert_snapshot!(parsed(&lines.join("\n")).1.join("\n"));
}

#[test]
fn signatures_stay_apart_in_states_of_any_size() {
    for size in [64, 65, 128, 129] {
        let rule = Link {
            rule: RuleId(0),
            triggers: Some([0].into()),
            targets: [size - 1].into(),
            permits: false,
        };
        let stepper = Stepper::new(size, [rule], Mode::Open);
        let steps: Vec<Step> = (0..size).map(|signature| Step::new(signature, false, 0)).collect();
        assert_eq!(stepper.run(&steps), Status::Stuck(size));
    }
}

const SIZE: usize = 6;

/// Trigger (`None` is `init`), whether it permits, target. Even signatures are events.
type PlainRule = (Option<usize>, bool, usize);

/// The four inference rules as the paper prints them, with its two separate stores.
fn paper(rules: &[PlainRule], steps: &[Step], mode: Mode) -> Status {
    let gather = |trigger: Option<usize>, permits: bool, parity: usize| -> BTreeSet<usize> {
        let fitting =
            rules.iter().filter(|rule| (rule.0, rule.1, rule.2 % 2) == (trigger, permits, parity));
        fitting.map(|rule| rule.2).collect()
    };
    // Initialized.
    let mut stores = [gather(None, true, 0), gather(None, true, 1)];
    if mode == Mode::Open {
        for signature in 0..SIZE {
            if !rules.iter().any(|rule| rule.1 && rule.2 == signature) {
                stores[signature % 2].insert(signature);
            }
        }
        stores = [0, 1].map(|parity| &stores[parity] - &gather(None, false, parity));
    }
    let mut violation = None;
    for (number, step) in (1..).zip(steps) {
        let signature = step.signature();
        if step.is_dis() {
            if mode == Mode::Open && !rules.iter().any(|rule| rule.2 == signature) {
                continue;
            }
            // Disallowed.
            if stores[1].contains(&signature) {
                return Status::Stuck(number);
            }
            violation.get_or_insert(number);
        } else if stores[signature % 2].contains(&signature) {
            // Enabled and Allowed.
            let of = |permits, parity| gather(Some(signature), permits, parity);
            stores =
                [0, 1].map(|parity| &(&stores[parity] | &of(true, parity)) - &of(false, parity));
        } else {
            return Status::Stuck(number);
        }
    }
    violation.map_or(Status::Sound, Status::Violation)
}

fn stepper(rules: &[PlainRule], mode: Mode) -> Stepper {
    let link = |(index, &(trigger, permits, target)): (usize, &PlainRule)| Link {
        rule: RuleId(index),
        triggers: trigger.map(|trigger| [trigger].into()),
        permits,
        targets: [target].into(),
    };
    Stepper::new(SIZE, rules.iter().enumerate().map(link), mode)
}

fn case() -> impl Strategy<Value = (Vec<PlainRule>, Vec<Step>, Mode)> {
    let rule = (prop::option::weighted(0.6, 0..SIZE), prop::bool::weighted(0.7), 0..SIZE);
    let step = (0..SIZE, prop::bool::weighted(0.3))
        .prop_map(|(signature, threw)| Step::new(signature, threw && signature % 2 == 1, 0));
    let mode = prop_oneof![Just(Mode::Open), Just(Mode::Closed)];
    (prop::collection::vec(rule, 0..30), prop::collection::vec(step, 0..10), mode)
}

proptest! {
    #![proptest_config(crate::testing::seeded(3000))]

    #[test]
    fn the_stepper_agrees_with_the_inference_rules((rules, steps, mode) in case()) {
        let (stepper, expected) = (stepper(&rules, mode), paper(&rules, &steps, mode));
        prop_assert_eq!(stepper.run(&steps), expected);
        let mut status = Status::Sound;
        let _ = stepper.walk_from(&mut stepper.initial().clone(), &steps, 0, &mut |failure| status.take(failure));
        prop_assert_eq!(status, expected);
    }

    #[test]
    fn a_slice_without_the_differences_keeps_its_status((rules, steps, mode) in case()) {
        let before = stepper(&rules, mode);
        for removed in 0..rules.len() {
            let after = before.changed(&[RuleId(removed)], []);
            let differences = after.differences(&before);
            let rest: Vec<Step> = steps.iter().copied().filter(|step| !differences[step.signature()]).collect();
            prop_assert_eq!(after.run(&rest), before.run(&rest));
        }
    }

    #[test]
    fn every_explanation_holds((rules, steps, mode) in case()) {
        let (stepper, history) = (stepper(&rules, mode), History::new(&steps));
        let fired = |number: usize, rule: &PlainRule| match number.checked_sub(1).map(|index| steps[index]) {
            Some(step) => !step.is_dis() && rule.0 == Some(step.signature()),
            None => rule.0.is_none() && (rule.1 || mode == Mode::Open),
        };
        let mut state = stepper.initial().clone();
        for after in 0..=steps.len() {
            if after > 0 && !steps[after - 1].is_dis() {
                stepper.fire(&mut state, steps[after - 1].signature());
            }
            prop_assert_eq!(&history.state(&stepper, after), &state);
            for (signature, standing) in history.standings(&stepper, after).into_iter().enumerate() {
                let trigger = steps[..after].iter().rposition(|&step| stepper.changes(step, signature));
                let trigger = trigger.map(|index| (index + 1, steps[index].signature()));
                prop_assert_eq!(Standing::after(&stepper, trigger, signature), standing);
                let mut quiet = 0..=after;
                if let Cause::Rule { rule, step } = standing.cause {
                    let rule = &rules[rule.0];
                    prop_assert!(fired(step, rule) && (rule.1, rule.2) == (standing.permitted, signature));
                    quiet = step + 1..=after;
                }
                prop_assert!(!quiet.any(|number| rules.iter().any(|rule| rule.2 == signature && fired(number, rule))));
            }
        }
    }
}
