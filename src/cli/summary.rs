//! The last line of a check: what was held against which rules, and what came of it.

use crate::base::{OrderedSet, text::count};
use crate::rules::Origin;
use crate::workspace::{FindingKind, Report, Rulebook};

pub fn summary(report: &Report, book: &Rulebook) -> String {
    let (tally, number) = (report.tally, |kind| report.count_of(kind));
    let crashes = count(number(FindingKind::Unexplained), "unexplained crash");
    // Several protocols can tell of one finding.
    let spread = |kind, slices: usize| match slices > number(kind) {
        true => format!(" (in {slices} slices)"),
        false => String::new(),
    };
    let stuck = format!("{} stuck", number(FindingKind::Stuck));
    let violations = count(number(FindingKind::Violation), "violation");
    let results = [
        (number(FindingKind::Stuck), stuck + &spread(FindingKind::Stuck, tally.stuck)),
        (
            number(FindingKind::Violation),
            violations + &spread(FindingKind::Violation, tally.violations),
        ),
        (number(FindingKind::Unexplained), crashes),
        (tally.in_doubt, format!("{} in doubt", tally.in_doubt)),
        (tally.sound, format!("{} sound", tally.sound)),
    ];
    let results = Vec::from_iter(
        results.into_iter().filter(|&(number, _)| number > 0).map(|(_, phrase)| phrase),
    )
    .join(", ");
    let (applied, idle) = sources(report, book);
    let mut parts = match tally.checked() {
        0 => vec![book.nothing_checked(), results],
        checked => vec![
            format!(
                "checked {} of {} against {applied}: {results}",
                count(checked, "slice"),
                count(report.files, "file")
            ),
            if tally.unchecked > 0 {
                format!("{} had no rule", count(tally.unchecked, "slice"))
            } else {
                String::new()
            },
            if idle.is_empty() {
                String::new()
            } else {
                format!("no rule of {} applied", idle.join(", "))
            },
        ],
    };
    parts.extend((report.caught > 0).then(|| {
        format!("the app caught {} that no rule predicts", count(report.caught, "exception"))
    }));
    parts.extend(book.rejections_note());
    parts.extend(
        (!report.typos.is_empty())
            .then(|| format!("but {} may hide a fault", count(report.typos.len(), "likely typo"))),
    );
    parts.retain(|part| !part.is_empty());
    parts.join("; ")
}

/// Where the rules that applied come from, in words; and the files of which none did.
fn sources<'a>(report: &Report, book: &'a Rulebook) -> (String, Vec<&'a str>) {
    let (mut files, mut packs, mut has_others) =
        (OrderedSet::default(), OrderedSet::default(), false);
    for rule in report.applied.iter().flat_map(|block| book.rules_in_force(block)) {
        match &book.set().info(rule).origin {
            Origin::File { name, .. } => drop(files.insert(&**name)),
            Origin::Pack(pack) => drop(packs.insert(pack.name)),
            Origin::Journal | Origin::Mined => has_others = true,
        }
    }
    packs.sort_unstable();
    let mut names: Vec<String> =
        book.file_names().filter(|name| files.contains(name)).map(str::to_owned).collect();
    names.extend(
        (!packs.is_empty())
            .then(|| format!("the built-in rules ({})", Vec::from_iter(packs).join(", "))),
    );
    names.extend(has_others.then(|| "rules in the journal".to_owned()));
    let has_rules = |name: &&str| {
        book.set().ids().any(|id| matches!(&book.set().info(id).origin, Origin::File { name: file, .. } if **file == **name))
    };
    (
        names.join(", "),
        book.file_names().filter(|name| !files.contains(name)).filter(has_rules).collect(),
    )
}
