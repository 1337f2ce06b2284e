//! What the compiler hands to the VM. Not part of the stable interface.

mod lookahead;
pub mod wire;

pub use crate::lexer::{Lexer, LexerCommand, LexerNode};
pub use lookahead::{END, Edge, Lookahead, State};
