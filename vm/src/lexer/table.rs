//! The DFA as a table, and the loop that most tokens take.

use alloc::vec::Vec;

use super::munch::{Automaton, Step};
use super::{Lexer, ScanLimits, Stop};

// A state is the offset of its row. A row has these cells, then the next state for each class.
/// What a match that ends here is: a token kind, [`SKIPPED`], [`COMMANDS`] or [`REJECTED`].
pub(super) const VERDICT: usize = 0;
/// The `Return` node that accepts here, unless the verdict is [`REJECTED`].
pub(super) const ACCEPT: usize = 1;
/// An index into [`Table::loops`], or one past them all if no byte leads back to this state.
pub(super) const LOOP: usize = 2;
/// The column of bytes that are not ASCII. It holds [`UNKNOWN`]: they must be decoded first.
pub(super) const NOT_ASCII: usize = 3;
pub(super) const CLASSES: usize = 4;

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
    /// The cell of a row that each byte selects.
    pub columns: [u32; 256],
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
    #[inline(never)]
    pub fn plain_tokens(
        &self,
        lexer: &Lexer,
        text: &str,
        (mut start, mode): (usize, u32),
        batch: &mut Batch,
    ) -> (usize, usize) {
        let first = self.starts[mode as usize];
        let mut count = 0;
        while first >= FIRST_ROW
            && count < Batch::ROOM
            && let Some((state, end)) = self.run(lexer, text, start, first)
        {
            let verdict = self.cells[state as usize + VERDICT];
            if verdict > SKIPPED || end == start {
                break;
            }
            batch.kinds[count] = verdict as u16;
            batch.spans[count] = (start as u32, end as u32);
            count += usize::from(verdict != SKIPPED);
            start = end;
        }
        (count, start)
    }

    /// The state and position at which no rule can go on, if the table and the text reach that far.
    #[inline(always)]
    fn run(&self, lexer: &Lexer, text: &str, start: usize, first: u32) -> Option<(u32, usize)> {
        let (cells, bytes) = (&self.cells[..], text.as_bytes());
        let (mut state, mut position) = (first, start);
        loop {
            let column = self.columns[usize::from(*bytes.get(position)?)];
            let (next, width) = match cells[state as usize + column as usize] {
                UNKNOWN => self.decode(lexer, text.get(position..)?, state)?,
                next => (next, 1),
            };
            if next == DEAD {
                return Some((state, position));
            }
            (state, position) = (next, position + width);
            if let Some(stays) = self.loops.get(cells[state as usize + LOOP] as usize) {
                position = end_of_loop(stays, bytes, position)?;
            }
        }
    }

    /// The next state for the first character of `text`, and its length.
    #[cold]
    fn decode(&self, lexer: &Lexer, text: &str, state: u32) -> Option<(u32, usize)> {
        let character = text.chars().next()?;
        let next = self.cells[state as usize + CLASSES + lexer.class_of(character.into()) as usize];
        (next != UNKNOWN).then_some((next, character.len_utf8()))
    }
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
