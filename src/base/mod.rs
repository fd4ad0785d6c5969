//! What every layer needs to treat files well: decoding, limits, problems and safe text.

pub mod blocks;
pub mod decode;
pub mod environment;
pub mod excerpt;
pub mod limits;
pub mod lines;
pub mod near;
pub mod problem;
pub mod progress;
pub mod relay;
pub mod save;
pub mod scanner;
pub mod stream;
pub mod text;

pub use problem::{Place, Problem, Warnings};

pub type Map<K, V> = foldhash::HashMap<K, V>;
pub type Set<T> = foldhash::HashSet<T>;
/// Keeps insertion order, so that output never depends on a hash seed.
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, foldhash::fast::RandomState>;
pub type OrderedSet<T> = indexmap::IndexSet<T, foldhash::fast::RandomState>;
