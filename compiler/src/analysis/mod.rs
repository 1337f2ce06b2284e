//! Facts about a grammar: what is nullable, what can come first or follow, and what conflicts.

pub(crate) mod graph;
pub(crate) mod nullable;
