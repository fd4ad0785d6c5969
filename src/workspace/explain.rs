//! Why a signature is permitted or not, and why a step fails, for both front ends.

use fixedbitset::FixedBitSet;

use super::lapses::unseen_rule;
use super::{Excuse, Findings, Grade, Lapse, Rulebook, TypeCheck};
use crate::base::OrderedSet;
use crate::rules::{Cause, Mode, RuleId, Standing};
use crate::slice::{Filler, Pattern, Signature, SignatureId, Slice, Step};
use crate::trace::{Row, Trace};

/// So many of a slice's last steps, and of its object's other slices, are searched for a remark.
const SEARCHED_STEPS: usize = 1000;
const SEARCHED_SLICES: usize = 16;

#[derive(Clone, Debug)]
pub struct Why {
    pub signature: Signature,
    pub standing: Standing,
    /// The rules in force that would have turned it the other way, had they fired since.
    pub could_reverse: Vec<RuleId>,
    /// The step that decided it, in words, where its number alone would say too little.
    cause: Option<String>,
    mode: Mode,
}

impl Why {
    pub fn new(
        book: &Rulebook,
        check: &TypeCheck,
        slice: &Slice,
        id: SignatureId,
        standing: Standing,
    ) -> Self {
        let mut could_reverse: Vec<RuleId> =
            check.stepper.links_onto(id, !standing.permitted).map(|link| link.rule).collect();
        // An object can be of two types that have the same rule.
        let mut texts = OrderedSet::default();
        could_reverse.retain(|&rule| texts.insert(book.set().rule(rule)));
        // Once a step has decided it, `init` is long past.
        if matches!(standing.cause, Cause::Rule { step: 1.., .. }) {
            could_reverse.retain(|&rule| book.set().rule(rule).trigger.is_some());
        }
        let cause = match standing.cause {
            Cause::Rule { step: step @ 1.., .. } => {
                cause_text(&check.group.alphabet[slice.steps.at(step).signature()], slice)
            }
            _ => None,
        };
        Self {
            signature: check.protocol.signatures[id].clone(),
            standing,
            could_reverse,
            cause,
            mode: check.stepper.mode,
        }
    }

    /// "enabled", "disallowed" and so on.
    pub fn word(&self) -> &'static str {
        self.signature.standing(self.standing.permitted)
    }

    /// The rule that last fired on it, and at which step.
    pub fn fired(&self) -> Option<(RuleId, usize)> {
        match self.standing.cause {
            Cause::Rule { rule, step } => Some((rule, step)),
            Cause::Start => None,
        }
    }

    /// Completes "it is disallowed …".
    pub fn since(&self) -> String {
        match (self.fired(), self.standing.permitted) {
            (Some((_, 0)), _) => "since init".to_owned(),
            (Some((_, step)), _) => match &self.cause {
                Some(cause) => format!("since {cause}, at step {step}"),
                None => format!("since step {step}"),
            },
            (None, true) => "from the start: no rule has restricted it".to_owned(),
            (None, false) if self.could_reverse.is_empty() && self.mode == Mode::Closed => {
                "from the start: stepping is closed, and no rule permits it".to_owned()
            }
            (None, false) => {
                format!("from the start: no rule has {} it yet", self.signature.standing(true))
            }
        }
    }

    /// Introduces [`Self::could_reverse`].
    pub fn could_phrase(&self) -> String {
        format!("could have been {} by", self.signature.standing(!self.standing.permitted))
    }
}

/// "its host HomeActivity@a's onStop", or "the end of onDetach".
fn cause_text(trigger: &Signature, slice: &Slice) -> Option<String> {
    let call = match slice.filler(trigger.receiver().text()) {
        Some(Filler { role, title, .. }) => format!("its {role} {title}'s {}", trigger.method()),
        None if trigger.is_end() => trigger.method().to_owned(),
        None => return None,
    };
    Some(if trigger.is_end() { format!("the end of {call}") } else { call })
}

