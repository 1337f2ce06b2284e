//! Parses with context-free grammars as published, by translating them to equivalent PEGs.

mod analysis;
mod builder;
mod compile;
mod diagnostic;
mod diagram;
mod generate;
mod grammar;
mod lexer;
mod limits;
mod loaded;
mod lower;
mod normal;
mod notation;
mod parser;
mod print;
mod problem;
#[cfg(test)]
mod properties;
mod reference;
mod report;
mod source;
mod stored;
mod suggest;
mod translate;

pub use builder::{Builder, Method};
pub use diagnostic::{Diagnostic, GrammarError, Location};
pub use generate::Sentences;
pub use limits::GrammarLimits;
pub use llpeg_vm::{
    Cause, Engine, Error, Event, Expected, ExpectedKind, Input, Leaf, Limit, Limits, LoadError,
    Node, Program, Runner, Stats, SyntaxError, Tree, Visitor,
};
pub use loaded::Grammar;
pub use notation::{Notation, Terminals};
pub use parser::Parser;
pub use print::Target;
pub use report::{Class, Report};
pub use source::Source;
