//! Findings and predictions as SARIF 2.1.0, which code-scanning services read.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value as Json, json};

use crate::base::{OrderedSet, Problem};
use crate::workspace::{Account, AppCode, FindingKind, Landmark, Prediction, Rulebook, Site};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// What SARIF calls a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Category {
    id: &'static str,
    level: &'static str,
    description: &'static str,
}

const POSSIBLE_CRASH: Category = Category {
    id: "possible-crash",
    level: "warning",
    description: "In another order of the recorded events, a call is disallowed",
};

fn category(kind: FindingKind) -> Category {
    let (level, description) = match kind {
        FindingKind::Violation => ("error", "A disallowed call threw"),
        FindingKind::Stuck => ("error", "A step is against the rules"),
        FindingKind::Unexplained => {
            ("warning", "An exception that no rule predicts ended an event")
        }
    };
    Category { id: kind.word(), level, description }
}

pub struct Sarif<'a> {
    book: &'a Rulebook,
    code: &'a AppCode,
    categories: OrderedSet<Category>,
    results: Vec<Json>,
}

/// Brackets would make a link, and braces a placeholder.
fn message(text: &str) -> Json {
    let escape = |c: char| match c {
        '[' | ']' | '\\' => format!("\\{c}"),
        '{' | '}' => format!("{c}{c}"),
        _ => c.to_string(),
    };
    json!({ "text": String::from_iter(text.chars().map(escape)) })
}

fn uri(path: &Path) -> String {
    let path = path.strip_prefix(".").unwrap_or(path);
    let scheme = if path.is_absolute() { "file://" } else { "" };
    format!("{scheme}{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED))
}

impl<'a> Sarif<'a> {
    pub fn new(book: &'a Rulebook, code: &'a AppCode) -> Self {
        Self { book, code, categories: OrderedSet::default(), results: Vec::new() }
    }

    /// In the app's code if the call has a site, or else in its trace.
    fn location(&self, trace: &str, call: &Landmark) -> Json {
        let physical = match call.site.as_deref().map(Site::parse) {
            Some(site) => {
                let path = self.code.path(&site).cloned().unwrap_or_else(|| site.guessed_path());
                let mut physical = json!({ "artifactLocation": { "uri": uri(&path) } });
                site.line.iter().for_each(|line| physical["region"] = json!({ "startLine": line }));
                physical
            }
            None => json!({ "artifactLocation": { "uri": uri(Path::new(trace)) } }),
        };
        json!({
            "physicalLocation": physical,
            "message": message(&format!("{}, at position {}", call.title, call.position)),
        })
    }

    fn add(
        &mut self,
        category: Category,
        account: &Account,
        text: &str,
        flow: Vec<Landmark>,
    ) -> &mut Json {
        let call = Landmark {
            position: account.position,
            title: account.signature.clone(),
            site: account.site.clone(),
        };
        let mut result = json!({
            "ruleId": category.id,
            "ruleIndex": self.categories.insert_full(category).0,
            "level": category.level,
            "message": message(text),
            "locations": [self.location(&account.trace, &call)],
            "properties": { "trace": &*account.trace, "position": account.position },
        });
        if !flow.is_empty() {
            let step = |step: &Landmark| json!({ "location": self.location(&account.trace, step) });
            let steps = Vec::from_iter(flow.iter().chain([&call]).map(step));
            result["codeFlows"] = json!([{ "threadFlows": [{ "locations": steps }] }]);
        }
        self.results.push_mut(result)
    }

    pub fn add_finding(&mut self, finding: &Account) {
        let earlier = finding.steps.iter().rev().skip(1).rev();
        let flow = earlier.map(|step| Landmark {
            position: step.position,
            title: step.text.clone(),
            site: step.site.clone(),
        });
        let prefix = if finding.is_predicted { "In a predicted run: " } else { "" };
        let text = format!("{prefix}{}", finding.sentence(self.book));
        self.add(category(finding.kind), finding, &text, flow.collect());
    }

    /// `alike` predict one crash.
    pub fn add_prediction(&mut self, alike: &[Prediction]) {
        let Some(first) = alike.first() else { return };
        let fork = first.after.iter().map(|after| Landmark {
            title: format!("as recorded up to {}", after.title),
            ..after.clone()
        });
        let flow =
            first.pending_since.iter().cloned().chain(fork).chain(first.schedule.iter().cloned());
        let remedies = first.remedies.iter().map(|remedy| format!(" To prevent it: {remedy}."));
        let doubts = first.doubts.iter().map(|doubt| format!(" But {doubt}."));
        let text = format!(
            "Possible crash: {}. {}{}",
            first.headline(),
            first.story,
            String::from_iter(remedies.chain(doubts))
        );
        self.add(POSSIBLE_CRASH, &first.account, &text, flow.collect())["occurrenceCount"] =
            alike.len().into();
    }

    /// After an error, the run does not count as successful.
    pub fn finish<'p>(
        self,
        errors: impl Iterator<Item = &'p Problem>,
        warnings: impl Iterator<Item = &'p Problem>,
    ) -> Json {
        let notification = |level, problem: &Problem| json!({ "level": level, "message": message(&problem.headline()) });
        let mut notifications =
            Vec::from_iter(errors.map(|problem| notification("error", problem)));
        let is_successful = notifications.is_empty();
        notifications.extend(warnings.map(|problem| notification("warning", problem)));
        let rule = |category: &Category| {
            json!({
                "id": category.id,
                "shortDescription": message(category.description),
                "defaultConfiguration": { "level": category.level },
            })
        };
        json!({
            "$schema": SCHEMA,
            "version": "2.1.0",
            "runs": [{
                "tool": { "driver": {
                    "name": "lifestate",
                    "version": env!("CARGO_PKG_VERSION"),
                    "rules": Vec::from_iter(self.categories.iter().map(rule)),
                } },
                "invocations": [{ "executionSuccessful": is_successful, "toolExecutionNotifications": notifications }],
                "results": self.results,
            }],
        })
    }
}