/// What is wrong with one step.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    pub grade: Grade,
    pub number: usize,
    pub step: Step,
    pub why: Why,
    /// Replaces the words of `why`, where they would blame what the recorder could not see.
    unseen_cause: Option<String>,
    /// The call that is to blame.
    pub cause_row: Option<Row>,
    /// What else bears on it: that the recording may be at fault, or a later crash.
    pub remarks: Vec<String>,
}

/// What a diagnosis draws on.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub book: &'a Rulebook,
    pub check: &'a TypeCheck,
    pub slice: usize,
    pub trace: &'a Trace,
    pub findings: &'a Findings,
}

impl<'a> Case<'a> {
    /// The name of a callback that fires `rule`, and that the recorder may have left out.
    fn unseen_callback(self, rule: RuleId) -> &'a str {
        let TypeCheck { group, protocol, .. } = self.check;
        let triggers = self.check.link(rule).and_then(|link| link.triggers.as_deref());
        let mut known = triggers.into_iter().flatten().map(|&id| &protocol.signatures[id]);
        let written = self.book.set().rule(rule).trigger.as_ref().map(Pattern::shape);
        let callback = known.find(|call| group.may_lack(&group.slices[self.slice], call));
        callback.or(written).map_or("", Signature::method)
    }
}

impl Diagnosis {
    pub fn new(case: Case<'_>, lapse: &Lapse) -> Self {
        let (check, step) = (case.check, lapse.failure.step);
        let slice = &check.group.slices[case.slice];
        let trigger = lapse.trigger.map(|number| (number, slice.steps.at(number)));
        let standing = Standing::after(
            &check.stepper,
            trigger.map(|(number, step)| (number, step.signature())),
            step.signature(),
        );
        let mut diagnosis = Self {
            grade: lapse.grade(),
            number: lapse.failure.number,
            step,
            why: Why::new(case.book, check, slice, step.signature(), standing),
            unseen_cause: None,
            cause_row: trigger.map(|(_, step)| step.row),
            remarks: Vec::new(),
        };
        match lapse.excuse {
            Some(Excuse::Unseen(rule)) => diagnosis.remarks.push(format!(
                "this recorder leaves out some callbacks, and an unseen {} would have {} it",
                case.unseen_callback(rule),
                diagnosis.why.signature.standing(true)
            )),
            Some(Excuse::Caught) => diagnosis
                .remarks
                .push("the app caught it, so it may be an ordinary failure".to_owned()),
            Some(Excuse::OtherCause) => diagnosis
                .remarks
                .push("it may have a cause that the built-in rules do not cover".to_owned()),
            Some(Excuse::Unnoticed) => diagnosis.remarks.push(format!(
                "the framework does not always refuse that, and here {}",
                case.trace.exception_text(step.row).as_deref().unwrap_or("it returned")
            )),
            None if step.threw() && !step.is_dis() => diagnosis
                .remarks
                .push("it threw, but not what the rules say after `throws`".to_owned()),
            None if slice.recording.omits_callbacks && step.is_dis() => {
                diagnosis.blame_unseen(case)
            }
            None => {}
        }
        if standing == (Standing { permitted: false, cause: Cause::Start }) {
            diagnosis.blame_other_filler(case);
        }
        if diagnosis.grade == Grade::Stuck && !step.threw() {
            let crash = case.findings.crash_after(slice.source, case.trace, step.tick(case.trace));
            diagnosis.remarks.extend(crash.map(|crash| {
                let (event, origin) = (&case.trace[crash.event], &case.trace[crash.origin]);
                let outcome = case.trace.outcome_text(origin).unwrap_or_default();
                format!(
                    "later, at position {}, the event {} {outcome}",
                    origin.position,
                    case.trace.title(event)
                )
            }));
        }
        diagnosis
    }

