//! The callbacks that rules name, which the Java agent shows even where the app inherits them.

use std::collections::BTreeSet;

use super::RuleSet;
use crate::slice::{Block, Message, Pattern, Word};

/// Each is a method's name, or `TYPE.PATTERN` where the name has a wildcard.
pub fn named_callbacks(rules: &RuleSet) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for (block, ids) in rules.by_block() {
        let of_rules = ids.iter().flat_map(|&id| rules.rule(id).patterns());
        let of_roles = rules.roles(&block).iter().map(|role| &role.tie.call);
        for pattern in of_rules.chain(of_roles).filter(|call| call.message() == Message::Event) {
            match pattern.exact_method() {
                // A Kotlin method can have a name that needs quotes.
                Some(name) => names.extend([name.trim_matches('"').to_owned()]),
                None => names.extend(
                    receiver_types(rules, &block, pattern)
                        .into_iter()
                        .map(|type_name| format!("{type_name}.{}", pattern.shape().method())),
                ),
            }
        }
    }
    names
}

/// None where any object may be the receiver: its pattern would take in every method there is.
fn receiver_types<'a>(rules: &'a RuleSet, block: &'a Block, pattern: &'a Pattern) -> Vec<&'a str> {
    let name = match pattern.shape().receiver() {
        Word::This => return vec![&block.type_name],
        word => word.text(),
    };
    // A block may use the roles of another with its protocol's name.
    let namesakes = rules.by_block().into_keys().filter(|other| other.protocol == block.protocol);
    let ties = namesakes.flat_map(|other| rules.roles(&other)).map(|role| &role.tie);
    let mut ties = ties.filter(|tie| &*tie.role == name).peekable();
    match ties.peek() {
        Some(_) => ties.filter_map(|tie| tie.filler_type.as_deref()).collect(),
        None => [name].into_iter().filter(|&name| name != "Object").collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::all_packs;

    #[test]
    fn the_agent_has_the_callbacks_of_the_built_in_rules() {
        let path = "agent/src/main/resources/lifestate/agent/callbacks.txt";
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
        let wanted: String =
            named_callbacks(&all_packs()).into_iter().map(|name| name + "\n").collect();
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, &wanted).unwrap();
        }
        assert_eq!(std::fs::read_to_string(&path).unwrap(), wanted, "run with UPDATE_DOCS=1");
    }
}
