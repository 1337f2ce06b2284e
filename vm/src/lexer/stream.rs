//! The loop that most tokens take.
//!
//! Where a token ends is what a processor cannot guess, so this loop does not branch there. Its
//! automaton never stops: the byte that ends one token moves to where it leads in the next.

use alloc::{vec, vec::Vec};
use core::hint::select_unpredictable;

use super::Lexer;
use super::table::{CLASSES, DEAD, FIRST_ROW, LOOP, Loop, SKIPPED, Table, VERDICT};

// An action is the kind of the token that ends before this character, and these flags.
/// The parser sees that token.
const EMITS: u32 = 1 << 16;
const ENDS: u32 = 1 << 17;
/// A long run may follow.
const RUNS: u32 = 1 << 18;
/// The character is not ASCII, and must be decoded to find its column.
const DECODES: u32 = 1 << 19;
/// The token needs backing up or commands, or leaves the table.
const STOPS: u32 = 1 << 20;

#[derive(Clone, Copy, Debug)]
struct Move {
    next: u32,
    action: u32,
}

const STOP: Move = Move { next: DEAD, action: STOPS };

#[derive(Clone, Debug)]
pub(super) struct Stream {
    /// One for each cell of the table.
    moves: Vec<Move>,
    /// By byte. Those that are not ASCII select the first cell of a row.
    columns: [u32; 256],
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

impl Stream {
    pub fn new(table: &Table, classes: usize) -> Stream {
        let mut moves = vec![STOP; table.cells.len()];
        // The start state that each state was reached from. One that two modes share gets none.
        let mut firsts = vec![None; table.cells.len() / (CLASSES + classes) + 1];
        for &first in table.starts.iter().filter(|&&first| first >= FIRST_ROW) {
            let mut pending = vec![first];
            while let Some(state) = pending.pop() {
                let (row, known) = (
                    state as usize,
                    &mut firsts[(state - FIRST_ROW) as usize / (CLASSES + classes)],
                );
                let restart = match *known {
                    None => first,
                    Some(other) if other != first && other != DEAD => DEAD,
                    Some(_) => continue,
                };
                *known = Some(restart);
                moves[row] = Move { next: DEAD, action: DECODES };
                for column in CLASSES..CLASSES + classes {
                    moves[row + column] = Move::new(table, state, column, restart);
                    let next = table.cells[row + column];
                    if next >= FIRST_ROW && next != state && pending.last() != Some(&next) {
                        pending.push(next);
                    }
                }
            }
        }
        Stream {
            moves,
            columns: core::array::from_fn(|byte| table.columns.get(byte).copied().unwrap_or(0)),
        }
    }

    /// Fills `batch` for as long as matches are plain: they need neither backing up nor commands,
    /// and are not at the end of the text. Gives the number of tokens, and where it stopped.
    #[inline(never)]
    pub fn plain_tokens(
        &self,
        (lexer, table): (&Lexer, &Table),
        text: &str,
        (mut start, mode): (usize, u32),
        batch: &mut Batch,
    ) -> (usize, usize) {
        let (moves, bytes) = (&self.moves[..], text.as_bytes());
        let (mut state, mut position, mut count) = (table.starts[mode as usize], start, 0);
        if state < FIRST_ROW {
            return (0, start);
        }
        while count < Batch::ROOM
            && let Some(&byte) = bytes.get(position)
        {
            // The column is added first, since each state waits for the one before it.
            let mut step = moves[self.columns[usize::from(byte)] as usize..][state as usize];
            let mut after = position + 1;
            if step.action >= RUNS {
                let Some(seldom) = self.seldom((lexer, table), text, position, state, step) else {
                    break;
                };
                (step, after) = seldom;
            }
            batch.kinds[count] = step.action as u16;
            batch.spans[count] = (start as u32, position as u32);
            count += usize::from(step.action & EMITS != 0);
            start = select_unpredictable(step.action & ENDS != 0, position, start);
            (state, position) = (step.next, after);
        }
        (count, start)
    }

    /// The move at `position` and the position after it, unless it stops.
    #[inline(always)]
    fn seldom(
        &self,
        (lexer, table): (&Lexer, &Table),
        text: &str,
        position: usize,
        state: u32,
        step: Move,
    ) -> Option<(Move, usize)> {
        let (step, after) = match step.action {
            DECODES => self.decode(lexer, text, position, state)?,
            _ => (step, position + 1),
        };
        match step.action {
            STOPS => None,
            RUNS => {
                let stays = &table.loops[table.cells[state as usize + LOOP] as usize];
                Some((step, end_of_loop(stays, text.as_bytes(), after)?))
            }
            _ => Some((step, after)),
        }
    }

    #[cold]
    fn decode(
        &self,
        lexer: &Lexer,
        text: &str,
        position: usize,
        state: u32,
    ) -> Option<(Move, usize)> {
        let character = text.get(position..)?.chars().next()?;
        let column = CLASSES + lexer.class_of(character.into()) as usize;
        Some((self.moves[state as usize + column], position + character.len_utf8()))
    }
}

impl Move {
    /// The move from `state`, where the next token starts in the state `restart`.
    fn new(table: &Table, state: u32, column: usize, restart: u32) -> Move {
        let row = &table.cells[state as usize..];
        let (next, action) = match (row[column], row[VERDICT]) {
            (DEAD, _) if restart == DEAD => return STOP,
            (DEAD, SKIPPED) => (table.cells[restart as usize + column], ENDS),
            (DEAD, kind @ ..SKIPPED) => {
                (table.cells[restart as usize + column], ENDS | EMITS | kind)
            }
            (next, _) if next == state && (row[LOOP] as usize) < table.loops.len() => (next, RUNS),
            (next, _) => (next, 0),
        };
        if next < FIRST_ROW { STOP } else { Move { next, action } }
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