    /// For a call that threw where the recorder omits callbacks: one of those may have disallowed it.
    fn blame_unseen(&mut self, case: Case<'_>) {
        let (check, slice) = (case.check, &case.check.group.slices[case.slice]);
        let mut seen = FixedBitSet::with_capacity(check.protocol.signatures.len());
        seen.extend(last_steps(slice).map(Step::signature));
        let unseen = |permits| {
            let links = check.stepper.links_onto(self.step.signature(), permits);
            unseen_rule(case.book, &check.group, slice, links, &seen)
                .map(|rule| case.unseen_callback(rule))
        };
        match (unseen(false), unseen(true), self.grade) {
            (Some(closing), Some(opening), Grade::Violation) if self.why.fired().is_none() => {
                self.unseen_cause =
                    Some(format!("after an unseen {closing}, or else before any {opening}"));
                self.remarks.push(
                    "this recorder leaves out the callbacks that the app does not override"
                        .to_owned(),
                );
            }
            (Some(missing), _, Grade::Stuck) | (None, Some(missing), Grade::Violation)
                if self.grade == Grade::Stuck || self.why.fired().is_none() =>
            {
                self.remarks.push(format!("this recorder leaves out some callbacks, so a missing {missing} may be the cause"));
            }
            _ => {}
        }
    }

    /// For a step that nothing has permitted: it may have been, with another object in a role.
    fn blame_other_filler(&mut self, Case { check, slice: index, trace, .. }: Case<'_>) {
        let (slices, tick) = (&check.group.slices, self.step.tick(trace));
        let slice = &slices[index];
        let nearby = &slices
            [index.saturating_sub(SEARCHED_SLICES)..slices.len().min(index + SEARCHED_SLICES)];
        let permission = |other: &Slice| {
            let differs = |filler: &&Filler| {
                slice.filler(&filler.role).is_some_and(|ours| ours.title != filler.title)
            };
            let filler = other
                .fillers
                .iter()
                .find(differs)
                .filter(|_| other.identity() == slice.identity())?;
            let earlier = last_steps(other).filter(|step| step.tick(trace) < tick);
            let step = earlier
                .into_iter()
                .find(|&step| check.stepper.changes(step, self.step.signature()))?;
            let standing =
                Standing::after(&check.stepper, Some((1, step.signature())), self.step.signature());
            standing.permitted.then(|| (step, filler.clone()))
        };
        if let Some((step, filler)) =
            nearby.iter().filter_map(permission).max_by_key(|(step, _)| step.tick(trace))
        {
            self.cause_row = Some(step.row);
            self.remarks.push(format!(
                "the {} at position {} had another {}: {}",
                check.group.alphabet[step.signature()].method(),
                trace[step.row].position,
                filler.role,
                filler.title
            ));
        }
    }

    /// Completes "it is disallowed …".
    pub fn since(&self) -> String {
        self.unseen_cause.clone().unwrap_or_else(|| self.why.since())
    }

    pub(super) fn unseen_cause(&self) -> Option<&str> {
        self.unseen_cause.as_deref()
    }

    /// All of it, in one line.
    pub fn sentence(&self, book: &Rulebook) -> String {
        let rule =
            self.why.fired().map(|(rule, _)| format!(", by the rule {}", book.set().rule(rule)));
        let remarks: String = self.remarks.iter().map(|remark| format!("; {remark}")).collect();
        format!("{} {}{}{remarks}", self.headline(), self.since(), rule.unwrap_or_default())
    }

    /// As in `dis this.start()`.
    pub fn signature(&self) -> String {
        self.step.describe(&self.why.signature)
    }

    pub fn headline(&self) -> String {
        let (call, standing) = (self.why.signature.brief(), self.why.word());
        match (self.grade, self.step.is_dis()) {
            (Grade::Violation, _) => {
                format!("{call} threw, as the rules predict: it is {standing}")
            }
            (_, true) => format!("{call} threw, and no rule explains it: it is {standing}"),
            (_, false) => format!("{call} is {standing}"),
        }
    }
}

/// Backwards, as far as remarks search.
fn last_steps(slice: &Slice) -> impl Iterator<Item = Step> {
    (1..=slice.steps.len()).rev().take(SEARCHED_STEPS).map(|number| slice.steps.at(number))
}

/// How `filler` came to be one: the role's line, and where.
pub fn tie_text(filler: &Filler, trace: &Trace) -> String {
    let Filler { role, title, tie, .. } = filler;
    match tie {
        Some(tie) => format!(
            "{role} is {title}, by {} at position {}",
            tie.call.shape().text(),
            trace[tie.row].position
        ),
        None => format!("{role} is {title}"),
    }
}
