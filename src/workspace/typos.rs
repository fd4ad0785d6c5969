//! Finds rules that match nothing although something close exists. Such a rule never fires, so
//! without a warning a typo would look like a sound result.

use std::cell::OnceCell;
use std::sync::Arc;

use super::Rulebook;
use crate::base::near::NearNames;
use crate::base::{Map, OrderedMap, OrderedSet, Place, Problem, Set, text::closest};
use crate::rules::{Origin, Rule, RuleId, is_pack_method};
use crate::slice::{Block, Group, Pattern, Signature, Word, lacks_package, means, tail};
use crate::trace::java::simple_name;

/// `groups` are all that are loaded, also those without rules.
pub fn typos<'a>(book: &'a Rulebook, groups: impl Iterator<Item = &'a Group>) -> Vec<Problem> {
    let is_written = |block: &&Block| {
        book.rules_of(block).iter().any(|&id| place_of(&book.set().info(id).origin).is_some())
    };
    let blocks: Vec<&Block> = book.blocks().filter(is_written).collect();
    if blocks.is_empty() && book.set().subtypes.is_empty() {
        return Vec::new();
    }
    let seen = Seen::new(book, groups);
    let mut search = Search {
        book,
        seen: &seen,
        blocks: &blocks,
        unruled: OnceCell::new(),
        found: OrderedSet::default(),
    };
    blocks.iter().for_each(|block| search.block(block));
    search.subtypes();
    search
        .found
        .into_iter()
        .map(|(file, line, cause)| Problem::new(file, Place::Line(line), cause))
        .collect()
}

fn place_of(origin: &Origin) -> Option<(&str, u64)> {
    if let Origin::File { name, line } = origin { Some((name, *line)) } else { None }
}

fn unseen_type(name: &str, near: &str) -> String {
    format!("nothing loaded has the type {name}; did you mean {near}?")
}

/// What is loaded.
struct Seen<'a> {
    groups: Vec<&'a Group>,
    /// By the last part of its name: each type, and the groups with objects of it.
    types: OrderedMap<Box<str>, OrderedMap<Arc<str>, OrderedSet<usize>>>,
}

impl<'a> Seen<'a> {
    fn new(book: &Rulebook, groups: impl Iterator<Item = &'a Group>) -> Self {
        let mut seen = Self { groups: groups.collect(), types: OrderedMap::default() };
        for (index, group) in seen.groups.iter().enumerate() {
            let mut known = Set::default();
            for class in group
                .slices
                .iter()
                .map(|slice| &slice.class)
                .filter(|class| known.insert(Arc::as_ptr(class)))
            {
                let told = [&group.name, &class.name].into_iter().chain(&class.supertypes);
                for name in book.hierarchy().closure(told.cloned()) {
                    seen.types
                        .entry(tail(&name).into())
                        .or_default()
                        .entry(name)
                        .or_default()
                        .insert(index);
                }
            }
        }
        seen
    }

    fn groups_of(&self, written: &str) -> Vec<&'a Group> {
        let namesakes = self.types.get(tail(written)).into_iter().flatten();
        let indices: OrderedSet<usize> = namesakes
            .filter(|(full, _)| means(written, full))
            .flat_map(|(_, groups)| groups)
            .copied()
            .collect();
        indices.into_iter().map(|index| self.groups[index]).collect()
    }
}

/// Some signatures, by method.
struct Alphabet<'a>(OrderedMap<&'a str, OrderedSet<&'a Signature>>);

impl<'a> Alphabet<'a> {
    fn of(groups: impl Iterator<Item = &'a Group>) -> Self {
        let mut by_method = OrderedMap::<_, OrderedSet<_>>::default();
        for signature in groups.flat_map(|group| &group.alphabet) {
            by_method.entry(signature.method()).or_default().insert(signature);
        }
        Self(by_method)
    }

    fn namesakes(&self, pattern: &Pattern) -> Vec<&'a Signature> {
        match pattern.exact_method() {
            Some(name) => self.0.get(name).into_iter().flatten().copied().collect(),
            None => self
                .0
                .iter()
                .filter(|(name, _)| pattern.matches_method(name))
                .flat_map(|(_, all)| all)
                .copied()
                .collect(),
        }
    }

    /// Those whose method is a slip of the pen away from the pattern's.
    fn misspelt(&self, pattern: &Pattern) -> impl Iterator<Item = &'a Signature> {
        let near =
            self.0.iter().filter(|(name, _)| is_slip(pattern, name)).flat_map(|(_, all)| all);
        near.copied().filter(|seen| seen.message == pattern.message())
    }
}

struct Search<'a> {
    book: &'a Rulebook,
    seen: &'a Seen<'a>,
    /// Those that a person wrote.
    blocks: &'a [&'a Block],
    /// The last parts of the names of seen types, and the types that the rules name themselves.
    unruled: OnceCell<(NearNames<'a>, Set<&'a str>)>,
    found: OrderedSet<(&'a str, u64, String)>,
}

