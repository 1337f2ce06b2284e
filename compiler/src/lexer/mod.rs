//! Token rules, and the automaton that is made of them.

mod alphabet;
mod nfa;

use llpeg_vm::bytecode::{Lexer, LexerCommand};

use crate::grammar::{Grammar, RuleId};
use crate::limits::GrammarLimits;
use crate::problem::Problem;

/// A lexer, as it was read.
#[derive(Clone, Debug)]
pub(crate) struct LexerGrammar {
    /// Token rules and fragments, over code points. None is left-recursive, and each repetition is
    /// `?`, `*` or `+`. There may be no rule at all, and `start` means nothing.
    pub rules: Grammar,
    /// An earlier one wins a tie.
    pub tokens: Vec<TokenRule>,
    /// How many modes there are. Lexing starts in mode 0.
    pub modes: usize,
    /// Names for kinds beside those of the parser's alphabet: `PLUS` where that has `'+'`.
    pub other_names: Vec<(String, u32)>,
}

#[derive(Clone, Debug)]
pub(crate) struct TokenRule {
    pub rule: RuleId,
    pub mode: u32,
    pub commands: Vec<LexerCommand>,
}

impl LexerGrammar {
    pub fn compile(&self, limits: &GrammarLimits) -> Result<Lexer, Problem> {
        nfa::build(self, limits)
    }

    /// The rules; for each of `kinds` token kinds, those that make one; and those whose matches
    /// the parser does not see.
    pub fn as_grammar(&self, kinds: usize) -> (&Grammar, Vec<Vec<RuleId>>, Vec<RuleId>) {
        let (mut makers, mut unseen) = (vec![Vec::new(); kinds], Vec::new());
        for token in &self.tokens {
            match token.outcome() {
                LexerCommand::Type(kind) => makers[kind as usize].push(token.rule),
                LexerCommand::Skip => unseen.push(token.rule),
                _ => {}
            }
        }
        (&self.rules, makers, unseen)
    }
}

impl TokenRule {
    /// `Type`, `More` or `End`, or `Skip` for a match that is skipped or hidden.
    pub fn outcome(&self) -> LexerCommand {
        let (mut outcome, mut is_hidden) = (LexerCommand::Skip, false);
        for &command in &self.commands {
            match command {
                LexerCommand::Channel(channel) => is_hidden = channel != 0,
                LexerCommand::Mode(_) | LexerCommand::PushMode(_) | LexerCommand::PopMode => {}
                _ => outcome = command,
            }
        }
        match outcome {
            LexerCommand::Type(_) if is_hidden => LexerCommand::Skip,
            _ => outcome,
        }
    }
}

fn too_large(message: &str, limits: &GrammarLimits) -> Problem {
    Problem::new(message).note(format!("the limit `expansion` is {} expressions", limits.expansion))
}
