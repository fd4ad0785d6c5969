//! Rules cover subtypes, so a type is mined from the objects of all its subtypes too.

use std::cmp::Reverse;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::Observed;
use crate::base::{Map, OrderedMap, Set};
use crate::slice::{Message, SignatureId, Word};
use crate::trace::java::OBJECT;

/// A type, and the objects that it covers.
#[derive(Clone, Debug)]
pub struct Pool {
    pub name: Arc<str>,
    pub kinds: FixedBitSet,
    pub lives: Vec<usize>,
    /// The signatures that are this type's own, and not just those of a subtype.
    pub targets: Set<SignatureId>,
    /// The kinds of each smaller pool within this one.
    parts: Vec<FixedBitSet>,
}

type Named<'a> = (&'a Arc<str>, &'a FixedBitSet);

impl Pool {
    /// Whether objects of `kinds` speak for this type, and not just for one of its subtypes.
    pub fn is_spanned_by(&self, kinds: &FixedBitSet) -> bool {
        !self.parts.iter().any(|part| kinds.is_subset(part))
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.kinds != other.kinds && self.kinds.is_subset(&other.kinds)
    }
}

impl Observed {
    /// The kinds of each type. A rule on the root class would cover every object.
    fn kinds_by_type(&self) -> OrderedMap<&Arc<str>, FixedBitSet> {
        let mut by_type = OrderedMap::<_, FixedBitSet>::default();
        for (index, kind) in self.kinds.iter().enumerate() {
            for name in kind.types.iter().filter(|&name| &**name != OBJECT) {
                by_type.entry(name).or_default().grow(self.kinds.len());
                by_type[name].insert(index);
            }
        }
        by_type
    }

    /// The names that [`Self::pool`] knows.
    pub fn type_names(&self) -> Vec<&str> {
        self.kinds_by_type().into_keys().map(|name| &**name).collect()
    }

    /// One type by itself, with all the signatures that its objects show.
    pub fn pool(&self, name: &str) -> Option<Pool> {
        let (name, kinds) =
            self.kinds_by_type().into_iter().find(|(known, _)| &***known == name)?;
        let lives = (0..self.lives.len()).filter(|&life| kinds[self.lives[life].kind]).collect();
        let targets = kinds.ones().flat_map(|kind| self.kinds[kind].declared.keys()).copied();
        let targets = targets.collect();
        Some(Pool { name: name.clone(), kinds, lives, targets, parts: Vec::new() })
    }

    /// Each framework type, and each supertype that has signatures of its own.
    pub fn pools(&self) -> Vec<Pool> {
        let mut names = OrderedMap::<FixedBitSet, Vec<&Arc<str>>>::default();
        for (name, kinds) in self.kinds_by_type() {
            names.entry(kinds).or_default().push(name);
        }
        let mut lives_of_kind = vec![Vec::new(); self.kinds.len()];
        for (index, life) in self.lives.iter().enumerate() {
            lives_of_kind[life.kind].push(index);
        }
        let mut named: Vec<Named<'_>> =
            names.iter().map(|(kinds, names)| (self.best_name(kinds, names), kinds)).collect();
        // Small ones first: only a pool that is kept can take a signature from a larger one.
        named.sort_by_key(|&(name, kinds)| (kinds.count_ones(..), name));
        let mut pools = Vec::<Pool>::new();
        for &(name, kinds) in named.iter().filter(|pool| !self.is_accidental(pool)) {
            let first_kinds = pools.iter().map(|pool| &pool.kinds);
            let mut pool = Pool {
                name: name.clone(),
                kinds: kinds.clone(),
                lives: Vec::new(),
                targets: Set::default(),
                parts: first_kinds.filter(|part| part.is_subset(kinds)).cloned().collect(),
            };
            pool.targets = self.own_signatures(&pool);
            if !pool.targets.is_empty() {
                pool.lives = kinds.ones().flat_map(|kind| &lives_of_kind[kind]).copied().collect();
                pools.push(pool);
            }
        }
        pools
    }

    /// Of the types that cover the same objects: one that they have as their framework type, or
    /// else the one that declares most of their calls, or else the nearest.
    fn best_name<'a>(&self, kinds: &FixedBitSet, names: &[&'a Arc<str>]) -> &'a Arc<str> {
        let kinds = || kinds.ones().map(|kind| &self.kinds[kind]);
        let rank = |name: &&&Arc<str>| {
            let declarations = kinds().flat_map(|kind| kind.declared.values());
            (
                Reverse(kinds().any(|kind| kind.framework_type == ***name)),
                Reverse(declarations.filter(|types| types.contains(**name)).count()),
                kinds().filter_map(|kind| kind.types.get_index_of(**name)).sum::<usize>(),
            )
        };
        names.iter().min_by_key(rank).expect("a pool has a name")
    }

    /// A recording may tell of an interface only where it shows one of its calls. That then covers
    /// some objects of each framework type by accident.
    fn is_accidental(&self, (name, kinds): &Named<'_>) -> bool {
        let (own, mut others) = (self.framework_types(kinds), (*kinds).clone());
        others.toggle_range(..);
        !own.contains(name)
            && 2 * own.intersection(&self.framework_types(&others)).count() > own.len()
    }

    fn framework_types(&self, kinds: &FixedBitSet) -> Set<&Arc<str>> {
        kinds.ones().map(|kind| &self.kinds[kind].framework_type).collect()
    }

    fn own_signatures(&self, pool: &Pool) -> Set<SignatureId> {
        let mut shown_by = Map::<SignatureId, FixedBitSet>::default();
        for kind in pool.kinds.ones() {
            for &signature in self.kinds[kind].declared.keys() {
                shown_by.entry(signature).or_default().grow_and_insert(kind);
            }
        }
        let all_types = self.framework_types(&pool.kinds).len();
        let is_own = |(signature, kinds): &(SignatureId, FixedBitSet)| {
            let types = self.framework_types(kinds);
            let declared = || kinds.ones().flat_map(|kind| &self.kinds[kind].declared[signature]);
            // Some recorders name the class that implements a call. Then most subtypes must show
            // it, since a marker such as `Serializable` covers types that share nothing else.
            let is_common = || {
                let is_callin = self.signatures[*signature].message == Message::Callin;
                let is_unknown = declared().all(|name| &**name == Word::This.text());
                (is_callin || is_unknown) && 2 * types.len() >= all_types
            };
            let is_shared =
                types.len() > 1 && (declared().any(|name| *name == pool.name) || is_common());
            types.contains(&pool.name) || (is_shared && pool.is_spanned_by(kinds))
        };
        shown_by.into_iter().filter(is_own).map(|(signature, _)| signature).collect()
    }
}
