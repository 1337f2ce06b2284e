//! The DFA as a table, built when a program is loaded, and the loop that most tokens take.

use alloc::{vec, vec::Vec};

use bumpalo::Bump;

use super::munch::{Automaton, Step};
use super::subsets::{Subset, Subsets, Thread};
use super::{ArenaMap, Lexer, LexerCommand, ScanLimits, Stop};

// A state is the offset of its row. A row has these cells, then the next state for each class.
/// What a match that ends here is: a token kind, [`SKIPPED`], [`COMMANDS`] or [`REJECTED`].
const VERDICT: usize = 0;
/// The `Return` node that accepts here, unless the verdict is [`REJECTED`].
const ACCEPT: usize = 1;
/// The next state for a byte that is not ASCII: this one if all such lead back to it, or [`DECODE`].
const NOT_ASCII: usize = 2;
const CLASSES: usize = 3;

// What stands for the next state where there is none. No row starts this low.
const DEAD: u32 = 0;
const UNKNOWN: u32 = 1;
const DECODE: u32 = 2;
const FIRST_ROW: u32 = 3;

const SKIPPED: u32 = 1 << 16;
const COMMANDS: u32 = SKIPPED + 1;
const REJECTED: u32 = SKIPPED + 2;

/// Recursive rules have no finite DFA. The table follows them this deep.
const MOST_RECURSION: u32 = 1;
const MOST_CELLS: usize = 1 << 23;

#[derive(Clone, Debug)]
pub(super) struct Table {
    cells: Vec<u32>,
    /// The cell of a row that each byte selects.
    columns: [u32; 256],
    /// By mode.
    starts: Vec<u32>,
}

/// A match that needs neither backing up nor commands.
pub(super) struct Plain {
    pub end: usize,
    /// None if the parser does not see it.
    pub kind: Option<u16>,
}

impl Table {
    pub fn new(lexer: &Lexer) -> Table {
        let arena = Bump::new();
        let mut builder = Builder::new(lexer, &arena);
        let mut starts = vec![UNKNOWN; lexer.modes.len()];
        // Where the budget ends, the cells that are left stay unknown.
        let _ = builder.explore(&mut starts);
        let columns = core::array::from_fn(|byte| match byte {
            0..0x80 => CLASSES as u32 + lexer.class_of(byte as u32),
            _ => NOT_ASCII as u32,
        });
        Table { cells: builder.cells, columns, starts }
    }

    pub fn class_of(&self, symbol: u32, lexer: &Lexer) -> u32 {
        match symbol {
            0..0x80 => self.columns[symbol as usize] - CLASSES as u32,
            _ => lexer.class_of(symbol),
        }
    }

    /// The state that tokens of `mode` start in, if the table has it.
    pub fn start_state(&self, mode: u32) -> Option<u32> {
        Some(self.starts[mode as usize]).filter(|&state| state >= FIRST_ROW)
    }

    /// Runs from `state` until no rule can go on, and gives the match if it ends right there.
    #[inline(always)]
    pub fn plain(&self, lexer: &Lexer, text: &str, start: usize, state: u32) -> Option<Plain> {
        let bytes = text.as_bytes();
        let next_from = |state: u32, byte: u8| {
            self.cells[state as usize + self.columns[usize::from(byte)] as usize]
        };
        let (mut state, mut end) = (state, start);
        let mut next = next_from(state, *bytes.get(end)?);
        loop {
            if next >= FIRST_ROW {
                end += 1;
            } else if next == DEAD {
                break;
            } else {
                let character = text.get(end..)?.chars().next()?;
                next = self.cells
                    [state as usize + CLASSES + lexer.class_of(character.into()) as usize];
                match next {
                    DEAD => break,
                    UNKNOWN => return None,
                    _ => end += character.len_utf8(),
                }
            }
            state = next;
            // While the state stays the same, no look-up has to wait for the one before it.
            loop {
                next = next_from(state, *bytes.get(end)?);
                if next != state {
                    break;
                }
                end += 1;
            }
        }
        let verdict = self.cells[state as usize + VERDICT];
        (verdict <= SKIPPED && end > start).then(|| Plain { end, kind: verdict.try_into().ok() })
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

/// Fills the table breadth first, so that what a budget leaves out is far from any token's start.
struct Builder<'a> {
    lexer: &'a Lexer,
    arena: &'a Bump,
    subsets: Subsets<'a, 'a>,
    limits: ScanLimits,
    cells: Vec<u32>,
    /// The classes that have a code point above ASCII.
    wide_classes: Vec<u32>,
    /// For each class, the threads of the current subset after they have consumed it.
    moved: Vec<Vec<Thread>>,
    /// Where moved threads lead. All of a keyword's states share the way out to an identifier.
    targets: ArenaMap<'a, &'a [Thread], u32>,
}

impl<'a> Builder<'a> {
    fn new(lexer: &'a Lexer, arena: &'a Bump) -> Self {
        let runs = lexer.runs.iter().filter(|run| (0x80..=char::MAX.into()).contains(&run.0));
        let mut wide_classes: Vec<u32> = runs.map(|run| run.1).collect();
        wide_classes.push(lexer.class_of(0x80));
        wide_classes.sort_unstable();
        wide_classes.dedup();
        let steps = (1_000_000 + 500 * lexer.nodes.len() as u64).min(30_000_000);
        Builder {
            lexer,
            arena,
            subsets: Subsets::new(lexer, arena),
            limits: ScanLimits { steps, memory: 256 << 20 },
            cells: vec![DEAD; FIRST_ROW as usize],
            wide_classes,
            moved: vec![Vec::new(); lexer.classes()],
            targets: ArenaMap::new_in(arena),
        }
    }

