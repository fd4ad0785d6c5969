//! Rules cover subtypes, so a type is mined from the objects of all its subtypes too.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::Observed;
use crate::base::{Map, OrderedMap, Set};
use crate::slice::{Message, SignatureId, Word};
use crate::trace::java::OBJECT;

/// Indices into [`Observed::kinds`].
pub type Kinds = BTreeSet<usize>;

/// A type, and the objects that it covers.
#[derive(Clone, Debug)]
pub struct Pool {
    pub name: Arc<str>,
    pub lives: Vec<usize>,
    /// The signatures that are this type's own, and not just those of a subtype.
    pub targets: Set<SignatureId>,
    /// The indices of the pools that cover all its objects, and of those that cover some.
    pub above: Vec<usize>,
    pub overlapping: BTreeSet<usize>,
    kinds: Kinds,
    /// The kinds of each smaller pool within this one.
    parts: Vec<Kinds>,
}

impl Pool {
    fn new(name: &Arc<str>, kinds: Kinds) -> Self {
        let (lives, targets, above, overlapping, parts) = Default::default();
        Self { name: name.clone(), lives, targets, above, overlapping, kinds, parts }
    }

    /// Whether objects of `kinds` speak for this type, and not just for one of its subtypes.
    pub fn is_spanned_by(&self, kinds: &Kinds) -> bool {
        !self.parts.iter().any(|part| kinds.is_subset(part))
    }
}

impl Observed {
    /// The kinds of each type. A rule on the root class would cover every object.
    fn kinds_by_type(&self) -> OrderedMap<&Arc<str>, Kinds> {
        let mut by_type = OrderedMap::<_, Kinds>::default();
        for (index, kind) in self.kinds.iter().enumerate() {
            for name in kind.types.iter().filter(|&name| &**name != OBJECT) {
                by_type.entry(name).or_default().insert(index);
            }
        }
        by_type
    }

    /// Each type and supertype, with the number of slices that it covers.
    pub fn slice_counts(&self) -> OrderedMap<&str, usize> {
        let count = |kinds: Kinds| kinds.iter().map(|&kind| self.kinds[kind].lives.len()).sum();
        self.kinds_by_type().into_iter().map(|(name, kinds)| (&**name, count(kinds))).collect()
    }

    fn lives_of_kinds(&self, kinds: &Kinds) -> Vec<usize> {
        kinds.iter().flat_map(|&kind| &self.kinds[kind].lives).copied().collect()
    }

    /// One type by itself, with all the signatures that its objects show.
    pub fn pool(&self, name: &str) -> Option<Pool> {
        let (name, kinds) =
            self.kinds_by_type().into_iter().find(|(known, _)| &***known == name)?;
        let targets = kinds.iter().flat_map(|&kind| self.kinds[kind].declared.keys());
        Some(Pool {
            targets: targets.copied().collect(),
            lives: self.lives_of_kinds(&kinds),
            overlapping: [0].into(),
            ..Pool::new(name, kinds)
        })
    }

    /// Each framework type, and each supertype that has signatures of its own; the smallest first.
    pub fn pools(&self) -> Vec<Pool> {
        let mut names = OrderedMap::<Kinds, Vec<&Arc<str>>>::default();
        for (name, kinds) in self.kinds_by_type() {
            names.entry(kinds).or_default().push(name);
        }
        let mut named: Vec<Pool> = (names.into_iter())
            .map(|(kinds, names)| Pool::new(self.best_name(&kinds, &names), kinds))
            .collect();
        named.sort_by_key(|pool| (pool.kinds.len(), pool.name.clone()));
        let whole_types = self.kind_counts(&(0..self.kinds.len()).collect());
        let (mut pools, mut with_kind) = (Vec::<Pool>::new(), vec![Vec::new(); self.kinds.len()]);
        for mut pool in named.into_iter().filter(|pool| !self.is_accidental(pool, &whole_types)) {
            pool.overlapping =
                pool.kinds.iter().flat_map(|&kind| &with_kind[kind]).copied().collect();
            let is_within = |&other: &usize| pools[other].kinds.is_subset(&pool.kinds);
            let within: Vec<usize> = pool.overlapping.iter().copied().filter(is_within).collect();
            pool.parts = within.iter().map(|&other| pools[other].kinds.clone()).collect();
            pool.targets = self.own_signatures(&pool);
            if pool.targets.is_empty() {
                continue;
            }
            let index = pools.len();
            within.into_iter().for_each(|other| pools[other].above.push(index));
            for &other in &pool.overlapping {
                pools[other].overlapping.insert(index);
            }
            pool.overlapping.insert(index);
            pool.kinds.iter().for_each(|&kind| with_kind[kind].push(index));
            pools.push(Pool { lives: self.lives_of_kinds(&pool.kinds), ..pool });
        }
        pools
    }

