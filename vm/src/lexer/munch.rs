//! The longest match, in linear time.
//!
//! To know that a match is the longest, a lexer reads on until no rule can match, and backs up.
//! In `/* /* /* ...` it would read to the end from every `/`. So it remembers the pairs of state
//! and position from which nothing was accepted, and stops when it meets one again.

use bumpalo::Bump;

use super::{ArenaSet, ArenaVec, ScanLimits, Scanner, Stop};
use crate::bytecode::END;

/// A DFA over classes, which may be incomplete.
pub(super) trait Automaton {
    fn start(&mut self, mode: u32, limits: &mut ScanLimits) -> Result<Step, Stop>;
    fn step(&mut self, state: u32, class: u32, limits: &mut ScanLimits) -> Result<Step, Stop>;
    /// The `Return` node of the rule that has matched.
    fn accept(&self, state: u32) -> Option<u32>;
    /// A number that no other state has or will have.
    fn identity(&self, state: u32) -> u64;
}

pub(super) enum Step {
    To(u32),
    /// No rule can match.
    Dead,
    /// This part of the automaton was not built.
    Unknown,
}

pub(super) enum Munch {
    /// The text up to `end` is accepted at the `Return` node `node`.
    Match {
        node: u32,
        end: usize,
    },
    Nothing,
    Unknown,
}

/// Only the first position in each block of this many bytes is remembered.
const BLOCK: usize = 32;

/// A state's identity, and a position.
type Checkpoint = (u64, usize);

pub(super) struct Muncher<'a, A> {
    automaton: A,
    /// The checkpoints passed since the last accepting state.
    trail: ArenaVec<'a, Checkpoint>,
    hopeless: ArenaSet<'a, Checkpoint>,
    /// The farthest position in `hopeless`.
    horizon: usize,
}

impl<'a, A: Automaton> Muncher<'a, A> {
    pub fn new(automaton: A, arena: &'a Bump) -> Self {
        let (trail, hopeless) = (ArenaVec::new_in(arena), ArenaSet::new_in(arena));
        Muncher { automaton, trail, hopeless, horizon: 0 }
    }

    /// Whether an earlier match read past `position` in vain. If so, only this muncher can match
    /// from there without reading it all again.
    pub fn has_read_past(&self, position: usize) -> bool {
        position < self.horizon
    }

    pub fn longest(
        &mut self,
        scanner: &Scanner,
        text: &str,
        (start, mode): (usize, u32),
        limits: &mut ScanLimits,
    ) -> Result<Munch, Stop> {
        let characters = text[start..].chars().map(|next| (u32::from(next), next.len_utf8()));
        let mut symbols = characters.chain([(END, 0)]);
        let (mut position, mut block) = (start, start / BLOCK);
        let mut longest = Munch::Nothing;
        let mut step = self.automaton.start(mode, limits)?;
        self.trail.clear();
        while let Step::To(state) = step {
            if let Some(node) = self.automaton.accept(state) {
                longest = Munch::Match { node, end: position };
                self.trail.clear();
            } else if position / BLOCK != block && !self.pass(state, position, limits)? {
                break;
            }
            block = position / BLOCK;
            let Some((symbol, width)) = symbols.next() else { break };
            position += width;
            let class = scanner.table.class_of(symbol, &scanner.lexer);
            step = self.automaton.step(state, class, limits)?;
        }
        limits.spend(position - start + 1)?;
        if let Step::Unknown = step {
            return Ok(Munch::Unknown);
        }
        self.give_up_trail(limits).map(|()| longest)
    }

    /// Notes a checkpoint, and says whether anything may be accepted after it.
    fn pass(&mut self, state: u32, position: usize, limits: &mut ScanLimits) -> Result<bool, Stop> {
        let checkpoint = (self.automaton.identity(state), position);
        if position <= self.horizon && self.hopeless.contains(&checkpoint) {
            return Ok(false);
        }
        if self.trail.len() == self.trail.capacity() {
            limits.allocate_bytes(2 * size_of_val(&self.trail[..]))?;
        }
        self.trail.push(checkpoint);
        Ok(true)
    }

    fn give_up_trail(&mut self, limits: &mut ScanLimits) -> Result<(), Stop> {
        if let Some(&(_, farthest)) = self.trail.last() {
            limits.allocate::<Checkpoint>(self.trail.len())?;
            self.hopeless.extend(self.trail.iter().copied());
            self.horizon = self.horizon.max(farthest);
        }
        Ok(())
    }
}
