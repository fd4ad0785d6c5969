//! All the rules that are loaded, each once.

use std::sync::Arc;

use super::{Pack, Rule, RuleKey, Weights};
use crate::base::scanner::SyntaxError;
use crate::base::{Map, OrderedMap, OrderedSet, text::closest};
use crate::slice::{Block, Pattern, Slicing, Subtype, Tie, Word};
use crate::trace::java::is_primitive;

/// A rule's index in its [`RuleSet`], which only ever grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File {
        name: Arc<str>,
        line: u64,
    },
    Pack(&'static Pack),
    /// Written in the explorer. It exists only as long as the journal accepts it.
    Journal,
    /// Mined in the explorer.
    Mined,
}

#[derive(Clone, Debug, PartialEq)]
pub struct RuleInfo {
    /// Present on a candidate.
    pub weights: Option<Weights>,
    /// The comment at the end of its line.
    pub reason: String,
    pub origin: Origin,
}

/// A `role` line.
#[derive(Clone, Debug)]
pub struct Role {
    pub tie: Tie,
    pub reason: String,
    pub origin: Origin,
}

#[derive(Clone, Debug, Default)]
pub struct RuleSet {
    rules: OrderedMap<RuleKey, RuleInfo>,
    /// The files of each rule that was read more than once.
    repeats: Map<RuleId, Vec<Arc<str>>>,
    roles: OrderedMap<Block, Vec<Role>>,
    /// By protocol. A block may use the roles of another with its name.
    role_names: Map<Arc<str>, OrderedSet<Arc<str>>>,
    /// Those that files state.
    pub subtypes: OrderedMap<Subtype, Origin>,
    /// For the blocks below a line `sliced with`.
    pub(super) slicing: Map<Block, Slicing>,
    pub packs: OrderedSet<&'static Pack>,
}

impl RuleSet {
    /// A rule that is already here gains the new weights; a plain rule stays plain.
    pub fn insert(&mut self, key: RuleKey, info: RuleInfo) -> RuleId {
        let Some((index, _, known)) = self.rules.get_full_mut(&key) else {
            return RuleId(self.rules.insert_full(key, info).0);
        };
        for origin in [&known.origin, &info.origin] {
            if let Origin::File { name, .. } = origin {
                self.repeats.entry(RuleId(index)).or_default().push(name.clone());
            }
        }
        match (&mut known.weights, &info.weights) {
            (Some(known), Some(new)) => {
                new.iter().for_each(|(miner, weight)| known.set(miner, weight))
            }
            (Some(_), None) => *known = info,
            (None, _) if known.origin == Origin::Journal => *known = info,
            (None, _) => {}
        }
        RuleId(index)
    }

    pub fn len(&self) -> usize {
        self.rules.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.len()).map(RuleId)
    }

    pub fn find(&self, key: &RuleKey) -> Option<RuleId> {
        self.rules.get_index_of(key).map(RuleId)
    }

    pub fn key(&self, id: RuleId) -> &RuleKey {
        self.rules.get_index(id.0).expect("ids come from this set").0
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.key(id).rule
    }

    pub fn info(&self, id: RuleId) -> &RuleInfo {
        &self.rules[id.0]
    }

    /// The names of the files that have the rule.
    pub fn files_with(&self, id: RuleId) -> impl Iterator<Item = &str> {
        let own =
            if let Origin::File { name, .. } = &self.info(id).origin { Some(name) } else { None };
        own.into_iter().chain(self.repeats.get(&id).into_iter().flatten()).map(|name| &**name)
    }

    /// The id that a new rule would get.
    pub fn next_id(&self) -> RuleId {
        RuleId(self.len())
    }

    /// The rules of each block, in order of first appearance. A block may only add roles.
    pub fn by_block(&self) -> OrderedMap<Block, Vec<RuleId>> {
        let mut blocks = OrderedMap::<_, Vec<_>>::default();
        for id in self.ids() {
            blocks.entry(self.key(id).block.clone()).or_default().push(id);
        }
        for block in self.roles.keys() {
            blocks.entry(block.clone()).or_default();
        }
        blocks
    }

    pub fn slicing(&self, block: &Block) -> Slicing {
        self.slicing.get(block).copied().unwrap_or_default()
    }

    pub fn roles(&self, block: &Block) -> &[Role] {
        self.roles.get(block).map_or(&[], Vec::as_slice)
    }

    pub fn add_role(&mut self, block: Block, role: Role) {
        let protocol = block.protocol.clone().unwrap_or_default();
        self.role_names.entry(protocol).or_default().insert(role.tie.role.clone());
        let known = self.roles.entry(block).or_default();
        if !known.iter().any(|other| other.tie.to_string() == role.tie.to_string()) {
            known.push(role);
        }
    }

    pub fn has_role(&self, protocol: &str, name: &str) -> bool {
        self.role_names.get(protocol).is_some_and(|names| names.contains(name))
    }

    /// The words of `pattern` that can only be roles, and are none of `block`'s protocol.
    pub fn missing_roles<'a>(&self, block: &Block, pattern: &'a Pattern) -> Vec<&'a Arc<str>> {
        // Obfuscated classes have lower-case names too, but short ones.
        let looks_like_role = |name: &str| {
            name.starts_with(char::is_lowercase)
                && name.len() > 2
                && !name.ends_with(']')
                && !is_primitive(name)
        };
        let result = pattern.shape().parts().result().map(|result| &result.shown);
        let missing = |word: &'a Word| {
            let Word::Name(name) = word else { return None };
            let is_missing = match &block.protocol {
                Some(protocol) if self.has_role(protocol, name) => false,
                protocol => result == Some(word) || (protocol.is_some() && looks_like_role(name)),
            };
            is_missing.then_some(name)
        };
        pattern.words().filter_map(missing).collect()
    }

    /// The error for `name` in `line`.
    pub fn no_such_role(&self, block: &Block, name: &str, line: &str) -> SyntaxError {
        let known = block.protocol.iter().filter_map(|protocol| self.role_names.get(protocol));
        let hint = match (
            closest(name, known.flatten().map(|role| &**role).chain(["this"])),
            &block.protocol,
        ) {
            (Some(near), _) => format!("did you mean `{near}`?"),
            (None, Some(_)) => format!("declare it: `role {name} from CALL`"),
            (None, None) => {
                "a result is `true`, `false`, `null`, `this`, or a role of a named protocol"
                    .to_owned()
            }
        };
        let column = line.find(name).map_or(1, |at| line[..at].chars().count() + 1);
        SyntaxError { column, cause: format!("`{name}` is no role here"), hint }
    }
}
