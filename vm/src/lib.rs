//! The virtual machine that runs grammars compiled by [`llpeg`](https://docs.rs/llpeg).
//!
//! Depend on this crate alone to run a program that `llpeg compile` wrote ahead of time. It knows
//! nothing about grammars, and without its `std` feature it needs only `alloc`.
//!
//! ```no_run
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let program = llpeg_vm::Program::from_bytes(&std::fs::read("json.llpb")?)?;
//! assert!(program.is_match("[1, 2]"));
//! for node in program.parse("[1, 2]")?.nodes() {
//!     println!("{} {:?}", node.rule(), node.span());
//! }
//! # Ok(()) }
//! ```

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod arena;
#[doc(hidden)]
pub mod bytecode;
mod chart;
mod error;
mod explain;
mod input;
mod job;
mod lexer;
mod limits;
mod link;
mod program;
mod run;
mod runner;
mod search;
mod trace;
mod tree;
mod windows;

pub use error::{Cause, Error, Expected, ExpectedKind, LoadError, SyntaxError};
pub use input::Input;
pub use limits::{Limit, Limits, Stats};
pub use program::Program;
pub use runner::{Engine, Runner};
pub use trace::Event;
pub use tree::{Leaf, Node, Tree, Visitor};
