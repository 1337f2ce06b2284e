//! Reads threaded code for the interpreter, without bounds checks.

#![allow(unsafe_code)]

use super::span::Description;
use crate::link::Threaded;
use crate::link::ops::{Op, Target, step};

/// A byte or a token kind.
pub(super) trait Unit: Copy + Into<u32> {
    /// Its column, in rows of `columns` entries.
    fn column(self, columns: usize) -> usize;
    /// `units`, if they are bytes.
    fn bytes(units: &[Self]) -> &[u8];
}

impl Unit for u8 {
    #[inline(always)]
    fn column(self, _: usize) -> usize {
        self.into()
    }

    #[inline(always)]
    fn bytes(units: &[u8]) -> &[u8] {
        units
    }
}

impl Unit for u16 {
    #[inline(always)]
    fn column(self, columns: usize) -> usize {
        usize::from(self).min(columns - 1)
    }

    #[inline(always)]
    fn bytes(_: &[u16]) -> &[u8] {
        &[]
    }
}

/// Threaded code, read without bounds checks.
///
/// Invariant, established by the linker: a target points at a whole op of the kind that it names,
/// and each word of that op is what [`Op`] says. Callers read only the words of the op that they
/// dispatched on, and index rows only by [`Unit::column`].
#[derive(Clone, Copy)]
pub(super) struct Code<'r>(&'r [u32]);

impl<'r> Code<'r> {
    #[inline(always)]
    pub fn new(threaded: &'r Threaded) -> Self {
        Code(threaded.words())
    }

    #[inline(always)]
    pub fn word(self, index: usize) -> u32 {
        debug_assert!(index < self.0.len());
        // SAFETY: by the invariant of `Code`, `index` lies within an op.
        unsafe { *self.0.get_unchecked(index) }
    }

    #[inline(always)]
    pub fn target(self, index: usize) -> Target {
        Target(self.word(index))
    }

    /// The column is added first. It is known early, and each row waits for the one before it.
    #[inline(always)]
    pub fn entry(self, row: usize, column: usize) -> Target {
        debug_assert!(row + column < self.0.len());
        // SAFETY: by the invariant of `Code`, the entry lies within the op or row at `row`.
        Target(unsafe { *self.0.as_ptr().add(column).add(row) })
    }

    #[inline(always)]
    pub fn wide(self, index: usize) -> u64 {
        u64::from(self.word(index)) | u64::from(self.word(index + 1)) << 32
    }

    #[inline(always)]
    pub fn span(self, step: usize) -> &'r Description {
        debug_assert!(step + step::ROW <= self.0.len());
        // SAFETY: by the invariant of `Code`, a step holds a description at `SPAN`.
        unsafe { &*self.0.as_ptr().add(step + step::SPAN).cast() }
    }

    #[inline(always)]
    pub fn op(self, target: Target) -> Op {
        debug_assert!(target.tag() <= Op::Foreign as u8);
        // SAFETY: the linker makes every target from an `Op`, and the loop clears the peek flag
        // of a table entry before it dispatches on it.
        unsafe { core::mem::transmute::<u8, Op>(target.tag()) }
    }
}
