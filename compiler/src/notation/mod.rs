//! One reader per notation, and what makes a valid grammar of their output.
//!
//! ```text
//! text --ebnf, abnf, peg--> draft --scope, terminals, difference--> grammar --validate
//! ```

mod abnf;
mod antlr;
mod assemble;
mod cursor;
mod detect;
mod difference;
mod draft;
mod ebnf;
mod imports;
mod load;
mod peg;
mod scope;
mod terminals;

use std::fmt;

pub(crate) use load::{Loader, keep_given};

use crate::grammar::Alphabet;
use crate::problem::Problem;

/// How many errors, or warnings, are reported before the rest are only counted.
const MOST_REPORTED: usize = 20;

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

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Notation::Ebnf => "EBNF",
            Notation::Abnf => "ABNF",
            Notation::Antlr => "ANTLR",
            Notation::Peg => "PEG",
        })
    }
}

impl Terminals {
    fn alphabet(self) -> Alphabet {
        match self {
            Terminals::Bytes => Alphabet::Bytes,
            Terminals::CodePoints => Alphabet::CodePoints,
        }
    }
}

/// The first problems, and how many more there are.
pub(crate) fn abridged(mut problems: Vec<Problem>) -> Vec<Problem> {
    if problems.len() > MOST_REPORTED {
        let more = problems.split_off(MOST_REPORTED).len();
        problems.push(Problem::new(format!("and {more} more")));
    }
    problems
}
