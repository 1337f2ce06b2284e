//! One reader per notation, and what makes a valid grammar of their output.

use crate::builder::Options;
use crate::grammar::{Alphabet, Grammar};
use crate::loaded::Partition;
use crate::problem::Problem;
use crate::source::Source;

/// A way of writing grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// W3C's EBNF, and also ISO 14977, classic BNF and textbook spellings. Over code points.
    Ebnf,
    /// RFC 5234 with RFC 7405. Over bytes, or code points if some value is above 0xFF.
    Abnf,
    /// ANTLR 4. Over the tokens of the grammar's own lexer.
    Antlr,
    /// Ford's parsing expression grammars. Over code points, unless the file says otherwise.
    Peg,
}

/// What a grammar's terminals stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Terminals {
    /// Bytes. The input need not be text.
    Bytes,
    /// Unicode code points. The input is UTF-8.
    CodePoints,
}

pub(crate) fn keep_given(_sources: &mut Vec<Source>, _options: &Options) {}

pub(crate) struct Loader<'a> {
    pub sources: &'a mut Vec<Source>,
    pub options: &'a Options,
    pub warnings: &'a mut Vec<Problem>,
}

impl Loader<'_> {
    pub fn notation(&self) -> Result<Notation, Problem> {
        Ok(self.options.notation.unwrap_or(Notation::Ebnf))
    }

    pub fn grammar(&mut self, notation: Notation) -> Result<Grammar, Vec<Problem>> {
        Err(Problem::new(format!("there is no reader for {notation:?} yet")).into())
    }

    pub fn partition(&mut self, _alphabet: &Alphabet) -> Result<Option<Partition>, Vec<Problem>> {
        Ok(None)
    }
}