    fn explore(&mut self, starts: &mut [u32]) -> Result<(), Stop> {
        for (mode, start) in (0..).zip(starts) {
            let subset = self.subsets.start(mode, &mut self.limits)?;
            *start = self.state_of(subset)?;
        }
        let mut subset = 0;
        while (subset as usize) < self.subsets.len() {
            if self.subsets.recursion(subset) <= MOST_RECURSION {
                self.fill_row(subset)?;
            }
            subset += 1;
        }
        Ok(())
    }

    fn width(&self) -> usize {
        CLASSES + self.moved.len()
    }

    fn row_of(&self, subset: Subset) -> usize {
        FIRST_ROW as usize + subset as usize * self.width()
    }

    /// Adds the subset's row if it is new.
    fn state_of(&mut self, subset: Subset) -> Result<u32, Stop> {
        let row = self.row_of(subset);
        if row == self.cells.len() {
            if row + self.width() > MOST_CELLS {
                return Err(Stop::Memory);
            }
            let accept = self.subsets.accept(subset);
            self.cells.resize(row + self.width(), UNKNOWN);
            self.cells[row + VERDICT] =
                accept.map_or(REJECTED, |node| verdict(self.lexer.commands(node)));
            self.cells[row + ACCEPT] = accept.unwrap_or(0);
        }
        Ok(if self.subsets.threads(subset).is_empty() { DEAD } else { row as u32 })
    }

    fn fill_row(&mut self, subset: Subset) -> Result<(), Stop> {
        self.moved.iter_mut().for_each(Vec::clear);
        for &thread in self.subsets.threads(subset) {
            let (classes, moved) = self.subsets.moves(thread);
            self.limits.spend(classes.len())?;
            classes.iter().for_each(|&class| self.moved[class as usize].push(moved));
        }
        self.limits.spend(self.width() / 4)?;
        let row = self.row_of(subset);
        for class in 0..self.moved.len() {
            self.cells[row + CLASSES + class] = self.target(class)?;
        }
        let loops = |&class: &u32| self.cells[row + CLASSES + class as usize] == row as u32;
        let all_loop = self.wide_classes.iter().all(loops);
        self.cells[row + NOT_ASCII] = if all_loop { row as u32 } else { DECODE };
        Ok(())
    }

    fn target(&mut self, class: usize) -> Result<u32, Stop> {
        let moved = &self.moved[class][..];
        if moved.is_empty() {
            return Ok(DEAD);
        }
        // Threads get further after the end of the input than after a character.
        let is_shared = !self.subsets.is_end(class as u32);
        if is_shared && let Some(&state) = self.targets.get(moved) {
            return Ok(state);
        }
        self.limits.allocate::<Thread>(moved.len())?;
        let moved = &*self.arena.alloc_slice_copy(moved);
        let subset =
            self.subsets.close(moved.iter().copied(), Some(class as u32), &mut self.limits)?;
        let state = self.state_of(subset)?;
        if is_shared {
            self.targets.insert(moved, state);
        }
        Ok(state)
    }
}

fn verdict(commands: &[LexerCommand]) -> u32 {
    use LexerCommand::{Channel, Skip, Type};
    match *commands {
        [Type(kind)] | [Type(_), Type(kind)] => kind,
        [Skip] | [Type(_), Skip] | [Type(_), Channel(1..)] => SKIPPED,
        _ => COMMANDS,
    }
}
