//! Parses with context-free grammars as published, by translating them to equivalent PEGs.

mod analysis;
mod grammar;
mod limits;
mod problem;
mod translate;

pub use limits::GrammarLimits;
