//! What the compiler hands to the VM. Not part of the stable interface.

mod disassemble;
pub(crate) mod format;
mod instruction;
mod lookahead;
mod module;
mod verify;
pub mod wire;

pub use crate::lexer::{Lexer, LexerCommand, LexerNode, Probe};
pub use instruction::Instruction;
pub use lookahead::{END, Edge, Lookahead, State};
pub use module::{
    Alphabet, Entry, Expectation, ExpectedId, LookaheadId, Module, NameId, Pc, Scope, ScopeId, Set,
    SetId,
};

/// Verifies `module`, and makes it ready to run.
pub fn assemble(module: Module) -> Result<crate::Program, wire::Malformed> {
    crate::Program::new(module)
}
