//! The paper's two natural semantics (section 2), written for clarity and not for speed.
//!
//! They are the oracle of the tests, and `check` runs both to confirm that reading a grammar as a
//! PEG loses a sentence. An input is a slice of symbols, and a suffix of it is a position.

#[cfg(test)]
pub(crate) mod bnf;
pub(crate) mod cfg;
pub(crate) mod peg;
