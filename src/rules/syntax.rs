//! Reads the parts of one line of rules.

use std::sync::Arc;

use super::{Effect, Rule, Weights};
use crate::base::scanner::{Scanner, SyntaxError};
use crate::slice::{MESSAGES, Message, Moment, Pattern, Signature, Slicing, Tie, Word};

const EXAMPLE: &str = "a rule looks like `ci this.start() enables evt this.onTick(long)`";

const PLAIN: Slicing = Slicing { keep_super: false, split_int: false, split_null: false };

/// What a line `sliced with …` can list.
pub(super) const PROPERTIES: [(&str, Slicing); 4] = [
    ("keep-super", Slicing { keep_super: true, ..PLAIN }),
    ("split-int", Slicing { split_int: true, ..PLAIN }),
    ("split-null", Slicing { split_null: true, ..PLAIN }),
    ("defaults", PLAIN),
];

/// One rule, without weights.
pub fn parse_rule(text: &str) -> Result<Rule, SyntaxError> {
    let mut scanner = Scanner::new(text);
    let rule = rule(&mut scanner)?;
    scanner.require_end("a rule has one trigger and one target")?;
    Ok(rule)
}

#[derive(Clone, Copy)]
enum Opening {
    Init,
    Call(Message),
    After,
}

pub(super) fn rule(scanner: &mut Scanner<'_>) -> Result<Rule, SyntaxError> {
    if scanner.clone().eat_keyword("dis") {
        return Err(scanner
            .error("a `dis` step fires no rule", "write `ci`, for the call when it succeeds"));
    }
    let openings = [
        ("init", Opening::Init),
        ("evt", Opening::Call(Message::Event)),
        ("ci", Opening::Call(Message::Callin)),
        ("after", Opening::After),
    ];
    let trigger = match scanner.keyword(&openings, EXAMPLE)? {
        Opening::Init => None,
        Opening::Call(message) => Some(pattern(scanner, |call| Signature::parse(message, call))?),
        Opening::After => Some(pattern(scanner, Signature::parse_end)?),
    };
    let effect = scanner.keyword(&Effect::ALL.map(|effect| (effect.keyword(), effect)), EXAMPLE)?;
    let at_target = *scanner;
    if scanner.eat_keyword("after") {
        return Err(at_target.error(
            "the end of a call cannot be a target",
            "name the call, or a result: `ci this.isAdded() = true`",
        ));
    }
    let target = call(scanner)?;
    let fitting = Effect::on(&target, effect.permits());
    if fitting != effect {
        let (what, hint) = match target.shape().is_end() {
            true => (
                "a result".to_owned(),
                format!("the framework chooses results: write `{}`", fitting.keyword()),
            ),
            false => {
                let message = target.message().keyword();
                (
                    format!("`{message}`"),
                    format!(
                        "events are enabled and callins allowed: write `{} {message}`",
                        fitting.keyword()
                    ),
                )
            }
        };
        return Err(at_target.error(&format!("`{}` cannot take {what}", effect.keyword()), &hint));
    }
    let may_return = scanner.clone().eat_keyword("may");
    let throws = throws(scanner, effect)?;
    Ok(Rule { trigger, permits: effect.permits(), target, throws, may_return })
}

/// The exceptions after `throws` or `may throw`, if either comes next.
fn throws(scanner: &mut Scanner<'_>, effect: Effect) -> Result<Arc<[Arc<str>]>, SyntaxError> {
    let start = *scanner;
    if scanner.eat_keyword("may") {
        scanner.keyword(&[("throw", ())], "write `may throw IllegalStateException`")?;
    } else if !scanner.eat_keyword("throws") {
        return Ok(Arc::default());
    }
    if effect != Effect::Disallows {
        let hint = "put `throws` on a rule with `disallows`";
        return Err(start.error("only a disallowed call throws", hint));
    }
    Ok(type_names(scanner)?.into())
}

/// One or more, with commas between them.
pub(super) fn type_names(scanner: &mut Scanner<'_>) -> Result<Vec<Arc<str>>, SyntaxError> {
    let mut names = Vec::new();
    while names.is_empty() || scanner.eat(',') {
        names.push(scanner.type_name()?.into());
    }
    Ok(names)
}

/// `evt` or `ci`, and what follows.
fn call(scanner: &mut Scanner<'_>) -> Result<Pattern, SyntaxError> {
    let message = scanner.keyword(&MESSAGES, EXAMPLE)?;
    pattern(scanner, |call| Signature::parse(message, call))
}

fn pattern(
    scanner: &mut Scanner<'_>,
    parse: impl FnOnce(&mut Scanner<'_>) -> Result<Signature, SyntaxError>,
) -> Result<Pattern, SyntaxError> {
    let start = *scanner;
    let signature = parse(scanner)?;
    if signature.parts().slots().any(|slot| !slot.also.is_empty()) {
        return Err(
            start.error("`&` belongs to .slices files", "in a rule, write one of the names")
        );
    }
    if matches!(&signature.parts().moment, Moment::Result(result) if result.shown.is_number()) {
        return Err(start.error(
            "a number cannot be a result",
            "a result is `true`, `false`, `null`, `this` or a role",
        ));
    }
    Ok(Pattern::from(&signature))
}

/// Reads what follows `role`. The tie does not say yet where it is written.
pub(super) fn role(scanner: &mut Scanner<'_>) -> Result<Tie, SyntaxError> {
    const HINT: &str = "a role looks like `role host from evt this.onAttach(host)`";
    let start = *scanner;
    let name = scanner.word();
    if !name.starts_with(char::is_alphabetic) || Word::of_type(name).text() != name {
        return Err(start.expected("the role's name", HINT));
    }
    let filler_type = scanner.eat(':').then(|| scanner.type_name()).transpose()?.map(Arc::from);
    scanner.keyword(&[("from", ())], HINT)?;
    let at_call = *scanner;
    let call = call(scanner)?;
    scanner.require_end("each way to tie a role has a line of its own")?;
    if !call.mentions(name) {
        let hint = format!("write `{name}` as its receiver, an argument or its result");
        return Err(at_call.error(&format!("the call does not name `{name}`"), &hint));
    }
    Ok(Tie { role: name.into(), filler_type, call, written_at: None })
}

pub(super) fn weights(scanner: &mut Scanner<'_>) -> Result<Weights, SyntaxError> {
    const HINT: &str = "weights look like `? fit=0.97 pfsa=0.81`";
    let mut weights = Weights::default();
    while !scanner.at_end() {
        let start = *scanner;
        let miner = scanner.word();
        if miner.is_empty() {
            return Err(scanner.expected("a miner's name", HINT));
        }
        if miner.eq_ignore_ascii_case("throws") && !scanner.rest().starts_with('=') {
            return Err(start.error("`throws` belongs to the rule", "put it before the `?`"));
        }
        scanner.require('=', HINT)?;
        let at_number = *scanner;
        let number = scanner.take_while(|c| !c.is_whitespace() && c != '#').parse::<f64>();
        let weight = number.ok().filter(|weight| weight.is_finite());
        weights.set(
            &miner.to_lowercase(),
            weight.ok_or_else(|| at_number.error("the weight is no number", HINT))?,
        );
    }
    Ok(weights)
}
