//! The virtual machine that runs grammars compiled by `llpeg`.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[doc(hidden)]
pub mod bytecode;
mod lexer;