    /// Of the types that cover the same objects: one that they have as their framework type, or
    /// else the one that declares most of their calls, or else the nearest.
    fn best_name<'a>(&self, kinds: &Kinds, names: &[&'a Arc<str>]) -> &'a Arc<str> {
        let kinds = || kinds.iter().map(|&kind| &self.kinds[kind]);
        let rank = |&&name: &&&Arc<str>| {
            let declarations = kinds().flat_map(|kind| kind.declared.values());
            (
                Reverse(kinds().any(|kind| kind.framework_type == *name)),
                Reverse(declarations.filter(|types| types.contains(name)).count()),
                kinds().filter_map(|kind| kind.types.get_index_of(name)).sum::<usize>(),
            )
        };
        names.iter().min_by_key(rank).expect("a pool has a name")
    }

    /// The framework types of `kinds`, each with how many of them it has.
    fn kind_counts(&self, kinds: &Kinds) -> Map<&str, usize> {
        let mut counts = Map::default();
        for &kind in kinds {
            *counts.entry(&*self.kinds[kind].framework_type).or_default() += 1;
        }
        counts
    }

    /// A recording may tell of an interface only where it shows one of its calls. That then covers
    /// some objects of each framework type by accident.
    fn is_accidental(&self, pool: &Pool, whole_types: &Map<&str, usize>) -> bool {
        let own = self.kind_counts(&pool.kinds);
        let split = own.iter().filter(|&(name, &kinds)| kinds < whole_types[name]).count();
        !own.contains_key(&*pool.name) && 2 * split > own.len()
    }

    fn own_signatures(&self, pool: &Pool) -> Set<SignatureId> {
        let mut shown_by = Map::<SignatureId, Kinds>::default();
        for &kind in &pool.kinds {
            for &signature in self.kinds[kind].declared.keys() {
                shown_by.entry(signature).or_default().insert(kind);
            }
        }
        // Some recorders name the class that implements a call, and not its interface. A marker
        // such as `Serializable` is then told from one by its subtypes' sharing few calls.
        let all_types = self.kind_counts(&pool.kinds).len();
        let received =
            shown_by.iter().filter(|&(&id, _)| *self.signatures[id].receiver() == Word::This);
        let uses: Vec<usize> = received.map(|(_, kinds)| self.kind_counts(kinds).len()).collect();
        let common: usize = uses.iter().filter(|&&types| 2 * types > all_types).sum();
        let is_cohesive = 3 * common >= uses.iter().sum();
        let is_own = |(signature, kinds): &(SignatureId, Kinds)| {
            let types = self.kind_counts(kinds);
            let declared = || kinds.iter().flat_map(|&kind| &self.kinds[kind].declared[signature]);
            let may_be_undeclared = self.signatures[*signature].message == Message::Callin
                || declared().all(|name| &**name == Word::This.text());
            let is_declared = declared().any(|name| *name == pool.name);
            let is_shared = types.len() > 1 && (is_declared || (may_be_undeclared && is_cohesive));
            types.contains_key(&*pool.name) || (is_shared && pool.is_spanned_by(kinds))
        };
        shown_by.into_iter().filter(is_own).map(|(signature, _)| signature).collect()
    }
}
