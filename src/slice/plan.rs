//! What the rules ask of the slicer.

use std::fmt;
use std::sync::Arc;

use super::hierarchy::{Hierarchy, lacks_package, means, tail};
use super::{Lens, Pattern};
use crate::base::{Map, OrderedMap, Problem, scanner::quote_dotted};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slicing {
    pub keep_super: bool,
    pub split_int: bool,
    pub split_null: bool,
}

impl Slicing {
    pub fn with(self, other: Self) -> Self {
        Self {
            keep_super: self.keep_super || other.keep_super,
            split_int: self.split_int || other.split_int,
            split_null: self.split_null || other.split_null,
        }
    }
}

/// What a `type` line says of one type: `type T`, or `type T as NAME`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block {
    pub type_name: Arc<str>,
    pub protocol: Option<Arc<str>>,
}

impl Block {
    pub fn unnamed(type_name: &str) -> Self {
        Self { type_name: type_name.into(), protocol: None }
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&quote_dotted(&self.type_name))?;
        self.protocol.iter().try_for_each(|name| write!(f, " as {name}"))
    }
}

/// The blocks that share one state for an object: all that cover it and have one name, or none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scope {
    pub protocol: Option<Arc<str>>,
    /// As the rules write them, in their order. Empty if there is no rule.
    pub types: Arc<[Arc<str>]>,
}

impl Scope {
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        let block =
            |name: &Arc<str>| Block { type_name: name.clone(), protocol: self.protocol.clone() };
        self.types.iter().map(block)
    }

    pub fn has(&self, block: &Block) -> bool {
        self.protocol == block.protocol && self.types.contains(&block.type_name)
    }
}

/// A `role` line.
#[derive(Clone, Debug, PartialEq)]
pub struct Tie {
    pub role: Arc<str>,
    /// Only objects of this type fill the role by this line.
    pub filler_type: Option<Arc<str>>,
    pub call: Pattern,
    /// The file and the line; `None` if it is built in.
    pub written_at: Option<(Arc<str>, u64)>,
}

impl fmt::Display for Tie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "role {}", self.role)?;
        self.filler_type.iter().try_for_each(|name| write!(f, ": {}", quote_dotted(name)))?;
        write!(f, " from {}", self.call)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Prohibition {
    pub call: Pattern,
    /// Empty if the rule does not say.
    pub throws: Arc<[Arc<str>]>,
}

/// What one block asks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Demand {
    pub slicing: Slicing,
    /// In a named protocol, all. Elsewhere, those that a plain slice would not serve.
    pub patterns: Vec<Pattern>,
    pub ties: Vec<Tie>,
    /// Those that bear on whether a throw is an ordinary failure.
    pub prohibitions: Vec<Prohibition>,
}

/// Equal plans give equal slices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub(super) slicing: Slicing,
    pub(super) hierarchy: Arc<Hierarchy>,
    demands: Vec<(Block, Demand)>,
    /// Indices of `demands`.
    by_tail: Map<Box<str>, Vec<usize>>,
    pub skips_unruled: bool,
}

/// One scope of an object, and the full names that its simple ones were taken for.
#[derive(Clone, Debug, Default)]
pub struct Cover {
    pub scope: Scope,
    pub(super) meanings: Vec<(Arc<str>, Arc<str>)>,
    demands: Vec<usize>,
}

impl Plan {
    pub fn new(slicing: Slicing, hierarchy: Arc<Hierarchy>, demands: Vec<(Block, Demand)>) -> Self {
        let mut by_tail = Map::<Box<str>, Vec<usize>>::default();
        for (index, (block, _)) in demands.iter().enumerate() {
            by_tail.entry(tail(&block.type_name).into()).or_default().push(index);
        }
        Self { slicing, hierarchy, demands, by_tail, skips_unruled: false }
    }

    /// The same slicing and subtypes, for other `demands`.
    pub fn with_demands(&self, demands: Vec<(Block, Demand)>) -> Self {
        Self::new(self.slicing, self.hierarchy.clone(), demands)
    }

    pub fn hierarchy(&self) -> &Hierarchy {
        &self.hierarchy
    }

    /// The same, but a plain slice of a trace that no rule covers is only counted.
    pub fn for_ruled_objects(&self) -> Self {
        Self { skips_unruled: true, ..self.clone() }
    }

    /// The scopes of an object that is all of `types`; the first is that of the unnamed blocks.
    /// Where `is_class` knows a name as a full one, it means nothing else.
    pub fn covers<'a>(
        &self,
        types: impl IntoIterator<Item = &'a Arc<str>>,
        is_class: impl Fn(&str) -> bool,
    ) -> Vec<Cover> {
        let mut matched: Vec<(usize, &Arc<str>)> = Vec::new();
        for full in types {
            for &index in self.by_tail.get(tail(full)).into_iter().flatten() {
                let written = &self.demands[index].0.type_name;
                if written == full || (means(written, full) && !is_class(written)) {
                    matched.push((index, full));
                }
            }
        }
        matched.sort_by_key(|&(index, _)| index);
        let mut covers =
            OrderedMap::<Option<Arc<str>>, Cover>::from_iter([(None, Cover::default())]);
        for (index, full) in matched {
            let block = &self.demands[index].0;
            let cover = covers.entry(block.protocol.clone()).or_default();
            if cover.demands.last() != Some(&index) {
                cover.demands.push(index);
            }
            if lacks_package(&block.type_name) && block.type_name != *full {
                cover.meanings.push((block.type_name.clone(), full.clone()));
            }
        }
        let complete = |(protocol, cover): (_, Cover)| {
            let types = cover.demands.iter().map(|&index| self.demands[index].0.type_name.clone());
            Cover { scope: Scope { protocol, types: types.collect() }, ..cover }
        };
        covers.into_iter().map(complete).collect()
    }

    /// The scope of an object of which only `block`'s type is known.
    pub fn scope_of(&self, block: &Block) -> Scope {
        let types = self.hierarchy.closure([block.type_name.clone()]);
        let mut scopes = self.covers(&types, |_| true).into_iter().map(|cover| cover.scope);
        scopes.find(|scope| scope.protocol == block.protocol).unwrap_or_default()
    }

    pub(super) fn lens(&self, cover: &Cover) -> Result<Lens, Problem> {
        let demands = cover.demands.iter().map(|&index| &self.demands[index].1);
        Lens::new(cover.scope.protocol.as_deref(), self.slicing, demands)
    }
}
