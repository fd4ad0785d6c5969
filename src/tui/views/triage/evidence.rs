//! What there is to know about one rule, before deciding on it.

use crate::base::text::count;
use crate::rules::RuleId;
use crate::triage::{Consequence, Evidence, Flag, Side, Sign, Verdict, Witness};
use crate::tui::component::Target;
use crate::tui::look::{Rich, Role, highlight};
use crate::tui::shared::marks::{consequence_line, recording_name, slice_mark, verdict_mark};
use crate::tui::widgets::Page;
use crate::workspace::{SliceRef, Workspace};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Room {
    Ample,
    /// The examples come before the rule's text.
    Scarce,
}

/// `evidence` is `None` while it is being gathered.
pub fn page(
    workspace: &Workspace,
    rule: RuleId,
    flag: Option<Flag>,
    evidence: Option<&Evidence>,
    room: Room,
) -> Page<Target> {
    let (book, mut page) = (workspace.book(), Page::default());
    let (key, info) = (book.set().key(rule), book.set().info(rule));
    page.prose(Rich::new(Role::Heading, key.rule.sentence()));
    let as_written = |page: &mut Page<Target>| {
        page.hanging(2, highlight::rule(&key.rule.to_string()));
        for role in book.set().roles(&key.block) {
            page.hanging(2, highlight::rule(&role.tie.to_string()));
        }
        page.hanging(
            2,
            Rich::new(Role::Faint, format!("type {} · {}", key.block, book.origin_text(rule))),
        );
    };
    if room == Room::Ample {
        as_written(&mut page);
        page.gap();
    }
    let standing = match (book.verdict(rule), book.is_candidate(rule)) {
        (Verdict::Undecided, false) => "plain rule",
        (verdict, _) => verdict.word(),
    };
    let weights = info
        .weights
        .iter()
        .flat_map(|weights| weights.iter())
        .map(|(miner, weight)| format!(" · {miner} {weight:.2}"));
    page.hanging(
        2,
        Rich::new(verdict_mark(book, rule).0, standing)
            .text(Role::Text, weights.collect::<String>()),
    );
    if let Some(sinking) = book.sinking(rule) {
        page.hanging(2, Rich::new(Role::Warning, format!("Sunk, since {}.", sinking.reason())));
    }
    let is_mined = info.weights.as_ref().is_some_and(|weights| weights.iter().next().is_some());
    let comment = if is_mined { "Seen in: " } else { "Reason: " };
    for (label, text) in [(comment, &*info.reason), ("Note: ", book.note(rule))]
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
    {
        page.hanging(2, Rich::new(Role::Faint, label).text(Role::Text, text));
    }
    let other = |words: &str, other: RuleId| {
        Rich::new(Role::Warning, words).rule(book.set().rule(other)).to(Target::Rule(other))
    };
    match flag {
        Some(Flag::Conflicts(with)) => page.hanging(2, other("Conflicts with ", with)),
        Some(Flag::Redundant(by)) => page.hanging(2, other("Redundant, given ", by)),
        _ => {}
    }
    match evidence {
        Some(evidence) if evidence.slices == 0 => {
            page.prose(Rich::new(Role::Faint, "No slice of this type is loaded."))
        }
        None => page.line(Rich::new(Role::Faint, "Reading the slices…")),
        Some(evidence) => testimony(&mut page, workspace, evidence),
    }
    if room == Room::Scarce {
        page.gap();
        as_written(&mut page);
    }
    page
}

fn testimony(page: &mut Page<Target>, workspace: &Workspace, evidence: &Evidence) {
    if !evidence.fires {
        page.prose(Rich::new(Role::Warning, "Never fires: its trigger is in no slice."));
    } else if !evidence.matters {
        let others = if workspace.exported().is_some() {
            "the other rules and candidates"
        } else {
            "the other rules"
        };
        page.prose(Rich::new(
            Role::Warning,
            format!("Redundant here: {others} give the same states."),
        ));
    }
    let (Evidence { exported, in_force, .. }, stop) = (evidence, Rich::from("."));
    for (verb, consequence) in [
        (
            "Accepting ",
            Consequence { exported: exported.if_accepted, in_force: in_force.if_accepted },
        ),
        (
            "Rejecting ",
            Consequence { exported: exported.if_rejected, in_force: in_force.if_rejected },
        ),
    ] {
        page.hanging(
            2,
            Rich::new(Role::Key, verb).join(consequence_line(consequence)).join(stop.clone()),
        );
    }
    let (supporting, contradicting) = (&evidence.supporting, &evidence.contradicting);
    let against = if contradicting.slices > 0 { Role::Removed } else { Role::Text };
    let tally =
        Rich::new(Role::Text, format!("Supported by {}, ", count(supporting.slices, "slice")))
            .text(against, format!("contradicted by {}", contradicting.slices));
    page.prose(tally.text(
        Role::Faint,
        match evidence.read < evidence.slices {
            true => format!(
                ", of {} read; the other {} are too long to read.",
                evidence.read,
                evidence.slices - evidence.read
            ),
            false => format!(", of {}.", evidence.slices),
        },
    ));
    examples(page, workspace, Rich::marked(Role::Removed, "Against: "), contradicting);
    examples(page, workspace, Rich::marked(Role::Added, "For: "), supporting);
}

fn examples(page: &mut Page<Target>, workspace: &Workspace, heading: Rich, side: &Side) {
    for &Witness { group, slice, sign, trigger, target } in &side.examples {
        let at = SliceRef { group, slice };
        let (steps, (role, mark)) = (&workspace.slice(at).steps, slice_mark(workspace, at));
        let decisive = trigger.max(target).unwrap_or(0);
        let what = match sign {
            Sign::NeverCame => "the target never came",
            Sign::Ceased => "the target came before, not after",
            Sign::Followed => "the target followed",
            Sign::Predicted => "the target threw, as it predicts",
            Sign::CameWithout => "the target came without it",
            Sign::Defied if steps.at(decisive).is_dis() => "the target threw all the same",
            Sign::Defied => "the target came all the same",
        };
        let label = heading.clone().text(Role::Text, what);
        let line = label
            .aside()
            .fixed(role, mark)
            .detail(Role::Faint, &workspace.slice(at).title())
            .extra(
                Role::Faint,
                recording_name(workspace, at).map(|name| format!(" in {name}")).unwrap_or_default(),
            );
        page.line(line.to(Target::Step(at, decisive)));
        // The trigger and the target, and the step on each side of the later one.
        let mut shown: Vec<usize> = trigger
            .into_iter()
            .chain(target)
            .chain(decisive.saturating_sub(1)..=decisive + 1)
            .filter(|number| (1..=steps.len()).contains(number))
            .collect();
        shown.sort_unstable();
        shown.dedup();
        for number in shown {
            let (step, is_key) = (steps.at(number), [trigger, target].contains(&Some(number)));
            let start = Rich::marked(
                if is_key { Role::Step } else { Role::Faint },
                format!("{number:6} {} ", if is_key { '●' } else { ' ' }),
            );
            page.line(
                start
                    .step(step, &workspace.check(group).group.alphabet[step.signature()])
                    .to(Target::Step(at, number)),
            );
        }
    }
}
