//! The normal form: the grammars that the paper assumes, with the trees of the one written.
//!
//! - Every rule is reachable and derives something.
//! - The only repetition is `p*`. An option is the choice `p | ε`, and `p+` is `p p*`.
//! - No iteration of a loop can be empty.

mod empty_iterations;
mod left_recursion;
mod repetition;
mod useless;

pub(crate) use left_recursion::{cyclic_rules, left_recursive_rules, remove_left_recursion};
pub(crate) use useless::remove_unreachable;

use crate::GrammarLimits;
use crate::grammar::{Grammar, Semantics};
use crate::problem::{Problem, Span};

/// Spans are kept, so the copies of a decision share one. Left recursion stays.
pub(crate) fn normalize(grammar: &Grammar, limits: &GrammarLimits) -> Result<Grammar, Problem> {
    let mut grammar = remove_unreachable(grammar.clone());
    let mut room = Room::new(&grammar, limits);
    repetition::expand(&mut grammar, &mut room)?;
    if grammar.semantics == Semantics::ContextFree {
        empty_iterations::remove(&mut grammar, &mut room)?;
        useless::remove_unproductive(&mut grammar);
    }
    Ok(remove_unreachable(grammar))
}

/// How many more expressions a rewrite may create.
struct Room {
    used: usize,
    limit: usize,
}

impl Room {
    fn new(grammar: &Grammar, limits: &GrammarLimits) -> Room {
        Room { used: grammar.size(), limit: limits.expansion }
    }

    fn take(&mut self, expressions: usize, span: Span) -> Result<(), Problem> {
        self.used = self.used.saturating_add(expressions);
        if self.used <= self.limit {
            return Ok(());
        }
        let message = format!("the grammar exceeds the expansion limit of {}", self.limit);
        Err(Problem::at(span, message).note("it counts expressions, with repetitions written out"))
    }
}