impl<'a> Search<'a> {
    fn warn(&mut self, origin: &'a Origin, cause: String) {
        self.found.extend(place_of(origin).map(|(file, line)| (file, line, cause)));
    }

    fn block(&mut self, block: &'a Block) {
        let (book, set) = (self.book, self.book.set());
        let ids: Vec<RuleId> =
            book.rules_of(block).iter().copied().filter(|&id| book.in_force(id)).collect();
        // A miner writes what it has seen, but perhaps in other traces.
        let is_mined = |id: RuleId| {
            set.info(id).weights.as_ref().is_some_and(|weights| weights.iter().next().is_some())
        };
        let groups = self.seen.groups_of(&block.type_name);
        if groups.is_empty() {
            let near = |&id: &RuleId| Some((id, self.near_type(&block.type_name, is_mined(id))?));
            if let Some((id, near)) =
                ids.iter().find(|&&id| place_of(&set.info(id).origin).is_some()).and_then(near)
            {
                self.warn(&set.info(id).origin, unseen_type(&block.type_name, near));
            }
            return;
        }
        let stepped = Alphabet::of(groups.iter().copied().filter(|group| group.scope.has(block)));
        let plain =
            Alphabet::of(groups.iter().copied().filter(|group| group.scope.protocol.is_none()));
        let everything = OnceCell::new();
        let everything =
            || everything.get_or_init(|| Alphabet::of(self.seen.groups.iter().copied()));
        let rules: Vec<&Rule> = book.rules_of(block).iter().map(|&id| set.rule(id)).collect();
        let is_role = |word: &Word| {
            block.protocol.as_ref().is_some_and(|protocol| set.has_role(protocol, word.text()))
        };
        // The calls of a role are in the plain slices of another type, so only names are compared.
        let role_slip = |pattern: &Pattern| {
            let is_named = |seen: &&Signature| {
                rules
                    .iter()
                    .flat_map(|rule| rule.patterns())
                    .any(|other| other.matches_method(seen.method()))
            };
            let unseen = Some(everything()).filter(|all| all.namesakes(pattern).is_empty())?;
            unseen
                .misspelt(pattern)
                .find(|seen| !is_named(seen))
                .map(|seen| seen.method().to_owned())
        };
        let mut found = Vec::new();
        let mut is_matched = Map::<&Pattern, bool>::default();
        for &id in ids.iter().filter(|&&id| place_of(&set.info(id).origin).is_some()) {
            let rule = set.rule(id);
            for pattern in rule.patterns() {
                let matches =
                    || stepped.namesakes(pattern).iter().any(|seen| pattern.matches(seen));
                let near = if *is_matched.entry(pattern).or_insert_with(matches) {
                    None
                } else if pattern.words().any(is_role) {
                    role_slip(pattern)
                } else {
                    let is_known = |seen: &Signature| {
                        rules.iter().any(|other| is_twin(rule, pattern, other, seen))
                    };
                    likely_meaning(pattern, &plain, is_mined(id), is_known)
                };
                found.extend(near.map(|near| (&set.info(id).origin, pattern, near)));
            }
        }
        for role in set.roles(block).iter().filter(|role| place_of(&role.origin).is_some()) {
            found
                .extend(role_slip(&role.tie.call).map(|near| (&role.origin, &role.tie.call, near)));
            if let Some(name) = &role.tie.filler_type
                && self.seen.groups_of(name).is_empty()
                && let Some(near) = self.near_type(name, false)
            {
                self.warn(&role.origin, unseen_type(name, near));
            }
        }
        for (origin, pattern, near) in found {
            self.warn(
                origin,
                format!("`{pattern}` matches nothing loaded; did you mean `{near}`?"),
            );
        }
    }

    fn subtypes(&mut self) {
        let set = self.book.set();
        for (fact, origin) in &set.subtypes {
            let is_seen = !self.seen.groups_of(&fact.name).is_empty();
            let is_ruled = || {
                self.book.blocks().any(|block| {
                    means(&block.type_name, &fact.supertype)
                        || means(&fact.supertype, &block.type_name)
                })
            };
            let cause = match is_seen {
                false => self.near_type(&fact.name, true).map(|near| unseen_type(&fact.name, near)),
                true if is_ruled() => None,
                true => closest(
                    &fact.supertype,
                    self.book
                        .blocks()
                        .flat_map(|block| [&block.type_name, simple_name(&block.type_name)]),
                )
                .map(|near| {
                    format!("no rule is for the type {}; did you mean {near}?", fact.supertype)
                }),
            };
            cause.into_iter().for_each(|cause| self.warn(origin, cause));
        }
    }

