//! The keys in effect.

use std::collections::BTreeMap;

use super::{Action, BINDINGS, Key, ViewId};

#[derive(Clone, Debug)]
pub struct Keymap(BTreeMap<Action, Vec<Key>>);

impl Default for Keymap {
    fn default() -> Self {
        let parse = |name: &&str| name.parse().expect("the table's keys are well named");
        let entries = BINDINGS
            .iter()
            .map(|binding| (binding.action, binding.keys.iter().map(parse).collect()));
        Self(entries.collect())
    }
}

impl Keymap {
    pub fn action(&self, key: Key, view: ViewId) -> Option<Action> {
        let mut here = self.0.iter().filter(|(action, _)| action.binding().scope.covers(view));
        here.find(|(_, keys)| keys.contains(&key)).map(|(&action, _)| action)
    }

    /// With other keys for some actions. A key is taken from the actions that it would clash with.
    pub fn patched(&self, patch: BTreeMap<Action, Vec<Key>>) -> Result<Self, String> {
        let mut patched = self.clone();
        patched.0.extend(patch.clone());
        for (&action, keys) in &patch {
            let (name, scope) = (action.binding().name, action.binding().scope);
            for (&other, theirs) in patched.0.iter_mut().filter(|(other, _)| **other != action) {
                let meets =
                    |&view: &ViewId| scope.covers(view) && other.binding().scope.covers(view);
                if !ViewId::ALL.iter().any(meets) {
                    continue;
                }
                if let Some(key) = theirs.iter().find(|key| keys.contains(key))
                    && patch.contains_key(&other)
                {
                    let other = other.binding().name;
                    return Err(format!("the key {key} is given to both {name} and {other}"));
                }
                theirs.retain(|key| !keys.contains(key));
            }
        }
        match patched.0[&Action::Quit].is_empty() {
            true => Err("quit is left without a key".to_owned()),
            false => Ok(patched),
        }
    }

    /// All its keys, as help shows them.
    pub fn names(&self, action: Action) -> Vec<String> {
        self.0[&action].iter().map(Key::to_string).collect()
    }

    /// Its first key, or else how the palette reaches it.
    pub fn name(&self, action: Action) -> String {
        let first = self.0[&action].first();
        first.map_or_else(|| format!(":{}", action.binding().name), Key::to_string)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_reaches_its_action() {
        let keymap = Keymap::default();
        for (binding, view) in
            BINDINGS.iter().flat_map(|binding| ViewId::ALL.map(|view| (binding, view)))
        {
            for name in binding.keys.iter().filter(|_| binding.scope.covers(view)) {
                let key: Key = name.parse().unwrap();
                assert_eq!(keymap.action(key, view), Some(binding.action), "{name} in {view:?}");
                assert_eq!(key.to_string(), *name);
            }
        }
    }
}
