//! Completion for a rule that is being typed.

use crate::base::OrderedSet;
use crate::rules::Effect;
use crate::slice::{Moment, Signature};

/// How the part being typed could end: where that part starts, and the texts to put there.
pub fn completions(text: &str, signatures: &OrderedSet<Signature>) -> (usize, Vec<String>) {
    let trigger_end =
        match text.trim_start().get(..5).is_some_and(|start| start.eq_ignore_ascii_case("init ")) {
            true => text.len() - text.trim_start().len() + 4,
            false => match text.find(')') {
                Some(close) => close + 1 + result_length(&text[close + 1..]),
                None => {
                    return (0, matching(text, triggers(text, signatures), " "));
                }
            },
        };
    let rest = text[trigger_end..].trim_start();
    let start = text.len() - rest.len();
    let space = if start == trigger_end { " " } else { "" };
    let Some((effect, target)) = rest.split_once(' ') else {
        let effects = Effect::ALL
            .iter()
            .map(|effect| effect.keyword())
            .filter(|keyword| keyword.starts_with(&rest.to_lowercase()));
        return (start, effects.map(|keyword| format!("{space}{keyword} ")).collect());
    };
    let is_typed = |known: &Effect| known.keyword().eq_ignore_ascii_case(effect);
    let takes_callin = ![Effect::Enables, Effect::Disables].iter().any(is_typed);
    let targets = signatures.iter().filter(|target| {
        target.is_callin() == takes_callin && target.parts().moment != Moment::End
    });
    let options =
        if target.contains(')') { Vec::new() } else { matching(target, spellings(targets), "") };
    (text.len() - target.len(), options)
}

/// The length of the ` = true` with which `text` starts, if it does.
fn result_length(text: &str) -> usize {
    let Some(result) = text.trim_start().strip_prefix('=').map(str::trim_start) else { return 0 };
    text.len() - result.len() + result.find(' ').unwrap_or(result.len())
}

/// The end of every call is a trigger too, but those are offered only once they are asked for.
fn triggers(typed: &str, signatures: &OrderedSet<Signature>) -> impl Iterator<Item = String> {
    let wants_ends = typed.trim_start().to_lowercase().starts_with("af");
    let ends: Vec<Signature> =
        signatures.iter().filter(|_| wants_ends).map(|call| call.at(Moment::End)).collect();
    spellings(signatures.iter().chain(&ends)).chain(["init".to_owned()])
}

/// Each signature, and after them a `(..)` for each method that has parameters.
fn spellings<'a>(
    signatures: impl Iterator<Item = &'a Signature> + Clone,
) -> indexmap::set::IntoIter<String> {
    let wildcard = |call: &Signature| {
        format!("{} {}.{}(..)", call.keyword(), call.receiver().text(), call.method())
    };
    let with_params = signatures
        .clone()
        .filter(|call| call.params().len() > 0 && call.parts().result().is_none());
    signatures
        .map(Signature::to_string)
        .chain(with_params.map(wildcard))
        .collect::<OrderedSet<_>>()
        .into_iter()
}

fn matching(typed: &str, options: impl Iterator<Item = String>, ending: &str) -> Vec<String> {
    let typed = typed.to_lowercase();
    let mut found: Vec<String> = options
        .filter(|option| typed.split_whitespace().all(|word| option.to_lowercase().contains(word)))
        .map(|option| option + ending)
        .collect();
    found.sort_by_key(|option| typed.is_empty() || !option.to_lowercase().starts_with(&typed));
    found
}
