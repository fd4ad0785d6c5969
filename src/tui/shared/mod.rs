//! What several views and tools say, or look up, in the same way.

pub mod code;
pub mod glossary;
pub mod marks;
pub mod names;
pub mod order;
pub mod paths;
pub mod query;
pub mod routes;
