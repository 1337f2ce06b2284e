//! From a decision with an automaton to an ordered choice with predicates.
//!
//! A predicate must hold where its alternative is predicted. Where a later one is, either it or
//! its alternative must fail. Anywhere else it does not matter: an earlier alternative has already
//! succeeded, or the input is no sentence, and a PEG never matches more than its grammar derives.

use llpeg_vm::bytecode::{Lookahead, State};

use super::Guards;
use super::predicate::{Predicate, Verdict};
use crate::analysis::first::First;
use crate::grammar::{Expr, Grammar, Kind, RuleId, SymbolSet};
use crate::problem::Problem;
use crate::translate::automaton::{Allowance, symbols_of};
use crate::translate::{Prediction, Rung};

pub(super) struct Speller<'a> {
    /// It takes the helper rules of predicates.
    pub grammar: &'a mut Grammar,
    pub rule: RuleId,
    pub first: &'a First,
    pub which: Guards,
    pub allowance: &'a mut Allowance,
}

/// An alternative that is tried before some others.
struct Turn<'a> {
    prediction: &'a Prediction,
    alternative: u32,
    /// When each alternative is tried.
    ranks: &'a [usize],
}

impl Speller<'_> {
    pub fn spell(&mut self, p: &mut Expr) -> Result<(), Problem> {
        p.children_mut().iter_mut().try_for_each(|child| self.spell(child))?;
        if let Kind::Predicted(prediction, decision) = &mut p.kind {
            *p = match decision.take().kind {
                Kind::Star { body, greedy } => {
                    let ranks = if greedy { [0, 1] } else { [1, 0] };
                    let turn = Turn { prediction, alternative: u32::from(!greedy), ranks: &ranks };
                    self.guarded(*body, &turn)?
                        .map_or(Expr::empty(p.span), |body| Expr::star(body, p.span))
                }
                Kind::Choice(alternatives) => {
                    Expr::choice(self.ordered(alternatives, prediction)?, p.span)
                }
                _ => unreachable!("only a decision is predicted"),
            };
        }
        Ok(())
    }

    /// Where the automaton alone decides, any order is right, and that of BNF structure needs the
    /// fewest predicates: none for an LL(1) decision.
    fn ordered(
        &mut self,
        alternatives: Vec<Expr>,
        prediction: &Prediction,
    ) -> Result<Vec<Expr>, Problem> {
        let mut order = Vec::from_iter((0..).zip(alternatives));
        if prediction.rung < Rung::Continuation {
            order.sort_by_cached_key(|(_, p)| self.first.is_nullable(p));
        }
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &(index, _))| ranks[index as usize] = rank);
        let last = order.pop().map(|(_, p)| p);
        let mut guarded = Vec::new();
        for (alternative, p) in order {
            guarded.extend(self.guarded(p, &Turn { prediction, alternative, ranks: &ranks })?);
        }
        Ok(guarded.into_iter().chain(last).collect())
    }

    /// `None` if the alternative is never predicted.
    fn guarded(&mut self, p: Expr, turn: &Turn) -> Result<Option<Expr>, Problem> {
        if self.which == Guards::Needed && self.fails_unaided(&p, turn) {
            return Ok(Some(p));
        }
        let lookahead = &turn.prediction.lookahead;
        let verdict = |state: &State| turn.verdict(state, self.which);
        let predicate = match self.which {
            Guards::All => Predicate::new(lookahead, verdict),
            Guards::Needed => Predicate::loose(lookahead, verdict),
        };
        let guard = predicate.write(self.grammar, self.rule, p.span, self.allowance)?;
        let span = p.span;
        Ok((!guard.is_fail()).then(|| Expr::sequence([guard, p], span)))
    }

    /// Whether the symbols that `p` must begin with already rule out every later alternative.
    /// May say no wrongly, never yes.
    fn fails_unaided(&self, p: &Expr, turn: &Turn) -> bool {
        let Lookahead { states } = &turn.prediction.lookahead;
        let mut parts =
            if let Kind::Sequence(parts) = &p.kind { &parts[..] } else { std::slice::from_ref(p) };
        let mut contested = vec![0];
        while let Some(nullable) = parts.iter().position(|part| !self.first.is_nullable(part)) {
            let next = parts[..=nullable].iter().map(|part| self.first.of(part));
            let next = SymbolSet::union_of(&Vec::from_iter(next));
            if contested.iter().any(|&state| states[state].edges.is_empty()) {
                return false;
            }
            let edges = contested.iter().flat_map(|&state| &states[state].edges);
            let taken = edges.filter(|edge| !symbols_of(edge).intersection(&next).is_empty());
            contested = taken.map(|edge| edge.to as usize).collect();
            contested.sort_unstable();
            contested.dedup();
            contested.retain(|&state| turn.has_later(&states[state]));
            if contested.is_empty() || !matches!(parts[0].kind, Kind::Terminal(_)) {
                break;
            }
            parts = &parts[1..];
        }
        contested.is_empty()
    }
}

impl Turn<'_> {
    fn has_later(&self, state: &State) -> bool {
        let rank = |alternative: u32| self.ranks[alternative as usize];
        state.viable.iter().any(|&other| rank(other) > rank(self.alternative))
    }

    fn verdict(&self, state: &State, which: Guards) -> Verdict {
        if state.viable.binary_search(&self.alternative).is_err() {
            if self.has_later(state) { Verdict::Fail } else { Verdict::Either }
        } else if state.edges.is_empty() {
            // Only a non-greedy loop tries an alternative before one that it prefers.
            let yields =
                self.ranks[state.viable[0] as usize] > self.ranks[self.alternative as usize];
            if yields && self.prediction.rung == Rung::Unproven {
                Verdict::Fail
            } else {
                Verdict::Hold
            }
        } else if which == Guards::Needed && !self.has_later(state) {
            Verdict::Hold
        } else {
            Verdict::ReadOn
        }
    }
}
