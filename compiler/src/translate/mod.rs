//! From a context-free grammar to a PEG with the same language: sections 3 to 5 of the paper.

mod prediction;

pub(crate) use prediction::{Conflict, Prediction, Rung};
