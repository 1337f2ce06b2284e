//! From a context-free grammar to a PEG with the same language: sections 3 to 5 of the paper.

mod copies;
pub(crate) mod flatten;
pub(crate) mod ladder;
mod prediction;

pub(crate) use prediction::{Conflict, Prediction, Rung};
