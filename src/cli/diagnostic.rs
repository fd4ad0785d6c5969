//! One finding, laid out like a compiler's diagnostic. Its lines are the steps of its slice.

use crate::base::excerpt::{Excerpt, Line, Mark};
use crate::base::text::count;
use crate::rules::RuleId;
use crate::workspace::{Account, AppCode, Diagnosis, Repair, Rulebook, ShownStep, Why};

const RULES_SHOWN: usize = 4;

/// `alike` are other findings that have the same cause.
pub fn excerpt(book: &Rulebook, code: &AppCode, finding: &Account, alike: &[&Account]) -> Excerpt {
    let mut out = Excerpt {
        title: Some((finding.kind.word(), finding.headline.clone())),
        origin: Some(location(finding)),
        lines: lines(finding),
        ..Excerpt::default()
    };
    cite_object(&mut out, finding);
    if let Some(Diagnosis { why, .. }) = &finding.diagnosis {
        cite_rule(&mut out, book, why);
        cite_alternatives(&mut out, book, why);
    }
    let remarks = finding.diagnosis.iter().flat_map(|diagnosis| &diagnosis.remarks);
    finding.circumstances.iter().chain(remarks).for_each(|note| out.remark("note", note));
    quote_code(&mut out, code, finding);
    if let Some(Repair { decisions, impact }) = &finding.repair {
        let changes = decisions
            .iter()
            .map(|decision| format!("{} `{}`", Repair::verb(decision), decision.key.rule));
        out.remark(
            "hint",
            format!(
                "if the rules are at fault, {} ({impact})",
                Vec::from_iter(changes).join(" and ")
            ),
        );
    }
    alike.iter().for_each(|other| out.remark("same reason", location(other)));
    out
}

fn location(finding: &Account) -> String {
    let object = finding.object.as_ref().map(|object| format!(", {}", object.title));
    let step =
        finding.steps.last().map(|step| format!(", step {} of {}", step.number, finding.length));
    format!(
        "{}:{}{}{}",
        finding.trace,
        finding.position,
        object.unwrap_or_default(),
        step.unwrap_or_default()
    )
}

fn lines(finding: &Account) -> Vec<Line> {
    let mut steps: Vec<&ShownStep> = finding.steps.iter().chain(&finding.suspects).collect();
    steps.sort_by_key(|step| step.number);
    steps.dedup_by_key(|step| step.number);
    let failing = finding.steps.last().map(|step| step.number);
    let width = failing.unwrap_or(0).to_string().len();
    let line = |step: &ShownStep| {
        let is_primary = Some(step.number) == failing;
        let label = match &finding.diagnosis {
            Some(diagnosis) if is_primary => {
                Some(format!("{} {}", diagnosis.why.word(), diagnosis.since()))
            }
            Some(Diagnosis { why, .. }) => why
                .fired()
                .filter(|&(_, fired)| fired == step.number)
                .map(|_| format!("{} here, at position {}", why.word(), step.position)),
            None if is_primary => Some("threw".to_owned()),
            None => finding
                .suspects
                .iter()
                .find(|suspect| suspect.number == step.number)
                .map(|_| format!("suspect, at position {}", step.position)),
        };
        let text = format!("{:width$}  {}", step.number, step.text);
        Line {
            mark: label.map(|label| Mark { span: width + 2..text.len(), label, is_primary }),
            text,
        }
    };
    let mut lines = Vec::new();
    for run in steps.chunk_by(|step, next| step.number + 1 == next.number) {
        lines.extend((!lines.is_empty()).then(|| Line { text: "...".to_owned(), mark: None }));
        lines.extend(run.iter().map(|step| line(step)));
    }
    lines
}

pub fn cite_object(out: &mut Excerpt, finding: &Account) {
    if let Some(object) = &finding.object {
        let protocol = finding.protocol.as_ref().map(|name| format!(" as {name}"));
        out.remark("type", format!("{}{}", object.type_name, protocol.unwrap_or_default()));
    }
    finding.roles.iter().for_each(|role| out.remark("role", role));
}

pub fn quote_code(out: &mut Excerpt, code: &AppCode, finding: &Account) {
    finding.site.iter().flat_map(|site| code.line(site)).for_each(|line| out.remark("code", line));
}

fn citation(book: &Rulebook, rule: RuleId) -> String {
    format!("{}  ({})", book.set().rule(rule), book.origin_text(rule))
}

pub fn cite_rule(out: &mut Excerpt, book: &Rulebook, why: &Why) {
    if let Some((rule, _)) = why.fired() {
        out.remark("rule", citation(book, rule));
        let reason = &book.set().info(rule).reason;
        if !reason.is_empty() {
            out.remark("reason", reason);
        }
    }
}

pub fn cite_alternatives(out: &mut Excerpt, book: &Rulebook, why: &Why) {
    for &rule in why.could_reverse.iter().take(RULES_SHOWN) {
        out.remark(why.could_phrase(), citation(book, rule));
    }
    if why.could_reverse.len() > RULES_SHOWN {
        out.remark("or by", count(why.could_reverse.len() - RULES_SHOWN, "more rule"));
    }
}