    /// A seen type without rules that `name` is a slip for, or that has its simple name. A name
    /// that `has_kin`, as one that is mined or in a list of subtypes, is often near others by right.
    fn near_type(&self, name: &str, has_kin: bool) -> Option<&'a str> {
        let (tails, ruled) = self.unruled.get_or_init(|| {
            let supertypes = self.book.set().subtypes.keys().map(|fact| &*fact.supertype);
            let ruled = self.blocks.iter().map(|block| &*block.type_name).chain(supertypes);
            (NearNames::new(self.seen.types.keys().map(|tail| &**tail)), ruled.collect())
        });
        let near = tails.near(tail(name)).into_iter().flat_map(|tail| self.seen.types[tail].keys());
        let unruled: Vec<&str> =
            near.map(|full| &**full).filter(|full| !ruled.contains(full)).collect();
        let is_namesake = |seen: &&str| match lacks_package(name) {
            true => true,
            false => simple_name(seen).eq_ignore_ascii_case(simple_name(name)),
        };
        let slip = closest(name, unruled.iter().copied())
            .filter(|near| !has_kin || is_letter_slip(name, near));
        slip.or_else(|| unruled.into_iter().find(is_namesake).filter(|_| !has_kin))
    }
}

/// What a pattern that matches nothing, and that names no role, was likely meant to be.
fn likely_meaning(
    pattern: &Pattern,
    seen: &Alphabet<'_>,
    is_mined: bool,
    is_known: impl Fn(&Signature) -> bool,
) -> Option<String> {
    let (shape, namesakes) = (pattern.shape(), seen.namesakes(pattern));
    if !pattern.words().any(|word| matches!(word, Word::This | Word::Rest)) {
        // It cannot match anything, whatever is loaded.
        let general = || format!("{} this.{}(..)", shape.keyword(), shape.method());
        return Some(namesakes.first().map_or_else(general, ToString::to_string));
    }
    let is_slip = |seen: &&Signature| {
        seen.receiver() == shape.receiver()
            && (!is_mined || is_letter_slip(shape.method(), seen.method()))
    };
    let variants = namesakes.into_iter().filter(|seen| !is_mined && is_variant(pattern, seen));
    variants
        .chain(seen.misspelt(pattern).filter(is_slip))
        .find(|seen| !is_known(seen))
        .map(ToString::to_string)
}

fn is_slip(pattern: &Pattern, method: &str) -> bool {
    let written = pattern.shape().method();
    let is_accessor_pair = written.strip_prefix(['g', 's']).is_some_and(|rest| {
        rest.starts_with("et") && method.strip_prefix(['g', 's']) == Some(rest)
    });
    match written.strip_suffix('*').filter(|stem| stem.len() >= 3) {
        _ if pattern.matches_method(method) || is_accessor_pair => false,
        // So short a stem is near many names, so only a letter left out of it counts.
        Some(stem) if stem.len() == 3 => {
            method.as_bytes().first_chunk().is_some_and(|&[a, b, c, d]| {
                [[a, c, d], [a, b, d]].iter().any(|short| short == stem.as_bytes())
            })
        }
        Some(stem) => (stem.len() - 1..=stem.len() + 1)
            .any(|length| closest(stem, method.get(..length)).is_some()),
        // Real names can be that near each other, as `onAttach` and `onDetach` are.
        None => {
            closest(written, [method]).is_some()
                && !(is_pack_method(written) && is_pack_method(method))
        }
    }
}

/// A slip that two real names hardly differ by: letters swapped, or one left out of a long word.
fn is_letter_slip(written: &str, seen: &str) -> bool {
    let letters = |name: &str| {
        let mut letters = name.to_lowercase().into_bytes();
        letters.sort_unstable();
        letters
    };
    let is_inner_gap =
        written.len() + 1 == seen.len() && written.len() >= 5 && !seen.starts_with(written);
    !written.contains(|c: char| c.is_ascii_digit())
        && (letters(written) == letters(seen) || is_inner_gap)
}

/// Whether `seen` has the pattern's method, and differs in one of: kind, receiver, parameters.
fn is_variant(pattern: &Pattern, seen: &Signature) -> bool {
    let shape = pattern.shape();
    // Another value is simply another case.
    let agrees = |(ours, theirs): (&Word, &Word)| ours == theirs || matches!(ours, Word::Value(_));
    let same_params = (pattern.has_rest() && shape.params().len() == 1)
        || (shape.params().len() == seen.params().len()
            && shape.params().zip(seen.params()).all(agrees));
    match (shape.message == seen.message, shape.receiver() == seen.receiver()) {
        (true, true) => !same_params && !pattern.matches_call(seen),
        (true, false) | (false, true) => same_params && !pattern.matches_call(seen),
        (false, false) => false,
    }
}

/// Whether `other` is `rule` with `seen` in the place of `pattern`, with either effect. Then the
/// author knows both, as with `onAttach` and `onDetach`, or two overloads.
fn is_twin(rule: &Rule, pattern: &Pattern, other: &Rule, seen: &Signature) -> bool {
    let agrees = |ours: &Pattern, theirs: &Pattern| {
        if ours == pattern { theirs.matches_call(seen) } else { ours == theirs }
    };
    rule.trigger.is_some() == other.trigger.is_some()
        && rule.patterns().zip(other.patterns()).all(|(ours, theirs)| agrees(ours, theirs))
}
