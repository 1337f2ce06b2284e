//! Parses with context-free grammars as published, by translating them to equivalent PEGs.

mod analysis;
mod builder;
mod diagnostic;
mod grammar;
mod lexer;
mod limits;
mod loaded;
mod normal;
mod notation;
mod problem;
mod reference;
mod source;
mod suggest;
mod translate;

pub use builder::{Builder, Method};
pub use diagnostic::{Diagnostic, GrammarError, Location};
pub use limits::GrammarLimits;
pub use loaded::Grammar;
pub use notation::{Notation, Terminals};
pub use source::Source;
