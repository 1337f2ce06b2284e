//! A warm runner allocates nothing.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use llpeg::{Builder, Engine, Input, Parser};

use crate::{EXPONENTIAL_PEG, LIST, PALINDROME, compile, nested};

thread_local! {
    /// By thread, since other tests run meanwhile.
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes to `System` unchanged, and counting neither allocates nor panics.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get().wrapping_add(1));
        // SAFETY: the caller keeps the contract of `GlobalAlloc`, which is also `System`'s.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get().wrapping_add(1));
        // SAFETY: as in `alloc`.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: `System` made the block, with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

/// The allocations of each of five calls.
fn allocations(mut work: impl FnMut()) -> [usize; 5] {
    std::array::from_fn(|_| {
        let before = ALLOCATIONS.get();
        work();
        ALLOCATIONS.get() - before
    })
}

#[track_caller]
fn assert_settles<'i>(parser: &Parser, input: impl Into<Input<'i>>) {
    let input = input.into();
    for engine in [Engine::Vm, Engine::Packrat] {
        let mut runner = parser.runner().engine(engine);
        let matching = allocations(|| assert_eq!(runner.is_match(input), Ok(true)));
        assert_eq!(matching[2..], [0; 3], "is_match on {engine:?}");

        let mut runner = parser.runner().engine(engine);
        let parsing = allocations(|| assert!(runner.parse(input).is_ok()));
        assert!(parsing[0] > 0, "a cold parse is counted");
        assert_eq!(parsing[2..], [0; 3], "parse on {engine:?}");
    }
}

#[test]
fn not_for_characters() {
    assert_settles(&compile(LIST), &nested("[a,", "b", "]", 2000));
    assert_settles(&compile(EXPONENTIAL_PEG), &nested("(n-n)+", "n", "", 500));
}

#[test]
fn not_for_the_tokens_of_a_lexer() {
    let grammar = "grammar G; e : e '+' e | '(' e ')' | N ; N : [0-9]+ ; S : ' ' -> skip ;";
    assert_settles(&compile(grammar), &nested("( 1 + ", "23", " )", 500));
}

#[test]
fn not_for_the_tokens_of_the_host() {
    let parser = Builder::new().tokens(["(", ")"]).build("s ::= ('(' s ')')*").unwrap();
    assert_settles(&parser, Input::tokens(&[[0; 500], [1; 500]].concat()));
}

#[test]
fn not_for_unproven_choices() {
    assert_settles(&compile(PALINDROME), &nested("ab", "", "ba", 200));
    // These two need the chart: one backtracks too much, and one has no loop for its recursion.
    assert_settles(&compile("s ::= 'a' s s 'b' | 'a' s | ''"), &"a".repeat(30));
    assert_settles(&compile("s ::= s '+' s | 'n'"), &nested("n+", "n", "", 20));
}

#[test]
fn not_to_reject_or_to_walk_a_tree() {
    let parser = compile(LIST);
    let (mut runner, input) = (parser.runner(), nested("[a,", "b", "]", 100));
    let rejecting = allocations(|| assert_eq!(runner.is_match(&input[..350]), Ok(false)));
    assert_eq!(rejecting[2..], [0; 3]);

    let tree = runner.parse(&input).unwrap();
    let words = || tree.root().descendants().filter(|node| node.rule() == "word");
    let walking =
        allocations(|| assert_eq!(words().filter(|word| word.text() == "a").count(), 100));
    assert_eq!(walking, [0; 5]);
}
