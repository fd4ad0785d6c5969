//! One predicted crash, laid out like a finding of `check`. Its lines are the schedule.

use crate::base::excerpt::{Excerpt, Line, Mark};
use crate::cli::diagnostic::{cite_alternatives, cite_object, cite_rule, quote_code};
use crate::workspace::{AppCode, Landmark, Prediction, Rulebook};

/// `alike` predict the same crash.
pub fn excerpt(
    book: &Rulebook,
    code: &AppCode,
    prediction: &Prediction,
    alike: &[Prediction],
) -> Excerpt {
    let account = &prediction.account;
    let mut out = Excerpt {
        title: Some(("possible crash", prediction.headline())),
        origin: Some(location(prediction)),
        lines: lines(prediction),
        ..Excerpt::default()
    };
    out.remark("how", &prediction.story);
    if let Some(Landmark { position, title, site }) = &prediction.pending_since {
        let site = site.as_ref().map(|site| format!(", at {site}")).unwrap_or_default();
        out.remark("pending since", format!("{title}, at position {position}{site}"));
    }
    cite_object(&mut out, account);
    match account.diagnosis.as_ref().map(|diagnosis| &diagnosis.why) {
        Some(why) if why.fired().is_some() => cite_rule(&mut out, book, why),
        why => why.into_iter().for_each(|why| cite_alternatives(&mut out, book, why)),
    }
    let inside = prediction.inside.iter().map(|callback| format!("inside {callback}"));
    let place = Vec::from_iter(inside.chain(account.site.iter().map(|site| format!("at {site}"))));
    if !place.is_empty() {
        out.remark("called", place.join(", "));
    }
    quote_code(&mut out, code, account);
    prediction.remedies.iter().for_each(|remedy| out.remark("to prevent it", remedy));
    prediction.doubts.iter().for_each(|doubt| out.remark("but", doubt));
    if prediction.has_happened {
        out.remark("note", "later in the recording, this call does fail");
    }
    alike.iter().for_each(|other| out.remark("also from", location(other)));
    out
}

fn location(Prediction { account, .. }: &Prediction) -> String {
    let object = account.object.as_ref().map(|object| format!(", {}", object.title));
    format!("{}:{}{}", account.trace, account.position, object.unwrap_or_default())
}

fn lines(prediction: &Prediction) -> Vec<Line> {
    let Prediction { account, after, schedule, cause, .. } = prediction;
    let positions = after.iter().chain(schedule).map(|event| event.position);
    let width = positions.chain([account.position]).max().unwrap_or(0).to_string().len();
    let line = |position: u64, indent: &str, title: &str, label: Option<&str>, is_primary| {
        let text = format!("{position:width$}  {indent}{title}");
        let span = text.len() - title.len()..text.len();
        Line { mark: label.map(|label| Mark { span, label: label.to_owned(), is_primary }), text }
    };
    let event = |event: &Landmark, label| line(event.position, "", &event.title, label, false);
    let disallowed = format!("disallows {}", prediction.subject);
    let mut lines = Vec::new();
    let mut recorded = Vec::from_iter(after.iter().map(|after| (after, "", None)));
    match cause {
        Some((cause, None)) if after.as_ref().is_some_and(|after| after.title == cause.title) => {
            recorded[0].2 = Some(&*disallowed)
        }
        Some((cause, None)) => recorded.push((cause, "  ", Some(&disallowed))),
        _ => {}
    }
    recorded.sort_by_key(|(call, ..)| call.position);
    for (call, indent, label) in recorded {
        lines.push(line(call.position, indent, &call.title, label, false));
    }
    lines.push(Line { text: "-- so far as recorded; then --".to_owned(), mark: None });
    for (index, step) in schedule.iter().enumerate() {
        match cause.as_ref().filter(|(_, at)| *at == Some(index)) {
            Some((cause, _)) if step.title.starts_with(&cause.title) => {
                lines.push(event(step, Some(&disallowed)))
            }
            Some((cause, _)) => lines.extend([
                event(step, None),
                line(cause.position, "  ", &cause.title, Some(&disallowed), false),
            ]),
            None => lines.push(event(step, None)),
        }
    }
    lines.push(line(
        account.position,
        "  ",
        &prediction.subject,
        Some("would be disallowed"),
        true,
    ));
    lines
}
