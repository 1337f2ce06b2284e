//! The DFA as a table, and the loop that most tokens take.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::munch::{Automaton, Step};
use super::{Lexer, ScanLimits, Stop};

// A state is the offset of its row. A row has these cells, then the next state for each class.
/// What a match that ends here is: a token kind, [`SKIPPED`], [`COMMANDS`] or [`REJECTED`].
pub(super) const VERDICT: usize = 0;
/// The `Return` node that accepts here, unless the verdict is [`REJECTED`].
pub(super) const ACCEPT: usize = 1;
/// An index into [`Table::loops`], or one past them all if this state has no long runs.
pub(super) const LOOP: usize = 2;
pub(super) const CLASSES: usize = 3;

// What stands for the next state where there is none. No row starts this low.
pub(super) const DEAD: u32 = 0;
pub(super) const UNKNOWN: u32 = 1;
pub(super) const FIRST_ROW: u32 = 2;

pub(super) const SKIPPED: u32 = 1 << 16;
pub(super) const COMMANDS: u32 = SKIPPED + 1;
pub(super) const REJECTED: u32 = SKIPPED + 2;

/// For each byte, whether it leads back to the same state.
pub(super) type Loop = [bool; 256];

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub cells: Vec<u32>,
    /// The cell of a row that each ASCII character selects.
    pub columns: [u32; 0x80],
    pub loops: Vec<Loop>,
    /// By mode.
    pub starts: Vec<u32>,
}

/// Tokens on their way to the arena. With its room fixed, to add one takes no branch.
pub(super) struct Batch {
    pub kinds: [u16; Batch::ROOM],
    pub spans: [(u32, u32); Batch::ROOM],
}

impl Batch {
    pub const ROOM: usize = 128;
    pub const EMPTY: Batch = Batch { kinds: [0; Batch::ROOM], spans: [(0, 0); Batch::ROOM] };
}

impl Table {
    pub fn class_of(&self, symbol: u32, lexer: &Lexer) -> u32 {
        match symbol {
            0..0x80 => self.columns[symbol as usize] - CLASSES as u32,
            _ => lexer.class_of(symbol),
        }
    }

    /// Fills `batch` for as long as matches are plain: they need neither backing up nor commands,
    /// and are not at the end of the text. Gives the number of tokens, and where it stopped.
    ///
    /// Where a token ends is what a processor cannot guess. So the byte that ends one is looked up
    /// in the start state too, and the loop selects between the two results without a branch.
    #[inline(never)]
    pub fn plain_tokens(
        &self,
        lexer: &Lexer,
        text: &str,
        (mut start, mode): (usize, u32),
        batch: &mut Batch,
    ) -> (usize, usize) {
        let first = self.starts[mode as usize];
        let (cells, bytes) = (&self.cells[..], text.as_bytes());
        let (mut state, mut position, mut count) = (first, start, 0);
        while state >= FIRST_ROW
            && count < Batch::ROOM
            && let Some(&byte) = bytes.get(position)
        {
            let (column, width) = match byte {
                ..0x80 => (self.columns[usize::from(byte)] as usize, 1),
                _ => decode(lexer, &text[position..]),
            };
            let column = &cells[column..];
            let (onward, afresh) = (column[state as usize], column[first as usize]);
            let (verdict, run) = (cells[state as usize + VERDICT], cells[state as usize + LOOP]);
            let ends = onward == DEAD;
            if select_unpredictable(ends, verdict, 0) > SKIPPED || position == start && ends {
                break;
            }
            batch.kinds[count] = verdict as u16;
            batch.spans[count] = (start as u32, position as u32);
            count += usize::from(ends & (verdict != SKIPPED));
            start = select_unpredictable(ends, position, start);
            position += width;
            if let Some(stays) =
                self.loops.get(select_unpredictable(onward == state, run, u32::MAX) as usize)
            {
                let Some(end) = end_of_loop(stays, bytes, position) else { break };
                position = end;
            }
            state = select_unpredictable(ends, afresh, onward);
        }
        (count, start)
    }
}

/// The column of the first character of `text`, and its length.
#[cold]
fn decode(lexer: &Lexer, text: &str) -> (usize, usize) {
    let character = text.chars().next().unwrap_or_default();
    (CLASSES + lexer.class_of(character.into()) as usize, character.len_utf8())
}

/// While the state stays the same, no look-up has to wait for the one before it. Tokens are too
/// short for vector instructions to pay: an unrolled loop measures twice as fast.
#[inline(always)]
fn end_of_loop(stays: &Loop, bytes: &[u8], mut position: usize) -> Option<usize> {
    loop {
        for &byte in bytes.get(position..)?.first_chunk::<8>()? {
            if !stays[usize::from(byte)] {
                return Some(position);
            }
            position += 1;
        }
    }
}

impl Automaton for &Table {
    fn start(&mut self, mode: u32, _: &mut ScanLimits) -> Result<Step, Stop> {
        Ok(step_to(self.starts[mode as usize]))
    }

    fn step(&mut self, state: u32, class: u32, _: &mut ScanLimits) -> Result<Step, Stop> {
        Ok(step_to(self.cells[state as usize + CLASSES + class as usize]))
    }

    fn accept(&self, state: u32) -> Option<u32> {
        let row = &self.cells[state as usize..];
        (row[VERDICT] != REJECTED).then_some(row[ACCEPT])
    }

    fn identity(&self, state: u32) -> u64 {
        state.into()
    }
}

fn step_to(cell: u32) -> Step {
    match cell {
        DEAD => Step::Dead,
        UNKNOWN => Step::Unknown,
        state => Step::To(state),
    }
}
