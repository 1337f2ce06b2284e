//! EBNF's `A - B`, which context-free grammars cannot express in general.

use rustc_hash::FxHashMap;

use crate::analysis::graph::RuleGraph;
use crate::grammar::{Expr, Grammar, Kind, Rule, RuleId, SymbolSet};
use crate::limits::GrammarLimits;
use crate::problem::{Problem, Span};

/// The differences of a grammar. Until they are resolved, each is a helper rule `A | B`, so that
/// it is seen to use both operands.
pub(super) struct Differences {
    /// The helpers follow the user's rules.
    first: usize,
    pending: Vec<(RuleId, Expr)>,
}

impl Differences {
    pub fn new(user_rules: usize) -> Differences {
        Differences { first: user_rules, pending: Vec::new() }
    }

    /// The rule that will stand for a difference in `owner`.
    pub fn add(&mut self, operands: [Expr; 2], owner: RuleId, span: Span) -> RuleId {
        self.pending.push((owner, Expr::choice(operands, span)));
        RuleId((self.first + self.pending.len() - 1) as u32)
    }

    pub fn add_placeholders(&mut self, rules: &mut Vec<Rule>) {
        for (owner, body) in self.pending.drain(..) {
            let Rule { name, span, .. } = &rules[owner.index()];
            rules.push(Rule { name: name.clone(), span: *span, body, is_helper: true });
        }
    }

    /// Gives each helper the language of its difference. A failure is an error if `is_used`.
    pub fn resolve(
        &self,
        grammar: &mut Grammar,
        is_used: &[bool],
        _limits: &GrammarLimits,
    ) -> Result<(), Problem> {
        if grammar.rules.len() == self.first {
            return Ok(());
        }
        let mut sets = FxHashMap::default();
        for id in RuleGraph::of_calls(grammar).postorder() {
            if id.index() >= self.first {
                let span = grammar[id].body.span;
                let [kept, dropped] = grammar[id].body.children() else { continue };
                grammar[id].body = match (as_set(kept, &sets), as_set(dropped, &sets)) {
                    (Some(kept), Some(dropped)) if kept.difference(&dropped).is_empty() => {
                        Expr::fail(span)
                    }
                    (Some(kept), Some(dropped)) => {
                        Expr::terminal(kept.difference(&dropped), None, span)
                    }
                    _ if is_used[id.index()] => {
                        return Err(Problem::at(span, "both sides must match single characters"));
                    }
                    _ => Expr::new(Kind::Undefined("a difference".into()), span),
                };
            }
            if let Some(set) = as_set(&grammar[id].body, &sets) {
                sets.insert(id, set);
            }
        }
        Ok(())
    }
}

/// The symbols that `expr` matches, if each of its sentences is a single symbol.
fn as_set(expr: &Expr, rules: &FxHashMap<RuleId, SymbolSet>) -> Option<SymbolSet> {
    match &expr.kind {
        Kind::Terminal(terminal) => Some(terminal.set.clone()),
        Kind::Rule(id) => rules.get(id).cloned(),
        Kind::Choice(alternatives) => {
            let sets = alternatives.iter().map(|alternative| as_set(alternative, rules));
            let sets = sets.collect::<Option<Vec<_>>>()?;
            Some(SymbolSet::from_ranges(sets.iter().flat_map(|set| set.ranges()).copied()))
        }
        _ => None,
    }
}
